"""The corners of the Python flavor, against `re`."""

import re

import pytest

import faxp
from faxp.syntax.charset import CharSet
from faxp.syntax.python.sets import category, class_set

EVERY_CHARACTER = "".join(map(chr, range(0x110000)))


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("letter", "dDsSwW")
def test_categories_over_all_of_unicode(letter, ascii_only):
    runs = re.finditer(rf"\{letter}+", EVERY_CHARACTER, re.ASCII if ascii_only else 0)
    assert category(letter, ascii_only=ascii_only) == CharSet(run.span() for run in runs)


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("members", ["k", "ß", "İ", "ı", "σ", "ǅ", "\u0345", "\U00010400", "ſµ1"])
def test_case_folding_over_all_of_unicode(members, ascii_only):
    items = tuple(map(ord, members))
    folded = class_set(items, negated=False, ascii_only=ascii_only, ignore_case=True)
    flags = re.IGNORECASE | (re.ASCII if ascii_only else 0)
    assert folded == CharSet.of(re.findall(f"[{members}]", EVERY_CHARACTER, flags))


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (r"(?a:\W)", "é"),
        (r"(?:)((?a:\W|-)x)", "éx"),
        (r"(?a)(?u:\w)", "é"),
        ("(?i)\U00010400|x", "\U00010400"),
        ("(?i)(?:a[\U00010400]|ax)+", "a\U00010428"),
    ],
)
def test_where_re_has_a_fault_we_agree_or_refuse(pattern, text):
    try:
        verdict = faxp.compile(pattern).matches(text)
    except faxp.UnsupportedError:
        assert not re.search(pattern, text), "refused, though this Python is right"
    else:
        assert verdict == bool(re.search(pattern, text))
