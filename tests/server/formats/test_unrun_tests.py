"""Every well-formed test is run, or is reported and counted as undecided."""

# One case is one line.
# ruff: noqa: E501

import pytest

from faxp import limits
from support.hosts import found, read

DEEP = "[" * 1000 + "]" * 1000
UNRUN = [
    ("prom.yml", 'relabel_configs:\n  - source_labels: [job]\n\tregex: a\n    # match: "b"\n'),
    ("deep.yml", f'a: {DEEP}\nb: c\n# match: "b"\n'),
    ("deep.yml", f'a: {DEEP}\nrelabel_configs:\n- regex: a\n  # match: "a"\n'),
    ("a.yml", 'own:\n  regex: a\n  # match: "a"\n'),
    ("a.yml", "own: '^a+$' # match: 'a'\n"),
    ("a.yml", 'own: a\n# reject: "b"\n'),
    ("a.json", '{"own": "a"\n// match: "a"\n}'),
    ("a.toml", 'own = "a"\n# match: "a"\n'),
    ("a.conf", 'own a;\n# match: "a"\n'),
    ("a.py", 'x = 1\n# match: "a" -> 1 = "a"\n'),
    ("a.py", 'import re\nx = re.compile("a"\n# match: "a"\n'),
    ("a.js", '/* match: "a" */ let x = 1\n'),
    ("a.ts", 'let x = /a/\n\n// match: "a"\n'),
    ("a.tsx", 'let x = <p>\n{/* match: "a" */}\n</p>\n'),
    ("a.go", 'package a\nvar x = f(y)\n// match: "a"\n'),
    ("a.rs", 'fn a() {\n    own!(x);\n    // reject: "a"\n}\n'),
    ("A.java", 'class A {\n  int x = 1;\n  // match: "a"\n}\n'),
    ("a.cs", 'class A {\n  int x = 1;\n  // match: "a"\n}\n'),
    ("a.rb", 'x = 1\n# match: "a"\n'),
    ("a.php", '<p>\n<!-- match: "a" -->\n'),
    ("a.sh", 'true\n# match: "a"\n'),
    ("a.html", '<p>a</p>\n<!-- match: "a" -->\n'),
    ("a.vue", '<script>\nlet x = 1\n// match: "a"\n</script>\n'),
    ("a.l", '%%\na {}\n// match: "a"\n'),
    ("a.rules", 'alert tcp any any -> any any (content:"a"; sid:1;)\n\n# match http.uri: "a"\n'),
]
NO_TESTS = [
    ("a.py", '"""Write:\n\n# match: "a"\n"""\n'),
    ("a.py", 'x = 1  # as in # match: "a"\n## match: "a"\n# match: "a" or "b"\n# try: "a"\n'),
    ("a.js", 'let x = `\n// match: "a"\n`\n/*\n// match: "a"\n*/\n'),
    ("a.go", 'package a\nvar x = `\n// match: "a"\n`\n// Match: "a",\n'),
    ("a.rs", '/// match: "a"\nconst A: &str = r#"\n// match: "a"\n"#;\n'),
    ("A.java", 'class A {\n  String x = """\n  // match: "a"\n  """;\n}\n'),
    ("a.cs", 'class A {\n  string x = """\n  // match: "a"\n  """;\n}\n'),
    ("a.rb", 'x = <<~A\n# match: "a"\nA\n=begin\n# match: "a"\n=end\n__END__\n# match: "a"\n'),
    ("a.php", '<?php $x = <<<\'A\'\n# match: "a"\nA;\n?>\n# match: "a"\n'),
    ("a.sh", "cat <<A\n# match: \"a\"\nA\necho '\n# match: \"a\"\n'\n"),
    ("a.html", '<pre>\n# match: "a"\n</pre>\n<script>let x = `\n// match: "a"\n`</script>'),
    ("a.html", '<input pattern="a">\n<script>let x = `\n<!-- match: "a" -->\n`</script>'),
    ("a.toml", "own = '''\n# match: \"a\"\n'''\n"),
    ("a.yml", 'text: |\n  regex: a\n  # match: "a"\n'),
    ("a.yml", 'routes:\n  - kind: Rule\n    # match: "Host(`a`)"\n'),
    ("pick.py", 'def pick(kind):\n    if kind == "*":\n        # Wildcard: take every entry\n        return 1\n'),
    ("glob.js", 'const glob = "*.txt";\n// Wildcard: any text file\n'),
    ("glob.py", 'a = "*.txt"\n# mode: search\n# alphabet: latin\n# match: "a" or "b"\n'),
]  # fmt: skip


@pytest.mark.parametrize(("name", "text"), UNRUN, ids=[name for name, _ in UNRUN])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_test_that_is_not_run_is_undecided(faxp, tmp_path, name, text, ending):
    (tmp_path / name).write_bytes(text.replace("\n", ending).encode("utf-8-sig"))
    status, printed, _ = faxp("check", tmp_path)
    assert status == 1
    assert "0 passed, 1 undecided" in printed
    assert read(name, text).diagnostics or read(name, text).tests  # An editor shows these.


@pytest.mark.parametrize(("name", "text"), NO_TESTS, ids=[name for name, _ in NO_TESTS])
def test_prose_and_strings_hold_no_tests(faxp, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    status, printed, _ = faxp("check", "--strict", tmp_path / name)
    assert (status, printed.splitlines()[-1]) == (0, "1 file: no tests")
    assert not found(read(name, text)) or "<input" in text


def test_a_setting_still_holds_for_a_tested_string(faxp, tmp_path):
    (tmp_path / "a.py").write_text('A = "a+"\n# mode: fullmatch\n# reject: "ab"\n')
    assert faxp("check", tmp_path)[0] == 0


def test_a_file_too_large_to_read_fails_if_it_has_a_test(faxp, tmp_path):
    (tmp_path / "a.go").write_text(" " * limits.MAX_FILE + '\n// match: "a"\n')
    status, _, complaint = faxp("check", tmp_path)
    assert status == 2
    assert "larger than the limit" in complaint
