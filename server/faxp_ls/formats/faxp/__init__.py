"""The `.faxp` format."""
