"""Regexes in JavaScript and TypeScript files."""
