"""Lexers against scanners that the real flex builds."""

import re
import shutil
import subprocess
from collections import Counter
from itertools import product
from pathlib import Path
from random import Random

import pytest

from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.review import review
from faxp_ls.document import model
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Literal, LiteralPart
from faxp_ls.document.model import Case
from faxp_ls.document.source_map import VERBATIM
from faxp_ls.formats.flex.reader import read_flex
from faxp_ls.kinds.lexer.scanner import lexer_of
from support import generate

pytestmark = pytest.mark.skipif(
    not (shutil.which("flex") and shutil.which("cc")),
    reason="flex or a C compiler is not installed",
)

ATOMS = r'a a b b A "ab" . \n [ab] [^a] [[:upper:]] [^[:alpha:]] [a-c]{-}[b] [a]{+}[\x41] {X} \101'
CONDITIONS = ["INITIAL", "INC", "EXC"]
MAIN = r"""%%
int main(void) {
    char text[99]; int condition, length, byte;
    while (scanf("%d %d", &condition, &length) == 2) {
        for (int at = 0; at < length && scanf("%d", &byte); at++) text[at] = byte;
        yy_scan_bytes(text, length); BEGIN(condition);
        for (int n = 0, rule; n < 20 && (rule = yylex()); n++) printf("%d:%d ", rule, (int)yyleng);
        yy_delete_buffer(YY_CURRENT_BUFFER); puts("");
    }
}
"""


def random_pattern(rng, depth=2):
    roll = rng.random()
    if depth == 0 or roll < 0.25:
        return rng.choice(ATOMS.split())
    first, second = random_pattern(rng, depth - 1), random_pattern(rng, depth - 1)
    if roll < 0.7:
        return first + second
    if roll < 0.8:
        return f"{rng.choice(['(', '(?i:', '(?s:', '(?-i:'])}{first}|{second})"
    return f"({first}){rng.choice(['*', '+', '+', '?', '{2}', '{1,2}'])}"


def random_lexer(rng):
    lines = [
        "%option noyywrap" + " case-insensitive" * (rng.random() < 0.2),
        "%s INC",
        "%x EXC",
        "X a|bb",
    ]
    lines += ["%{", "#define ECHO return -1", "%}", "%%"]
    trails = rng.choice([0, 3])  # With one of variable length, flex calls no rule hidden.
    for number in range(1, rng.randint(4, 14)):
        trail = rng.choices(["", "$", "/" + random_pattern(rng, 1)], [8, 1, trails])[0]
        pattern = "^" * (rng.random() < 0.15) + random_pattern(rng) + trail
        rule = f'{pattern} {{ (void)"}}"; /* {{ */ return {number}; }}'
        named = rng.choice(["", "", "<INC>", "<EXC>", "<*>", "<INITIAL,EXC>"])
        lines += [named + "{", "  " + rule, "}"] if named and rng.random() < 0.4 else [named + rule]
    return "\n".join([*lines, MAIN])


def warned_lines(path, folder):
    """None if flex does not take the file."""
    done = subprocess.run(
        ["flex", "-o", folder / "scanner.c", path], cwd=folder, capture_output=True
    )
    lines = re.findall(rb":(\d+): warning, rule cannot be matched", done.stderr)
    return None if done.returncode else set(map(int, lines))


def hidden_lines(text):
    lines = Lines(text)
    checked = review(read_flex(lines))
    assert {each.code for each in checked.diagnostics} <= {"shadowed"}
    return {lines.locate(each.span.start)[0] + 1 for each in checked.diagnostics}


def test_random_lexers(tmp_path, rounds):
    rng, outcomes = Random(0), Counter()
    for _ in range(25 * rounds):
        text = random_lexer(rng)
        (tmp_path / "lexer.l").write_text(text)
        warned = warned_lines(tmp_path / "lexer.l", tmp_path)
        assert hidden_lines(text) == warned, text
        subprocess.run(["cc", "-w", "scanner.c"], cwd=tmp_path, check=True)
        inputs = [
            (rng.randrange(3), generate.text(rng, "aaabbbAB\n", 8).encode()) for _ in range(100)
        ]
        given = "\n".join(" ".join(map(str, [c, len(data), *data])) for c, data in inputs)
        printed = subprocess.run(
            [tmp_path / "a.out"], input=given, capture_output=True, text=True, check=True
        )
        lexer = lexer_of(read_flex(Lines(text)).sections[0])
        for (condition, data), real in zip(inputs, printed.stdout.splitlines(), strict=True):
            tokens = list(lexer.tokens(data, CONDITIONS[condition]))
            sure = [token for token in tokens if not token.doubt]
            ours = [
                f"{lexer.rules.index(t.rules[0]) + 1 if t.rules else -1}:{len(range(*t.span))}"
                for t in sure
            ]
            assert ours == real.split()[: None if sure == tokens else len(sure)], (
                text,
                condition,
                data,
            )
            outcomes[sure == tokens] += 1
        outcomes["hidden"] += len(warned)
    assert outcomes[True] > 5 * outcomes[False]
    assert outcomes["hidden"] > 3 * rounds


def test_packaged_examples_and_other_real_lexers(tmp_path, request):
    folders = [request.config.rootpath / "examples", Path("/usr/share/doc/flex/examples")]
    if data := request.config.getoption("--data"):
        folders.append(data)
    paths = [
        path
        for folder in folders
        for glob in ("*.l", "*.lex")
        for path in folder.resolve().rglob(glob)
    ]
    for path in paths:
        if (warned := warned_lines(path, tmp_path)) is not None:
            assert hidden_lines(path.read_text("latin-1")) == warned, path
    assert paths


def test_the_automaton_that_is_explained_agrees_with_the_tokens(rounds):
    rng, taken = Random(1), 0
    for _ in range(15 * rounds):
        document = read_flex(Lines(random_lexer(rng)))
        for rule, _ in product(document.rules, range(15)):
            text = generate.text(rng, "aaabbbAB\n", 4)
            string = Literal(rule.span, "", "", (LiteralPart(text, text),), VERBATIM)
            verdict = judge(Case(model.Test(model.Expect.TRY, rule.span, string), rule))
            if query := verdict.query:
                assert compiled(query.specs).matches(query.text) == verdict.matches
                taken += verdict.matches
    assert taken > 20


@pytest.mark.parametrize(
    "scope",
    [
        "<S>{ // a comment\nb ;\n}",
        "<S>{ // one {\nc ; }\nb ;\n} // done",
        "<S>{ /* two\nlines */\nb ;\n}\t/* done */",
        "<S>{ c ;\nb ;\n} d ;",
        "<S>\n{\nb ;\n}",
        "<S> // a comment\n{\nb ;\n}",
        "<S> c ;\nb ;",
        "<S>{b ;\n}",
        "<S>{}\n<S>{B} ;",
    ],
)
def test_what_stands_beside_a_start_condition(tmp_path, scope):
    text = f"B b\n%x S\n%%\n{scope}\nb ;\n"
    (tmp_path / "a.l").write_text(text)
    built = subprocess.run(["flex", "-t", tmp_path / "a.l"], capture_output=True, check=True)
    assert b"#define YY_NUM_RULES 3\n" in built.stdout  # With flex's own default rule.
    for ending in ("\n", "\r\n"):
        document = read_flex(Lines(text.replace("\n", ending)))
        assert [rule.conditions for rule in document.rules] == [("S",), ("INITIAL",)]
        assert review(document).diagnostics == ()
