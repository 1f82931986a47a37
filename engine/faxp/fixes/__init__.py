"""Fixes: edits to a string that flip its verdict."""
