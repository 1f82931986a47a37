"""The path of a signature's match: what each content and pcre reads in its buffer."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.reading.keywords import Instance, Keyword

_WORD_END, _WORD_START = re.compile(rb"[A-Za-z0-9]{0,40}\Z"), re.compile(rb"[A-Za-z0-9]{0,40}")


class Reading(NamedTuple):
    """What one keyword reads. `cursor` is where the match before it ends."""

    instance: Instance
    keyword: Keyword
    data: bytes
    stretch: Span
    cursor: int

    @property
    def text(self) -> bytes:
        return self.data[slice(*self.stretch)]

    @property
    def in_its_words(self) -> Span:
        """The stretch, with the rest of any word that it starts or ends inside."""
        (start, end), text = self.stretch, self.text
        before = _WORD_END.search(self.data, max(start - 40, 0), start)
        after = _WORD_START.match(self.data, end)
        return Span(
            before.start() if before and text[:1].isalnum() else start,
            after.end() if after and text[-1:].isalnum() else end,
        )


def readings_of(attempt: Attempt) -> Iterator[Reading]:
    for tried in (each for each in attempt.tried if each.holds and each.value):
        assert tried.value is not None
        cursor = 0
        for keyword, stretch in tried.inspection.matched.items():
            if keyword.is_match and not keyword.negated:
                yield Reading(tried.instance, keyword, tried.value.data, stretch, cursor)
            cursor = stretch.end
