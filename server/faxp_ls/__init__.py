"""The `faxp-ls` server and the `faxp` command. This package has no public Python API."""

__all__: list[str] = []

VERSION = "0.1.0"
