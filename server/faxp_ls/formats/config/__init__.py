"""Patterns in configuration files, at the places that `[[patterns]]` tables name."""
