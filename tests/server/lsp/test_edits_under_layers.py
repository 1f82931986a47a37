"""Edits under a layer of unescaping that only the reader knows, and edits in `faxp check`."""

import json

import pytest

from faxp_ls.cli.main import main
from support.actions import edited_texts


@pytest.mark.parametrize(
    ("name", "text", "written"),
    [
        (
            "a.conf",
            'location ~ ^/a/[^/]+$ {\n# match: "/a/b"\n# reject: "/a/b\\\\c"\n}\n',
            r"^/a/[^/\\\\]+$",
        ),
        ("a.sh", 'x=`grep -E \'^a$\' f`\n# match: "a"\n# match: "a\\\\"\n', r"'^a\\\\?$'"),
    ],
)
def test_backslashes_are_doubled_for_nginx_and_backticks(name, text, written):
    first_lines = [new.partition("\n")[0] for new in edited_texts(name, text).values()]
    [line] = [each for each in first_lines if "\\" in each]
    assert written in line


def test_a_fix_in_sarif_is_spelt_for_its_template(tmp_path, capsys):
    path = tmp_path / "a.py"
    path.write_text('import re\nre.match(r"^{}(a+){{1,}}b$".format("id"), x)\n')
    main(["check", "--format", "sarif", str(path)])
    [result] = json.loads(capsys.readouterr().out)["runs"][0]["results"]
    [edit] = result["fixes"][0]["artifactChanges"][0]["replacements"]
    assert edit["insertedContent"]["text"] == r'r"^{}(a+)b$"'


def test_check_prints_no_repair_that_changes_another_pattern(tmp_path, capsys):
    path = tmp_path / "a.py"
    code = 'import re\nD = r"\\d"\nA = re.compile("^a" + D + "$")\n# match: "a1"\n# match: "ab"\n'
    path.write_text(code)
    main(["check", str(path)])
    assert "Widen `\\d`" in capsys.readouterr().out
    path.write_text(code + 'B = re.compile("^b" + D + "$")\n')
    main(["check", str(path)])
    assert "Widen `\\d`" not in capsys.readouterr().out


def test_seds_delimiter_gets_no_backslash_within_brackets():
    edited = edited_texts("a.sh", 'sed "s/a[bc]/x/" f\n# match: "a/"\n').values()
    assert 'sed "s/a[bc/]/x/" f\n# match: "a/"\n' in edited


def test_a_mistake_that_the_reader_finds_has_its_fix():
    edited = edited_texts("a.conf", 'location ~ ^/a{2}$ {\n# match: "/aa"\n}\n')
    assert edited["Put the pattern in quotes"].startswith('location ~ "^/a{2}$" {')


def test_a_workflows_script_takes_tests_outside_its_heredocs():
    name, head = ".github/workflows/a.yml", "jobs:\n a:\n  steps:\n  - run: |\n      grep '^a$' "
    added = edited_texts(name, head + "f\n      echo\n")["Add tests for '^a$'"]
    assert added.startswith(head + 'f\n      # match:  "a"\n')
    heredoc = head + "<<E\n      x\n      E\n"
    assert all(new.startswith(heredoc) for new in edited_texts(name, heredoc).values())
