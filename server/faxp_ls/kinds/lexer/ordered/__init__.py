"""Lexers in which the first rule that matches wins: those of Pygments, PLY and Lark."""
