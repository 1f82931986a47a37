"""A lexer of PLY: functions come first, and then strings, the longest regex first."""

from ply import lex

tokens = ("NUMBER", "ASSIGN", "EQUALS")
# match: "12 == 3 + 9"
literals = "+-"
t_ignore = " "

t_ASSIGN = r"="
t_EQUALS = r"=="
# mode: lexer
# match: "=="


def t_NUMBER(t: lex.LexToken) -> lex.LexToken:
    r"\d+"
    # match: "12"
    t.value = int(t.value)
    return t


def t_error(t: lex.LexToken) -> None:
    raise SyntaxError(t.value)


lexer = lex.lex()
