r"""The one check that an edit passes before it is offered.

A pattern may sit under several layers of quoting, and a line end may lie inside a heredoc. So no
edit is trusted. It is made in a copy, and the copy is read again. In `r"^{}-\d$".format("id")`,
writing `\d{1,2}` leaves a pattern that cannot be worked out, while `\d{{1,2}}` gives the intended
one. The second is offered.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from faxp.budget import UNLIMITED
from faxp.errors import LimitError, Span
from faxp.results import Expected
from faxp.text import Text, as_text
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.host_syntax import EditedCopy, HostSyntax
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import touch
from faxp_ls.document.model import Document, Expect, RuleDef, Test
from faxp_ls.document.respelling import pattern_spellings, with_careful_strings
from faxp_ls.document.rewriting import inline_flag, with_tests
from faxp_ls.document.source_map import Replacement

# The cost of a re-read is counted in characters, and a rule takes as long as this many of them.
_COST_OF_A_RULE = 400
# Some ten seconds for one file, so that a check of one with many fixes takes no quadratic time.
MOST_READ_AGAIN = 10_000_000
_MOST_PLACES = 4  # For new tests: under the rule, and under the constructs around it.
_WITHOUT_ESCAPES = ("ere", "bre")  # In POSIX, `[\/]` has a backslash, and `\t` is no tab.
_CONTROLS = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))
_ESCAPE = re.compile(r"(?s)\\(?:x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|(.))")

NewTests = Sequence[tuple[Expect, Text]]


class _Intended(NamedTuple):
    """What an edit should make of one rule. None leaves a member open."""

    number: int
    pattern: str | None
    flags: str | None


class EditChecker:
    """Confirms edits to one document, which is a file or a chunk of one.

    `read` reads an edited copy, given where the document ends in it. Once the re-reads have cost
    `most_read` in all, a check raises `LimitError`.
    """

    def __init__(
        self,
        document: Document,
        host: HostSyntax,
        read: Callable[[Lines, int], Document],
        span: Span,
        most_read: float = math.inf,
    ) -> None:
        self._document = document
        self._host = host
        self._lines = host.lines
        self._read = read
        self._span = span
        self._left = most_read
        self._rules = _rules_of(document)
        self._faults = _fault_count(document)
        self.cost = span.end - span.start + _COST_OF_A_RULE * len(self._rules)  # Of one re-read.
        self._added: dict[tuple[int, Replacement], bool] = {}
        self._confirmed: dict[tuple[tuple[Replacement, ...], _Intended | None], bool] = {}
        self._places: dict[int, int | None] = {}

    def of_rule(
        self,
        rule: RuleDef,
        edits: Sequence[Replacement],
        pattern: Text | None = None,
        flags: str | None = None,
    ) -> list[Replacement] | None:
        """These edits, or others, that give a rule this pattern and change nothing else."""
        if (index := self._index(rule)) is None:
            return self._of_a_selection(rule, edits, pattern, flags)
        text = None if pattern is None else as_text(pattern)
        if text is not None and flags is not None and rule.spec:
            prefix = inline_flag(rule, flags)
            text = prefix + text
            flags = rule.spec.flags if prefix else flags
        intended = _Intended(index, text, flags)
        if self._confirms(edits, intended):
            return list(edits)
        if text is None or rule.pattern is None:
            return None
        eaten = rule.eaten_escapes
        if eaten and eaten.syntax.has_raw_strings and text == eaten.intended:
            return None  # Its title promises a raw string.
        others = pattern_spellings(rule, edits, text, self._host.language)
        return next((each for each in others if self._confirms(each, intended)), None)

    def _of_a_selection(
        self,
        selected: RuleDef,
        edits: Sequence[Replacement],
        pattern: Text | None,
        flags: str | None,
    ) -> list[Replacement] | None:
        """The same for a text that the user selected. A reader may know no pattern there."""
        if pattern is not None and flags is not None:
            pattern = inline_flag(selected, flags) + as_text(pattern)
        for rule in self._rules:
            if touch(rule.span, selected.span) and _text_of(rule) == _text_of(selected):
                return self.of_rule(rule, edits, pattern)
        return self.of_syntax(edits)

    def with_its_fix_checked(self, found: Diagnostic) -> Diagnostic:
        """A warning with a fix that is confirmed, or else with none."""
        if not (fix := found.fix) or self._left <= 0:
            return found._replace(fix=None)
        with suppress(LimitError):
            if found in self._document.diagnostics:
                return found if self._removes_a_fault(fix.edits) else found._replace(fix=None)
            for rule in self._owners(found):
                # The fix of a signature's warning states only one keyword's regex.
                is_whole = rule.kind.has_groups or rule.kind.rules_compete
                if edits := self.of_rule(rule, fix.edits, fix.pattern if is_whole else None):
                    return found._replace(fix=fix._replace(edits=tuple(edits)))
        return found._replace(fix=None)

    def _removes_a_fault(self, edits: Sequence[Replacement]) -> bool:
        """Whether edits fix a mistake in the file's own syntax. That may bring a rule to light."""
        copy = EditedCopy.of(self._lines, edits)
        if copy is None or _fault_count(again := self._read_again(copy)) >= self._faults:
            return False

        def others(rules: list[RuleDef], edited: list[Span]) -> list[object]:
            kept = (rule for rule in rules if not any(touch(rule.span, each) for each in edited))
            return [_meaning(rule) for rule in kept]

        before = others(self._rules, copy.old_spans)
        return before == others(_rules_of(again), copy.new_spans) and self._host.keeps_the_rest(
            copy
        )

    def of_test(self, test: Test, edits: Sequence[Replacement]) -> list[Replacement] | None:
        """These edits to a test, or the same with its strings spelt so that they are safe."""
        if test.is_implicit:
            return list(edits) if self._confirms(edits, None) else None
        # An edit within a comment matters to the rest of the file only if it ends the comment.
        opener = self._lines.text[test.span.start : test.string.span.start]
        careful = [edit._replace(text=with_careful_strings(edit.text)) for edit in edits]
        for spelling in (list(edits), careful):
            if all(self._host.can_hold(opener + edit.text) for edit in spelling):
                return spelling
        return None

    def of_syntax(self, edits: Sequence[Replacement]) -> list[Replacement] | None:
        """These edits if the rest of the file keeps its tokens, whatever becomes of the rules."""
        copy = EditedCopy.of(self._lines, edits)
        return list(edits) if copy and self._host.keeps_the_rest(copy) else None

    def adding_tests(
        self,
        rule: RuleDef,
        tests: NewTests,
        mode: str | None = None,
        results: Expected | None = None,
        *,
        reads_again: bool = True,
    ) -> list[Replacement] | None:
        """The edit that adds tests to a rule; None if no comment can stand under it.

        The place is always confirmed by a re-read. Unless it `reads_again`, the strings are only
        checked for what a comment cannot hold.
        """
        index = self._index(rule)
        if index is None or (place := self._place_for_tests(index)) is None:
            return None
        if any(self._document.strings.written(text) is None for _, text in tests):
            return None
        plain = with_tests(self._document, self._lines, rule, tests, mode, results, place)
        closer = (rule.comment or self._document.comment)[1]
        for text in dict.fromkeys([plain.text, with_careful_strings(plain.text)]):
            comments = (line.removesuffix(closer).strip() for line in re.split("[\r\n]", text))
            edit = plain._replace(text=text)
            if all(map(self._host.can_hold, comments)) and (
                not reads_again or self._adds(edit, index, tests)
            ):
                return [edit]
        return None

    def _place_for_tests(self, index: int) -> int | None:
        """The end of the first line under which a comment is safe, and is a test of the rule."""
        if index not in self._places:
            rule, probe = self._rules[index], [(Expect.TRY, "")]
            edits = (
                with_tests(self._document, self._lines, rule, probe, place=place)
                for place in self._line_ends(rule)
            )
            safe = (edit.span.start for edit in edits if self._adds(edit, index, probe))
            self._places[index] = next(safe, None)
        return self._places[index]

    def _line_ends(self, rule: RuleDef) -> list[int]:
        written = [test.span for test in rule.tests if not test.is_implicit]
        last = written[-1] if written else rule.span
        ends = [last.end, *self._host.ends_after(max(last.end - 1, last.start))]
        lines = (self._lines[self._lines.locate(end)[0]] for end in ends if end >= last.end)
        # A comment would cut a continued line short.
        whole = (line.end for line in lines if not self._lines.text.endswith("\\", *line))
        return list(dict.fromkeys(whole))[:_MOST_PLACES]

    def _adds(self, edit: Replacement, index: int, tests: NewTests) -> bool:
        """Whether an edit gives one rule these tests, and changes nothing else."""
        if (index, edit) not in self._added:
            self._added[index, edit] = self._reads_back(edit, index, tests)
        return self._added[index, edit]

    def _reads_back(self, edit: Replacement, index: int, tests: NewTests) -> bool:
        copy = EditedCopy.of(self._lines, [edit])
        if not (copy and self._host.adds_only_comments(copy) and (rules := self._rules_in(copy))):
            return False
        added = [
            test for test in rules[index].tests if test.span.start in range(*copy.new_spans[0])
        ]
        if len(added) != len(tests):
            return False
        for test, (expect, text) in zip(added, tests, strict=True):
            value = test.string.value(is_bytes=isinstance(text, bytes))
            if test.expect is not expect or value != text:
                return False
        return all(
            _meaning(old) == _meaning(new)
            and _test_count(new) - _test_count(old) == (len(tests) if at == index else 0)
            for at, (old, new) in enumerate(zip(self._rules, rules, strict=True))
        )

    def _confirms(self, edits: Sequence[Replacement], intended: _Intended | None) -> bool:
        key = tuple(edits), intended
        if key not in self._confirmed:
            copy = EditedCopy.of(self._lines, edits)
            rules = self._rules_in(copy) if copy else None
            self._confirmed[key] = bool(
                copy
                and rules is not None
                and self._are_as_intended(rules, intended)
                and self._host.keeps_the_rest(copy)
            )
        return self._confirmed[key]

    def _read_again(self, copy: EditedCopy) -> Document:
        UNLIMITED.check()
        if self._left <= 0:
            raise LimitError("the file has more edits than can be checked")
        self._left -= self.cost
        growth = len(copy.lines.text) - len(self._lines.text)
        return self._read(copy.lines, self._span.end + growth)

    def _rules_in(self, copy: EditedCopy) -> list[RuleDef] | None:
        """The rules of a copy; None if it has gained or lost one, or has a new diagnostic."""
        again = self._read_again(copy)
        rules = _rules_of(again)
        is_sound = _fault_count(again) <= self._faults
        return rules if is_sound and len(rules) == len(self._rules) else None

    def _are_as_intended(self, rules: list[RuleDef], intended: _Intended | None) -> bool:
        """Whether one rule is as intended, the others are unchanged, and all keep their tests."""
        if intended and not _is_as_intended(rules[intended.number], intended):
            return False
        for at, (old, new) in enumerate(zip(self._rules, rules, strict=True)):
            if _test_count(old) != _test_count(new):
                return False
            if _meaning(old) == _meaning(new) or (intended and at == intended.number):
                continue
            # A pattern that is built from the whole of the edited one has to follow it.
            if not (intended and _is_built_from(old, self._rules[intended.number]) and new.spec):
                return False
            if _text_of(rules[intended.number]) not in _text_of(new):
                return False
        return True

    def _index(self, rule: RuleDef) -> int | None:
        """A rule's number. It may come from another reading of the same text."""
        alike = [at for at, each in enumerate(self._rules) if each.span == rule.span]
        same = [at for at in alike if self._rules[at] is rule]
        same += (at for at in alike if _meaning(self._rules[at]) == _meaning(rule))
        return same[0] if same else None

    def _owners(self, found: Diagnostic) -> Iterator[RuleDef]:
        """The rules that a warning may be about."""
        yield from (e.rule for e in self._document.misplaced_flags if e.span == found.span)
        for rule in self._rules:
            pieces = rule.pattern.segments if rule.pattern else ()
            if any(touch(found.span, span) for span in (rule.span, *(e.span for e in pieces))):
                yield rule


def _rules_of(document: Document) -> list[RuleDef]:
    listed = [rule for section in document.sections for rule in section.rules]
    return sorted([*listed, *document.skipped], key=lambda rule: rule.span.start)


def _fault_count(document: Document) -> int:
    """How many diagnostics a document has, apart from those about the project's settings."""
    return sum(each.span != Span(0, 0) for each in document.diagnostics)


def _test_count(rule: RuleDef) -> int:
    return sum(not test.is_implicit for test in rule.tests)


def _meaning(rule: RuleDef) -> tuple[Text, str] | None:
    return (rule.spec.pattern, rule.spec.flags) if rule.spec else None


def _text_of(rule: RuleDef) -> str:
    return rule.pattern.text if rule.pattern else ""


def _is_built_from(rule: RuleDef, part: RuleDef) -> bool:
    """Whether a rule's pattern holds all the literals of another's."""
    if not (rule.pattern and part.pattern):
        return False
    own = {each.span for each in rule.pattern.segments}
    return all(each.span in own for each in part.pattern.segments if each.literal)


def _is_as_intended(rule: RuleDef, intended: _Intended) -> bool:
    if intended.pattern is None:
        return True
    if not (rule.spec and rule.pattern):
        return False
    if intended.flags is not None and set(intended.flags) != set(rule.spec.flags):
        return False
    if getattr(rule.spec, "flavor", "") in _WITHOUT_ESCAPES:
        return rule.pattern.text == intended.pattern
    is_verbose = "x" in rule.spec.flags or bool(re.search(r"\(\?[a-z]*x", intended.pattern))
    quotes = "\"'/" + rule.pattern.delimiter.strip("()[]{}<>")

    def unescaped(found: re.Match[str]) -> str:
        """An escape's character, where the regex takes the two for the same."""
        code, letter = found[1] or found[2], found[3]
        if letter and letter in quotes:
            return letter
        char = chr(int(code, 16)) if code else _CONTROLS.get(letter, found[0])
        is_special = char.isascii() and char.isprintable() and not char.isalnum()
        return found[0] if is_special or (is_verbose and char.isspace()) else char

    wanted = _ESCAPE.sub(unescaped, intended.pattern)
    texts = (rule.pattern.text, as_text(rule.spec.pattern))
    return any(_ESCAPE.sub(unescaped, text) == wanted for text in texts)
