"""What a team needs of `faxp check` to leave it on: no noise, no silent gaps, and one output."""

import json
import re
from pathlib import Path

import pytest

from faxp import budget, limits
from faxp_ls.document.diagnostic import DiagnosticCode
from support.editor import start

HANGS = "export const A = /^(a+)+$/;\n"
FIREBASE = "rules_version = '2';\nservice cloud.firestore {\n  match /a/{b} {\n  }\n}\n"


@pytest.fixture
def check(faxp, tmp_path, monkeypatch):
    """Writes some files, and checks their folder."""
    monkeypatch.chdir(tmp_path)

    def run(files, *options):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, "utf-8")
        return faxp("check", *options, ".")

    return run


@pytest.fixture
def warned(check):
    def run(files, *options):
        found = json.loads(check(files, "--json", *options)[1])["files"]
        return [each for file in found for each in file["diagnostics"]]

    return run


def codes(diagnostics):
    return [each["code"] for each in diagnostics]


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.js", "const E = /a|ab/;\nnew RegExp(`^(?:${E.source})$`);"),
        ("a.js", "const o = { e: /a|ab/ };\nf(o.e.source);"),
        ("a.js", "concat(/a|ab/, /c/);"),
        ("a.js", "const E = /^a|b$/;\nE.test(x);\nmake({ begin: E });"),
        ("a.ts", "export const mode = { match: [/a|ab/, / /] };"),
        ("a.js", "export const E = /\\n^#/;\nexport const f = (r) => RegExp(r.source, 'm');"),
        ("a.js", "export const mode = { end: /\\n^#/ };"),
        ("a.js", "export const NEVER = /\\B\\b/;"),
        ("a.js", "join(/\\s*\\s*x/);"),
        ("a.py", "import re\nE = re.compile('a|ab')\nre.compile(f'(?:{E.pattern})$')"),
        ("a.py", "import re\nE = re.compile('a|ab')\nlexer.add(E)"),
        ("a.js", "const P = { kw: /a|ab/ };\nconcat(P.kw);"),
        ("a.js", "let k;\nk = /a|ab/;\nconcat(k);"),
        ("a.js", "const Q = /a|ab/, R = Q;\nconcat(R);"),
        ("a.js", "concat(o.kw || /a|ab/);"),
        ("a.js", "const C = /a|ab/;\nconst { source } = C;"),
        ("a.js", "const C = /a|ab/;\nx = C.toString();"),
        ("a.js", "function id() { return /a|ab/; }\nconcat(id());"),
        ("a.ts", "const A = /a|ab/ as RegExp;\nconcat(A!);"),
        ("a.ts", "class K { static a = /a|ab/; }\nconcat(K.a);"),
        ("a.py", "import re\nP = [re.compile('a|ab')]\nx = '|'.join(p.pattern for p in P)"),
        ("a.py", "import re\nT = {'a': re.compile('a|ab')}\nx = T['a'].pattern"),
        ("a.py", "import re\nclass K:\n  k = re.compile('a|ab')\n  def f(s): join(s.k)"),
        ("a.py", "import re\njoin([re.compile('a|ab')])"),
    ],
)
def test_a_piece_gets_no_warning_that_rests_on_its_ends_mode_or_flags(warned, name, code):
    assert warned({name: code}) == []


def test_a_piece_keeps_the_warnings_that_hold_anywhere_and_gets_no_rewrite(warned):
    found = warned({"a.js": "join(/(a+)+b/);\njoin(/[A-z]/);\njoin(/a|b|a/);\nx.match(/a|ab/);"})
    assert codes(found) == ["backtracking", "pitfall", "dead-branch", "dead-branch"]
    assert ["fix" in each for each in found] == [False, True, True, True]


@pytest.mark.parametrize(
    ("pattern", "fixed"),
    [
        ("^(?:jan|feb|january|february|mar|mar)", "^(?:january|jan|february|feb|mar)"),
        ("a|ab|abc", "abc|ab|a"),
        ("[a|b]-[c|d]", "[ab]-[cd]"),
        ("^(.)+ ", "^(.+) "),
    ],
)
def test_one_warning_has_one_fix_for_a_whole_choice_or_cause(warned, check, pattern, fixed):
    [found] = warned({"a.js": f"export const A = /{pattern}/;"})
    assert found["fix"]["pattern"] == fixed
    assert f"New    `{fixed}`" in check({})[1]
    assert warned({"a.js": f"export const A = /{fixed}/;"}) == []


def test_a_fix_shows_a_string_that_it_loses_and_one_that_it_gains(warned):
    [found] = warned({"a.py": "import re\nre.search(r'\\.[jpg|png]$', x)"})
    lost, gained = re.findall(r"matches `(.*?)`", found["fix"]["title"])
    verdicts = [bool(re.search(found["fix"]["pattern"], text)) for text in (lost, gained)]
    assert verdicts == [False, True]
    assert [bool(re.search(r"\.[jpg|png]$", text)) for text in (lost, gained)] == [True, False]


@pytest.mark.parametrize(
    ("name", "code", "expected"),
    [
        ("a.js", r"if (/\d*\.?\d*/.test(x)) f();", ["pitfall"]),
        ("a.js", r"if (!x.match(/^[a-z]*/)) f();", ["pitfall"]),
        ("a.js", r"const y = x.match(/^[a-z]*/)[0];", []),
        ("a.js", r"/.*/.test(x);", []),
        ("a.js", r"/a|ab/.test(x);", []),
        ("a.js", r"x.match(/^(a(\d|\d\d))|b\d$/)[0];", ["pitfall"]),
        ("a.py", "import re\nif re.match('[a-z]*', x): f()", ["pitfall"]),
        ("a.py", "import re\nif m := re.match('[a-z]*', x): f(m)", []),
        ("a.py", "import re\nif re.fullmatch('[a-z]*', x): f()", []),
        ("a.js", r"x.replace(/v(\d)+/, '$1');", ["pitfall"]),
        ("a.js", r"x.replace(/v(\d)+/, '');", []),
        ("a.js", r"/v(\d)+/.test(x);", []),
        ("a.js", r"y = x.match(/v(\d)+/g);", []),
        ("a.js", r"y = x.match(/v(\d)+/)[0];", []),
        ("a.js", r"y = x.match(/v(\d)+/)[1];", ["pitfall"]),
        ("a.py", "import re\ny = re.match('v([0-9])+', x).group(0)", []),
        ("a.js", r"const r = /[ \t]*/g; r.test(x); y = r.lastIndex;", []),
        ("a.js", r"if (/(\d*)/.test(x)) y = RegExp.$1;", []),
        ("a.js", r"/^(#+)\s*(.*?)\s*\1/.exec(x);", ["polynomial"]),
        (
            "a.js",
            "function f() { const r = /a|ab/; x.match(r); }\n{ const r = 1; g(r); }",
            ["dead-branch"],
        ),
        ("a.py", "import re\nre.findall('(?:[a-z]|[$-_]|%[0-9]{2})+', x)", ["pitfall"]),
        ("a.py", "import re\ntry:\n  re.compile('(')\nexcept KeyError: pass", ["syntax"]),
        ("a.py", "import re\ntry:\n  re.compile('(')\nexcept re.error: pass", []),
        ("a.py", "import re\nre.compile('(')", ["syntax"]),
        ("a.js", "new RegExp('a{2,1}');", ["syntax"]),
        ("a.js", "new RegExp('(?i:a)b');", []),
        ("a.js", "try { new RegExp('('); } catch {}", []),
        ("a.py", "import re\nwith pytest.raises(re.error):\n    re.compile('(')", []),
        ("a.py", "import re\nre.compile('(')  # faxp: ignore[syntax]", []),
        ("a.py", "import re\nre.match(r'\\s*(.+?)\\s*\\(', x)", ["polynomial"]),
        ("tests/a.py", "import re\nre.match(r'\\s*(.+?)\\s*\\(', x)", []),
        ("a.py", "import re\nre.match('^ {0,%d}(a+)+$' % n, x)", ["backtracking"]),
        ("a.py", "import re\nre.match('^ {3,' + str(n) + '}(a+)+$', x)", ["backtracking"]),
        ("a.js", "RegExp(`^ {${n}}(a+)+$`).test(x);", ["backtracking"]),
        ("a.js", "RegExp(`^${n}(a+)+$`).test(x);", []),
        ("a.js", "RegExp(`^(a+){1,${n}}$`).test(x);", []),
    ],
)
def test_what_the_code_does_with_a_pattern_decides(warned, name, code, expected):
    found = warned({name: code})
    assert codes(found) == expected
    assert all(each["severity"] == "warning" for each in found)


@pytest.mark.parametrize(
    ("change", "matches"),
    [
        ("Object.assign(o, { p: 'b' });", None),
        ("Object.assign(o, others);", None),
        ("o['p'] = 'b';", None),
        ("o[key] = 'b';", None),
        ("delete o.p;", None),
        ("function f(a) { Object.defineProperty(a, 'p', d); }", None),
        ("Object.assign(o, { q: 'b' });", True),
        ("Object.assign({}, o); seen[key] = 1; console.log(o);", True),
    ],
)
def test_a_member_of_an_object_that_changes_is_not_constant(check, change, matches):
    code = f'const o = {{ p: "a" }};\n{change}\nconst r = new RegExp(o.p);\n// match: "a"\n'
    [file] = json.loads(check({"a.js": code}, "--json")[1])["files"]
    assert [test["matches"] for rule in file["rules"] for test in rule["tests"]] == [matches]


@pytest.mark.parametrize(
    "text",
    [
        FIREBASE,
        'SUBSYSTEM=="usb", ATTR{idVendor}=="18d1", MODE="0666"\n',
        "groups:\n- name: a\n  rules:\n  - alert: High\n    expr: rate(x[5m]) > 1\n",
        'ALERT High\n  IF rate(x[5m]) > 1\n  LABELS { severity = "page" }\n',
        '# drop icmp packets\nACTION=="add", RUN+="/bin/x"\n',
        "-w /etc/passwd -p wa -k identity\n",
        "block in all\npass out on em0 proto tcp from any to any\n",
        'polkit.addRule(function (action) { if (action.id == "a") return "yes"; });\n',
    ],
)
def test_the_rules_of_other_tools_are_passed_over(check, text):
    status, output, _ = check({"a.rules": text}, "--strict")
    assert (status, output) == (0, "0 patterns checked; 1 file passed over\n0 files: no tests\n")


@pytest.mark.parametrize(
    "text", ["alert tcp any", 'alrt tcp any any -> any any (content:"a"; sid:1;)']
)
def test_a_malformed_signature_is_still_an_error(warned, text):
    assert codes(warned({"a.rules": text})) == ["syntax"]


async def test_the_server_says_nothing_of_other_rules_or_of_generated_code():
    async with start() as editor:
        assert await editor.open(FIREBASE, "file:///a/firestore.rules", "suricata") == []
        for name, has_a_fix in (("a.js", True), ("a.min.js", False)):
            await editor.open(HANGS, f"file:///a/{name}", "javascript")
            actions = await editor.actions(editor.range(0, len(HANGS) - 1))
            assert any("Rewrite" in each.title for each in actions or ()) == has_a_fix


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.min.js", HANGS),
        ("dist/a.js", HANGS),
        ("a.js", "// Code generated by a tool. DO NOT EDIT.\n" + HANGS),
        ("a.js", HANGS + "//# sourceMappingURL=a.js.map\n"),
        ("a.js", "var a=/^(a+)+$/;" + "var b=function(c){return c};" * 40),
        ("a.py", '"""This file was generated by a tool."""\nimport re\nre.compile("(a+)+$")'),
        ("a.py", "'''Generated by a tool.'''\nimport re\nre.compile('(a+)+$')"),
        ("a.js", "'use strict';\n// @generated\n" + HANGS),
    ],
)
def test_generated_files_are_passed_over(check, name, text):
    assert "0 patterns checked; 1 file passed over" in check({name: text})[1]


@pytest.mark.parametrize(
    ("name", "head"),
    [
        ("a.js", "// A code is generated for each login."),
        ("a.js", "// DO NOT MODIFY the order of these rules"),
        ("a.js", "// Skips files marked @generated."),
        ("a.js", "// The ids are\n// generated by the server."),
        ("create-bundle.js", ""),
    ],
)
def test_a_file_that_only_speaks_of_generating_is_checked(warned, name, head):
    assert codes(warned({name: f"{head}\n{HANGS}"})) == ["backtracking"]


def test_a_title_shows_whole_parts_and_a_loss_that_is_likely(warned):
    files = {"a.js": "/^\\s*(.*?)\\s*$/.exec(x);", "b.js": "x.match(/^x[$-_a-z]+$/);"}
    rewrite, narrowed = (each["fix"]["title"] for each in warned(files))
    assert all(part.count("(") == part.count(")") for part in re.findall("`(.*?)`", rewrite))
    assert re.search("no longer matches `[^`]*/", narrowed)


def test_a_generated_file_keeps_its_tests_and_a_long_list_is_not_minified(check, warned):
    assert "1 failed" in check({"a.min.js": HANGS + '// match: "b"\n'})[1]
    words = "|".join(f"word{n}x" for n in range(200))
    found = warned({"a.min.js": "", "b.js": f"export const A = /(?:{words})[A-z]/;"})
    assert codes(found) == ["pitfall"]


def test_a_linked_file_is_reported_once_under_its_own_name(check, tmp_path):
    (tmp_path / "a.js").symlink_to("b.js")
    output = check({"b.js": HANGS})[1]
    assert re.findall(r"^(\S+):1:", output, re.M) == ["b.js"]


@pytest.mark.parametrize(
    "settings",
    [
        {"faxp.toml": 'exclude = ["old/", "*.b.js", "!keep.b.js"]'},
        {"pyproject.toml": '[tool.faxp]\nexclude = ["/old", "[!k]*.b.js"]'},
        {"faxp.toml": 'exclude = ["./old", "é.b.js"]', "old/faxp.toml": "polynomial-degree = 2"},
        {"faxp.toml": 'exclude = ["old", "é.b.js"]', "src/pyproject.toml": "[project]"},
    ],
)
def test_exclude(check, settings):
    files = dict.fromkeys(["old/x/a.js", "src/é.b.js", "src/keep.b.js", "c.js"], HANGS)
    output = check(files | settings, "--exclude", "c.*")[1]
    assert re.findall(r"^(\S+):1:", output, re.M) == ["src/keep.b.js"]
    assert "3 files excluded" in output


def test_the_nearest_settings_hold_and_a_bad_one_is_named(check, warned):
    files = dict.fromkeys(["a.js", "b/a.js"], "x.match(/\\s+$/);")
    files |= {"faxp.toml": "polynomial-degree = 2", "b/faxp.toml": "exclud = []"}
    assert codes(warned(files)) == ["polynomial"]
    status, _, complaints = check({"faxp.toml": "exclude = 1"})
    assert status == 0
    assert "exclude in faxp.toml is not used" in complaints
    assert "unknown setting exclud" in complaints


def test_the_patterns_are_counted_and_the_unchecked_are_listed(check):
    code = "import re\nre.compile('a')\nre.compile(b)\nre.match(r'(?:(\\w+)=\\1)+$', x)\n"
    counts = json.loads(check({"a.py": code}, "--json")[1])["patterns"]
    assert counts == {"checked": 1, "undecided": 1, "skipped": 1}
    skipped, undecided, *summary = check({}, "--verbose")[1].splitlines()
    assert skipped.startswith("a.py:3:1: skipped: the pattern depends on b")
    assert re.match("a.py:4:1: undecided: .*backreference", undecided)
    assert summary == ["1 pattern checked, 1 undecided, 1 skipped", "1 file: no tests"]


FAILING = {"a.faxp": 'date = /^\\d{4}-\\d{2}$/\n  match: "2024-O1"\n  reject: "2024-13"\n'}


def test_a_busy_machine_gives_the_same_output(check, request):
    idle = check(FAILING)
    request.getfixturevalue("busy_machine")
    assert check(FAILING) == idle
    assert "Why" in idle[1]


def test_what_a_limit_cuts_is_said(check, monkeypatch):
    monkeypatch.setattr(budget, "_SECONDS_PER_STEP", 1)
    monkeypatch.setattr(limits, "MAX_REPAIR_STEPS", 1)
    assert "A limit cut short the search for causes and for repairs." in check(FAILING)[1]
    [file] = json.loads(check(FAILING, "--json")[1])["files"]
    assert file["rules"][0]["tests"][0]["cut"] == ["causes", "repairs"]


def test_a_pattern_with_no_words_gets_its_cause_in_a_sentence(check, caplog):
    assert "Why" in check({"a.faxp": 'r = /\\d{3}[a-f]{4}/\n  match: "one two three four"'})[1]
    assert not caplog.records


def test_github_gets_the_cause_and_the_repair(check):
    line = check(FAILING, "--format", "github")[1].splitlines()[0]
    assert re.search("%0AWhy: .*letter O.*%0ARule: ", line)


def test_sarif_doubles_braces_and_describes_its_rules(check):
    files = FAILING | {"a.js": "export const A = /^(a{1,}){1,}$/;"}
    [run] = json.loads(check(files, "--format", "sarif")[1])["runs"]
    texts = [each["message"]["text"] for each in run["results"]]
    assert any("{{1,}}" in text for text in texts)
    assert all(not {"{", "}"} & {*re.sub("{{|}}", "", text)} for text in texts)
    rules = {each["id"]: each for each in run["tool"]["driver"]["rules"]}
    assert rules.keys() == {"backtracking", "test-failed"}
    for rule in rules.values():
        assert all(rule[key]["text"] for key in ("shortDescription", "fullDescription", "help"))
    assert rules["backtracking"]["properties"]["security-severity"] == "7.5"


def test_every_code_has_a_sarif_rule():
    from faxp_ls.cli.sarif import _RULES

    assert _RULES.keys() == set(DiagnosticCode)
