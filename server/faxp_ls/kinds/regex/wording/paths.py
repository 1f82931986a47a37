"""The path of a match, in words and as JSON."""

from faxp.results import Path, Step
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, joined, shortened
from faxp_ls.render.report import Label, Row

LONG_PATTERN = 200  # In one of more characters, a reader cannot find a part by its text.
_MOST_STEPS = 7


def path_json(path: Path | None) -> list[dict[str, list[int]]] | None:
    """A path's steps as JSON, each with its part and its stretch; None for no path."""
    if path is None:
        return None
    return [{"pattern": list(part), "text": list(stretch)} for part, stretch in path.located()]


def is_worth_a_row(path: Path) -> bool:
    """Whether the pattern is too long for one to see the path in it."""
    return len(path.index.pattern.source.text) > LONG_PATTERN and bool(path.steps)


def path_row(path: Path) -> Row:
    """A report's Path row: each part with what it reads, and plain text with its place."""
    runs: list[list[Step]] = []
    for step in path.steps:
        if runs and step.is_literal and runs[-1][-1].is_literal:
            runs[-1].append(step)
        else:
            runs.append([step])
    told = [_read_by(path, steps) for steps in runs]
    if len(told) > _MOST_STEPS:
        told[_MOST_STEPS - 2 : -1] = [["…"]]
    return Row(Label.PATH, joined(told, ", ") or ["The match is empty."])


def _read_by(path: Path, steps: list[Step]) -> Prose:
    """The text that some steps read, with their part, or its place if it is plain text."""
    source = path.index.pattern.source
    read = quoted(path.finder.stretch(steps[0].stretch.start, steps[-1].stretch.end), 20)
    if steps[0].is_literal:
        # Words that share a start part ways at their ends, so the last letters say where it is.
        worded = [step for step in steps if any(map(str.isalnum, path.read(step.stretch)))]
        place = source.locate((worded or steps)[-1].part).start + 1
        return [*read, f" at {place:,} of the pattern"]
    return [*read, " as ", Code(shortened(source.excerpt(steps[0].part), 20))]
