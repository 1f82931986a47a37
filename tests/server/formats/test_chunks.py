"""A file that is read in chunks, or edited in place, means what it does when read anew."""

from random import Random

import pytest

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.formats.registry import format_of
from faxp_ls.kinds.lexer.rules import LexerRule

SIGNATURE = 'alert tcp any any -> any any (content:"a"; sid:N;)'
LINES = {
    "a.faxp": [
        *["rN = /aN/", "  rN=/b/i # c", '  match: "aN"', "try:'b'", "# c", ""] * 6,
        *("[sN]", " [", "\ufeffmode: match", "Flags: i", "flags:", "flags: 1", "flavor: pcre"),
        *(
            "mode: lexer",
            "mode: search",
            "mode = x",
            "mode = /x/",
            "flavr: pcre",
            "wildcard: 0..inf",
        ),
        *("alphabet: [ab]", '\xa0Reject : "a"', "match: a", "a b = /c/", "\frN = /c/", "rN = /"),
    ],
    "a.rules": [
        *[SIGNATURE, SIGNATURE, '# match: "a"', "# c", ""] * 4,
        *(f"# {SIGNATURE}", f" {SIGNATURE}", SIGNATURE[:-1], "alert tcp any (sid:N; \\", "\\ "),
        *('content:"b";)', "# wildcard: 0..inf", '# match: "', "var A 1", "alert (", "log a"),
    ],
}


def meaning(documents):
    rules, tests, diagnostics, tokens = [], [], [], []
    for document in documents:
        for rule in document.rules:
            rivals = isinstance(rule, LexerRule) and [each.span for each in rule.section.rules]
            rules.append((rule.span, rule.spec, rule.flaw, vars(rule).get("flag_spans"), rivals))
        for test, owner in document.tests:
            covered = [rule.span for rule in getattr(owner, "rules", [owner])]
            tests.append((test, owner.name, covered))
        diagnostics += document.diagnostics
        tokens += document.tokens
    return rules, tests, sorted(diagnostics, key=lambda diagnostic: diagnostic.span), tokens


@pytest.mark.parametrize("name", LINES)
def test_chunks_add_up_to_the_file(name, rounds, monkeypatch):
    monkeypatch.setattr("faxp_ls.formats.chunks._USUAL_RULES", 2)
    rng, known, cuts = Random(0), format_of(name), 0
    for _ in range(400 * rounds):
        written = (rng.choice(LINES[name]).replace("N", str(n)) for n in range(rng.randrange(40)))
        lines = Lines(rng.choice(["\n", "\n", "\r\n", "\r"]).join(written))
        chunks = known.split(lines)
        assert "".join(lines.text[slice(*chunk.span)] for chunk in chunks) == lines.text
        parts = [known.read(lines, chunk) for chunk in chunks]
        assert meaning(parts) == meaning([known.read(lines)]), lines.text
        cuts += len(chunks) - 1
    assert cuts > 400


def test_an_edit_leaves_the_other_chunks_as_they_were():
    def chunks(text):
        found = format_of("a.faxp").split(Lines(text))
        return {(text[slice(*chunk.span)], chunk.context) for chunk in found}

    text = "# top\nflags: i\n" + "".join(f'r{n} = /a{n}/\n match: "a"\n' for n in range(1000))
    assert len(chunks(text)) > 30
    for old, new in [("top", "the top"), ("/a500/", "/b/"), ("r7 = ", "new = /x/\nr7 = ")]:
        assert len(chunks(text.replace(old, new)) - chunks(text)) <= 2


def test_lines_after_an_edit(rounds):
    rng, lines = Random(0), Lines("")
    for _ in range(3000 * rounds):
        span = Span(*sorted(rng.choices(range(len(lines.text) + 1), k=2)))
        lines = lines.replaced(span, "".join(rng.choices("a\r\n", k=rng.randrange(6))))
        written = [lines.text[slice(*lines[line])] for line in range(len(lines))]
        assert written == lines.text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
