"""The matched stretch and its groups, against the real engines."""

from random import Random

import pytest

import faxp
from faxp.budget import UNLIMITED
from faxp.compiling import compile_pattern
from support import engines, flavored


@pytest.mark.parametrize("references", [False, True], ids=["plain", "references"])
@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_spans_and_groups(flavor, references, rounds):
    rng, groups = Random(flavor), 0
    for _ in range((150 if references else 300) * rounds):
        pattern, flags, mode = flavored.rule(rng, flavor, references=references)
        texts = flavored.texts(rng, 15, references=references)
        if flavor == "javascript" and not {"u", "v"} & set(flags):
            texts = [text.replace("😀", "") for text in texts]  # Half of one has no place.
        try:
            rule = compile_pattern(pattern, flavor, mode, flags, None)
        except (faxp.PatternError, faxp.UnsupportedError):
            continue
        uncertain = rule.pattern.uncertain
        if uncertain and flavor == "python":
            continue  # `re` may raise SystemError on these.
        for text, real in zip(
            texts, engines.finds(flavor, pattern, flags, mode, texts), strict=True
        ):
            match = rule.match(text, UNLIMITED)
            assert (match is None) == (real is None), (pattern, flags, mode, text)
            for number, span in enumerate(real or ()):
                if not uncertain >> number & 1:
                    assert match.groups.get(number) == span, (pattern, flags, mode, text, number)
                    groups += number > 0
    assert groups > 30 * rounds


def test_a_pattern_that_makes_re_hang_takes_linear_time():
    match = faxp.compile(r"(a+)+$|!")._compiled.match("a" * 3000 + "!", UNLIMITED)
    assert match.groups == {0: (3000, 3001)}


def test_the_reported_start_can_be_moved():
    assert faxp.compile(r"a\Kb", "pcre")._compiled.match("xab", UNLIMITED).groups == {0: (2, 3)}
