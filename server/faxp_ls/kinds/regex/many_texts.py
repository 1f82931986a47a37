"""Shortcuts for trying many texts on one regex."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from faxp.causes import DetailedCause, Diagnosis
from faxp.errors import Error
from faxp.text import Text, as_text, like
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.document.model import RuleSpec

_TOKEN = re.compile(r"(?P<number>[0-9]+)|(?P<word>[A-Za-z]+)|.", re.S)
_MOST_CAUSES = 3


def quick_matcher(spec: RuleSpec) -> Callable[[str], bool | None]:
    """A function that gives a spec's verdict on any line, without the caches; None if undecided."""
    rule, is_bytes = compiled((spec,)), spec.is_bytes

    def matches(line: str) -> bool | None:
        try:
            text: Text = line.encode() if is_bytes else line
            return None if spec.doubt(text) else rule.matches(text)
        except (Error, UnicodeEncodeError):
            return None

    return matches


def sharing_causes(
    spec: RuleSpec, diagnosis: Diagnosis, *, loosely: bool
) -> Callable[[str], bool] | None:
    """A check of whether another rejected text has a diagnosis's causes.

    It has them if they make it match, and none of them can be spared. None if there are no causes
    or too many, or the pattern for the check does not compile.
    """
    causes = diagnosis.causes
    if not 0 < len(causes) <= _MOST_CAUSES:
        return None
    fewer = []
    if len(causes) > 1:
        fewer = [[each for each in causes if each is not spared] for spared in causes]
    specs = [_relaxed(spec, diagnosis, some, loosely=loosely) for some in (causes, *fewer)]
    if any(map(compile_error, specs)):
        return None
    with_all, *with_fewer = map(quick_matcher, specs)
    return lambda text: bool(with_all(text)) and not any(each(text) for each in with_fewer)


def _relaxed(
    spec: RuleSpec, diagnosis: Diagnosis, causes: Sequence[DetailedCause], *, loosely: bool
) -> RuleSpec:
    """The spec with `(?:part|stretch)` for each cause's part.

    With `loosely`, any word or number stands for those in the stretch.
    """
    text = as_text(diagnosis.text)
    pattern, speller = as_text(spec.pattern), compiled((spec,)).domain.speller
    for cause in sorted(causes, key=lambda cause: cause.pattern_span, reverse=True):
        (start, end), tokens = cause.pattern_span, _TOKEN.finditer(text, *cause.text_span)
        stretch = "".join(
            speller.from_perl("[0-9A-Za-z]+")
            if loosely and token.lastgroup
            else speller.literal(token[0])
            for token in tokens
        )
        pattern = (
            pattern[:start]
            + speller.group(pattern[start:end] + speller.bar + stretch)
            + pattern[end:]
        )
    return replace(spec, pattern=like(spec.pattern, pattern))
