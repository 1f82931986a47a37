"""The `faxp` and `faxp-ls` commands."""
