"""The settings in force at a line of a `.faxp` file."""

from dataclasses import dataclass, field, replace

from faxp.errors import InputError, Span
from faxp.settings import Mode, Wildcard, choose
from faxp.syntax import flavor_named, parse_alphabet

LEXER_MODE = "lexer"
# With one of these in doubt a verdict would be a guess. The others only shape explanations.
DECISIVE = ("flavor", "mode", "flags")


@dataclass(frozen=True)
class Settings:
    flavor: str = "python"
    mode: str = Mode.SEARCH.value
    flags: str = ""
    flags_at: int = field(default=0, compare=False)
    wildcard: str = ""
    alphabet: str | None = None
    in_doubt: frozenset[str] = frozenset()

    @property
    def flag_spans(self) -> dict[str, Span]:
        return letter_spans(self.flags, self.flags_at)

    def updated(self, name: str, value: str, start: int) -> "Settings":
        """These settings with one more, written at `start`. Raises `InputError` if it is bad."""
        sure = replace(self, in_doubt=self.in_doubt - {name})
        word = value.lower()
        match name:
            case "flavor":
                return replace(sure, flavor=flavor_named(word).name)
            case "mode":
                return replace(sure, mode=word if word == LEXER_MODE else choose(Mode, word).value)
            case "flags":
                if value and not (value.isascii() and value.isalpha()):
                    raise InputError("flags are letters with nothing between them, such as im")
                return replace(sure, flags=value, flags_at=start)
            case "wildcard":
                return replace(sure, wildcard=str(Wildcard.parse(word)))
            case _:
                if value:
                    parse_alphabet(value, flavor_named(self.flavor), is_bytes=False)
                return replace(sure, alphabet=value or None)

    def doubting(self, name: str) -> "Settings":
        return replace(self, in_doubt=self.in_doubt | {name}) if name in DECISIVE else self


def letter_spans(letters: str, start: int) -> dict[str, Span]:
    return {letter: Span(at, at + 1) for at, letter in enumerate(letters, start)}
