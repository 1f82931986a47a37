"""Real bugs: are the cause and the repair where the pattern's maintainer made the fix?

It reads only what `faxp check --json` prints. The scoring is that of the data set's own judge.
"""

import json
import runpy
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.harness import Options, progress, table
from benchmarks.wire import SCRIPTS

Bug = dict[str, Any]
_HEADING = (
    "Bugs",
    "Count",
    "The changed part is named",
    "The first repair is sound",
    "One of three is",
    "The first loses a string",
    "Share of the string blamed, median",
)


def real_bugs(data: Path) -> dict[str, list[Bug]]:
    files = sorted(data.glob("fixes/*.json"))
    return {file.stem: json.loads(file.read_text("utf-8")) for file in files}


def bugs(options: Options) -> str:
    if not (options.data and options.judge):
        return "Skipped: it needs --data and --judge."
    judge, scores = runpy.run_path(str(options.judge)), {}
    for name, some in real_bugs(options.data).items():
        asked = some[:: options.size(1, 10)]
        pairs = zip(progress(asked, "Bugs"), _failed_tests(asked), strict=True)
        scores[name] = [_score(judge, bug, test) for bug, test in pairs]
    scores["All"] = [score for some in scores.values() for score in some]
    return table(_HEADING, (_row(name, some) for name, some in scores.items()))


def _row(name: str, scores: list[tuple[float, ...]]) -> tuple[object, ...]:
    *met, blamed = zip(*scores, strict=True)
    shares = (f"{sum(each) / len(scores):.1%}" for each in met)
    return name, len(scores), *shares, f"{median(blamed):.0%}"


def _failed_tests(asked: list[Bug]) -> Iterator[dict[str, Any]]:
    with TemporaryDirectory() as folder:
        for at, bug in enumerate(asked):
            strings = (
                json.dumps(each, ensure_ascii=False) for each in (bug["text"], *bug["keeps"])
            )
            lines = [f"mode: {bug['mode']}", f"r = /{bug['pattern']}/"]
            lines += (f"match: {string}" for string in strings)
            Path(folder, f"{at:05}.faxp").write_text("\n".join(lines), "utf-8")
        command = [str(SCRIPTS / "faxp"), "check", "--json", folder]
        printed = subprocess.run(command, capture_output=True, check=False).stdout
    for file in sorted(json.loads(printed)["files"], key=lambda each: each["path"]):
        yield file["rules"][0]["tests"][0]


def _score(judge: dict[str, Any], bug: Bug, test: dict[str, Any]) -> tuple[float, ...]:
    causes = [(tuple(cause["pattern"]), tuple(cause["text"])) for cause in test.get("causes", ())]
    repaired = [
        f"(?{repair['flags']})" * bool(repair["flags"]) + repair["pattern"]
        for repair in test.get("repairs", ())
    ]
    sound = [judge["is_sound"](bug, pattern) for pattern in repaired]
    return (
        judge["names_the_cause"](bug, causes),
        any(sound[:1]),
        any(sound),
        any(judge["loses_strings"](bug, pattern) for pattern in repaired[:1]),
        sum(end - start for _, (start, end) in causes) / len(bug["text"]),
    )
