"""The Language Server Protocol's plumbing, and its `features`. Only this package imports pygls."""
