"""Edits that let a subpattern match more often, less often, or not at all."""

from collections.abc import Iterator

from faxp.causes.parts import Loop, Run, Unit, Word, is_bare_dot
from faxp.editing.edits import EditKind, PatternEdit, recounted
from faxp.errors import Span
from faxp.repair.class_widening import as_run
from faxp.repair.mismatch import Mismatch
from faxp.syntax.charset import ASCII_WORD, DIGIT, CharSet
from faxp.syntax.tree import Atomic, Chars, Group, Repeat

_SPACES = CharSet.of(" \t")


def other_counts(mismatch: Mismatch, unit: Run | Loop, count: int) -> Iterator[PatternEdit]:
    """The edits that let a quantified unit match `count` times."""
    index, speller, fewest, most = mismatch.index, mismatch.speller, unit.fewest, unit.most
    repeat = unit.node.body if isinstance(unit.node, Atomic) else unit.node
    body = index.text(unit.atom if isinstance(unit, Run) else unit.body.node)
    distance = fewest - count if count < fewest else count - (most or count)
    context = [
        "count: of one" if most == 1 else "count: was fixed" if fewest == most else "",
        "count: far off" if distance > 2 else "",
        f"count: of {_content(unit)}",
    ]

    def bounded(low: int, high: int | None, *features: str) -> PatternEdit:
        if isinstance(repeat, Repeat) and repeat.counts and repeat.span:
            edit = recounted(index, EditKind.WIDEN, repeat, low, high)
        else:
            edit = mismatch.rewrite(EditKind.WIDEN, body + speller.counts(low, high))
        return edit.having(*features, *context)

    if fewest == most and distance > 1 and not unit.node.captures:
        either = mismatch.written + speller.bar + body + speller.counts(count, count)
        is_a_colour = mismatch.before == "#" and {count, fewest} <= {3, 4, 6, 8}
        colour = "count: of a colour" if is_a_colour else ""
        is_multiple = count % fewest == 0 or fewest % count == 0
        edit = mismatch.rewrite(EditKind.ACCEPT_TOO, speller.group(either))
        yield edit.having(
            "count: either", "count: a multiple" if is_multiple else "", *context, colour
        )
    if count < fewest:
        yield bounded(count, most, "count: lower minimum")
        if count > 1:
            yield bounded(1, most, "count: minimum of one")
        return
    is_single = "count: single" if most == 1 else ""
    yield bounded(fewest, count, "count: higher maximum", is_single and "count: single to a few")
    is_spaces = _content(unit) == "whitespace" and "count: any amount of whitespace"
    is_one_more = fewest == most == count - 1 > 1 and "count: no maximum, for one more"
    yield bounded(fewest, None, "count: no maximum", is_spaces or "", is_one_more or "")


def in_groups(mismatch: Mismatch, run: Run) -> Iterator[PatternEdit]:
    r"""For a fixed count that the string has in equal groups: `\d{4}(?: ?\d{4}){3}`."""
    speller, substring = mismatch.speller, mismatch.substring
    marks = {char for char in substring if ord(char) not in run.atom.chars}
    if len(marks) != 1 or (mark := marks.pop()).isalnum():
        return
    sizes = list(map(len, substring.split(mark)))
    if run.fewest == run.most == sum(sizes) and min(sizes) > 1:
        fields = [mismatch.index.text(run.atom) + speller.counts(size, size) for size in sizes]
        separator = speller.optional_text(mark)
        new = separator.join(fields)
        if len(set(sizes)) == 1 and len(sizes) > 2:
            others = speller.counts(len(sizes) - 1, len(sizes) - 1)
            new = fields[0] + speller.group(separator + fields[0]) + others
        yield mismatch.rewrite(EditKind.WIDEN, new).having("known piece", "count: in groups")


def _content(unit: Unit) -> str:
    """What a unit matches, in the ranking's terms."""
    if not (run := as_run(unit)):
        return "a word" if isinstance(unit, Word) else "a group"
    chars = run.atom.chars
    if chars & ASCII_WORD:
        return "digits" if not chars & (ASCII_WORD - DIGIT) else "letters"
    return "whitespace" if chars & _SPACES else "marks"


def repeated(mismatch: Mismatch) -> PatternEdit:
    r"""The edit that repeats a group, or several units such as `\.\w+`."""
    is_group = mismatch.unit and isinstance(mismatch.unit.node, Group)
    body = mismatch.written if is_group else mismatch.speller.group(mismatch.written)
    edit = mismatch.rewrite(EditKind.WIDEN, body + mismatch.speller.counts(1, None))
    return edit.having("repeat", _separator_feature(mismatch, "repeat"))


def _separator_feature(mismatch: Mismatch, prefix: str) -> str:
    """Whether several units are a field with the separator before or after it."""
    units = mismatch.part.units
    ends = [_content(unit) in ("marks", "whitespace") for unit in (units[0], units[-1])]
    return f"{prefix}: with its separator" if ends[0] != ends[1] else ""


def without_it(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edits that let the pattern match where a subpattern is missing."""
    speller, units = mismatch.speller, mismatch.part.units
    if mismatch.is_in_a_range and not mismatch.matches("0"):
        return  # Of a number, only a leading zero can be left out.
    needed = mismatch.part.node.width.fewest
    context = ["optional: one more unit"] * (len(units) - 1)
    if needed * 2 >= mismatch.index.pattern.tree.width.fewest:
        context.append("optional: half of the pattern")
    captures = mismatch.part.node.captures
    if captures and captures == mismatch.index.pattern.tree.captures and mismatch.after:
        context.append("optional: all that is captured")
    if any(isinstance(unit, Word) and len(unit.items) > 1 for unit in units):
        context.append("optional: has a word")
    brackets = "".join(unit.words[0] for unit in units if isinstance(unit, Word))
    if sum(map(brackets.count, "([{<")) != sum(map(brackets.count, ")]}>")):
        context.append("optional: one bracket")
    own = [f"optional: {_content(units[0])}" if mismatch.unit else ""]
    own.append(_separator_feature(mismatch, "optional"))
    following = mismatch.part.alternative.units[mismatch.part.last :][:1]
    if following and following[0].node.is_optional and following[0].node.width.most > 1:
        own.append("optional: before an optional run")
    own.append("optional: at a free end" if mismatch.free_ends else "")
    own.append("optional: at an end" if not (mismatch.before and mismatch.after) else "")
    for edit in _made_optional(mismatch):
        yield edit.having("optional", *own, *context)
    if not mismatch.is_bound(at_start=False):
        if not mismatch.after:
            either = mismatch.written + speller.bar + speller.from_perl("$")
            edit = mismatch.rewrite(EditKind.ACCEPT_TOO, speller.group(either))
            yield edit.having("or the end", *context)
        boundary = mismatch.index.pattern.flavor.spellings.word_boundary
        is_space = mismatch.unit and _content(mismatch.unit) == "whitespace"
        if is_space and boundary and mismatch.before.isalnum() and not mismatch.after.isalnum():
            yield mismatch.rewrite(EditKind.CHANGE, boundary).having("or a word boundary")
    if not (mismatch.is_bound(at_start=True) or mismatch.before):
        either = "^" + speller.bar + mismatch.written
        edit = mismatch.rewrite(EditKind.ACCEPT_TOO, speller.group(either))
        yield edit.having("or the start", *context)


def _made_optional(mismatch: Mismatch) -> Iterator[PatternEdit]:
    index, speller, written = mismatch.index, mismatch.speller, mismatch.written
    node, units = mismatch.unit.node if mismatch.unit else None, mismatch.part.units
    if isinstance(node, Repeat) and node.counts and node.fewest == 1:
        yield recounted(index, EditKind.OPTIONAL, node, 0, node.most)
        return
    body = node.body if isinstance(node, Group) else None
    if isinstance(body, Repeat) and body.fewest == 1 and index.text(body).startswith("."):
        yield recounted(index, EditKind.OPTIONAL, body, 0, body.most)  # `(.*)`, and not `(.+)?`.
        return
    dots = [unit.span for unit in units if unit.span and is_bare_dot(index, unit)]
    if len(units) == 2 and len(dots) == 1:
        # Left unescaped in an optional group, the dot could stand for any character again.
        at = len(index.pattern.source.excerpt(Span(mismatch.span.start, dots[0].start)))
        new = speller.optional(f"{written[:at]}\\{written[at:]}", is_atom=False)
        edit = mismatch.rewrite(EditKind.OPTIONAL, new)
        yield edit._replace(is_slip=True).having("optional: escapes its dot")
    is_atom = isinstance(node, Chars | Group) and written[-1] != "?"
    yield mismatch.rewrite(EditKind.OPTIONAL, speller.optional(written, is_atom=is_atom))
