"""The pattern of a `pcre` keyword, parsed as Suricata has it compiled."""

import re
from functools import lru_cache

from faxp.errors import Error, Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax import PCRE, Pattern, parse
from faxp_ls.kinds.signature.reading.keywords import Keyword
from faxp_ls.kinds.signature.reading.vocabulary import PCRE_FLAGS

# These are repeats from PCRE2 10.43 on, and text before; Suricata uses whichever is installed.
_DEPENDS_ON_VERSION = re.compile(r"(?<!\\)\{(?:,\d+|(?=[\d,]*[ \t])[ \t,]*\d[\d, \t]*)\}")


def parsed_pcre(text: str, keyword: Keyword) -> Pattern:
    """A `pcre` keyword's pattern. An error's span is among the options."""
    start, end = keyword.body
    if unsure := _DEPENDS_ON_VERSION.search(text, start, end):
        raise UnsupportedError(f"{unsure[0]} depends on the version of PCRE2", Span(*unsure.span()))
    flags = "".join(PCRE_FLAGS.get(letter, "") for letter in sorted(set(keyword.flags) - {"A"}))
    try:
        return _parsed(text[start:end].encode("latin-1"), flags)
    except Error as error:
        error.span = error.span and Span(error.span.start + start, error.span.end + start)
        raise


@lru_cache(maxsize=256)
def _parsed(source: bytes, flags: str) -> Pattern:
    try:  # As in Suricata, plain groups capture only if something needs them to.
        return parse(source, PCRE, Mode.MATCH, flags + "n")
    except Error:
        return parse(source, PCRE, Mode.MATCH, flags)
