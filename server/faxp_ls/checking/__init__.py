"""Checking documents and lines with any kind of rule: reviews, budgets and repairs."""
