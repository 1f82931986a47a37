"""A parser for the dialects of Perl's syntax, driven by a table of what each one has."""
