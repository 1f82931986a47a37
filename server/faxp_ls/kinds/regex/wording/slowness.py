"""The wording of how a pattern's time grows: in its hover, and as a warning with its rewrite."""

from faxp.errors import Span
from faxp.syntax import Pattern, Repeat, walk
from faxp.warnings import (
    Exponential,
    Polynomial,
    Rewritten,
    changed_part,
    linear_from,
)
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.kinds.regex.runtime import UNKNOWN_RUNTIME, Runtime
from faxp_ls.kinds.regex.warning_search import IN_TIME, NOT_YET, Growth, Undecided
from faxp_ls.kinds.regex.wording.worded_warning import WIDTH, WordedWarning, part_in_words
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened

_CONTEXT = 16  # Characters shown on each side of a change.
_MOST_PARTS = 4
_PHP_TURNS = 2000
_DEGREES = {2: "Quadratic", 3: "Cubic"}
_UNITS = (
    ("years", 365 * 86_400),
    ("days", 86_400),
    ("hours", 3600),
    ("minutes", 60),
    ("seconds", 1),
)


def growth_sentence(pattern: Pattern, growth: Growth | None) -> Prose:
    """How the real engine's time grows with the string, in a sentence; empty if linearly."""
    match growth:
        case Exponential():
            return ["Exponential: ", *_exponential_outcome(pattern, growth, UNKNOWN_RUNTIME)]
        case Polynomial(degree) if degree > 1:
            title = f"{_DEGREES.get(degree, 'Polynomial')} at worst (degree {degree}): "
            return [title, *_sharing_sentence(pattern, growth)]
        case Undecided(reason) if reason == NOT_YET:
            return ["Not worked out yet: hover again."]
        case Undecided(reason, may_explode=True):
            why = f" {reason}" if reason == IN_TIME else f": {reason}"
            return [f"Whether it can take exponential time is not decided{why}."]
        case Undecided(reason) if reason == IN_TIME:
            return [f"Not exponential. Its degree is not decided {reason}."]
    return []


def slow_sentence(pattern: Pattern, seconds: float, runtime: Runtime) -> str:
    """Says roughly how long a backtracking engine would take on a string."""
    unit, size = next((each for each in _UNITS if seconds >= 2 * each[1]), ("", 0))
    count = f"about {float(f'{seconds / size:.1g}'):.0f} " if size and unit != "years" else ""
    time = count + unit if size else "about a second"
    ending = ""
    if runtime.php_function:
        ending = f", unless it reaches PHP's limit first: then {plain(_php_failure(runtime))}"
    elif pattern.flavor.name == "pcre":
        ending = ", unless it reaches its match limit first"
    elif runtime.has_timeout:
        ending = ", unless it times out first"
    return f"{_engine(pattern)} would take {time} on this string, as it backtracks{ending}."


def _engine(pattern: Pattern) -> str:
    """The engine's name, with the versions that are slow on the pattern if not all are."""
    if pattern.flavor.name == "ruby" and (version := linear_from(pattern)):
        return f"{pattern.flavor.title} before {'.'.join(map(str, version))}"
    return pattern.flavor.title


def _php_failure(runtime: Runtime) -> Prose:
    name = runtime.php_function
    result = "null" if name == "preg_replace" else "false"
    return [Code(name), f" fails and returns {result}"]


def _exponential_outcome(pattern: Pattern, fault: Exponential, runtime: Runtime) -> Prose:
    """Says what the real engine does, and on which string."""
    engine, string = _engine(pattern), _attack_in_words(fault)
    if runtime.php_function:
        return [
            "PHP reaches its backtrack limit on ",
            *string,
            ", so ",
            *_php_failure(runtime),
            ".",
        ]
    if pattern.flavor.name == "pcre":
        return [f"{engine} gives up at its match limit on ", *string, "."]
    if runtime.has_timeout:
        return [f"{engine} times out on ", *string, "."]
    if runtime.has_timeout is None and pattern.flavor.name == "dotnet":
        return [f"{engine} times out, or with no time limit never ends, on ", *string, "."]
    return [f"{engine} hangs on ", *string, "."]


def _polynomial_outcome(pattern: Pattern, string: Prose, runtime: Runtime) -> Prose:
    """Says what the real engine does on a string. PCRE's shortcuts and limit are not counted."""
    engine = _engine(pattern)
    if runtime.php_function:
        return [
            *_php_failure(runtime),
            " at PHP's backtrack limit, which it can reach on ",
            *string,
        ]
    if pattern.flavor.name == "pcre":
        return [f"{engine} can be slow, or give up at its match limit, on ", *string]
    if runtime.has_timeout:
        return [f"{engine} times out, if its time limit is a few seconds or less, on ", *string]
    return [f"{engine} is busy for seconds on ", *string]


def _attack_in_words(fault: Exponential) -> Prose:
    """The string that shows a fault, or how that string is built."""
    prefix, pump, suffix, turns = fault.attack
    if (witness := fault.attack.witness) and len(witness) <= WIDTH:
        return quoted(witness, WIDTH)
    repeated = [*quoted(pump), f" {turns} times" if turns else " again and again"]
    parts = [repeated]
    if prefix:
        parts.insert(0, quoted(prefix))
    if suffix:
        parts.append(quoted(suffix))
    return joined(parts, ", then ")


def exponential_warning(
    pattern: Pattern, fault: Exponential, rewritten: Rewritten | None, runtime: Runtime
) -> WordedWarning:
    rivals = [part_in_words(pattern, span) for span in fault.rivals]
    pump = quoted(fault.attack.pump)
    why: Prose = ["this repeat can read ", *pump, " in more than one way."]
    if len(rivals) == 2 and rivals[0] != rivals[1]:
        why = [*listed(rivals), " compete for the same text in this repeat."]
    elif (
        len(rivals) == 1
        and fault.rivals[0] != fault.loop
        and _is_a_repeat(pattern, fault.rivals[0])
    ):
        why = [*rivals[0], " and the repeat around it compete for the same text."]
    locate = pattern.source.locate
    warning = WordedWarning(
        DiagnosticCode.BACKTRACKING,
        locate(fault.loop),
        ["Exponential backtracking: ", *why, " ", *_exponential_outcome(pattern, fault, runtime)],
        tuple((locate(span), "This competes for the same text.") for span in fault.rivals),
        fault.attack.witness,
    )
    return _with_rewrite(warning, pattern, rewritten, [warning.span])


def polynomial_warning(
    pattern: Pattern, fault: Polynomial, rewritten: Rewritten | None, runtime: Runtime
) -> WordedWarning:
    """The warning of polynomial time, with its witness and the growth that was counted on it."""
    assert fault.witness is not None
    witness = fault.witness
    if runtime.php_function:  # Its limit counts fewer steps than we do, so short runs may pass.
        longer = (
            run._replace(turns=max(run.turns, _PHP_TURNS)) if run.turns > 1 else run
            for run in witness.runs
        )
        witness = witness._replace(runs=tuple(longer))
    runs = [
        [*quoted(text), f" {turns:,} times"] if turns > 1 else quoted(text)
        for text, turns in witness.runs
    ]
    words: Prose = [
        f"Polynomial backtracking, of degree {fault.degree} {_bound(fault)}: ",
        *_sharing_sentence(pattern, fault),
        " ",
        *_polynomial_outcome(pattern, joined(runs, ", then "), runtime),
        f", and twice the text takes some {witness.ratio:.0f} times the steps.",
    ]
    rivals = [pattern.source.locate(span) for span in fault.all_rivals]
    shown = [pattern.source.locate(span) for span in fault.rivals] or rivals
    span = Span(shown[0].start, shown[-1].end) if shown else Span(0, len(pattern.source.text))
    related = tuple((each, "This competes for the same text.") for each in rivals if rivals[1:])
    warning = WordedWarning(DiagnosticCode.POLYNOMIAL, span, words, related, witness.text)
    return _with_rewrite(warning, pattern, rewritten, rivals)


def _sharing_sentence(pattern: Pattern, fault: Polynomial) -> Prose:
    """Says which parts read the same run of text, over and over."""
    every = [part_in_words(pattern, span) for span in fault.rivals]
    parts = [part for at, part in enumerate(every) if part not in every[:at]][:_MOST_PARTS]
    names = listed(parts)
    if len(parts) == 1 < len(every):
        names = ["the two " if len(every) == 2 else f"the {len(every)} copies of ", *names]
    if not fault.pump:
        verb = " each read" if len(every) > 1 else " reads"
        return [*names, f"{verb} the same text again for each try of what comes before."]
    if len(every) > 1:
        return [*names, " can share a run of ", *quoted(fault.pump), " in many ways."]
    return [*names, " reads a run of ", *quoted(fault.pump), " anew from each start."]


def _bound(fault: Polynomial) -> str:
    return "at worst" if fault.is_worst else "or more"


def _with_rewrite(
    warning: WordedWarning, pattern: Pattern, rewritten: Rewritten | None, parts: list[Span]
) -> WordedWarning:
    """A warning with a rewrite as its fix, whose title says what is proved of it.

    The title shows whole each of `parts` that the change touches.
    """
    if not rewritten:
        return warning
    old = pattern.source.text
    span, new = changed_part(old, rewritten.text)
    touched = [span, *(each for each in parts if each.start <= span.end and span.start <= each.end)]
    start, end = min(each.start for each in touched), max(each.end for each in touched)
    before, after = old[start : span.start], old[span.end : end]
    if len(before + new + after) > WIDTH:  # The change itself has to stay in view.
        if len(before) > _CONTEXT:
            before = "…" + before[-_CONTEXT:]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT] + "…"
    shown = Code(before + shortened(new, WIDTH) + after)
    title: Prose = ["Rewrite as ", shown]
    if (start, end) != warning.span:
        title = ["Rewrite ", Code(shortened(old[start:end], WIDTH)), " as ", shown]
    title += [" (", *_claim(pattern, rewritten), ")"]
    return warning._replace(title=plain(title), changes=((span, new),))


def _claim(pattern: Pattern, rewritten: Rewritten) -> Prose:
    """Says what a rewrite keeps, with an example of a group that it changes."""
    same = "it matches the same text"
    if rewritten.keeps_groups:
        return [f"{same}, with the same groups" if pattern.groups else same]
    if rewritten.change is None:
        return [f"{same}; a group may capture other text"]
    text, group, *captured = rewritten.change
    before, after = (["nothing"] if each is None else quoted(each) for each in captured)
    return [f"{same}, but in ", *quoted(text), f" group {group} has ", *after, ", not ", *before]


def _is_a_repeat(pattern: Pattern, span: Span) -> bool:
    """Whether a span of the pattern is a repeat that can take more than one turn."""
    return any(isinstance(n, Repeat) and n.span == span and n.most != 1 for n in walk(pattern.tree))
