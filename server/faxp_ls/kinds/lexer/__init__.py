"""Lexers' rules, which compete for tokens: flex's, and those of `.faxp` files."""
