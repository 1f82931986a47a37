"""Running a buffer's keywords on one value of it, in the engine's order and with its retries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import and_, eq, ge, gt, le, lt, xor

from faxp.budget import UNLIMITED
from faxp.errors import Error, Span, UnsupportedError
from faxp_ls.kinds.signature.judging.pcre_search import PcreSearch
from faxp_ls.kinds.signature.reading.keywords import ByteField, Keyword, Number, Signature
from faxp_ls.kinds.signature.reading.quirks import quirk
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

# Suricata's `inspection-recursion-limit` is 3,000.
_MOST_STEPS = 2990
_STEPS_LIMIT = "Suricata gives up after 3,000 tries on one buffer (inspection-recursion-limit)"
_MOST_KEYWORDS = 200
_OPERATORS = {"<": lt, ">": gt, "<=": le, ">=": ge, "=": eq, "&": and_, "^": xor}
_DIGITS = {
    8: rb"()([0-7]+)",
    10: rb"()([0-9]+)",
    16: rb"(0[xX](?=[0-9a-fA-F]))?([0-9a-fA-F]+)",
    0: rb"(0[xX](?=[0-9a-fA-F])|0(?=[0-7]))?((?<=[xX])[0-9a-fA-F]+|(?<=0)[0-7]+|0|[0-9]+)",
}
_WORD = 1 << 64


@dataclass
class Inspection:
    """How far the keywords got. `holds` is None, with a `doubt`, if that cannot be told."""

    holds: bool | None = False
    doubt: str = ""
    reached: int = 0  # The keyword that failed, on the try that got furthest.
    cursor: int = 0  # Where that one was placed from.
    matched: dict[Keyword, Span] = field(default_factory=dict)  # On that try.
    skipped: dict[Keyword, str] = field(default_factory=dict)  # What is not modelled, and why.
    read: int | None = None  # The number that a failed `byte_test` saw.


def inspect(
    signature: Signature, keywords: list[Keyword], data: bytes, *, is_limited: bool = True
) -> Inspection:
    """Runs a buffer's keywords on its bytes.

    What is not modelled is left out with all that hangs on it, which can only let more match.
    """
    skipped = skipped_keywords(signature, keywords)
    while True:
        run = _Run(signature, keywords, data, skipped, is_limited)
        try:
            run.found.holds = run.holds_from(0, 0)
        except _TooManySteps:
            return Inspection(
                None, _STEPS_LIMIT, run.found.reached, matched=run.found.matched, skipped=skipped
            )
        except Error as error:
            skipped = skipped_keywords(signature, keywords, skipped | {run.current: str(error)})
            continue
        if run.found.holds and skipped:
            run.found.holds, run.found.doubt = None, next(iter(skipped.values()))
        return run.found


def skipped_keywords(
    signature: Signature, keywords: list[Keyword], known: dict[Keyword, str] | None = None
) -> dict[Keyword, str]:
    """The keywords that are not modelled or hang on such a one, each with the reason."""
    skipped, lost, variables = {}, "", set[Number]()
    for at, keyword in enumerate(keywords):
        read, used = keyword.byte_field, [*keyword.numbers.values()]
        used += (read.size, read.offset, read.value) if read else ()
        why = (known or {}).get(keyword) or keyword.obstacle
        if keyword.is_relative:
            why = why or lost
        why = why or (quirk(keywords, at) if signature.dialect is Dialect.SURICATA else "")
        if any(isinstance(each, str) and each not in variables for each in used):
            why = why or "its variable comes from another buffer, or is not modelled"
        if at >= _MOST_KEYWORDS:
            why = why or "a rule with so many keywords is not modelled"
        moves = (
            not keyword.negated
            and keyword.name not in ("isdataat", "byte_test")
            and not keyword.sizes
        )
        if why:
            skipped[keyword] = why
        elif read:
            variables.add(read.variable)
        if moves and not (keyword.is_relative and lost):
            lost = f"it is placed from a {keyword.name} that is not modelled" if why else ""
    return skipped


class _TooManySteps(Exception):
    pass


class _Run:
    """One pass of Suricata's recursive inspection, without the skipped keywords."""

    def __init__(
        self,
        signature: Signature,
        keywords: list[Keyword],
        data: bytes,
        skipped: dict[Keyword, str],
        is_limited: bool,
    ) -> None:
        self._signature, self._keywords, self._data = signature, keywords, data
        self._is_snort = signature.dialect is not Dialect.SURICATA
        self._most_steps = _MOST_STEPS if is_limited and not self._is_snort else 100 * _MOST_STEPS
        self._lowered = data.lower() if any("nocase" in k.modifiers for k in keywords) else data
        self._variables: dict[str, int] = {}
        self._matched: dict[Keyword, Span] = {}
        self._steps, self._is_over = 0, False
        self.found, self.current = Inspection(skipped=skipped), keywords[0]

    def holds_from(self, at: int, cursor: int) -> bool:
        """Whether this keyword and all after it hold."""
        while at < len(self._keywords) and self._keywords[at] in self.found.skipped:
            at += 1
        if at > self.found.reached or not self._steps:
            self.found.reached = at
            self.found.cursor = cursor
            self.found.matched = dict(self._matched)
        if at == len(self._keywords):
            return True
        if (steps := self._steps + 1) > self._most_steps:
            raise _TooManySteps
        self._steps, keyword = steps, self._keywords[at]
        UNLIMITED.check()
        self.current, is_found = keyword, False
        for span in self._matches(keyword, cursor):
            is_found = True
            self._matched[keyword] = span
            if self.holds_from(at + 1, span.end):
                return True
            self.current = keyword
            # Snort always tries again, and so may any keyword that was left out.
            is_retried = keyword.is_retried or self._is_snort or self.found.skipped
            self._is_over |= keyword.name == "content" and not (keyword.negated or is_retried)
            if self._is_over or not is_retried:
                break
        self._matched.pop(keyword, None)
        # No other try of an earlier keyword would change what this one finds.
        is_fixed = not keyword.is_relative and not self._variables
        is_final = keyword.name == "content" and not keyword.negated and not keyword.is_relative
        self._is_over |= not is_found and (is_fixed or (is_final and not self._is_snort))
        return False

    def _number(self, number: Number) -> int:
        return self._variables[number] if isinstance(number, str) else number

    def _matches(self, keyword: Keyword, cursor: int) -> Iterator[Span]:
        """What the keyword reads in each way that it holds. Its end is the next cursor."""
        here, length = Span(cursor, cursor), len(self._data)
        base = cursor if keyword.is_relative else 0
        if keyword.is_match:
            find = self._content_matches if keyword.name == "content" else self._pcre_matches
            found = find(keyword, base)
            if not keyword.negated:
                yield from found
            elif next(found, None) is None:
                yield here
        elif keyword.byte_field:
            yield from self._byte_field_matches(keyword, keyword.byte_field, cursor)
        elif keyword.sizes:
            if any(length - base in each for each in keyword.sizes):
                yield here
        else:
            wanted = base + self._number(keyword.numbers["isdataat"])
            # Only Suricata counts the place just after the end, and only from a match.
            counts_the_end = keyword.is_relative and not self._is_snort
            is_there = wanted <= length if counts_the_end else wanted < length
            if is_there != keyword.negated:
                yield here

    def _content_matches(self, keyword: Keyword, base: int) -> Iterator[Span]:
        """Each place of a content within its window, which is counted from `base`."""
        content, data, length = keyword.content, self._data, len(self._data)
        if "nocase" in keyword.modifiers:
            content, data = content.lower(), self._lowered
        numbers = {name: self._number(value) for name, value in keyword.numbers.items()}
        start = base + numbers.get("distance", numbers.get("offset", 0))
        window = (
            len(content)
            if "startswith" in keyword.modifiers
            else numbers.get("within", numbers.get("depth"))
        )
        if (start < 0 and self._is_snort) or (window is not None and start + window < 0):
            raise UnsupportedError("a distance back past the buffer's start is not modelled")
        if (
            any(
                isinstance(keyword.numbers.get(name), str)
                for name in ("distance", "offset", "depth")
            )
            and window is not None
            and start
            and not self._is_snort
        ):
            raise UnsupportedError("Suricata adds such a variable to the window twice")
        end = length if window is None else min(start + window, length)
        ends = "endswith" in keyword.modifiers
        at = -1 if ends and end < length else data.find(content, max(start, 0), end)
        if ends and keyword.negated:  # It looks only at the first, and counts from the window.
            if at >= 0 and at + len(content) == end - max(start, 0):
                yield Span(at, end)
            return
        if ends and at >= 0:
            at = length - len(content) if data.endswith(content) else -1
        while at >= 0:
            yield Span(at, at + len(content))
            at = data.find(content, at + 1, end)

    def _pcre_matches(self, keyword: Keyword, base: int) -> Iterator[Span]:
        """Each match of a pcre in the bytes from `base` on."""
        search = PcreSearch(self._signature, keyword, self._data[base:])
        found = search.first(0)
        while found:
            yield Span(base + found.start, base + found.end)
            if (found := search.first(found.start + 1)) and self._is_snort:
                raise UnsupportedError("where Snort tries a pcre again is not modelled")

    def _byte_field_matches(self, keyword: Keyword, read: ByteField, cursor: int) -> Iterator[Span]:
        """Runs a `byte_test`, `byte_jump` or `byte_extract`; one span if it holds."""
        data, size = self._data, self._number(read.size)
        start = (cursor if keyword.is_relative else 0) + self._number(read.offset)
        if (
            not data
            or not 0 <= start <= len(data) - size
            or size > (8 if read.base is None else 23)
        ):
            return
        if not (found := _number_in(read, data[start : start + size])):
            return
        value, end = found[0], start + found[1]
        if keyword.name == "byte_test":
            if read.bitmask:
                value = (value & read.bitmask) // (read.bitmask & -read.bitmask)
            if self._keywords.index(keyword) == self.found.reached:
                self.found.read = value
            is_met = (
                bool(_OPERATORS[read.operator](value, self._number(read.value))) != keyword.negated
            )
            if is_met and start < len(data):
                yield Span(cursor, cursor)
            return
        value = (value * read.multiplier + -(value * read.multiplier) % read.align) % _WORD
        if keyword.name == "byte_extract":
            self._variables[read.variable] = value
            yield Span(start, end)
            return
        origin = (
            0 if "from_beginning" in read.flags else len(data) if "from_end" in read.flags else end
        )
        target = origin + (value + read.post_offset + _WORD // 2) % _WORD - _WORD // 2
        if self._is_snort and not 0 <= target < len(data) and target <= len(data):
            raise UnsupportedError("a jump of Snort's to the buffer's edge is not modelled")
        if target <= len(data):
            yield Span(max(target, 0), max(target, 0))


def _number_in(read: ByteField, data: bytes) -> tuple[int, int] | None:
    """The number in some bytes, and how many of them it takes. Digits are read as C reads them."""
    if read.base is None:
        return int.from_bytes(data, "little" if "little" in read.flags else "big"), len(data)
    if not (found := re.match(rb"\s*([-+]?)" + _DIGITS[read.base], data)):
        return None
    base = read.base or (10 if not found[2] else 8 if found[2] == b"0" else 16)
    value = int(found[3], base)
    return (value if found[1] != b"-" else -value % _WORD, found.end()) if value < _WORD else None
