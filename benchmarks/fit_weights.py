"""Fits the weights by which repairs are ranked, and writes them to the engine's weights.json.

For each bug it lists the candidates and their features, and asks the judge which are right. The
model gives each candidate the probability `exp(score) / total`, where offering nothing scores 0.
The weights make the right candidates as likely as they can be, under a penalty on their squares.

    python -m benchmarks.fit_weights DATA
"""

import argparse
import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

import numpy as np

import faxp
from benchmarks import judge
from benchmarks.harness import default_jobs, progress
from benchmarks.repair_cases import TEXTBOOK, WRITTEN, Case, everyday_halves, read_cases, with_flags
from faxp import limits
from faxp.budget import UNLIMITED
from faxp.editing.search import unedited
from faxp.repair import variants
from faxp.repair.candidates import CandidateSearch, Scored
from faxp.repair.scoring import WEIGHTS_FILE
from faxp.results import Expectation, Tracer

_THOROUGHNESS = 2  # The fit also sees candidates that today's weights would leave out.
_PENALTY = 0.7
# The penalty pulls a weight towards 0. For these rare features it pulls towards a set value.
_PRIORS = {
    "syntax mistake": 3,
    "known piece": 1.5,
    "numbers": 3,
    "numbers: fill a gap": 3,
    "numbers: up to a usual limit": 3,
    "in brackets too": 2,
    "paired marks": 3,
    "a word in brackets: sure": 3,
    "hexadecimal: marked": 3,
    "accepts the empty string": -2,
    "bounds: a new limit": -1,
    "in a validator: remove an anchor": -2,
    "matches only a part, unlike the tests": -2,
    "keeps its counts": 1,
    "splits a word": -1,
    "splits a number": -1,
    "copies a number": -1,
    "class: any letter would do": -3,
}
# These features never speak for a repair, whatever a few bugs suggest.
_NEVER_GOOD = re.compile("splits a|copies|loses|garbled|one more|less typical|added length")
_STEPS, _RATE = 600, 0.05


class Labelled(NamedTuple):
    pattern: str
    features: dict[str, float]
    merit: float  # 0 if it is wrong, and up to 1 as it comes nearer to the fix that was made.


class Example(NamedTuple):
    candidates: list[Labelled]
    weight: float


def training_sets(data: Path) -> dict[str, tuple[list[Case], float]]:
    """Each set of bugs, with the weight of one of its bugs."""
    return {
        "everyday": (everyday_halves(data)[0], 1.5),
        "logs": (read_cases(data / "fixes/logs.json"), 0.7),
        "user-agents": (read_cases(data / "fixes/user-agents.json"), 0.7),
        "wrong-matches": (read_cases(data / "fixes/wrong-matches.json"), 1),
        "textbook": (read_cases(TEXTBOOK), 2),
        "exact": (read_cases(WRITTEN / "exact.json"), 3),
        "written mixed": (read_cases(WRITTEN / "mixed.json"), 1.5),
        "written textbook": (read_cases(WRITTEN / "textbook.json"), 1),
        "written rejections": (read_cases(WRITTEN / "rejections.json"), 1),
        "written false positives": (read_cases(WRITTEN / "false-positives.json"), 1),
    }


def candidates_of(case: Case, thoroughness: float = _THOROUGHNESS) -> list[Scored]:
    """The candidates for a bug's first failing string."""
    with suppress(faxp.Error):
        pattern = faxp.compile(case.pattern, mode=case.mode)._compiled.own_pattern()
        budget = UNLIMITED.of_checks(int(thoroughness * limits.MAX_REPAIR_STEPS))
        text, matches = next(iter(case.failing.items()))
        target = Expectation(text, pattern.mode, matches, passes=False)
        tests = [Expectation(each, pattern.mode, True, True) for each in case.keeps]
        base, tracer = unedited(pattern, budget), Tracer(pattern, budget)
        search = CandidateSearch(base, tracer, target, tests, budget, thoroughness=thoroughness)
        return [each for each in search.scored() if each.features]
    return []


def labelled(case: Case) -> list[Labelled]:
    found = []
    for each in candidates_of(case):
        new = each.candidate.pattern
        pattern = with_flags(new.source.text, new.flags)
        merit = merit_of(case, pattern) if new.mode == case.mode else 0
        found.append(Labelled(pattern, each.features, merit))
    return found


def merit_of(case: Case, repaired: str) -> float:
    """How good a repair of a bug's first failing string is.

    The judge passes some repairs that nobody would commit, so a repair also loses merit for each
    variant of the tests on which it differs from the fix.
    """
    if case.bug.get("is_exact"):
        return float(repaired == case.fixed)
    text, *others = case.failing
    if others:
        case = Case({**case.bug, "text": text, "mode": case.mode, "fixed": case.fixed})
    probes = [*judge.samples(case.fixed, 30), *judge.samples(repaired, 30)]
    is_too_slow = any(judge.accepts(repaired, case.mode, probe) is None for probe in probes)
    if is_too_slow or not case.is_right(repaired):
        return 0
    probes += (each for own in (text, *case.keeps[:2]) for each in variants.garbled(own, 30))
    verdicts = [
        [
            judge.accepts(pattern, case.mode, probe)
            for pattern in (case.pattern, case.fixed, repaired)
        ]
        for probe in probes
    ]
    changed = sum(len(set(each)) > 1 for each in verdicts)
    differing = sum(fixed != new for _, fixed, new in verdicts)
    excess = max(len(repaired) - len(case.fixed), 0)
    merit = math.exp(-2.5 * differing / (changed + 3) - excess / 20)
    return merit / 4 if _captures_other_text(case, repaired) else merit


def _captures_other_text(case: Case, repaired: str) -> bool:
    """Whether the groups differ from the fix's in a test, where the fix keeps their number."""
    if re.compile(case.fixed).groups != re.compile(case.pattern).groups:
        return False
    return any(
        judge.groups(repaired, case.mode, text) != judge.groups(case.fixed, case.mode, text)
        for text in (next(iter(case.failing)), *case.keeps)
    )


def fitted(examples: Sequence[Example], penalty: float = _PENALTY) -> dict[str, float]:
    """The weights that fit these examples best, by gradient descent with Adam's step sizes."""
    examples = [example for example in examples if example.candidates]
    rows = [each for example in examples for each in example.candidates]
    names = sorted({name for each in rows for name in each.features})
    column = {name: at for at, name in enumerate(names)}
    entries = [(at, column[n], v) for at, each in enumerate(rows) for n, v in each.features.items()]
    row_of, column_of, values = (np.array(each) for each in zip(*entries, strict=True))
    owner = np.array([at for at, example in enumerate(examples) for _ in example.candidates])
    merits = np.array([each.merit for each in rows])
    shares = np.array([example.weight for example in examples])[owner]
    has_none_right = np.bincount(owner, merits) == 0
    weights, mean, square = (np.zeros(len(names)) for _ in range(3))
    priors = np.array([_PRIORS.get(name, 0) for name in names])
    ceilings = np.array([0 if _NEVER_GOOD.search(name) else np.inf for name in names])
    for step in range(1, _STEPS + 1):
        odds = np.exp(np.bincount(row_of, values * weights[column_of], len(rows)))
        offered = odds / (1 + np.bincount(owner, odds))[owner]
        right = odds * merits / (has_none_right + np.bincount(owner, odds * merits))[owner]
        errors = (offered - right) * shares
        gradient = np.bincount(column_of, values * errors[row_of]) + penalty * (weights - priors)
        mean = 0.9 * mean + 0.1 * gradient
        square = 0.999 * square + 0.001 * gradient**2
        weights -= _RATE * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
        weights = np.minimum(weights, ceilings)
    rounded = {name: round(float(weights[column[name]]), 2) for name in names}
    return {name: weight for name, weight in rounded.items() if weight}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fit_weights")
    parser.add_argument("data", type=Path, help="the folder of public data sets")
    examples = []
    with Pool(default_jobs()) as pool:
        for name, (cases, weight) in training_sets(parser.parse_args().data).items():
            found = progress(pool.imap(labelled, cases), name, len(cases))
            examples += [Example(candidates, weight) for candidates in found]
    WEIGHTS_FILE.write_text(json.dumps(fitted(examples), indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
