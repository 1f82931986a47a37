"""The Language Server Protocol: one module for each feature. Only this package imports pygls."""
