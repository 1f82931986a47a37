- id: faxp
  name: faxp check
  description: Runs the tests of regexes, signatures and lexers.
  entry: faxp check
  language: python
  require_serial: true  # It uses all cores itself.
  files: (?i)\.(faxp|py|pyi|pyw|js|jsx|mjs|cjs|ts|mts|cts|tsx|rules|l|lex|lark|go|rs|java|cs|rb|rake|gemspec|php|sh|bash|html|htm|vue|svelte|yaml|yml|json|jsonc|json5|renovaterc|toml|conf|nginx|htaccess)$
