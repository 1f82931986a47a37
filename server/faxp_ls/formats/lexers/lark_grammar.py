"""The statements of a Lark grammar, and the regex that Lark builds for a terminal."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from faxp.budget import watched
from faxp.errors import Error, Span
from faxp.settings import Mode
from faxp.syntax import flavor_named, parse
from faxp_ls.document.literals import Malformed

_TOKEN = re.compile(
    r"""(?P<skip>[ \t\r]+|\\[ ]*\r?\n|(?:\n\s*)?(?://|\#)[^\n]*|\n\s*(?=\|))
    |(?P<end>\n)|(?P<string>"(?:\\.|[^"\\\n])*+"i?)|(?P<regex>/(?:\\[\s\S]|[^/\\])++/[imslux]*)
    |(?P<name>%?[_A-Za-z]\w*)|(?P<number>[+-]?\d+)|(?P<sign>\.\.|->|.)""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r'\\(?:\\(?=")|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|[\s\S])')
_CONTROLS = {"n": "\n", "f": "\f", "t": "\t", "r": "\r", '"': '"'}
_DEEPEST = 100
# What `%import common` gives.
COMMON = r"""
DIGIT: "0".."9"
LCASE_LETTER: "a".."z"
UCASE_LETTER: "A".."Z"
LETTER: UCASE_LETTER | LCASE_LETTER
HEXDIGIT: "a".."f" | "A".."F" | DIGIT
WORD: LETTER+
CNAME: ("_" | LETTER) ("_" | LETTER | DIGIT)*
INT: DIGIT+
SIGNED_INT: ("+" | "-")? INT
DECIMAL: INT "." INT? | "." INT
_EXP: ("e" | "E") SIGNED_INT
FLOAT: INT _EXP | DECIMAL _EXP?
SIGNED_FLOAT: ("+" | "-")? FLOAT
NUMBER: FLOAT | INT
SIGNED_NUMBER: ("+" | "-")? NUMBER
ESCAPED_STRING: "\"" /.*?/ /(?<!\\)(\\\\)*?/ "\""
CR: /\r/
LF: /\n/
NEWLINE: (CR? LF)+
WS: /[ \t\f\r\n]/+
WS_INLINE: (" " | /\t/)+
SH_COMMENT: /#[^\n]*/
CPP_COMMENT: /\/\/[^\n]*/
C_COMMENT: "/*" /(.|\n)*?/ "*/"
SQL_COMMENT: /--[^\n]*/
"""


class Word(NamedTuple):
    kind: str
    text: str
    span: Span


class Terminal(NamedTuple):
    """A terminal's pattern, as Lark holds it."""

    value: str
    flags: str = ""
    is_string: bool = False

    @property
    def regex(self) -> str:
        text = re.escape(self.value) if self.is_string else self.value
        return "".join(f"(?{flag}:" for flag in self.flags) + text + ")" * len(self.flags)

    @property
    def widths(self) -> tuple[float, float]:
        """The fewest and the most characters of a match. Raises `faxp.Error`."""
        if self.is_string:
            return len(self.value), len(self.value)
        return parse(self.regex, flavor_named("python"), Mode.MATCH, "").tree.width


def statements(text: str) -> Iterator[list[Word]]:
    """Each definition or directive, as its words."""
    words: list[Word] = []
    for found in watched(_TOKEN.finditer(text + "\n")):
        if found.lastgroup == "end":
            yield from [words] if words else []
            words = []
        elif found.lastgroup != "skip":
            words.append(Word(found.lastgroup or "", found[0], Span(*found.span())))


def literal(word: Word) -> Terminal:
    inside, _, flags = word.text[1:].rpartition(word.text[0])
    value = _ESCAPE.sub(_unescaped, inside)
    is_string = word.kind == "string"
    value = value.replace("\\\\", "\\") if is_string else value
    return Terminal(value, "".join(sorted(set(flags))), is_string)


def _unescaped(escape: re.Match[str]) -> str:
    written = escape[0]
    if written[2:]:
        return chr(int(written[2:], 16))
    # Before a quote, Lark halves two backslashes.
    is_halved = written == "\\\\" and escape.string.startswith('"', escape.end())
    return "\\" if is_halved else _CONTROLS.get(written[1], written)


class Expression:
    """The right side of a terminal. `named` gives the terminal that a name stands for."""

    def __init__(self, words: Sequence[Word], named: Callable[[Word], Terminal]) -> None:
        self._words, self._named, self._at = words, named, 0

    def read(self) -> Terminal:
        """Raises `Malformed`."""
        whole = self._choice(0)
        if self._at < len(self._words):
            raise self._error()
        return whole

    def _error(self, message: str = "Lark does not take this in a terminal") -> Malformed:
        words = self._words[min(self._at, len(self._words) - 1) :]
        return Malformed(message, words[0].span if words else Span(0, 0))

    def _take(self, *wanted: str) -> Word | None:
        """The next word, if it is of one of these kinds, or is one of these signs."""
        word = self._words[self._at] if self._at < len(self._words) else None
        if not (word and (word.text if word.kind == "sign" else word.kind) in wanted):
            return None
        self._at += 1
        return word

    def _expect(self, wanted: str) -> Word:
        if not (word := self._take(wanted)):
            raise self._error()
        return word

    def _choice(self, depth: int) -> Terminal:
        if depth > _DEEPEST:
            raise self._error("this terminal nests too deep")
        branches = [self._sequence(depth)]
        while self._take("|"):
            branches.append(self._sequence(depth))
        if len(branches) == 1:
            return branches[0]
        try:
            branches.sort(key=lambda each: (-each.widths[1], -each.widths[0], -len(each.value)))
        except Error as error:
            raise self._error(str(error)) from None
        return Terminal(f"(?:{'|'.join(each.regex for each in branches)})")

    def _sequence(self, depth: int) -> Terminal:
        items = []
        while item := self._atom(depth):
            if sign := self._take("?", "*", "+", "~"):
                item = _repeated(item, self._counts() if sign.text == "~" else sign.text)
            items.append(item)
        joined = Terminal("".join(each.regex for each in items), is_string=not items)
        return items[0] if len(items) == 1 else joined

    def _counts(self) -> str:
        fewest = self._expect("number").text
        return (
            f"{{{fewest},{self._expect('number').text}}}" if self._take("..") else f"{{{fewest}}}"
        )

    def _atom(self, depth: int) -> Terminal | None:
        if not (word := self._take("(", "[", "string", "regex", "name")):
            return None
        if word.kind == "sign":
            inner = self._choice(depth + 1)
            self._expect(")" if word.text == "(" else "]")
            return inner if word.text == "(" else _repeated(inner, "?")
        if word.kind == "string" and self._take(".."):
            return Terminal(f"[{word.text[1:-1]}-{self._expect('string').text[1:-1]}]")
        return self._named(word) if word.kind == "name" else literal(word)


def _repeated(inner: Terminal, counts: str) -> Terminal:
    return Terminal(f"(?:{inner.regex}){counts}", inner.flags)
