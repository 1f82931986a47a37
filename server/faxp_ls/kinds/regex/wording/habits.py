"""An engine's habit in a sentence: how it reads a piece, and how another does."""

from faxp.causes import Habit, TokenKind
from faxp.syntax import Chars, Pattern
from faxp.text import Text
from faxp_ls.kinds.regex.wording.classes import is_class
from faxp_ls.render.characters import name
from faxp_ls.render.prose import Code, Prose, shortened

_OPERATORS = {
    TokenKind.REPEAT: "is a repeat",
    TokenKind.BAR: "sets branches apart",
    TokenKind.BRACKET: "is a group's bracket",
}


def habit_sentence(text: Text, pattern: Pattern, habit: Habit) -> Prose:
    written, own = pattern.source.excerpt(habit.span), habit.own
    subject: Prose = [f"In {pattern.flavor.title}, ", Code(shortened(written)), " "]
    there = f"; in {habit.other.flavor.title} it "
    remedy: Prose = [". Write ", Code(shortened(habit.new)), "."] if habit.new else ["."]
    node = own.node if own and own.kind is TokenKind.CHARACTERS else None
    if isinstance(node, Chars) and is_class(written, node.chars) and habit.position is not None:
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


def _code_at(text: Text, position: int) -> int:
    return ord(text[position : position + 1])


def _own_reading(written: str, habit: Habit) -> Prose:
    from faxp_ls.kinds.regex.wording.anchors import anchor_in_words

    own = habit.own
    if own and own.kind is TokenKind.ANCHOR:
        return ["matches at ", anchor_in_words(own.node) or "other places"]
    if own and own.kind in _OPERATORS:
        return [_OPERATORS[own.kind]]
    if own and isinstance(own.node, Chars) and not is_class(written, own.node.chars):
        return [
            "is the letter " if written[-1].isalpha() else "is the character ",
            Code(written[-1]),
        ]
    if written.startswith("["):
        return ["is not read as a POSIX class" if "[:" in written else "is another class"]
    return ["is plain text"]


def _their_reading(habit: Habit) -> Prose:
    from faxp_ls.kinds.regex.wording.meanings import Meanings

    theirs = habit.theirs
    if theirs.kind in _OPERATORS:
        return [_OPERATORS[theirs.kind]]
    return [
        "matches at " if theirs.kind is TokenKind.ANCHOR else "is ",
        *Meanings(habit.other).of_node(theirs.node),
    ]
