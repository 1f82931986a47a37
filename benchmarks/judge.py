"""Judges a cause or a repair by what the maintainer went on to change, with `re` alone."""

import random
import re
import signal
import string
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any

from faxp.text import common_start

Bug = dict[str, Any]
Span = tuple[int, int]

_parser, _compiler = import_module("re._parser"), import_module("re._compiler")
_TOKEN = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|.", re.S)
_PRINTABLE = [chr(code) for code in range(32, 127)]


def _too_slow(*_: object) -> None:
    raise TimeoutError


def _run(pattern: str, mode: str, text: str) -> Any:
    """The match; False if there is none; None if `re` refuses the pattern or takes too long."""
    signal.signal(signal.SIGVTALRM, _too_slow)
    try:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.5)
            return getattr(re, mode)(pattern, text) or False
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except (re.error, TimeoutError):
        return None


def accepts(pattern: str, mode: str, text: str) -> Any:
    """None if `re` refuses the pattern or takes too long."""
    found = _run(pattern, mode, text)
    return found and True


def groups(pattern: str, mode: str, text: str) -> list[str | None] | None:
    """The list of the groups' texts, or None if it does not match."""
    found = _run(pattern, mode, text)
    return list(found.groups()) if found else None


def changed(old: str, new: str) -> tuple[int, int, int]:
    """The stretch of `old` between what both start and end with, and the length of what replaces
    it.
    """
    start = common_start(old, new)
    tail = common_start(old[start:][::-1], new[start:][::-1])
    return start, len(old) - tail, len(new) - tail - start


def _edit_range(old: str, new: str) -> Span:
    """All the places where the one edit can be said to stand."""
    start, end, _ = changed(old, new)
    back_start, back_end, _ = changed(old[::-1], new[::-1])
    return min(start, len(old) - back_end), max(end, len(old) - back_start)


def _enclosing_group(pattern: str, start: int, end: int) -> Span | None:
    opened = []
    for token in _TOKEN.finditer(pattern):
        if token[0] == "(":
            opened.append(token.start())
        elif token[0] == ")" and opened and (first := opened.pop()) < start and end < token.end():
            return first, token.end()
    return None


def is_at_the_edit(case: Bug, span: Span) -> bool:
    """Whether a span touches the maintainer's edit, and is short or lies in the same choice."""
    start, end = _edit_range(case["pattern"], case["fixed"])
    if span[0] > end or span[1] < start:
        return False
    group = _enclosing_group(case["pattern"], *changed(case["pattern"], case["fixed"])[:2])
    is_choice = group and "|" in case["pattern"][slice(*group)]
    return bool(
        span[1] - span[0] <= 30
        or (group and is_choice and group[0] <= span[0] and span[1] <= group[1] + 1)
    )


def cuts_a_word(pattern: str, span: Span) -> bool:
    """Whether the span starts or ends between two letters that stand for themselves."""
    letters = {token.start() for token in _TOKEN.finditer(pattern) if token[0].isalpha()}
    return span[0] != span[1] and any(at in letters and at - 1 in letters for at in span)


def is_proved(case: Bug, causes: list[tuple[Span, Span]]) -> bool:
    """Whether the string matches once each blamed part may also read its stretch."""
    pattern, stretches = case["pattern"], dict[Span, list[str]]()
    flags_end = len(pattern) - len(re.sub(r"\A(\(\?[a-zA-Z]+\))+", "", pattern))
    for part, stretch in causes:
        part = (max(part[0], flags_end), max(part[1], flags_end))
        stretches.setdefault(part, []).append(re.escape(case["text"][slice(*stretch)]))
    for (start, end), texts in sorted(stretches.items(), reverse=True):
        either = f"(?:{pattern[start:end]}|{'|'.join(texts)})"
        pattern = pattern[:start] + either + pattern[end:]
    return bool(causes) and bool(accepts(pattern, case["mode"], case["text"]))


def names_the_cause(case: Bug, causes: list[tuple[Span, Span]]) -> bool:
    """Whether the first cause is proved and at the edit.

    `causes` holds a (pattern span, text span) for each cause.
    """
    if not is_proved(case, causes):
        return False
    return is_at_the_edit(case, causes[0][0]) and not cuts_a_word(case["pattern"], causes[0][0])


@cache
def _printable_in(kind: Any, value: Any) -> list[str]:
    single = _compiler.compile(_parser.SubPattern(_parser.State(), [(kind, value)]))
    return [c for c in _PRINTABLE if single.match(c)] or ["é"]


def samples(pattern: str, count: int) -> list[str]:
    """Seeded strings that the pattern is likely to match."""
    chance = random.Random(0)

    def one(nodes: Any) -> Iterator[str]:
        for kind, value in nodes:
            match kind.name:
                case "LITERAL":
                    yield chr(value)
                case "IN" | "ANY" | "NOT_LITERAL":
                    items = tuple(value) if isinstance(value, list) else value
                    yield chance.choice(_printable_in(kind, items))
                case "BRANCH":
                    yield from one(chance.choice(value[1]))
                case "SUBPATTERN":
                    yield from one(value[3])
                case "MAX_REPEAT" | "MIN_REPEAT":
                    for _ in range(chance.randint(value[0], min(value[1], value[0] + 3))):
                        yield from one(value[2])

    tree = _parser.parse(pattern)
    return ["".join(one(tree)) for _ in range(count)]


def loses_strings(case: Bug, repaired: str) -> bool:
    """Whether it rejects a string that the pattern accepted both before and after the maintainer's
    edit.
    """
    old, fixed, mode = case["pattern"], case["fixed"], case["mode"]
    kept = (s for s in samples(old, 80) if accepts(old, mode, s) and accepts(fixed, mode, s))
    return any(accepts(repaired, mode, s) is False for s in kept)


def _near(text: str, count: int) -> Iterator[str]:
    """Seeded copies of a string with one letter or digit changed."""
    chance, places = random.Random(0), [at for at, char in enumerate(text) if char.isalnum()]
    for at in chance.choices(places, k=count) if places else ():
        yield (
            text[:at]
            + chance.choice("0123456789" if text[at].isdigit() else "aeinorst")
            + text[at + 1 :]
        )


def _ordinary(case: Bug) -> list[str]:
    """Strings that the old pattern is likely to match: samples, and its tests in other forms."""
    made = samples(case["pattern"], 200)
    made += [s.swapcase() for s in made[:50]] + [f"one; {s} two" for s in made[:50]]
    for text in case["keeps"]:
        made += _near(text, 10)
        made += [
            text[: gap.end()] + "and, after that, 12+ (or so) other words " * 2 + text[gap.end() :]
            for gap in re.finditer(" ", text)
        ]
    return made


def is_sound_narrowing(case: Bug, repaired: str) -> bool:
    """Whether a string that wrongly matched is refused with its like, and next to nothing that the
    maintainer kept.
    """
    old, fixed, mode = case["pattern"], case["fixed"], case["mode"]
    if accepts(repaired, mode, case["text"]) is not False or not all(
        accepts(repaired, mode, s) for s in case["keeps"]
    ):
        return False
    kept = [s for s in _ordinary(case) if accepts(old, mode, s) and accepts(fixed, mode, s)]
    refused = [
        s for s in _near(case["text"], 60) if accepts(old, mode, s) and not accepts(fixed, mode, s)
    ]
    lost, missed = (
        sum(not accepts(repaired, mode, s) for s in kept),
        sum(bool(accepts(repaired, mode, s)) for s in refused),
    )
    return lost <= 0.01 * len(kept) and missed <= 0.2 * len(refused)


def is_sound_regrouping(case: Bug, repaired: str) -> bool:
    """Whether a repair gives the wanted groups, and next to none change that the maintainer
    left alone.
    """
    old, fixed, mode = case["pattern"], case["fixed"], case["mode"]
    if groups(repaired, mode, case["text"]) != case["groups"] or changed(old, repaired)[2] > 60:
        return False
    if any(groups(repaired, mode, s) != groups(old, mode, s) for s in case["keeps"]):
        return False
    kept = [
        s
        for s in _ordinary(case)
        if groups(old, mode, s) and groups(old, mode, s) == groups(fixed, mode, s)
    ]
    return sum(groups(repaired, mode, s) != groups(old, mode, s) for s in kept) <= 0.02 * len(kept)


@cache
def alike(old: str, fixed: str, mode: str, failing: str) -> list[str]:
    """Seeded strings with the same bug: the failing one, with other letters and digits."""
    chance, found = random.Random(0), []
    wanted = accepts(old, mode, failing), accepts(fixed, mode, failing)
    ranges = (string.digits, string.ascii_lowercase, string.ascii_uppercase)
    for _ in range(12):
        text = failing
        for at, char in enumerate(text):
            if others := next((each for each in ranges if char in each), ""):
                other = text[:at] + chance.choice(others) + text[at + 1 :]
                if (accepts(old, mode, other), accepts(fixed, mode, other)) == wanted:
                    text = other
        found.append(text)
    return found


def mends_the_kind(case: Bug, repaired: str) -> bool:
    """Whether a repair does what the maintainer's fix does: to the failing string, to four in five
    strings like it, and to little else."""
    old, fixed, mode = case["pattern"], case["fixed"], case["mode"]
    wanted, others = accepts(fixed, mode, case["text"]), alike(old, fixed, mode, case["text"])
    if accepts(repaired, mode, case["text"]) is not wanted:
        return False
    if not all(accepts(repaired, mode, s) for s in case["keeps"]):
        return False
    if sum(accepts(repaired, mode, s) is wanted for s in others) < 0.8 * len(others):
        return False
    if not wanted:
        kept = [s for s in _ordinary(case) if accepts(old, mode, s) and accepts(fixed, mode, s)]
        return sum(not accepts(repaired, mode, s) for s in kept) <= 0.05 * len(kept)
    tried = samples(repaired, 200) + list(_near(case["text"], 60))
    gained = [s for s in tried if accepts(repaired, mode, s) and not accepts(old, mode, s)]
    too_many = sum(not accepts(fixed, mode, s) for s in gained) > 0.2 * len(gained)
    return not (too_many or loses_strings(case, repaired))
