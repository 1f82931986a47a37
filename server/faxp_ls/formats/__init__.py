"""File text to rules and tests, each with its place in the file. One module reads each format."""
