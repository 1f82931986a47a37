"""A lexer of Pygments, where the first rule that matches wins."""

from pygments.lexer import RegexLexer, words
from pygments.token import Keyword, Name, Number, Operator, String, Whitespace


class SumsLexer(RegexLexer):
    # match: "let n += 0x1F"
    # reject: "n @ 1"
    tokens = {  # noqa: RUF012
        "root": [
            (r"\s+", Whitespace),
            (words(("let", "print"), suffix=r"\b"), Keyword),
            (r"[a-z]+", Name),
            # mode: lexer
            # match:  "letter"
            # reject: "let"
            (r"0x[0-9A-F]+", Number.Hex),
            (r"\d+", Number.Integer),
            (r"\+=|\+", Operator),
            ('"', String, "string"),
        ],
        "string": [
            (r'[^"]+', String),
            ('"', String, "#pop"),
        ],
    }
