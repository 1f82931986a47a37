"""Regexes in source code. It is parsed with tree-sitter, and never run."""
