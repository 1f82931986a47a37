"""Lexers for flex."""
