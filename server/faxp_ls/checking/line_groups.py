"""Trying each line of a text on a rule, with those that fail grouped by their causes."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.causes import Diagnosis
from faxp.errors import LimitError
from faxp.text import as_text
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.protocol import kind_of

_NUMBER = re.compile(r"\d+")
_SMALL_WORD = re.compile(r"[a-z]+")
_MOST_EXACT = 3  # With more stretches than this in one group, any word is taken for them.
_MOST_SHORTCUTS = 80
_SHARE_OF_ONE = 0.2


@dataclass
class LineGroup:
    """Rejected lines whose causes have the same parts. `first` is the diagnosis of the first."""

    first: Diagnosis
    lines: list[int] = field(default_factory=list)  # From 0.
    stretches: Counter[str] = field(default_factory=Counter)  # Of those lines where it is known.


@dataclass
class SortedLines:
    verdicts: list[bool | None]
    groups: list[LineGroup]  # The largest first.
    unexplained: list[int]  # Rejected lines whose causes are not known, or not in time.


def lines_of(text: str, *, as_grep: bool = False) -> list[str]:
    """A text's lines, without their ends. Raises `LimitError` if there are too many.

    For grep only a line feed ends a line, and a carriage return is a character like any other.
    """
    lines = re.split(r"\n" if as_grep else r"\r\n|\r|\n", text, maxsplit=limits.MAX_LINES + 1)
    if len(lines) > 1 and not lines[-1]:
        lines.pop()
    if len(lines) > limits.MAX_LINES:
        raise LimitError(f"the text has more than {limits.MAX_LINES:,} lines")
    return lines


def sort_lines(
    rule: RuleDef,
    mode: str | None,
    lines: Sequence[str],
    budget: Budget,
    on_progress: Callable[[float], object],
) -> SortedLines:
    """Judges each line against a rule, and groups the rejected ones by their causes.

    Every line gets its verdict: the budget is only for the causes.
    """
    matches, verdicts = kind_of(rule).matcher(rule, mode), []
    for at, line in enumerate(lines):
        UNLIMITED.check()
        verdicts.append(matches(line))
        on_progress(at / len(lines) / 2)
    sorter, unexplained = _Sorter(rule, mode, budget), []
    for at, line in enumerate(lines):
        if verdicts[at] is False:
            on_progress((1 + at / len(lines)) / 2)
            if placed := sorter.place(line):
                group, stretch = placed
                group.lines.append(at)
                if stretch:
                    group.stretches[stretch] += 1
            else:
                unexplained.append(at)
    groups = sorted(sorter.groups.values(), key=lambda group: -len(group.lines))
    return SortedLines(verdicts, groups, unexplained)


_Place = tuple[LineGroup, str]  # With the line's first stretch, if that is known.


class _Sorter:
    """Puts rejected lines into groups by their causes.

    Seeking causes takes milliseconds, so most lines are proved to share those of another.
    """

    def __init__(self, rule: RuleDef, mode: str | None, budget: Budget) -> None:
        self._rule, self._mode, self._budget = rule, mode, budget
        self.groups: dict[Hashable, LineGroup] = {}
        self._shortcuts: list[tuple[Callable[[str], bool], _Place]] = []
        # The one that last served a line that differs only in its words and numbers.
        self._likely: dict[str, tuple[Callable[[str], bool], _Place]] = {}
        self._shortcuts_made: Counter[Hashable] = Counter()
        self._far: dict[str, _Place] = {}  # Lines that are near no match, without their numbers.

    def place(self, line: str) -> _Place | None:
        """A rejected line's group and its first stretch; None if its causes are not found."""
        UNLIMITED.check()
        if far := self._far.get(shape := _NUMBER.sub("0", line)):
            return far
        if not self._budget.remaining:
            return None
        likely = self._likely.get(outline := _SMALL_WORD.sub("a", shape))
        if likely and likely[0](line):
            return likely[1]
        for at, (shares, place) in enumerate(self._shortcuts):
            if shares(line):
                self._likely[outline] = shares, place
                self._shortcuts.insert(at // 2, self._shortcuts.pop(at))  # The common ones rise.
                return place
        with suppress(LimitError):
            verdict = judge(trial_case(self._rule, line, self._mode))
            share = self._budget.share(_SHARE_OF_ONE if self._shortcuts_made.total() else 0.5)
            if (query := verdict.query) and (
                diagnosis := kind_of(verdict).diagnose(verdict, query, share)
            ):
                return self._file_by_causes(query, diagnosis, shape)
        return None

    def _file_by_causes(self, query: Query, diagnosis: Diagnosis, shape: str) -> _Place:
        """The group for a newly diagnosed line. Keeps a shortcut to it for lines like this one."""
        causes, text = diagnosis.causes, as_text(diagnosis.text)
        key = tuple((cause.kind, cause.pattern_span) for cause in causes)
        group = self.groups.setdefault(key, LineGroup(diagnosis))
        place = group, text[slice(*causes[0].text_span)] if causes else ""
        if not causes:
            self._far[shape] = place
        elif len(self._shortcuts) < _MOST_SHORTCUTS:
            self._shortcuts_made[key] += 1
            loosely = self._shortcuts_made[key] > _MOST_EXACT
            if shares := kind_of(self._rule).sharing_causes(query, diagnosis, loosely=loosely):
                self._shortcuts.append((shares, (group, "") if loosely else place))
        return place
