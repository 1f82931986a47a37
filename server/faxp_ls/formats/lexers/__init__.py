"""The lexers of Pygments, PLY and Lark, read from their source. Nothing in it is run."""
