"""The cause of an unwanted match, in a sentence. Each states a fact of the match's path."""

from faxp.causes import CauseKind, MatchCause, Position
from faxp.errors import Span
from faxp.syntax import Chars, Choice, Repeat
from faxp_ls.render.characters import name, quoted, unit
from faxp_ls.render.prose import Code, Prose, counted, listed, shortened

_MOST_NAMED = 3
_SHORT_BRANCH = 24


def match_sentence(cause: MatchCause) -> Prose:
    """The cause of an unwanted match, in a sentence."""
    part, read = _code(cause.written), _quoted_stretch(cause, cause.stretch)
    match cause.kind:
        case CauseKind.PATH:
            return [*_match_and_branches(cause), ". ", _no_evidence_sentence(cause)]
        case CauseKind.BRANCH if cause.visit and cause.stretch.start < cause.visit.start:
            ends = [" The branch ", part, " ends the word ", *read]
            return [
                "It matches ",
                *_quoted_stretch(cause, cause.path.match),
                ".",
                *ends,
                ", and no passing test takes it.",
            ]
        case CauseKind.BRANCH if len(_branches_taken(cause)) == 1:
            return [*_match_and_branches(cause), ", which no passing test takes."]
        case CauseKind.BRANCH:
            return [*_match_and_branches(cause), ". No passing test takes the branch ", part, "."]
        case CauseKind.MISSING_SORT:
            noun = "digit" if cause.strays == "0" else "letter"
            return [
                f"It has no {noun}, which each passing test has and the pattern does not ask for."
            ]
        case CauseKind.SELECTED:
            return _selection_sentence(cause)
        case CauseKind.INSIDE_A_WORD:
            return _inside_a_word_sentence(cause)
        case CauseKind.NEIGHBOUR:
            side = " after " if cause.edges[0].is_start else " before "
            has = "has there." if cause.is_in_a_test else "has."
            neighbour = _quoted_stretch(cause, cause.context)
            return [*_subject_and_verb(cause), side, *neighbour, f", which no passing test {has}"]
        case CauseKind.NO_ANCHOR:
            return _no_anchor_sentence(cause, cause.stretch)
        case CauseKind.WIDE_CLASS:
            return [part, " reads ", *_strays(cause), *_seen_characters(cause), "."]
        case CauseKind.OPTIONAL if not cause.path.steps:
            return ["The match is empty: ", part, " may read nothing, and here it does."]
        case CauseKind.OPTIONAL:
            return [part, " is left out here, and in no passing test."]
        case CauseKind.LOOSE_COUNT:
            return _loose_count_sentence(cause)
        case CauseKind.OUT_OF_RANGE:
            return _out_of_range_sentence(cause)
        case CauseKind.MISPLACED:
            return _misplaced_sentence(cause)
        case CauseKind.WIDE_GAP:
            return _wide_gap_sentence(cause)
        case CauseKind.FLAG if cause.places:
            return [
                "With the flag ",
                Code("m"),
                ", ",
                part,
                " also holds at ",
                *_strays(cause),
                ".",
            ]
        case CauseKind.FLAG:
            return ["With the flag ", Code("i"), ", ", part, " also reads ", *read, "."]
    return _slip_sentence(cause)


def _out_of_range_sentence(cause: MatchCause) -> Prose:
    """Says that a number is outside the range of what it seems to be. That much is a guess."""
    assert cause.field is not None
    noun, low, high = cause.field
    matches = [_code(cause.written), " matches ", *_quoted_stretch(cause, cause.stretch)]
    if noun:
        return [*matches, f", but this looks like {noun}, which is from {low} to {high}."]
    return [*matches, f", but the numbers seem to be meant to run from {low} to {high}."]


def _misplaced_sentence(cause: MatchCause) -> Prose:
    """Says that a run starts or ends with a character, or repeats it, as in no passing test."""
    assert cause.visit is not None
    assert cause.position is not None
    char = name(cause.path.finder.text, cause.places[0], article="a")
    which: dict[Position, Prose] = {
        Position.FIRST: ["starts with ", *char],
        Position.LAST: ["ends with ", *char],
        Position.DOUBLED: ["has ", *_quoted_stretch(cause, cause.stretch)],
        Position.AGAIN: ["has ", *char, " more than once"],
    }
    matched = _quoted_stretch(cause, cause.visit.stretch)
    sentence = [_code(cause.written), " matches ", *matched, ", which ", *which[cause.position]]
    return [*sentence, ", unlike what it matches in the passing tests."]


def _wide_gap_sentence(cause: MatchCause) -> Prose:
    """Sets the length of what a gap such as `.*?` matches here against the passing tests."""
    text, most = cause.path.finder.stretch(*cause.stretch), max(map(len, cause.seen))
    usual = f"at most {most}" if most else "none"
    amount = f" matches {counted(len(text), unit(text))} here, "
    return [_code(cause.written), amount, *quoted(text, 30), f", and {usual} in the passing tests."]


def _slip_sentence(cause: MatchCause) -> Prose:
    """The sentence for a match that a slip lets through, such as `A-z` or an unescaped dot."""
    part, strays = _code(cause.written), _strays(cause)
    match cause.kind:
        case CauseKind.LOOSE_BRANCH:
            return _loose_branch_sentence(cause)
        case CauseKind.WIDE_RANGE:
            return [part, " is a range, and also holds ", *strays, "."]
        case CauseKind.LISTING_SIGN:
            return [part, " is a class: it takes any one of its characters, here ", *strays, "."]
        case CauseKind.GROUP_TYPO:
            return [part, " opens a group with an optional colon, which reads ", *strays, "."]
        case CauseKind.ANY_CHARACTER:
            return ["The ", part, " is not escaped, so it takes any character, here ", *strays, "."]
    return [part, " also matches before ", *strays, "."]


def _code(written: str, most: int = 44) -> Code:
    """Part of a pattern as code in a sentence, shortened if it is long."""
    return Code(shortened(written, most))


def _quoted_stretch(cause: MatchCause, stretch: Span) -> Prose:
    return quoted(cause.path.finder.stretch(*stretch), 30)


def _strays(cause: MatchCause) -> Prose:
    """The first few distinct characters that a cause blames, named in a list."""
    text = cause.path.finder.text
    places = sorted({text[at]: at for at in reversed(cause.places)}.values())
    return listed([name(text, at, article="a") for at in places[:_MOST_NAMED]])


def _match_and_branches(cause: MatchCause) -> Prose:
    """The clause that says what text matches, and through which branches."""
    path, branches = cause.path, _branches_taken(cause)
    what = [] if path.is_whole else [" ", *_quoted_stretch(cause, path.match)]
    if not branches:
        return ["It matches", *what] if what else ["The whole string matches"]
    noun = "branches" if len(branches) > 1 else "branch"
    return ["It matches", *what, f"{',' if what else ''} through the {noun} ", *listed(branches)]


def _branches_taken(cause: MatchCause) -> list[Prose]:
    """The path's innermost branches if they are few and short, and else the cause's own."""
    path, index = cause.path, cause.path.index
    taken = dict.fromkeys(step.branch for step in path.steps if step.branch)
    outer = {holder for branch in taken if branch.parent for holder in branch.parent.around()}
    spans = dict.fromkeys(index.extents[branch.node] for branch in taken if branch not in outer)
    written = [index.pattern.source.excerpt(span) for span in spans]
    is_long = len(written) > _MOST_NAMED or any(len(each) > _SHORT_BRANCH for each in written)
    if written and (is_long or cause.span not in spans):
        written = [cause.written]
    named: list[Prose] = [[_code(each)] for each in written]
    # In a list of words that share their starts, a branch is the end of its word.
    for start, end in (edge.stretch for edge in cause.edges):
        is_its_end = cause.visit and start < cause.visit.start and end - start <= _SHORT_BRANCH
        if is_its_end and cause.written in written:
            named[written.index(cause.written)] += [
                " of ",
                *_quoted_stretch(cause, Span(start, end)),
            ]
    return named


def _no_evidence_sentence(cause: MatchCause) -> str:
    """Says that nothing tells which part is too wide, and what the user can do about it."""
    more = "another string" if cause.has_tests else "a string"
    return (
        "Nothing tells which part is too wide: "
        f"select what is wrong in the string, or add {more} that should match."
    )


def _subject(cause: MatchCause) -> Prose:
    """The part that reads a cause's stretch, as a sentence's subject; empty if no one part does."""
    if cause.visit:
        return ["The branch ", _code(cause.written)]
    steps = cause.edges[0].steps
    is_all = all(cause.span.start <= s.part.start and s.part.end <= cause.span.end for s in steps)
    return [_code(cause.written)] if is_all else []


def _subject_and_verb(cause: MatchCause) -> Prose:
    """The start of a sentence: that a part matches, or else what the pattern reads."""
    subject = _subject(cause)
    return (
        [*subject, " matches"]
        if subject
        else ["The pattern reads ", *_quoted_stretch(cause, cause.stretch)]
    )


def _inside_a_word_sentence(cause: MatchCause) -> Prose:
    """Says that the match reads only some of a longer word or number."""
    path, edges = cause.path, cause.edges
    context = cause.whole_word
    word = _quoted_stretch(cause, context)
    subject = _subject(cause) or ["The pattern"]
    separator = cause.separator
    since: Prose = []
    if separator and not all(edge.position in path.match for edge in edges):
        since = [", since ", _code(path.index.text(separator)), " may read nothing"]
    if len(edges) > 1 or cause.visit or not edges[0].is_word or context != cause.context:
        whole = path.read(context)
        noun = "the number " if whole.isdigit() else "the word " if whole.isalpha() else ""
        inside = f", inside {noun}"
        return [
            *subject,
            " reads ",
            *_quoted_stretch(cause, cause.stretch),
            inside,
            *word,
            *since,
            ".",
        ]
    end = "end" if edges[0].is_start else "start"
    return [*subject, f" reads only the {end} of ", *word, *since, "."]


def _no_anchor_sentence(cause: MatchCause, stretch: Span) -> Prose:
    """Says that nothing forbids a stretch before or after the match."""
    match = cause.path.match
    if match.start == match.end:
        return [
            "The pattern is searched for, so it need not match the whole string. ",
            "Here it matches the empty string.",
        ]
    side = "before" if stretch.start < match.start else "after"
    return [
        "It matches ",
        *_quoted_stretch(cause, match),
        ", and nothing forbids ",
        *_quoted_stretch(cause, stretch),
        f" {side} that.",
    ]


def _selection_sentence(cause: MatchCause) -> Prose:
    """Says which parts read the text that the user selected, or that it is outside the match."""
    path, (start, end) = cause.path, cause.context
    if start < path.match.start or path.match.end < end:
        is_before = start < path.match.start
        outside = (
            Span(start, min(end, path.match.start))
            if is_before
            else Span(max(start, path.match.end), end)
        )
        place = " stands before that." if is_before else " stands after that."
        return [
            "It matches ",
            *_quoted_stretch(cause, path.match),
            ", and ",
            *_quoted_stretch(cause, outside),
            place,
        ]
    steps = path.steps_over(cause.context)
    parts: list[Prose] = [
        [_code(path.index.pattern.source.excerpt(step.part), 24)] for step in steps
    ]
    if len(parts) > _MOST_NAMED:
        parts[_MOST_NAMED:] = [["what follows"]]
    branch = steps[0].branch if len(steps) == 1 else None
    is_a_branch = branch and path.index.extents[branch.node] == steps[0].part
    reader = " is read by the branch " if is_a_branch else " is read by "
    return [*_quoted_stretch(cause, cause.context), reader, *listed(parts), "."]


def _seen_characters(cause: MatchCause) -> Prose:
    """The clause on what sort of characters a class reads in the passing tests, if any."""
    seen = "".join(cause.seen)
    if not seen:
        return []
    if not cause.strays.isascii():
        return ["; in the passing tests it reads only ASCII"] if seen.isascii() else []
    sorts = {"digits": seen.isdigit(), "letters": seen.isalpha() and not cause.strays.isalpha()}
    sorts |= {
        "capitals": seen.isalpha() and seen.isupper(),
        "small letters": seen.isalpha() and seen.islower(),
    }
    sorts |= {"letters and digits": seen.isalnum() and not cause.strays.isalnum()}
    if noun := next((noun for noun, holds in sorts.items() if holds), None):
        return [f"; in the passing tests it reads only {noun}"]
    return [", as it does in no passing test"]


def _loose_count_sentence(cause: MatchCause) -> Prose:
    """Sets the turns that a repeat takes here against those in the passing tests."""
    low, high = min(cause.seen_turns), max(cause.seen_turns)
    part, read = _code(cause.written), _quoted_stretch(cause, cause.stretch)
    if not high:
        return [part, " reads ", *read, " here, and nothing in the passing tests."]
    is_class = isinstance(cause.node, Repeat) and isinstance(cause.node.body, Chars)
    amount = counted(cause.count, unit(cause.path.finder.text) if is_class else "turn")
    usual = f"always {low}" if low == high else f"{low} to {high}"
    return [part, " reads ", *read, f", which is {amount}; in the passing tests it is {usual}."]


def _loose_branch_sentence(cause: MatchCause) -> Prose:
    """Says that a `|` splits more than was meant, or that an anchor binds only one branch."""
    assert cause.slip is not None
    assert cause.visit is not None
    index, choice, (opener, closer) = cause.path.index, cause.slip.nodes[0], cause.slip.edges
    assert isinstance(choice, Choice)
    spans = [index.branch_span(choice, at) for at in range(len(choice.branches))]
    branches = [_code(index.pattern.source.excerpt(span), _SHORT_BRANCH) for span in spans]
    taken = choice.branches.index(cause.visit.node)
    if opener != "^" and closer != "$":
        ends = [branches[0], ", …" if len(branches) > 2 else "", " and ", branches[-1]]
        return [
            Code("|"),
            " splits the group into ",
            *ends,
            ", so ",
            *_quoted_stretch(cause, cause.stretch),
            " matches.",
        ]
    starts_late = opener and taken and cause.stretch.start
    anchor, which = ("^", "first") if starts_late else ("$", "last")
    binds = f" binds only the {which} branch, and the match goes through "
    return [Code(anchor), binds, branches[taken], "."]
