"""An edit is offered only in a spelling, and at a place, that leaves the file whole."""

import pytest

from faxp.errors import Span
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import find_warnings
from faxp_ls.document.source_map import Replacement
from faxp_ls.formats.editing import edit_checker
from support.actions import edited_texts, job_for
from support.editor import start

JAVA = "import java.util.regex.Pattern;\nclass A {\nstatic final Pattern R = Pattern.compile(%s);\n"


def after(name, text, title):
    """The text after the action whose title starts so; None if there is none."""
    return next(
        (new for own, new in edited_texts(name, text).items() if own.startswith(title)), None
    )


def warnings_in(name, text):
    job = job_for(name, text)
    return find_warnings(job.snapshot.whole_document(), job.silencing(), job.in_spare_time())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.php", '<?php\npreg_match("/^[a-z]+\\$/", $s);\n'),
        ("a.php", '<?php\npreg_match("/(?:^a\\$|^b\\$)/i", $s);\n'),
        ("a.php", '<?php\npreg_match("/^a\\$\\n^b/m", $s);\n'),
        ("a.php", "<?php\npreg_match(<<<X\n/^a\\$/\nX, $s);\n"),
        ("a.sh", '#!/bin/sh\necho "a,b," | sed "s/,\\$//"\n'),
        ("a.sh", 'grep "^abc\\$" f\n'),
        ("a.sh", 'grep "a\\$\\|b" f\n'),
        ("a.sh", "grep -E ^\\(a\\|b\\)\\*c\\$ f\n"),
        ("a.js", "var R = new RegExp(`^abc\\$`);\n"),
    ],
)
def test_an_escape_that_the_host_needs_gets_no_warning(name, text):
    assert job_for(name, text).snapshot.whole_document().rules
    assert warnings_in(name, text) == []


@pytest.mark.parametrize(
    ("name", "text", "fixed"),
    [
        ("a.js", r"var R = new RegExp(`^\d+\${a}`);", r"`^\\d+\\\${a}`"),
        ("a.js", r'var R = new RegExp("^\d+\.$");', r'"^\\d+\\.$"'),
        ("a.php", r'<?php preg_match("/^\$[0-9]+\$/", $s);', r'"/^\\\$[0-9]+\$/"'),
        ("a.sh", r'grep -E "^\$HOME" f', r'"^\\\$HOME"'),
        ("a.sh", r"grep a\.b f", r"a\\.b"),
    ],
)
def test_doubling_backslashes_starts_no_interpolation(name, text, fixed):
    assert fixed in after(name, text, "Double the backslashes")


def test_a_raw_string_may_keep_escapes_that_mean_the_same():
    text = 'import re\nR = re.compile("\\ba\\t\\"")\n'
    assert 'r"\\ba\\t\\""' in after("a.py", text, "Make it a raw string")


@pytest.mark.parametrize(
    ("written", "tests", "repaired"),
    [
        (r'r"^{}-\d$".format("id")', ["id-1", "id-12"], r'r"^{}-\d{{1,2}}$"'),
        (r'r"^{}-\d{{2}}$".format("id")', ["id-12", "id-123"], r'r"^{}-\d{{2,3}}$"'),
        (r'r"^{}-\d{{2}}$".format("id")', ["id-12", "id-12x"], r'r"^{}-\d{{2}}x?$"'),
        (r'r"^%s-\d$" % "id"', ["id-1", "id-1%"], r'r"^%s-\d%%?$"'),
    ],
)
def test_a_repair_is_spelt_for_its_template(written, tests, repaired):
    text = f"import re\nR = re.compile({written})\n" + "".join(f'# match: "{t}"\n' for t in tests)
    assert any(repaired in new for new in edited_texts("a.py", text).values())


def test_a_pattern_that_would_be_an_option_follows_dash_e():
    text = 'grep \'^-v\' f\n# match: "-v"\n# match: "a -v"\n'
    assert after("a.sh", text, "Remove `^`").startswith("grep -e '-v' f\n")


def test_a_constant_that_another_pattern_shares_is_left_alone():
    text = (
        'import re\nD = r"\\d"\nA = re.compile("^a" + D + "$")\n# match: "a1"\n# match: "a12"\n'
        'B = re.compile("^b" + D + "$")\n'
    )
    edited = edited_texts("a.py", text).values()
    assert edited
    assert all('D = r"\\d"\n' in new for new in edited)


def test_a_pattern_that_is_built_from_the_repaired_one_follows_it():
    text = 'import re\nD = r"^a\\d$"\n# match: "a1"\n# match: "a12"\nB = re.compile(D + "|b")\n'
    assert any('D = r"^a\\d+$"' in new for new in edited_texts("a.py", text).values())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("s.schema.json", '{\n "type": "string",\n "pattern": "^a$"\n}\n'),
        ("a.php", "<?php if (preg_match('/^a$/', $s)): ?>\n<p>x</p>\n<?php endif ?>\n"),
        ("a.php", "<?php preg_match('/^a$/', $s); // a ?>\n"),
        ("a.html", "<script>var R=/^a$/</script>\n<p>x</p>\n"),
        ("a.html", '<pre><input pattern="a">\nx</pre>\n'),
        ("a.html", '<input pattern="a"><a\nhref="x">x</a>\n'),
        ("a.rb", 'S = <<~X.gsub(/^a$/, "")\n  x\nX\n'),
        ("prom.yml", "relabel_configs:\n  - regex: |+\n      ab\n\n    action: keep\n"),
        ("a.js", "f(/^a$/, /^b$/);\n"),
    ],
)
def test_no_test_is_added_where_no_comment_can_stand(name, text):
    assert job_for(name, text).snapshot.whole_document().rules
    assert edited_texts(name, text) == {}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.sh", "grep -E '^a$' <<EOF\n$1\nEOF\n"),
        ("a.sh", "grep -E '^a$' \\\n  file\n"),
        ("a.jsx", 'const x = <div>\n{s.replace(/^a$/, "")}\ntext</div>;\n'),
        ("a.jsx", 'const x = <div>\n{s.replace(/^a$/, "")}\n</div>;\n'),
        ("a.go", 'package m\nimport "regexp"\nvar R, S = regexp.MustCompile(`^a$`), `\nx\n`\n'),
        ("a.py", 'import re\nR = re.compile("^a$") or \\\n    None\n'),
        ("a.php", "<p>?</p><?php $s = '?>';\npreg_match('/^a$/', $s);\n"),
    ],
)
def test_tests_go_under_the_end_of_the_statement(name, text):
    added = after(name, text, "Add tests")
    assert added.startswith(text)
    assert 'match:  "a"' in added.removeprefix(text)


@pytest.mark.parametrize(("name", "head"), [("a.schema.json", "// Ours.\n"), ("a.jsonc", "")])
def test_json_with_comments_takes_tests(name, head):
    text = head + '{\n "$schema": "http://json-schema.org/schema",\n "pattern": "^a$"\n}\n'
    assert '// match:  "a"' in after(name, text, "Add tests")


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("A.java", JAVA % r'"^[\\x{E0020}-\\x{E007F}]+$"' + "}\n", r'// match:  "\x{e0020}"'),
        ("a.html", "<script>\nvar R=/^<\\/script>$/\n</script>\n", r'match:  "\x3c/script\x3e"'),
        ("a.html", '<input pattern="a-->">\n', r'<!-- match:  "a--\x3e" -->'),
        ("a.php", "<?php\npreg_match('/^[?]>$/', $s);\n", r'// match:  "?\x3e"'),
    ],
)
def test_a_new_test_cannot_end_its_comment(name, text, line):
    added = after(name, text, "Add tests")
    assert line in added
    assert all(judge(case).ok for case in job_for(name, added).snapshot.whole_document().tests)


def test_a_fixed_string_cannot_end_its_comment():
    text = 'const R = /^a\\*\\/$/;\n/* match: "a*" */\n'
    assert '/* match: "a*\\x2f" */' in after("a.js", text, "Make it match")


def test_an_edit_that_changes_another_string_is_refused():
    text = 'x = "a" + "b"\ny = "c"\n'
    checker = job_for("a.py", text).snapshot.checker_at(0)
    assert checker.of_syntax([Replacement(Span(4, 7), '"z"')])
    assert checker.of_syntax([Replacement(Span(4, 7), '"z" #')]) is None
    assert checker.of_syntax([Replacement(Span(4, 7), '"z')]) is None


def test_past_its_limit_a_checker_offers_nothing_and_says_so():
    file = job_for("a.py", 'import re\nR = re.compile("^(a+)+b$")\n# match: "abb"\n').snapshot
    document, limited = file.whole_document(), []
    checker = edit_checker(file.format, file.lines, file.chunks[0], file.home, document, 1)
    verdict = judge(document.tests[0])
    assert len(repairs_for(verdict, on_limit=lambda: limited.append(1), checker=checker)) == 1
    assert limited
    [slow] = warnings_in("a.py", file.lines.text)
    assert slow.fix
    assert checker.with_its_fix_checked(slow) == slow._replace(fix=None)


async def test_the_panel_checks_its_repairs_and_keep():
    async def tried(editor, marked, text):
        place = editor.range(*[editor.find(marked)] * 2)
        document = {"uri": editor.document.uri}
        found = await editor.ask("faxp/try", textDocument=document, range=place, text=text)
        return found["lines"][0]

    async with start() as editor:
        await editor.open('{"type": "string",\n"pattern": "^a$"}', "file:///a.schema.json", "json")
        assert "keep" not in await tried(editor, "^$0a", "a")
        code = 'import re\nre.match(r"^{}-\\d$".format("id"), x)\n'
        await editor.open(code, "file:///a.py", "python")
        line = await tried(editor, "$0-", "id-12")
        assert line["keep"]["match"][0]["newText"] == '\n# match:  "id-12"'
        written = [each["edits"][0]["newText"] for each in line["repairs"]]
        assert 'r"^{}-\\d{{1,2}}$"' in written
