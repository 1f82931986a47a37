"""Pattern text to a tree with spans. Each flavor is a subclass of `parser.Parser`."""
