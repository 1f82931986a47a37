"""The sets of bugs on which repairs are fitted and measured, and when a repair of one is right."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from benchmarks import judge
from benchmarks.judge import Bug

WRITTEN = Path(__file__).with_name("written_bugs")  # These are invented, and model-labelled.
TEXTBOOK = Path(__file__).parents[1] / "tests/cases/textbook.json"


@dataclass(frozen=True)
class Case:
    """A pattern with its failing tests, and `bug` as its file has it.

    A textbook bug lists further strings that a right repair gets right. Any other has one failing
    string, and a repair is judged by the fix that was made.
    """

    bug: Bug

    @property
    def pattern(self) -> str:
        return str(self.bug["pattern"])

    @property
    def fixed(self) -> str:
        return str(self.bug.get("fixed") or self.bug["good"])

    @property
    def mode(self) -> str:
        return str(self.bug.get("mode", "search"))

    @property
    def keeps(self) -> list[str]:
        return list(self.bug["keeps"])

    @property
    def failing(self) -> dict[str, bool]:
        """Each failing string, and whether it should match."""
        if "text" in self.bug:
            return {self.bug["text"]: bool(judge.accepts(self.fixed, self.mode, self.bug["text"]))}
        return dict.fromkeys(self.bug["match"], True) | dict.fromkeys(self.bug["reject"], False)

    @property
    def is_a_rejection(self) -> bool:
        return all(self.failing.values())

    def is_right(self, repaired: str) -> bool:
        if "text" in self.bug:
            return judge.mends_the_kind(self.bug, repaired)
        wanted = self.failing | dict.fromkeys(self.keeps + self.bug["then_matches"], True)
        wanted |= dict.fromkeys(self.bug["then_rejects"], False)
        return all(judge.accepts(repaired, self.mode, s) is wanted[s] for s in wanted)


def read_cases(path: Path) -> list[Case]:
    return [Case(bug) for bug in json.loads(path.read_text("utf-8"))]


def everyday_halves(data: Path) -> tuple[list[Case], list[Case]]:
    """The bugs of ordinary projects: those that are fitted to, and those that are left out.

    The projects are sorted by their number of bugs, and every second one is left out.
    """
    cases = read_cases(data / "fixes/everyday.json")
    projects = [case.bug["source"].split("@")[0] for case in cases]
    sizes = Counter(projects)
    fitted = set(sorted(sizes, key=lambda project: (-sizes[project], project))[::2])
    pairs = list(zip(cases, projects, strict=True))
    return (
        [case for case, project in pairs if project in fitted],
        [case for case, project in pairs if project not in fitted],
    )


def with_flags(pattern: str, flags: str) -> str:
    """A repaired pattern with its flags inline, as `re` takes it."""
    return f"(?{flags}){pattern}" if flags else pattern
