"""The features of a candidate that come from trying it on strings."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice

from faxp.budget import Budget
from faxp.editing.edits import has_anchor
from faxp.editing.search import Candidate
from faxp.examples.generate import covering_strings
from faxp.memo import cached_property
from faxp.repair import variants
from faxp.repair.scoring import features_of_edits
from faxp.results.expected import Expectation
from faxp.results.path import Path, Tracer
from faxp.settings import Mode
from faxp.syntax.charset import CharSet
from faxp.text import Text, as_text, like, varied_first

_PRINTABLE = CharSet.between(0x20, 0x7E)
_BITS = math.log2(95)  # To write any printable character.
_MOST_WATCHED, _MOST_SORTED = 4, 200  # Of the passing tests.
_LONGEST_VARIED = 400


class Measures:
    """Measures the candidates for one failing test of `base`. `passing` are texts that match."""

    def __init__(
        self,
        base: Candidate,
        tracer: Tracer,
        target: Expectation,
        passing: list[Text],
        budget: Budget,
    ) -> None:
        self._base, self._tracer, self._target, self._budget = base, tracer, target, budget
        self._passing, self._text = passing, as_text(target.text)
        self._known = len(base.edits)
        self._count = 1 if len(self._text) <= _LONGEST_VARIED else 0
        if len(base.pattern.source.text) > _LONGEST_VARIED:
            self._count = 0

    def at_sight(self, candidate: Candidate) -> dict[str, float]:
        """Those of a candidate's features that need no matching."""
        features: dict[str, float] = dict(Counter(features_of_edits(candidate.edits, self._known)))
        added = len(candidate.pattern.source.text) - len(self._base.pattern.source.text)
        verb = "loosens" if self._target.matches else "tightens"
        return features | {verb: 1, f"{verb}: added length": math.log1p(max(added, 0))}

    def by_matching(self, candidate: Candidate) -> dict[str, float]:
        if self._target.matches:
            return self._of_a_loosening(candidate)
        return self._of_a_tightening(candidate)

    def in_context(self, features: dict[str, float]) -> dict[str, float]:
        """The features, and for a validator each once more, with a weight of its own.

        A pattern that has to match all of its string is fixed in other ways than one that searches.
        """
        if not self._is_a_validator:
            return features
        return features | {f"in a validator: {name}": value for name, value in features.items()}

    @cached_property
    def _is_a_validator(self) -> bool:
        index, mode = self._tracer.index, self._base.pattern.mode
        starts = mode is not Mode.SEARCH or has_anchor(index, index.pattern.tree, at_start=True)
        ends = mode is Mode.FULLMATCH or has_anchor(index, index.pattern.tree, at_start=False)
        return starts and ends

    def _share(self, candidate: Candidate, texts: list[Text]) -> float:
        """The share of these strings that a candidate matches."""
        self._budget.spend(len(texts) // 4)
        return sum(map(candidate.matcher.matches, texts)) / len(texts) if texts else 0

    def _where(self, texts: Iterable[str], *, matches: bool) -> list[Text]:
        """Those of the strings that have this verdict before the edit."""
        typed = (like(self._target.text, text) for text in dict.fromkeys(texts))
        return [text for text in typed if self._base.matcher.matches(text) == matches]

    # Letting a string in.

    def _of_a_loosening(self, candidate: Candidate) -> dict[str, float]:
        features = {
            "accepts garbled strings": self._share(candidate, self._garbled),
            "accepts similar strings": self._share(candidate, self._similar),
        }
        features["one parenthesis only"] = _open_parentheses(candidate) != _open_parentheses(
            self._base
        )
        empty = self._where([""], matches=False) if self._text else []
        features["accepts the empty string"] = self._share(candidate, empty)
        text, tracer = self._target.text, Tracer(candidate.pattern, self._budget)
        path = tracer.path(text, self._budget, candidate.matcher.first_start(text))
        if path is None:
            return features
        features["bits saved"] = bits_saved(path)
        if self._paths and all(each.is_whole for each in self._paths) and not path.is_whole:
            features["matches only a part, unlike the tests"] = 1
        features["share matched"] = (path.match.end - path.match.start) / max(len(path.text), 1)
        copied = [
            edit.new for edit in candidate.edits[self._known :] if "alternative" in edit.features
        ]
        if any(word.lower() in self._words for word in copied):
            features["alternative: in a passing test"] = 1
        if self._base.pattern.groups:
            features["changes a group"] = self._changes_a_group(candidate)
            features["captures a piece of a field"] = self._captures_a_piece(path)
            emptied = {number for number, (start, end) in path.groups.items() if start == end}
            features["leaves a group empty"] = bool(self._always_filled & emptied)
        return features

    def _changes_a_group(self, candidate: Candidate) -> bool:
        matcher, numbers = (
            candidate.matcher,
            self._base.pattern.groups.keys() & candidate.pattern.groups,
        )
        for path in self._paths:
            text = path.finder.text
            found = matcher.finder(text).first(matcher.first_start(text))
            if found and any(found.groups.get(n) != path.groups.get(n) for n in numbers):
                return True
        return False

    def _captures_a_piece(self, path: Path) -> bool:
        """Whether a group that stands beside whitespace in every passing test does not here."""
        if not self._passing:
            return False
        for number, (start, end) in path.groups.items():
            spans = [
                (each.text, each.groups[number]) for each in self._paths if number in each.groups
            ]
            befores = [text[: span.start][-1:] for text, span in spans]
            afters = [text[span.end :][:1] for text, span in spans]
            for usual, own in ((befores, path.text[:start][-1:]), (afters, path.text[end:][:1])):
                if number and usual and all(map(str.isspace, usual)) and own.strip():
                    return True
        return False

    @cached_property
    def _garbled(self) -> list[Text]:
        return self._where(variants.garbled(self._text, 14) if self._count else (), matches=False)

    @cached_property
    def _similar(self) -> list[Text]:
        similar = variants.with_one_other_character(self._text, 12 * self._count)
        return self._where(similar, matches=False)

    @cached_property
    def _words(self) -> set[str]:
        return {w for text in self._passing[:50] for w in re.findall(r"\w+", as_text(text).lower())}

    @cached_property
    def _watched(self) -> list[Text]:
        """Strings whose groups should stay: passing tests, or else examples of the pattern."""
        examples = (each for each in covering_strings(self._base.pattern) if each)
        examples = (each for each in examples if self._base.matcher.matches(each))
        return varied_first(self._passing[:_MOST_SORTED])[:_MOST_WATCHED] or list(
            islice(examples, 1)
        )

    @cached_property
    def _paths(self) -> list[Path]:
        return list(filter(None, (self._tracer.path(text, self._budget) for text in self._watched)))

    @cached_property
    def _always_filled(self) -> set[int]:
        """The groups that capture some text in each of the watched strings."""
        groups = self._base.pattern.groups
        return {
            number
            for number, group in groups.items()
            if all(len(set(path.groups.get(number, ()))) == 2 for path in self._paths)
            if self._paths and group.width.most
        }

    # Keeping a string out.

    def _of_a_tightening(self, candidate: Candidate) -> dict[str, float]:
        features = {"still matches its like": self._share(candidate, self._like_the_target)}
        features["matches a test in the same context"] = self._share(candidate, self._in_context)
        for name, texts in self._ordinary.items():
            if texts:
                lost = 1 - self._share(candidate, texts)
                features |= {f"loses {name}": lost, f"loses any {name}": lost > 0}
        return features

    @cached_property
    def _like_the_target(self) -> list[Text]:
        path = self._tracer.path(self._target.text, self._budget)
        texts = variants.with_other_values(path, 8) if path and self._is_plain(path) else ()
        return self._where(texts, matches=True)

    @cached_property
    def _in_context(self) -> list[Text]:
        """The tests' matches, with the text that the unwanted match has around it and they lack."""
        path = self._tracer.path(self._target.text, self._budget)
        if not (path and self._is_plain(path) and (self._passing or not path.steps)):
            return []
        before, after = path.text[: path.match.start], path.text[path.match.end :]
        before = "" if any(each.match.start for each in self._paths) else before
        after = "" if any(each.match.end < len(each.text) for each in self._paths) else after
        matches = [each.read(each.match) for each in self._paths if self._is_plain(each)]
        texts = (before + match + after for match in matches if before or after)
        return self._where(texts, matches=True)

    @cached_property
    def _ordinary(self) -> dict[str, list[Text]]:
        """Strings that match now, and that a repair should mostly keep."""
        paths = [path for path in self._paths if self._is_plain(path)]
        each = 12 // max(len(paths), 1)
        examples = map(as_text, islice(covering_strings(self._base.pattern), 10 * self._count))
        texts = {
            "strings like the tests": [
                t for p in paths for t in variants.with_other_values(p, each)
            ],
            "unusual strings": [t for p in paths for t in variants.with_any_values(p, each)],
            "examples": examples,
            "strings in a sentence": [t for p in paths for t in (f"a; {p.text}", f"{p.text} b")],
        }
        return {name: self._where(some, matches=True) for name, some in texts.items()}

    def _is_plain(self, path: Path) -> bool:
        """Whether a path's string is short, and its units are its characters."""
        return len(path.text) <= _LONGEST_VARIED and path.text == as_text(path.finder.text)


def _open_parentheses(candidate: Candidate) -> int:
    text = candidate.pattern.source.text
    return text.count(r"\(") - text.count(r"\)")


def bits_saved(path: Path) -> float:
    """How many bits fewer it takes to write a string, once it is known to match in this way.

    A narrow pattern saves more than a wide one, since the string is more typical of it.
    """
    saved = 0.0
    for step in path.steps:
        length = step.stretch.end - step.stretch.start
        saved += length * (_BITS - (_bits_of(step.atom.chars) if step.atom else 0))
        saved -= math.log2(1 + length) if step.is_run else 0
    return saved


@lru_cache(maxsize=1024)
def _bits_of(chars: CharSet) -> float:
    return math.log2(sum(end - start for start, end in (chars & _PRINTABLE).ranges()) or 1)
