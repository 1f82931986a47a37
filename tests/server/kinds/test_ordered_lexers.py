"""Pygments, PLY and Lark: their order of choice, against the libraries themselves."""

import re
import runpy
from itertools import product
from pathlib import Path
from random import Random

import pytest

from faxp.budget import UNLIMITED
from faxp.errors import UnsupportedError
from faxp_ls.document.lines import Lines
from faxp_ls.formats.registry import format_of
from faxp_ls.kinds.lexer.ordered.kind import ORDERED
from faxp_ls.kinds.lexer.ordered.scanner import Scanner
from faxp_ls.kinds.lexer.ordered.shadowing import hidden_rules
from faxp_ls.render.terminal import text_lines
from support.hosts import read, rewritten
from support.hovers import hover

ATOMS = ["a", "b", "ab", "1", "[ab]", "[a1]", r"\d", r"\w", "(?:a|ab)", "A", "[^a]"]
TEXTS = ["".join(each) for size in range(1, 5) for each in product("ab1A\n", repeat=size)]
PYGMENTS = """import re
from pygments.lexer import *
from pygments.token import *
class A(RegexLexer):
    tokens = {{
        'root': [
{}
        ],
    }}
"""
PLY = "import ply.lex as lex\ntokens = ('A', 'B')\n{}\ndef t_error(t): pass\nlex.lex()\n"


def random_regex(rng, anchors=("",) * 5 + (r"\b", "$", "(?=a)", "(?!b)")):
    items = (
        rng.choice(ATOMS) + rng.choice(["", "", "+", "+?", "{2}"]) for _ in range(rng.randint(1, 2))
    )
    return "".join(items) + rng.choice(anchors)


def random_pygments(rng):
    def items(state):
        for at in range(rng.randint(1, 4)):
            kind, move = f"Token.{state.title()}{at}", rng.choice(MOVES)
            start = rng.choice([""] * 6 + ["^", r"\b", "(?<=a)", "(?<!ab)"])
            yield rng.choice(
                [f"({start + random_regex(rng)!r}, {kind}{move})"] * 4
                + [
                    f"(words({tuple(rng.sample(['a', 'ab', 'b1', 'ba', 'aba'], 2))}), {kind}{move})",
                    f"({f'({random_regex(rng)})(b?)'!r}, bygroups({kind}, Name){move})",
                    "include('shared')" if state != "shared" else f"('b', {kind})",
                ]
            )
        yield from ["default('#pop')"] * (state == "inner" and rng.random() < 0.5)

    def table(states, last=()):
        return "{" + ", ".join(f"{s!r}: [{', '.join([*items(s), *last])}]" for s in states) + "}"

    MOVES = ["", "", ", 'inner'", ", '#pop'", ", '#push'", ", ('#pop', 'inner')", ", '#pop:2'"]
    MOVES.append(", combined('shared', 'shared')")
    flags = rng.choice(["re.M", "re.I | re.S", "0"])
    return (
        "import re\nfrom pygments.lexer import *\nfrom pygments.token import *\n"
        f"class Base(RegexLexer):\n  flags = {flags}\n  tokens = {table(['shared', 'root', 'inner'])}\n"
        f"class A(Base):\n  tokens = {table(['root'], ['inherit'] * rng.randint(0, 1))}\n"
    ).replace(
        "from pygments.lexer import *",
        "from pygments.lexer import *\nfrom pygments.lexer import combined",
    )


def random_ply(rng):
    lines = [f"tokens = {tuple('VWXYZ')}", "states = (('s', 'inclusive'),)"]
    lines += rng.sample(["t_ignore = 'A'", "literals = ['1', 'b']"], rng.randint(0, 2))
    for name in rng.sample("VWXYZ", rng.randint(2, 5)):
        name, regex = rng.choice(["t_", "t_", "t_ANY_", "t_s_"]) + name, repr(random_regex(rng))
        forms = [f"{name} = {regex}"] * 2 + [f"def {name}(t):\n  {regex}\n  return t"]
        lines.append(rng.choice([*forms, f"@lex.TOKEN({regex})\ndef {name}(t):\n  pass"]))
    lines += [
        "t_s_ignore_Q = 'q'",
        "t_ignore_R = 'r'",
        "def t_ANY_error(t):\n  raise ValueError(t.lexpos)",
    ]
    return "import ply.lex as lex\n" + "\n".join(lines) + "\nlexer = lex.lex()\n"


def random_lark(rng):
    def value(names):
        strings = ['"a"', '"ab"', '"a"i', '"b1"', '"a".."b"', "INT", "LETTER", *names]
        atom = rng.choice(
            [*strings, f"/{random_regex(rng)}/" + rng.choice(["", "", "i"])]
            + [f"/{random_regex(rng)}/"] * 3
        )
        return rng.choice(
            [atom] * 4
            + [f"{atom}+", f"{atom} {rng.choice(strings)}?", f"{atom} | {rng.choice(strings)}"]
        )

    names, lines = [], ["%import common (INT, LETTER)", rng.choice(["", "%ignore /\\n/"])]
    for name in rng.sample("VWXYZ", rng.randint(2, 4)):
        lines.append(f"{name}{rng.choice(['', '', '', '.2'])}: {value(names)}")
        names.append(name)
    used = [
        *rng.sample(names, len(names) - rng.randint(0, 1)),
        rng.choice(['"ba"', '"ab"', "INT", "/b+/"]),
    ]
    return "\n".join([*lines, f"start: ({' | '.join(used)})*", "unused: LETTER"]) + "\n"


def own_tokens(section, text):
    """Each token's start and type, and None for a stray character."""
    found = []
    for token in Scanner(section, text).tokens():
        parts = token.parts if token.rules else [(token.span, None)]
        found += [(span.start, label) for span, label in parts if label != "skipped"]
    return found


def winners(section, texts):
    """The rules that win somewhere in these texts, in any state, by `re` itself."""
    found = set()
    for rules in (section.states[s] for s in {s for r in section.rules for s in r.conditions}):
        compiled = [(r, re.compile(f"(?{r.spec.flags or 'u'}){r.spec.pattern}")) for r in rules]
        for text, at in product(texts, range(3)):
            found.add(next((rule for rule, own in compiled if own.match(text, at)), None))
    return found


def test_pygments_gives_the_same_tokens(tmp_path):
    rng, dead = Random(0), 0
    for _ in range(60):
        (tmp_path / "a.py").write_text(code := random_pygments(rng))
        real, sections = runpy.run_path(str(tmp_path / "a.py")), read("a.py", code).sections[1:]
        for section, text in product(sections, rng.sample(TEXTS, 25)):
            tokens = real[section.name]().get_tokens_unprocessed(text)
            named = [(at, str(kind)) for at, kind, _ in tokens if kind[-1] != "Whitespace"]
            expected = [
                (at, {"Token.Error": None, "Token.Name": "Name"}.get(k, k)) for at, k in named
            ]
            assert own_tokens(section, text) == expected, (code, text)
        for section in sections:
            hidden = hidden_rules(section)
            dead += len(hidden)
            assert not (hidden and hidden.keys() & winners(section, TEXTS)), code
    assert dead > 20


def test_ply_gives_the_same_tokens(tmp_path):
    pytest.importorskip("ply")
    rng = Random(0)
    for _ in range(80):
        (tmp_path / "a.py").write_text(code := random_ply(rng))
        lexer, section = (
            runpy.run_path(str(tmp_path / "a.py"))["lexer"],
            read("a.py", code).sections[1],
        )
        for text in rng.sample(TEXTS, 25):
            lexer.input(text)
            expected = []
            try:
                for token in lexer:
                    expected.append(
                        (token.lexpos, token.type if token.type.isupper() else "a literal")
                    )
            except ValueError as error:
                expected.append((error.args[0], None))
            assert own_tokens(section, text) == expected, (code, text)


def test_lark_gives_the_same_tokens(monkeypatch):
    lark = pytest.importorskip("lark")
    monkeypatch.setattr(lark.lexer, "has_interegular", False)  # It only warns of overlaps.
    rng, compared = Random(0), 0
    for _ in range(120):
        [section] = read("a.lark", code := random_lark(rng)).sections
        real = lark.Lark(code, parser="lalr", lexer="basic")
        for text in () if section.doubt else rng.sample(TEXTS, 25):
            expected = []
            try:
                for token in real.lex(text):
                    expected.append(
                        (token.start_pos, token.type if token.type in (*"VWXYZ", "INT") else "")
                    )
            except lark.UnexpectedCharacters as error:
                expected.append((error.pos_in_stream, None))
            own = [
                (at, "" if label and label[0] in '"/' else label)
                for at, label in own_tokens(section, text)
            ]
            assert own == expected, (code, text)
            compared += 1
    assert compared > 2000


def test_larks_common_terminals_are_its_own():
    lark = pytest.importorskip("lark")
    common = (Path(lark.__file__).parent / "grammars/common.lark").read_text()
    for name in re.findall(r"(?m)^([A-Z]\w*) ?:", common):
        code = f"%import common.{name}\nstart: {name}"
        [real], [rule] = lark.Lark(code).terminals, read("a.lark", code).rules
        assert rule.spec.pattern == real.pattern.to_regexp()


def rules(*lines):
    return PYGMENTS.format("\n".join(" " * 12 + line for line in lines))


@pytest.mark.parametrize(
    ("code", "words", "fix"),
    [
        (rules(r"(r'\d+', Number),", "(r'0b[01]+', Number.Bin),"), "the lexer takes `0`", "Move"),
        (PLY.format("t_A = r'[a-z]+'\nt_B = r'if'"), "`t_A` matches first", "Make t_B a function"),
        (
            PLY.format("def t_A(t):\n  r'='\n  return t\nt_B = r'=='"),
            "Of `==`",
            "Make t_B a function",
        ),
        (
            'Lark("""\nstart: A B\nA: /[a-z]+/\nB: /a[0-9]/\n""", lexer="basic")',
            "basic lexer",
            "priority 1",
        ),
    ],
)
def test_a_rule_that_never_wins_has_a_fix(faxp, tmp_path, code, words, fix):
    (tmp_path / "a.py").write_text(code)
    output = faxp("check", tmp_path)[1]
    assert ("[shadowed]" in output, words in output) == (True, True)
    [rule] = hidden_rules(read("a.py", code).sections[1])
    [(title, edits)] = ORDERED.quick_fixes(rule, Lines(code), format_of("a.py").read, UNLIMITED)
    assert fix in title
    compile(mended := rewritten(code, edits), "a.py", "exec")
    assert not hidden_rules(read("a.py", mended).sections[1])


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.py", rules("(r'^a', Name),", "(r'a', Name),")),
        ("a.py", rules(r"(r'a\b', Name),", "(r'a', Name),")),
        (
            "a.py",
            rules(
                "('a', Name), include('b'), ('c', Name, 'd')], 'b': [('ab', Name)], 'd': [include('b'),"
            ),
        ),
        ("a.py", 'Lark("""start: A B\nA: /[a-z]+/\nB: /a[0-9]/""", parser="lalr")'),
        ("a.lark", "start: A B\nA: /[a-z]+/\nB: /a[0-9]/"),
    ],
)
def test_a_rule_that_may_win_is_not_called_dead(name, code):
    assert not hidden_rules(read(name, code).sections[-1])


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (
            rules("('if', Keyword),", "('[a-z]+', Name),", "# mode: lexer", '# match: "iffy"'),
            "`if` comes first, and takes `if`",
        ),
        (rules("('a|ab', Name),", "# mode: lexer", '# match: "ab"'), "It takes only `a`"),
        (rules(r"(r'\d+', Name),", '# match: "ab"'), r"`\d` does not take"),
        (
            rules(r"(r'\+', Name),", r"(r'\+=', Name),").replace("{\n", '{\n# try: "+="\n', 1),
            r"`\+=` would take `+=`",
        ),
        (
            rules(r"(r'0x\d+', Name),").replace("{\n", '{\n# try: "0xg"\n', 1),
            r"`\d` does not take `g`",
        ),
        (rules("('a', using(this)),").replace("{\n", '{\n# try: "aa"\n', 1), "it has a callback"),
    ],
)
def test_a_hover_says_why(code, words):
    assert words in hover(code, format_of("a.py").read, cursor=0)


def test_a_test_that_passed_for_the_string_alone_still_does(faxp, tmp_path):
    (tmp_path / "a.py").write_text(rules("('if', Keyword),", "('[a-z]+', Name),", '# match: "if"'))
    status, output, _ = faxp("check", tmp_path)
    assert (status, "in its lexer the rule does not take" in output) == (0, True)


def test_what_a_function_may_change_is_undecided():
    code = PLY.format("def t_A(t):\n  r'a'\n  t.type = 'B'\n  return t")
    with pytest.raises(UnsupportedError, match="the token's type"):
        list(Scanner(read("a.py", code).sections[1], "aa").tokens())


def test_a_table_gets_the_other_warnings(faxp, tmp_path):
    (tmp_path / "a.py").write_text(rules("(r'(a+)+b', Name),"))
    assert "[backtracking]" in faxp("check", tmp_path)[1]


def test_the_hover_on_a_rule_names_those_that_it_loses_to():
    rule = read("a.py", rules("('i', Keyword),", "('if|j', Name),")).rules[-1]
    assert "against `i` on `if`" in "".join(text_lines(ORDERED.describe(rule, None, UNLIMITED)))


def test_a_rule_may_look_back_at_earlier_tokens(faxp, tmp_path):
    (tmp_path / "a.py").write_text(rules("('(?<=x)a', Name),", r"(r'\b-', Name),"))
    assert "warning" not in faxp("check", tmp_path)[1]


@pytest.mark.parametrize(
    "rule",
    [
        "def t_A(t):\n  'a'\n  if t.value: return t",
        "def t_A(t):\n  'a'\n  raise SyntaxError",
        "def t_A(t):\n  'a'\n  t.type, t.value = 'B', 1\n  return t",
        "if x:\n  t_A = 'a'",
    ],
)
def test_what_only_running_ply_tells_is_undecided(rule):
    with pytest.raises(UnsupportedError):
        list(Scanner(read("a.py", PLY.format(rule)).sections[1], "aa").tokens())


def test_lark_skips_by_the_regex_that_matches():
    code = 'start: (A|NL)*\nA: "a"\nNL: "\\n"\n%import common.WS\n%ignore WS\nB:'
    assert own_tokens(read("a.lark", code).sections[0], "a\na") == [(0, "A"), (2, "A")]


def test_a_rule_that_wins_in_a_subclass_is_not_dead():
    code = rules(r"(r'\w+', Name), include('b')], 'b': [('if', Keyword)")
    assert hidden_rules(read("a.py", code).sections[1])
    code += "class B(A):\n    tokens = {'root': [include('b'), inherit]}"
    assert not hidden_rules(read("a.py", code).sections[1])


@pytest.mark.parametrize(
    "code",
    [
        PLY.format("def t_A(t):\n  r'\\d+'\n  x = r'[a-f]+'\n  # match: \"abc\""),
        rules("(words(('E', 'G'),", "  prefix=r'[A-Z]-'),", '  # match: "A-"', "  Name),"),
        rules("('a+', Name),", '# match: "ba"').replace("(RegexLexer)", "(Elsewhere)"),
        rules(r"(r'(?<=\.)[A-Z]+', Name),", "# mode: lexer", '# match: ".ZZ"'),
    ],
)
def test_tests_in_and_around_rules_pass(faxp, tmp_path, code):
    (tmp_path / "a.py").write_text(code)
    assert "1 file: 1 passed" in faxp("check", tmp_path)[1]


def test_ply_refuses_a_rule_that_is_only_a_comment(faxp, tmp_path):
    (tmp_path / "a.py").write_text(PLY.format("t_A = r'#.*'\nt_B = 'b'"))
    output = faxp("check", tmp_path)[1]
    assert ("# starts a comment" in output, "shadowed" in output) == (True, False)


@pytest.mark.parametrize("rule", ["t_B = kw", "@lex.TOKEN(kw)\ndef t_B(t):\n  return t"])
def test_a_rule_does_not_move_above_a_name_that_it_uses(rule):
    code = PLY.format(f"def t_A(t):\n  '[a-z]+'\n  return t\nkw = 'if'\n{rule}")
    [dead] = hidden_rules(read("a.py", code).sections[1])
    assert not list(ORDERED.quick_fixes(dead, Lines(code), format_of("a.py").read, UNLIMITED))
