"""The flavors of POSIX with GNU's additions, as glibc has them in the locale C.UTF-8."""

from dataclasses import replace
from functools import partial

from faxp.syntax.flavor_spec import NO_LOOKAROUNDS, FlavorSpec
from faxp.syntax.glibc import spelling
from faxp.syntax.parser import Parser


def _extended_parser() -> type[Parser]:
    from faxp.syntax.glibc.parser import ExtendedParser

    return ExtendedParser


def _basic_parser() -> type[Parser]:
    from faxp.syntax.glibc.parser import BasicParser

    return BasicParser


_EXTENDED = NO_LOOKAROUNDS._replace(
    group="({})",
    lazy="",
    largest_count=32767,
    class_item=spelling.CLASS_ITEM,
    character=partial(spelling.character, special="\\.^$*+?()[{|"),
    bracketed=spelling.bracketed,
    from_perl=partial(spelling.from_perl, is_basic=False),
)
ERE = FlavorSpec(
    "ere",
    "grep -E",
    "POSIX extended regexes, as in grep -E, sed -E and bash.",
    _extended_parser,
    escape=lambda code, _: chr(code),
    spellings=_EXTENDED,
    dot_flag="",
    line_flag="",
    sibling="bre",
)
BRE = replace(
    ERE,
    name="bre",
    title="grep",
    engine="POSIX basic regexes, as in grep and sed.",
    parser=_basic_parser,
    spellings=_EXTENDED._replace(
        group=r"\({}\)",
        capture=r"\({}\)",
        bar=r"\|",
        character=partial(spelling.character, special="\\.^$*["),
        from_perl=partial(spelling.from_perl, is_basic=True),
    ),
    sibling="ere",
)
