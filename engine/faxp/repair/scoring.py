"""The score of a repair: the sum of the weights of its features.

The weights are those of a logistic model, fitted to real bugs and their maintainers' fixes by
`benchmarks/fit_weights.py`. Offering no repair scores 0, so a repair with a negative score is less
likely to be right than that none of the candidates is.
"""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path

from faxp.editing.edits import EditKind, PatternEdit
from faxp.repair.corrections import CORRECTIONS

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
LEAST_SCORE = -1.5  # Below it, too many repairs are silly for any to be offered.

# Even the same edit once more has these features.
_OF_THE_PLACE = ("class: adds the delimiter before it",)
_WIDENINGS = (EditKind.WIDEN, EditKind.ACCEPT_TOO, EditKind.ADD_BRANCH)
# Two edits that differ only in these are the same edit: one for each of two brackets, say.
_ALIKE = str.maketrans(")]}>", "([{<", "\\")


@cache
def weights() -> Mapping[str, float]:
    fitted: dict[str, float] = json.loads(WEIGHTS_FILE.read_text("utf-8"))
    return fitted | {name: fitted.get(name, 0) + more for name, more in CORRECTIONS.items()}


def score_of(features: Mapping[str, float]) -> float:
    known = weights()
    return sum(known.get(name, 0) * value for name, value in features.items())


def score_of_edits(edits: Sequence[PatternEdit], known: int = 0) -> float:
    """The part of the score that needs no matching. The first `known` edits are already made."""
    fitted = weights()
    return sum([fitted.get(name, 0) for name in features_of_edits(edits, known)])


def features_of_edits(edits: Sequence[PatternEdit], known: int = 0) -> Iterator[str]:
    """The features of the edits after the first `known`. The same edit once more has few."""
    for at in range(known, len(edits)):
        edit = edits[at]
        if not edit.features:  # It is a part of the edit before it.
            continue
        if _change(edit) in map(_change, edits[known:at]):
            yield "the same edit again"
            yield from (name for name in edit.features if name in _OF_THE_PLACE)
            continue
        if _change(edit) in map(_change, edits[:known]):
            yield "as for an earlier test"
        yield from edit.features
        if at > known:
            yield "one more edit"
            if all(each.kind in _WIDENINGS for each in edits[known : at + 1]):
                yield "another widening"


def _change(edit: PatternEdit) -> tuple[object, ...]:
    return edit.features[:1], _added(edit.old, edit.new)


@lru_cache(maxsize=1024)
def _added(old: str, new: str) -> frozenset[str]:
    """The characters that an edit adds, apart from the brackets of a class."""
    added = Counter(new.translate(_ALIKE)) - Counter(old.translate(_ALIKE))
    return frozenset(added.keys() - {"["})
