- id: faxp
  name: faxp check
  description: Runs the tests of regexes, signatures and lexers.
  entry: faxp check
  language: python
  require_serial: true  # It uses all cores itself.
  files: (?i)\.(faxp|py[iw]?|[cm]?[jt]s|[jt]sx|rules|l|lex)$
