"""How a buffer fares on each of its keywords, and by how much it misses."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.kinds.signature.judging.attempts import Tried
from faxp_ls.kinds.signature.judging.inspection import Inspection, inspect
from faxp_ls.kinds.signature.reading.keywords import Keyword, Option, OptionEdit, Signature
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

# Whether a larger value lets more match.
LOOSER_IF_LARGER = {"within": True, "depth": True, "distance": False, "offset": False}
_MOST_CHAINS = 12


class KeywordVerdict(NamedTuple):
    """Whether one keyword holds on a buffer, and by how much it misses if it does not."""

    keyword: Keyword
    holds: bool | None  # None if it is not modelled, or hangs on one that fails.
    obstacle: str = ""
    # For one that fails: where it is placed from, what would make it hold, how many bytes the
    # buffer is short of, and the number that it reads.
    cursor: int = 0
    option_edit: OptionEdit | None = None
    off_by: int = 0
    missing_bytes: int = 0
    read: int | None = None
    elsewhere: Span | None = None  # Where its content is instead.


def keyword_verdicts(signature: Signature, tried: Tried) -> list[KeywordVerdict]:
    """The verdict of each keyword of a buffer.

    After one that fails, those that do not hang on it are tried again alone.
    """
    keywords, found, verdicts = tried.instance.keywords, tried.inspection, list[KeywordVerdict]()
    if tried.value is None or (found.holds is None and not found.skipped and not found.reached):
        return [KeywordVerdict(keyword, None) for keyword in keywords]
    for _ in range(_MOST_CHAINS):
        verdicts += (
            KeywordVerdict(k, None if k in found.skipped else True, found.skipped.get(k, ""))
            for k in keywords[: found.reached]
        )
        if found.reached == len(keywords) or found.holds is None:
            break
        verdicts.append(
            _failed_verdict(signature, keywords[: found.reached + 1], tried.value.data, found)
        )
        rest = keywords[found.reached + 1 :]
        free = next((at for at, keyword in enumerate(rest) if not keyword.is_relative), len(rest))
        verdicts += (KeywordVerdict(keyword, None) for keyword in rest[:free])
        if not (keywords := rest[free:]):
            break
        found = inspect(signature, keywords, tried.value.data)
    return verdicts + [KeywordVerdict(k, None) for k in tried.instance.keywords[len(verdicts) :]]


def _failed_verdict(
    signature: Signature, keywords: list[Keyword], data: bytes, found: Inspection
) -> KeywordVerdict:
    """How the last of these keywords fails, and the change that would make it hold."""
    *earlier, keyword = keywords
    verdict = KeywordVerdict(
        keyword, False, cursor=found.cursor if keyword.is_relative else 0, read=found.read
    )

    def run(changed: Keyword, text: bytes = data) -> Inspection:
        return inspect(signature, [*earlier, changed], text, is_limited=False)

    def holds(changed: Keyword, text: bytes = data) -> bool:
        return run(changed, text).reached == len(keywords)

    if not keyword.is_match:
        missing = (
            0
            if keyword.byte_field
            else _missing_bytes(keyword, data, lambda text: holds(keyword, text))
        )
        return verdict._replace(missing_bytes=missing)
    if keyword.negated:
        inverse = replace(keyword, negated=False)
        verdict = verdict._replace(elsewhere=run(inverse).matched.get(inverse))
    for name, value in keyword.numbers.items():
        limit = len(data) if LOOSER_IF_LARGER[name] != keyword.negated else 0

        def moved(new: int, name: str = name) -> Keyword:
            return replace(keyword, numbers=keyword.numbers | {name: new})

        if (
            isinstance(value, int)
            and (new := nearest_value(value, limit, lambda n: holds(moved(n)))) is not None
        ):
            edit = OptionEdit(
                f"{name}:{value}", f"{name}:{new}", keyword.modifiers[name].value_span, str(new)
            )
            there = (
                run(placed := moved(new)).matched.get(placed)
                if not keyword.negated
                else verdict.elsewhere
            )
            return verdict._replace(option_edit=edit, off_by=abs(new - value), elsewhere=there)
    end, is_pcre = keyword.option.span.end, keyword.name == "pcre"
    any_case = replace(
        keyword,
        flags=keyword.flags + "i",
        modifiers=keyword.modifiers | {"nocase": Option("nocase", "", keyword.span, keyword.span)},
    )
    if not keyword.negated and holds(any_case):
        at = keyword.body.end + 1 + len(keyword.flags) if is_pcre else end
        added = "i" if is_pcre else ",nocase" if signature.dialect is Dialect.SNORT3 else "; nocase"
        edit = OptionEdit("", added.strip(",; "), Span(at, at), added)
        return verdict._replace(option_edit=edit, elsewhere=run(any_case).matched.get(any_case))
    if keyword.content and not keyword.negated:
        anywhere = replace(
            any_case,
            numbers={},
            is_relative=False,
            modifiers={"nocase": any_case.modifiers["nocase"]},
        )
        return verdict._replace(
            elsewhere=inspect(signature, [anywhere], data).matched.get(anywhere)
        )
    return verdict


def _missing_bytes(keyword: Keyword, data: bytes, holds: Callable[[bytes], bool]) -> int:
    """How much longer the buffer would have to be; less than 0 if shorter."""
    length, written = len(data), re.findall(r"\d{1,5}", keyword.option.value)

    def holds_at(size: int) -> bool:
        return holds(data[:size].ljust(size, b"\0"))

    if keyword.name == "isdataat" and written and not keyword.negated:
        return (nearest_value(length, length + int(written[0]) + 1, holds_at) or length) - length
    if keyword.is_relative:
        return 0
    near = {int(size) + step for size in written for step in (-1, 0, 1)} - {-1}
    sizes = sorted(near, key=lambda size: abs(size - length))
    return next(filter(holds_at, sizes), length) - length


def nearest_value(start: int, limit: int, works: Callable[[int], bool]) -> int | None:
    """The value nearest `start` that works, where all beyond it as far as `limit` do."""
    if limit == start or not works(limit):
        return None
    while abs(limit - start) > 1:
        middle = (start + limit) // 2
        start, limit = (start, middle) if works(middle) else (middle, limit)
    return limit
