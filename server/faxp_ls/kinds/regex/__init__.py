"""Regexes, in any flavor."""
