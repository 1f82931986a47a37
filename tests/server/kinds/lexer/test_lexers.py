"""What is said of a lexer's rules and tokens."""

import pytest

from faxp.budget import UNLIMITED
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.formats.flex.reader import read_flex
from faxp_ls.kinds.lexer.shadowing import hidden_rules
from support.editor import start
from support.hovers import hover

CALC = """[calc]
mode: lexer
  try: "if iffy 1.x@"
IF    = /if/
NAME  = /[a-z]+/
  match:  "iffy"
  reject: "if"
NUM   = /\\d+(\\.\\d+)?/
SPACE = / +/
FOO   = /foo/
  try: "foo"
"""


def flex(*rules):
    return "\n".join(["%x S", "%%", *rules, ""])


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (
            ["[a-z]+ ;", "foo ;", '  /* try: "foo" */'],
            "`[a-z]+` takes it: both match `foo`, and the earlier rule wins",
        ),
        (
            ["[a-z]+ ;", "[a-z] ;", '  /* try: "ab" */'],
            "the longer match wins, and this rule's is only `a`",
        ),
        (["end$ ;", '  /* try: "end" */'], "`$` needs a newline to follow"),
        (["if ;", "[a-z]+ ;", '  /* try: "if" */'], "String"),
        (["a ;", "<S>a { BEGIN(0); }", '  /* try: "a" */'], "start condition `S`"),
        (["a { BEGIN(S); }", '  /* try: "a" */'], "Its action uses `BEGIN`"),
        (["a REJECT;", "a|b ;", '  /* try: "a" */'], "may REJECT"),
        (
            ['  /* try: "aa" */', "a |", "b BEGIN(S);", ""],
            "its action uses BEGIN, and actions are never run",
        ),
        (['  /* try: "a\\"b" */', "a ;", '\\"b*\\" ;'], "but the input ends before it matches"),
    ],
)
def test_the_cause_is_named(rules, words):
    assert words in hover(flex(*rules), read_flex)


def test_verdicts_and_hidden_rules():
    checked = review(read_faxp(Lines(CALC)))
    assert [verdict.matches for verdict in checked.verdicts] == [False, True, False, False]
    [(rule, [(hider, example)])] = hidden_rules(
        read_faxp(Lines(CALC)).sections[-1], UNLIMITED
    ).items()
    assert (rule.name, hider.name, example) == ("FOO", "NAME", "foo")


def test_a_rule_above_that_is_malformed_leaves_the_verdict_open():
    text = flex("a ;", '  /* try: "a" */', "{NONE} ;", "b ;", '  /* try: "b" */')
    checked = review(read_flex(Lines(text.replace("\n", "\r\n"))))
    assert [verdict.matches for verdict in checked.verdicts] == [True, None]
    assert [diagnostic.message for diagnostic in checked.diagnostics] == ["NONE is not defined"]


async def test_in_the_editor():
    async with start("neovim") as editor:
        [shadowed] = await editor.open(CALC)
        assert shadowed.code == "shadowed"
        assert "`NAME` above it takes all that it matches, such as `foo`" in shadowed.message

        async def said(marked):
            return (await editor.hover(marked)).contents.value

        assert "stands above `NAME`" in await said('"$0if iffy')
        assert "No rule can go on with the space at 8" in await said("if if$0fy")
        assert "`NUM` gets through `1.`, but it meets `x`" in await said(" $01.x")
        assert "No rule takes `@` at 12" in await said("x$0@")
        assert "against `IF` on `if`" in await said("NA$0ME  =")
        assert "#L5," in await said('"$0foo"')
        colours = {text: kind for text, kind, _ in await editor.tokens()}
        assert len({colours["if"], colours["1"], colours['"']}) > 1
        assert ("@", 1, False) in await editor.highlights()

        move = (await editor.actions(shadowed.range))[0]
        assert move.title == "Move FOO above NAME"
        editor.apply(move)
        assert await editor.diagnostics() == []
        assert '/if/\nFOO   = /foo/\n  try: "foo"\nNAME' in editor.text
