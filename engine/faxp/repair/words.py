"""Edits that let a word of the pattern, or any other subpattern, match another text too."""

import math
import re
from collections.abc import Iterator

from faxp.causes.parts import Branches, Word, choices_in
from faxp.editing.edits import EditKind, PatternEdit, closer_of, insertion, rewrite
from faxp.errors import Span
from faxp.repair.class_widening import as_run
from faxp.repair.generalising import with_any_values
from faxp.repair.mismatch import Mismatch, copying
from faxp.syntax.classes import with_items
from faxp.syntax.tree import Group
from faxp.text import common_start, shape_of

_LONGEST_QUOTED = 45  # Longer text is taken to be arbitrary.
_PAIRS = ("()", "[]", "{}", "<>", '""', "''")


def other_words(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edits that accept the substring beside what the subpattern matches, or any such word."""
    unit, substring = mismatch.unit, mismatch.substring
    yield from _in_brackets(mismatch)
    if isinstance(unit, Word):
        yield from _other_spellings(mismatch, unit)
    if mismatch.written == "Z" and re.fullmatch(r"[-+]\d\d:?\d\d", substring):
        offset = mismatch.index.spelled(r"[-+]\d{2}:?\d{2}")
        yield _accepting_too(mismatch, offset).having("known piece", "a time zone's offset")
    is_word = isinstance(unit, Word) and unit.words[0].isalnum()
    is_a_class_enough = as_run(unit) and len(substring) == 1
    if not (choices_in(mismatch.part) or is_a_class_enough) and _may_be_an_alternative(mismatch):
        general = with_any_values(mismatch.index, substring)
        literal = mismatch.speller.literal(substring)
        has_a_class = not all(each.is_plain for each in mismatch.part.units)
        features = [
            "or other text",
            *["or other text: one more unit"] * len(mismatch.part.units[1:]),
        ]
        if is_word and substring.isalnum():
            is_alike = shape_of(substring) == shape_of(mismatch.written)
            features += ["word for word", "word for word: same shape" if is_alike else ""]
        elif has_a_class:
            features.append("or other text: for a class")
        if has_a_class and re.search("[0-9]{2}", substring):  # That number is only an example.
            counted = with_any_values(mismatch.index, substring, keeps_counts=True)
            yield _accepting_too(mismatch, counted.pattern).having(*features, *counted.features)
        else:
            yield _accepting_too(mismatch, literal).having(*features, *copying(substring))
        if re.sub("[0-9]+", "0", substring) == re.sub("[0-9]+", "0", mismatch.written):
            if not substring.isdigit():  # `v\d+` covers `v1`, and so takes its place.
                edit = mismatch.rewrite(EditKind.WIDEN, general.pattern)
                yield edit.having(*features, *general.features)
        elif general.pattern != literal and not (substring + mismatch.written).isdigit():
            yield _accepting_too(mismatch, general.pattern).having(*features, *general.features)
    is_all = len(mismatch.written) == len(mismatch.index.pattern.source.scanned)
    if not (is_all or mismatch.free_ends == 2 or as_run(unit)):
        yield from _any_word(mismatch)


def _may_be_an_alternative(mismatch: Mismatch) -> bool:
    """Whether the substring could sensibly stand in the pattern beside the subpattern."""
    node, substring = mismatch.part.node, mismatch.substring
    if len(substring) > _LONGEST_QUOTED or "  " in substring or mismatch.is_in_a_range:
        return False
    if mismatch.written in substring.split():
        return False  # The other words are an insertion.
    if node.captures and not mismatch.unit:
        return False  # The groups would capture nothing.
    if all(each.is_plain for each in mismatch.part.units):
        words = "".join(word for each in mismatch.part.units for word in each.words)
        is_a_separator = re.fullmatch(r"[\W_]*| ?[^\W\d_]{1,3} ?", substring)
        return any(map(str.isalnum, words)) or bool(is_a_separator)
    if mismatch.free_ends == 2 and mismatch.unit:
        return False
    # What a quantified class matches is a value, and no text to copy.
    is_a_value = len(substring) > 1 and (node.width.most == math.inf or substring == mismatch.text)
    return not (is_a_value or "splits a word" in mismatch.features)


def _any_word(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edits that replace a word, or a list of words, by a class."""
    substring, words = mismatch.substring, [word for u in mismatch.part.units for word in u.words]
    if not (mismatch.unit and mismatch.unit.is_plain and all(words)):
        return
    everything = "".join([substring, *words])
    width = mismatch.part.node.width
    is_fixed = everything.isdigit() and width == (len(substring), len(substring))
    for word_class in (r"\d", "[a-z]", r"\w", r"[\w-]"):
        if re.fullmatch(f"{word_class}+", everything):
            counts = mismatch.speller.counts(*((len(substring),) * 2 if is_fixed else (1, None)))
            new = _inside_its_group(mismatch, mismatch.index.spelled(word_class) + counts)
            of_list = "any word: for a list" if len(words) > 1 else ""
            is_narrow = "any word: lowercase" if word_class == "[a-z]" else ""
            yield mismatch.rewrite(EditKind.WIDEN, new).having("any word", of_list, is_narrow)
            if not is_narrow:
                return


def _inside_its_group(mismatch: Mismatch, new: str) -> str:
    """What replaces the subpattern, in its parentheses if it is a capturing group."""
    index, node = mismatch.index, mismatch.unit.node if mismatch.unit else None
    if isinstance(node, Group) and node.number and node.body in index.extents:
        opener = Span(node.span.start, index.extents[node.body].start)
        return index.pattern.source.excerpt(opener) + new + closer_of(index)
    return new


def _accepting_too(mismatch: Mismatch, other: str) -> PatternEdit:
    """The edit that adds an alternative to the subpattern, in its own group if it fills one."""
    (alternative, first, last), unit, written = mismatch.part, mismatch.unit, mismatch.written
    holder = mismatch.index.parents.get(alternative.holder)
    added, closer = mismatch.speller.bar + other, closer_of(mismatch.index)
    if isinstance(unit, Branches) and isinstance(unit.node, Group) and written[-1] == ")":
        return mismatch.rewrite(EditKind.ACCEPT_TOO, written.removesuffix(closer) + added + closer)
    fills_it = (first, last) == (0, len(alternative.units))
    if fills_it and (holder is None or isinstance(holder, Group)):
        return mismatch.rewrite(EditKind.ACCEPT_TOO, written + added)
    return mismatch.rewrite(EditKind.ACCEPT_TOO, mismatch.speller.group(written + added))


def _in_brackets(mismatch: Mismatch) -> Iterator[PatternEdit]:
    r"""The edit for a field that the string has in brackets or quotes: `(?:\d+|\(\d+\))`."""
    substring, speller, written = mismatch.substring, mismatch.speller, mismatch.written
    if len(substring) < 3 or substring[0] + substring[-1] not in _PAIRS:
        return
    if not mismatch.matches(substring[1:-1]):
        return
    opener, closer = speller.literal(substring[0]), speller.literal(substring[-1])
    if mismatch.part.node.captures:
        new = speller.optional(opener, is_atom=True) + written
        edit = mismatch.rewrite(EditKind.ACCEPT_TOO, new + speller.optional(closer, is_atom=True))
    else:
        edit = _accepting_too(mismatch, opener + written + closer)
    yield edit.having("in brackets too")


def _other_spellings(mismatch: Mismatch, word: Word) -> Iterator[PatternEdit]:
    """The edits for a word that differs a little: `colou?r`, `[Pp]ass` or `Fix(?:es)?`."""
    index, speller, substring = mismatch.index, mismatch.speller, mismatch.substring
    [own], extents = word.words, index.extents
    is_a_word = re.fullmatch(r"[^\W_]+(?:[-_ '][^\W_]+)?", substring)
    if own == substring or not (own.isalnum() and is_a_word):
        return
    at = common_start(own, substring)
    place = extents[word.items[at]] if at < len(own) else Span(mismatch.span.end, mismatch.span.end)
    feature = "word: one letter differs"
    if own[at + 1 :] == substring[at:] and at < len(own):
        edit = insertion(EditKind.ACCEPT_TOO, place.end, speller.counts(0, 1))
    elif own[at:] == substring[at + 1 :]:
        edit = insertion(EditKind.ACCEPT_TOO, place.start, speller.optional_text(substring[at]))
        feature = feature if substring.isalnum() else "word: optional hyphen"
    elif own[at + 1 :] == substring[at + 1 :] and own.lower() == substring.lower() and len(own) > 1:
        item = speller.character(ord(substring[at]), in_class=True)
        new = with_items(speller, index.text(word.items[at]), [item])
        edit, feature = rewrite(index, EditKind.ACCEPT_TOO, place, new), "word: one letter's case"
    elif at == len(own) > 1 and substring.isalnum():
        edit = insertion(EditKind.ACCEPT_TOO, place.end, speller.optional_text(substring[at:]))
        feature = "word: optional ending"
    elif at == len(substring) > 1:
        ending = Span(place.start, mismatch.span.end)
        new = speller.optional(index.pattern.source.excerpt(ending), is_atom=False)
        edit, feature = rewrite(index, EditKind.ACCEPT_TOO, ending, new), "word: optional ending"
    else:
        return
    [(span, text)], excerpt = edit.rewrites, index.pattern.source.excerpt
    before, after = Span(mismatch.span.start, span.start), Span(span.end, mismatch.span.end)
    shown = excerpt(before) + text + excerpt(after)
    yield edit._replace(old=mismatch.written, new=shown, part=mismatch.span).having(feature)
