"""The settings that files, the command line and the API share."""

import re
from enum import StrEnum
from typing import NamedTuple, TypeVar

from faxp.errors import InputError

Choice = TypeVar("Choice", bound=StrEnum)


class Mode(StrEnum):
    SEARCH = "search"
    MATCH = "match"
    FULLMATCH = "fullmatch"


class Method(StrEnum):
    AUTO = "auto"
    DIAGRAM = "diagram"
    ENUMERATE = "enumerate"


class Target(StrEnum):
    """A kind of explanation."""

    AXP = "axp"
    CXP = "cxp"


def choose(choices: type[Choice], value: str) -> Choice:
    """The member of an enum with this value. Raises `InputError`, which lists the others."""
    try:
        return choices(value)
    except ValueError:
        known = ", ".join(choices)
        raise InputError(f"unknown {choices.__name__.lower()} {value!r}: use {known}") from None


class Wildcard(NamedTuple):
    """A freed position stands for `fewest` to `most` characters; None is no bound."""

    fewest: int
    most: int | None

    @classmethod
    def parse(cls, text: str) -> "Wildcard":
        """Reads `L..U`. Raises `InputError` if it is malformed."""
        if text == "1..1":
            return _ONE_CHARACTER
        bounds = isinstance(text, str) and re.fullmatch(r"([01])\.\.([1-9][0-9]{0,17}|inf)", text)
        if not bounds:
            raise InputError(
                f"bad wildcard {text!r}: write L..U, where L is 0 or 1 and U is 1 or more, or inf"
            )
        return cls(int(bounds[1]), None if bounds[2] == "inf" else int(bounds[2]))

    def __str__(self) -> str:
        return f"{self.fewest}..{self.most or 'inf'}"


_ONE_CHARACTER = Wildcard(1, 1)
