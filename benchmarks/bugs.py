"""Real bugs: is the cause where the pattern's maintainer made the fix?

It reads only what `faxp check --json` prints.
"""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import judge
from benchmarks.harness import Options, progress, table
from benchmarks.judge import Bug
from benchmarks.wire import SCRIPTS

_HEADING = (
    "Bugs",
    "Count",
    "The changed part is named",
    "The first repair loses a string",
    "Share of the string blamed, median",
)


def real_bugs(data: Path) -> dict[str, list[Bug]]:
    """Those in which a string is wrongly rejected."""
    return {name: read_bugs(data, name) for name in ("logs", "user-agents")}


def read_bugs(data: Path, name: str) -> list[Bug]:
    found: list[Bug] = json.loads((data / f"fixes/{name}.json").read_text("utf-8"))
    return found


def bugs(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    scores = {}
    for name, some in real_bugs(options.data).items():
        asked = some[:: options.size(1, 10)]
        pairs = zip(progress(asked, "Bugs"), _failed_tests(asked), strict=True)
        scores[name] = [_score(bug, test) for bug, test in pairs]
    scores["All"] = [score for some in scores.values() for score in some]
    return table(_HEADING, (_row(name, some) for name, some in scores.items()))


def wrong_matches(options: Options) -> str:
    if not options.data:
        return "Skipped: it needs --data."
    rows = []
    for title, name, expect, is_sound in (
        ("A string that should not match", "wrong-matches", "reject", judge.is_sound_narrowing),
        ("A wrong group", "wrong-groups", "match", judge.is_sound_regrouping),
    ):
        asked, scores = read_bugs(options.data, name)[:: options.size(1, 10)], []
        for bug, test in zip(progress(asked, title), _failed_tests(asked, expect), strict=True):
            sound = [is_sound(bug, pattern) for pattern in _repaired(test)]
            has_cause = any(cause["kind"] not in ("path", "result") for cause in test["causes"])
            scores.append((_is_true(bug, test["path"]), has_cause, any(sound[:1]), any(sound)))
        shares = (f"{sum(each) / len(scores):.1%}" for each in zip(*scores, strict=True))
        rows.append((title, len(scores), *shares))
    heading = ("The path is true", "Evidence names a part", "The first repair is sound")
    return table(("Bugs", "Count", *heading, "One of three is"), rows)


def _is_true(bug: Bug, path: list[dict[str, list[int]]]) -> bool:
    """Whether `re` finds the same match, and each part reads its stretch."""
    pattern, text = re.compile(bug["pattern"]), bug["text"]
    found, stretches = getattr(pattern, bug["mode"])(text), [step["text"] for step in path]
    joins = [found.start(), *(end for _, end in stretches)]
    return joins == [*(start for start, _ in stretches), found.end()] and all(
        re.fullmatch(
            pattern.pattern[slice(*step["pattern"])], text[slice(*step["text"])], pattern.flags
        )
        for step in path
    )


def _repaired(test: dict[str, Any]) -> list[str]:
    repairs = test.get("repairs", ())
    return [(f"(?{each['flags']})" if each["flags"] else "") + each["pattern"] for each in repairs]


def _row(name: str, scores: list[tuple[float, ...]]) -> tuple[object, ...]:
    *met, blamed = zip(*scores, strict=True)
    shares = (f"{sum(each) / len(scores):.1%}" for each in met)
    return name, len(scores), *shares, f"{median(blamed):.0%}"


def _failed_tests(asked: list[Bug], expect: str = "match") -> Iterator[dict[str, Any]]:
    with TemporaryDirectory() as folder:
        for at, bug in enumerate(asked):
            Path(folder, f"{at:05}.faxp").write_text(as_a_file(bug, expect), "utf-8")
        command = [str(SCRIPTS / "faxp"), "check", "--json", folder]
        printed = subprocess.run(command, capture_output=True, check=False).stdout
    for file in sorted(json.loads(printed)["files"], key=lambda each: each["path"]):
        yield file["rules"][0]["tests"][0]


def as_a_file(bug: Bug, expect: str) -> str:
    """A `.faxp` file with a bug's pattern, its failing test on the third line, and its others."""
    groups = enumerate(bug.get("groups", ()), 1)
    results = ", ".join(f"{number} = {_written(text)}" for number, text in groups)
    lines = [f"mode: {bug['mode']}", f"r = /{bug['pattern']}/"]
    lines.append(f"{expect}: {_written(bug['text'])}{results and ' -> '}{results}")
    return "\n".join([*lines, *(f"match: {_written(text)}" for text in bug["keeps"])])


def _written(text: str | None) -> str:
    return "none" if text is None else json.dumps(text, ensure_ascii=False)


def _score(bug: Bug, test: dict[str, Any]) -> tuple[float, ...]:
    causes = [(tuple(cause["pattern"]), tuple(cause["text"])) for cause in test.get("causes", ())]
    repaired = _repaired(test)
    return (
        judge.names_the_cause(bug, causes),
        any(judge.loses_strings(bug, pattern) for pattern in repaired[:1]),
        sum(end - start for _, (start, end) in causes) / len(bug["text"]),
    )
