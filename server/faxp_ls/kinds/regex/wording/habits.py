"""An engine's habit in a sentence: how it reads a piece, and how another does."""

import re
from itertools import islice

from faxp.causes import Habit, TokenKind
from faxp.syntax import Chars, Pattern, Speller
from faxp.text import Text
from faxp_ls.kinds.regex.wording.classes import is_class
from faxp_ls.kinds.regex.wording.edits import unescaped_note
from faxp_ls.render.characters import name
from faxp_ls.render.prose import Code, Prose, shortened

_POSIX_CLASS = re.compile(r"\[:[a-z]+:\]")
_OPERATORS = {
    TokenKind.REPEAT: "is a repeat",
    TokenKind.BAR: "sets branches apart",
    TokenKind.BRACKET: "is a group's bracket",
}


def habit_sentence(text: Text, pattern: Pattern, habit: Habit) -> Prose:
    written, own = pattern.source.excerpt(habit.span), habit.own
    subject: Prose = [f"In {pattern.flavor.title}, ", Code(shortened(written)), " "]
    there = f"; in {habit.other.flavor.title} it "
    advice = [". Write ", Code(shortened(habit.new)), *unescaped_note(written, habit.new), "."]
    remedy: Prose = advice if habit.new else ["."]
    node = own.node if own and own.kind is TokenKind.CHARACTERS else None
    if _POSIX_CLASS.search(written) and not _has_posix_classes(pattern):
        return [*subject, "is not read as a POSIX class", there, *_their_reading(habit), *remedy]
    is_of_case = len(written) == 1 and habit.theirs.kind is TokenKind.CHARACTERS
    if (
        isinstance(node, Chars)
        and (is_class(written, node.chars) or is_of_case)
        and habit.position is not None
    ):
        char = name(text, habit.position, article="a")
        if _code_at(text, habit.position) in node.chars:
            return [*subject, "takes ", *char, there, "does not", *remedy]
        if written.startswith("[") and "\\" in written and pattern.flavor.spellings.character:
            return [*subject, "lists a backslash, which escapes nothing in a class", *remedy]
        how = (
            "takes only ASCII, and not "
            if node.chars.bounds[-1] <= 0x80 < _code_at(text, habit.position)
            else "does not take "
        )
        return [*subject, how, *char, there, "takes that too", *remedy]
    return [*subject, *_own_reading(written, habit), there, *_their_reading(habit), *remedy]


def _has_posix_classes(pattern: Pattern) -> bool:
    return ord("1") in (Speller(pattern.flavor, pattern.source.units).read("[[:digit:]]") or ())


def _code_at(text: Text, position: int) -> int:
    return ord(text[position : position + 1])


def _own_reading(written: str, habit: Habit) -> Prose:
    from faxp_ls.kinds.regex.wording.anchors import anchor_in_words

    own = habit.own
    if own and own.kind is TokenKind.ANCHOR:
        return ["matches at ", anchor_in_words(own.node, written) or "other places"]
    if own and own.kind in _OPERATORS:
        return [_OPERATORS[own.kind]]
    if own and isinstance(own.node, Chars) and not own.node.chars:
        return ["takes no character"]
    if written.startswith("["):
        return ["is another class"]
    if (
        own
        and isinstance(own.node, Chars)
        and list(islice(own.node.chars, 5)) == [ord(written[-1])]
    ):
        return [
            "is the letter " if written[-1].isalpha() else "is the character ",
            Code(written[-1]),
        ]
    if repeats := habit.overlapping.count(TokenKind.REPEAT):
        return ["is a repeat of a repeat" if repeats > 1 else "is part of a repeat"]
    is_plain = set(habit.overlapping) == {TokenKind.CHARACTERS} and "\\" not in written[1:]
    return ["is plain text" if is_plain and not own else "is read in another way"]


def _their_reading(habit: Habit) -> Prose:
    from faxp_ls.kinds.regex.wording.meanings import Meanings

    theirs = habit.theirs
    if theirs.kind in _OPERATORS:
        return [_OPERATORS[theirs.kind]]
    return [
        "matches at " if theirs.kind is TokenKind.ANCHOR else "is ",
        *Meanings(habit.other).of_node(theirs.node),
    ]
