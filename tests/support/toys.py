"""A server with one more flavor and one more kind of rule, both added from outside."""

import re
from dataclasses import dataclass

from faxp.compiling import compile_pattern
from faxp.errors import Span
from faxp.syntax.charset import ALL_TEXT
from faxp.syntax.flavor_spec import FlavorSpec
from faxp.syntax.flavors import FLAVORS
from faxp.syntax.python.parser import PythonParser
from faxp.syntax.tree import Chars, Repeat
from faxp_ls.cli.serve import main
from faxp_ls.document.model import Document, RuleDef, RuleSpec, Section
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.registry import FORMATS, Format, Reader
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.render.prose import Code, counted
from faxp_ls.render.report import Label, Report, Row


class LikeParser(PythonParser):
    """Python's syntax, where `%` is any run of characters, as in SQL."""

    def read_atom(self):
        if not self.scanner.accept("%"):
            return super().read_atom()
        span = self.scanner.span(self.scanner.at - 1)
        return Repeat(Chars(ALL_TEXT, span), 0, None, span=span)


@dataclass(frozen=True)
class WordsSpec(RuleSpec):
    """Any one of some words."""

    def compile(self):
        words = "|".join(map(re.escape, self.pattern.split()))
        return compile_pattern(words, "python", "fullmatch", "", None)


class WordsKind(RuleKind):
    def describe(self, rule, position, budget):
        row = Row(Label.NOTE, [counted(len(rule.spec.pattern.split()), "word")])
        return Report(None, [Code(rule.name)], [row], title="The list", has_mark=False)


def read_words(lines):
    """A list of words on the first line, and tests in the comments below."""
    kind, comments = WordsKind(), CommentTests(lines, "#")
    rule = RuleDef(kind, "words", lines[0], lines[0], WordsSpec(lines.text[slice(*lines[0])]))
    for line in range(1, len(lines)):
        comments.read(lines[line], 0, [(rule, None)])
    return Document([Section(kind, None, Span(0, 0), [rule])])


if __name__ == "__main__":
    FLAVORS["like"] = FlavorSpec("like", "SQL", "A toy.", lambda: LikeParser, lambda c, _: chr(c))
    FORMATS.append(Format(".words", "", lambda: Reader(read_words)))
    main([])
