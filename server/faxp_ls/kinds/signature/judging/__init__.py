"""Judging a rule on bytes and on traffic, in its engine's own order."""
