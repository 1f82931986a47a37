r"""Examples of what a repair gains and loses besides its tests, the worst first.

The examples are the user's own strings with a small change near the edit. The worst gain is the one
that looks least like them, such as `a@@@.com`. The worst loss is the one that looks most like them,
such as `0.1.0`. Two strings look alike if the same types of character are adjacent in both.
"""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from faxp.editing.comparison import Comparison
from faxp.errors import Span
from faxp.text import Text, as_text, like, sort_of

MOST_EXAMPLES = 3
_TOKEN = re.compile(r"\d+|[^\W\d_]+|.", re.S)
_MOST_TOKENS, _MOST_MARKS = 12, 7
_MOST_TRIED, _MOST_TRIED_IF_LONG, _LONG = 120, 12, 400
_NUMBERS = ("0", "1", "7", "10", "99", "00", "100", "1000", "999999")
_MOST_KNOWN = 50
_LEADING_ZERO = re.compile(r"(?<![0-9])0(?=[0-9])")
_SORTS = {code: sort_of(chr(code)) for code in range(128)} | {1: "1"}
_WITHIN_A_TOKEN = {("0", "0"), ("a", "a")}

_Pair = tuple[str, str]
Sample = tuple[Text, list[Span]]  # A string, with the substrings that the edited parts match.


class Effects:
    """Finds examples for one repair. `wanted` are the strings that should match."""

    def __init__(self, comparison: Comparison, wanted: list[Text], tested: set[Text]) -> None:
        self._comparison, self._tested = comparison, tested
        self._wanted = [as_text(text) for text in wanted[:_MOST_KNOWN]]
        self._known = {pair for text in self._wanted for pair in _pairs(text)}

    def gains(self, samples: list[Sample], suggested: list[Text], written: str) -> Iterator[Text]:
        """Strings that match only after the edit. `written` is the text that the edit adds."""
        texts = self._changed(samples, suggested, written, margin=0)
        texts.sort(key=self._oddness, reverse=True)
        most = _most_tried(texts)
        # If nothing odd is let in, an ordinary string still shows how far the edit reaches.
        ordinary = sorted(texts[most:], key=self._oddness)[: most // 3]
        return self._comparison.all_gained([*texts[:most], *ordinary])

    def losses(
        self, samples: list[Sample], suggested: list[Text], unwanted: list[Text]
    ) -> list[Text]:
        """Strings that match only before the edit. Those like `unwanted` are lost on purpose."""
        faults = {pair for text in unwanted[:_MOST_KNOWN] for pair in _pairs(as_text(text))}
        faults -= self._known if self._wanted else faults

        def harmlessness(text: Text) -> tuple[bool, int]:
            return not faults.isdisjoint(_pairs(as_text(text))), self._oddness(text)

        texts = sorted(self._changed(samples, suggested, "", margin=1), key=harmlessness)
        most = _most_tried(texts)
        found = self._comparison.all_lost(
            [*texts[:most], *(t for t in texts[most:] if t in suggested)]
        )
        return list(islice(found, MOST_EXAMPLES))

    def _changed(
        self, samples: list[Sample], suggested: list[Text], written: str, margin: int
    ) -> list[Text]:
        """The suggested strings and the samples' variants, less the tests."""
        texts = list(suggested)
        for sample, spans in samples:
            text = as_text(sample)
            near = "".join(text[max(start - 1, 0) : end + 1] for start, end in spans)
            marks = re.findall(r"[ -/:-@\[-`{-~]", near + "".join(self._wanted) + " ")
            marks += re.findall("[-_]", written)
            variants = _variants(text, spans, list(dict.fromkeys(marks))[:_MOST_MARKS], margin)
            texts += (like(sample, variant) for variant in variants)
        return [text for text in dict.fromkeys(texts) if text not in self._tested]

    def _oddness(self, text: Text) -> int:
        """How unlike the wanted strings a string is. Punctuation counts for more than letters."""
        unseen = _pairs(as_text(text)) - self._known
        return sum((6, 3, 1)[one.isalnum() + other.isalnum()] for one, other in unseen)


def _most_tried(texts: list[Text]) -> int:
    return _MOST_TRIED if all(len(text) <= _LONG for text in texts) else _MOST_TRIED_IF_LONG


def _pairs(text: str) -> set[_Pair]:
    """The adjacent types of character. NUL stands for each end, and 1 for a leading zero."""
    sorts = _LEADING_ZERO.sub("\x01", text[:_LONG]).translate(_SORTS)
    if not sorts.isascii():
        sorts = "".join(char if char.isascii() else sort_of(char) for char in sorts)
    return set(pairwise(f"\0{sorts}\0")) - _WITHIN_A_TOKEN


def _variants(text: str, spans: list[Span], marks: list[str], margin: int) -> Iterator[str]:
    """A text with one change in these substrings, or with a `margin` of 1 beside them too."""
    if margin:
        tokens = (
            token
            for token in _TOKEN.finditer(text)
            if any(token.start() <= end and start <= token.end() for start, end in spans)
        )
    else:
        tokens = (token for span in spans for token in _TOKEN.finditer(text, *span))
    for token in islice(tokens, _MOST_TOKENS):
        for other in _other_tokens(token[0], marks):
            yield text[: token.start()] + other + text[token.end() :]
    for start, end in spans[:_MOST_TOKENS]:
        for other in ("", *marks, *(mark * 2 for mark in marks)):
            yield text[:start] + other + text[end:]
    if margin or any(start == end for start, end in spans):
        yield from (f"{text} and more", f"see {text}", "")


def _other_tokens(token: str, marks: list[str]) -> Iterator[str]:
    if token.isdigit():
        yield from _NUMBERS
        yield from (token[:-1], token + token[-1], "0" + token, "x" * len(token))
    elif token.isalpha() and token.isascii():
        yield from (token + "s", token[:-1], token[0], token.swapcase(), token.title())
        yield from (token + "1", "1" + token, "1" * len(token))
    else:
        yield from ("", token * 2, *marks)
        return
    yield ""
    for mark in marks:
        yield from (mark + token, token + mark, token[:1] + mark + token[1:])
