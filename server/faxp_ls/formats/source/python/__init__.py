"""Calls of `re` in Python files."""
