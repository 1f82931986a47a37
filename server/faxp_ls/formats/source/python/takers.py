"""The functions that take a pattern, each with its arguments, its mode and its engine."""

import re
from typing import NamedTuple

from faxp_ls.document.workspace import PatternFunction
from faxp_ls.kinds.regex.regex_module import REGEX_MODULE


class Argument(NamedTuple):
    position: int | None
    keyword: str = ""


class Taker(NamedTuple):
    """A function that takes a pattern: where its arguments are, and how it matches."""

    pattern: Argument
    mode: str = "search"
    flags: Argument | None = None
    string: Argument | None = None
    own_flags: int = 0  # Those that it sets if it is given none.
    engine: str = ""  # Empty for `re`.
    compiles: bool = False  # It returns the compiled pattern.
    is_table: bool = False  # It takes rows, each of which starts with a pattern.
    is_route: bool = False  # A final `$` makes it match whole, unless it includes other routes.


# Where each function takes the string, and the flags. A method has no pattern before them.
FUNCTIONS = {
    "compile": (None, 1),
    **dict.fromkeys(("search", "match", "prefixmatch", "fullmatch", "findall", "finditer"), (1, 2)),
    "split": (1, 3),
    "sub": (2, 4),
    "subn": (2, 4),
}
_MODES = {"match": "match", "prefixmatch": "match", "fullmatch": "fullmatch"}
PYDANTIC_ENGINE = "rust"
_ENGINES = {"re": "", "regex": REGEX_MODULE}
_FIRST, _KEYWORD = Argument(0, "regex"), Argument(None, "pattern")
VALIDATOR = "django.core.validators.RegexValidator"
_PYDANTIC = ("Field", "fields.Field", "constr", "types.constr", "StringConstraints")
_FASTAPI = ("Query", "Path", "Header", "Cookie", "Body", "Form")


def mode_of(function: str) -> str:
    """The mode in which a function of `re` matches."""
    return _MODES.get(function, "search")


def _module_taker(function: str, engine: str) -> Taker:
    """The taker for a function of `re`, or of a module like it."""
    string, flags = FUNCTIONS[function]
    subject = None if string is None else Argument(string, "string")
    arguments = Argument(0, "pattern"), mode_of(function), Argument(flags, "flags"), subject
    return Taker(*arguments, engine=engine, compiles=function == "compile")


# By the name under which each is imported.
TAKERS = {
    **{f"{m}.{name}": _module_taker(name, e) for m, e in _ENGINES.items() for name in FUNCTIONS},
    **dict.fromkeys(
        ("django.urls.re_path", "django.urls.conf.re_path", "django.conf.urls.re_path"),
        Taker(Argument(0, "route"), is_route=True),
    ),
    "re.Scanner": Taker(Argument(0, "lexicon"), "match", Argument(1, "flags"), is_table=True),
    VALIDATOR: Taker(_FIRST, flags=Argument(4, "flags")),
    "django.forms.RegexField": Taker(_FIRST),
    **{f"pydantic.{name}": Taker(_KEYWORD, engine=PYDANTIC_ENGINE) for name in _PYDANTIC},
    **{f"fastapi.{name}": Taker(_KEYWORD, engine=PYDANTIC_ENGINE) for name in _FASTAPI},
    **{f"pytest.{name}": Taker(Argument(None, "match")) for name in ("raises", "warns")},
    "warnings.filterwarnings": Taker(Argument(1, "message"), "match", own_flags=re.IGNORECASE),
}
# Those of `unittest.TestCase`, on any object.
METHODS = {
    "assertRegex": Taker(Argument(1, "expected_regex"), string=Argument(0, "text")),
    "assertNotRegex": Taker(Argument(1, "unexpected_regex"), string=Argument(0, "text")),
    "assertRaisesRegex": Taker(Argument(1, "expected_regex")),
    "assertWarnsRegex": Taker(Argument(1, "expected_regex")),
}


def from_settings(function: PatternFunction) -> Taker:
    """The taker for a function that the user's settings name."""
    at = function.argument
    return Taker(Argument(at) if isinstance(at, int) else Argument(None, at), function.mode)


def shifted(taker: Taker) -> Taker:
    """A taker whose positional arguments each stand one place later."""

    def later(argument: Argument) -> Argument:
        return argument._replace(
            position=None if argument.position is None else argument.position + 1
        )

    flags, string = (each and later(each) for each in (taker.flags, taker.string))
    return taker._replace(pattern=later(taker.pattern), flags=flags, string=string)
