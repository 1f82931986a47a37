- id: faxp
  name: faxp check
  description: Runs the tests of regexes, signatures and lexers.
  entry: faxp check --skip-unknown
  language: python
  require_serial: true  # It uses all cores itself.
  # A name with no suffix may be that of a script with `#!`.
  files: (?i)(^|/)[^./]+$|\.(faxp|py|pyi|pyw|js|jsx|mjs|cjs|ts|mts|cts|tsx|rules|l|lex|lark|go|rs|java|cs|rb|rake|gemspec|php|phtml|sh|bash|html|htm|vue|svelte|yaml|yml|json|jsonc|json5|renovaterc|toml|conf|nginx|htaccess)$
