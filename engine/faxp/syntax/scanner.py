"""A cursor over pattern text."""

import re

from faxp.errors import PatternError, Span

OCTAL_DIGITS = "01234567"
HEX_DIGITS = "0123456789abcdefABCDEF"


class Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0

    @property
    def done(self) -> bool:
        return self.at >= len(self.text)

    def peek(self) -> str:
        """The next character, or "" at the end."""
        return self.text[self.at : self.at + 1]

    def take(self) -> str:
        """Reads the next character; "" at the end."""
        char = self.peek()
        self.at += len(char)
        return char

    def accept(self, expected: str) -> bool:
        """Reads past a text if it is next, and says whether it was."""
        found = self.text.startswith(expected, self.at)
        if found:
            self.at += len(expected)
        return found

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Matches a regex at the cursor, and moves past the match."""
        found = pattern.match(self.text, self.at)
        if found:
            self.at = found.end()
        return found

    def take_while(self, allowed: str, most: int | None = None) -> str:
        """Reads the characters that are among `allowed`, up to `most` of them."""
        start = self.at
        while not self.done and self.peek() in allowed and self.at - start != most:
            self.at += 1
        return self.text[start : self.at]

    def take_until(self, terminator: str) -> str | None:
        """The text before an unescaped `terminator`, which is passed; None if there is none."""
        start = self.at
        while char := self.take():
            if char == terminator:
                return self.text[start : self.at - 1]
            if char == "\\" and not self.take():
                raise self.error("the pattern ends in a lone backslash", self.at - 1)
        return None

    def take_through(self, terminator: str) -> str | None:
        """The text before `terminator`, which is passed. A backslash escapes nothing."""
        start, end = self.at, self.text.find(terminator, self.at)
        self.at = len(self.text) if end < 0 else end + len(terminator)
        return None if end < 0 else self.text[start:end]

    def span(self, start: int) -> Span:
        return Span(start, self.at)

    def error(self, message: str, start: int) -> PatternError:
        return PatternError(message, self.span(start))
