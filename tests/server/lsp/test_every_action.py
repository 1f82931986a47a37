"""Every code action in generated files of every host, judged by the real compiler or parser."""

import html
import json
import random
import re

import pytest

from faxp_ls.analysis.judging import judge
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import find_warnings
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.render.prose import plain, visible
from support.actions import edited_texts, job_for
from support.programs import outputs

# A pattern, a string that it matches, and one that it should. The repairs need braces, `%`,
# backslashes, quotes and a leading `-`, and the new tests need what ends a comment.
BUGS = [
    ("^a[0-9]{2}$", "a12", "a123"),
    ("^a[0-9]$", "a1", "a1%"),
    ("^a[bc]$", "ab", "a{"),
    ("^ab$", "ab", "ab\\"),
    ("^a[bc]$", "ab", "a'"),
    ("^a[bc]$", "ab", 'a"'),
    ("^a[bc]d$", "abd", "a$d"),
    ("^-v", "-v", "a -v"),
    ("^[?]>-->[*]$", "?>-->*", "?>-->**"),
    ("^(a+)+b$", "ab", "abb"),
]

# How a pattern is put in a file, written here apart from faxp's own tables.
SPELLINGS = {
    "RAW": lambda text: text,
    "QUOTED": json.dumps,
    "BRACES": lambda text: text.replace("{", "{{").replace("}", "}}"),
    "PERCENT": lambda text: text.replace("%", "%%"),
    "DOLLARS": lambda text: text.replace("$", "\\$"),
    "ENTITIES": html.escape,
}

_JAVA = (
    "import java.util.regex.Pattern;\nclass UNIT {\n%s\n"
    'static String shown() { return R + "\\037" + S; }\n}\n'
)
_CSHARP = (
    "using System.Text.RegularExpressions;\nclass UNIT {\n%s\n"
    'public static string Shown() { return R + "\\u001f" + S; }\n}\n'
)
_GO = (
    'package main\nimport "regexp"\nfunc UNIT() string {\n%s\nreturn r.String() + "\\x1f" + s\n}\n'
)
_RUST = (
    'use crate::regex::Regex;\npub fn shown() -> String {\n%s\nformat!("{}\\x1f{}", r.0, s)\n}\n'
)
_PYTHON = "import re\n%s\nshow(R.pattern, S)\n"

# The line `TESTS` is where tests can stand, if anywhere.
FILES = {
    "a.py": [
        _PYTHON % 'R, S = re.compile(r"BRACES{}".format("")), "s"\n# TESTS',
        _PYTHON % 'R, S = re.compile(r"PERCENT%s" % ""), "s"\n# TESTS',
        _PYTHON % 'E = ""\nR, S = re.compile(rf"BRACES{E}"), "s"\n# TESTS',
        _PYTHON % 'R, S = re.compile(QUOTED), \\\n    "s"\n# TESTS',
        _PYTHON % "R, S = re.compile(r'RAW'), '''\ns\n'''\n# TESTS",
    ],
    "a.js": [
        "const R = /RAW/, S = `\ns\n`;\n// TESTS\nshow(R.source, S);\n",
        "const E = '';\nconst R = new RegExp(`RAW${E}`);\n// TESTS\nshow(R.source, E);\n",
        "const R = new RegExp(QUOTED), S = 's\\\ns';\n// TESTS\nshow(R.source, S);\n",
    ],
    "a.rb": [
        "r, s = /RAW/, <<~X\n  s\nX\nshow(r.source, s)\n",
        "r = Regexp.new('RAW')\n# TESTS\nshow(r.source, 's')\n",
        "r, s = /RAW/, \\\n  's'\n# TESTS\nshow(r.source, s)\n",
    ],
    "a.php": [
        '<?php namespace Own;\npreg_match("/DOLLARS/", $s = "s");\n// TESTS\necho "t";\n',
        "<?php namespace Own; if (preg_match('/RAW/', $s = 's')): ?>\n<p>x</p>\n<?php endif ?>\n",
        "<?php namespace Own;\npreg_match('/RAW/', $s = <<<X\ns\nX);\n// TESTS\n",
    ],
    "a.sh": [
        "grep -E 'RAW' <<EOF\ns\nEOF\n# TESTS\n",
        'grep -E "DOLLARS" \\\n  file\n# TESTS\n',
        "x=$(grep -E 'RAW' file)\n# TESTS\nprintf %s \"$x\"\n",
        "x=`grep -E 'RAW' file`\n# TESTS\nprintf %s \"$x\"\n",
    ],
    "A.java": [
        _JAVA
        % 'static final Pattern R = Pattern.compile(QUOTED);\n// TESTS\nstatic String S = "s";',
        _JAVA % 'static final Object R = Pattern.compile(QUOTED), S = """\ns\n""";\n// TESTS',
    ],
    "a.cs": [
        _CSHARP % 'static Regex R = new Regex(@"RAW");\n// TESTS\nstatic string S = "s";',
        _CSHARP % 'static object R = new Regex(QUOTED), S = @"\ns\n";\n// TESTS',
    ],
    "a.go": [
        _GO % "r, s := regexp.MustCompile(`RAW`), `\ns\n`\n// TESTS",
        _GO % 'r, s := regexp.MustCompile(QUOTED), "s"\n// TESTS',
    ],
    "a.rs": [
        _RUST % 'let (r, s) = (Regex::new(r"RAW").unwrap(), "\ns\n");\n// TESTS',
        _RUST % 'let (r, s) = (Regex::new(QUOTED).unwrap(), "s\\\ns");\n// TESTS',
    ],
    "a.html": [
        '<input pattern="ENTITIES">\n<!-- TESTS -->\n<p>x</p>\n',
        "<script>\nshow(/RAW/.source)\n// TESTS\n</script>\n<p>x</p>\n",
        "<script>show(/RAW/.source)</script>\n<p>x</p>\n",
    ],
    "a.schema.json": ['{\n "type": "string",\n "pattern": QUOTED\n}\n'],
    "prometheus.yml": [
        "relabel_configs:\n  - regex: 'RAW'\n    # TESTS\n    action: keep\n",
        "relabel_configs:\n  - regex: |+\n      RAW\n\n    action: keep\n",
        'relabel_configs:\n  - {regex: QUOTED, replacement: "a\n     b"}\n',
    ],
    "gitleaks.toml": ["[[rules]]\nregex = '''RAW'''\n# TESTS\nid = 's'\n"],
}
BUGS_FOR_A_FILE = 3


def generated(form, rng):
    """Files of one form: each bug with no tests, and with a failing one if it can stand there."""
    for pattern, good, wanted in rng.sample(BUGS, BUGS_FOR_A_FILE):
        text = re.sub("|".join(SPELLINGS), lambda found, p=pattern: SPELLINGS[found[0]](p), form)
        line = re.search(".*TESTS.*\n", text)
        texts = [text.replace(line[0], "") if line else text]
        if line:
            strings = (json.dumps(each).replace(">", "\\x3e") for each in (good, wanted))
            tests = "".join(line[0].replace("TESTS", f"match: {each}") for each in strings)
            texts.append(text.replace(line[0], tests))
        ending = "\n" if "grep" in form else rng.choice(["\n", "\r\n"])
        yield from (each.replace("\n", ending) for each in texts)


def intended_patterns(name, text):
    """The pattern that each repair and each warning's fix means to leave, by its title."""
    job = job_for(name, text)
    document = job.snapshot.whole_document()
    fixes = (each.fix for each in find_warnings(document, job.silencing(), job.in_spare_time()))
    intended = {visible(fix.title): fix.pattern for fix in fixes if fix}
    for verdict in map(judge, document.tests):
        for repair in repairs_for(verdict, most=10):
            title = plain(kind_of(verdict).repair_title(repair, verdict.query.text))
            intended[title] = repair.pattern
    return intended


def written_tests(name, text):
    [rule] = job_for(name, text).snapshot.whole_document().rules
    return [test for test in rule.tests if not test.is_implicit]


@pytest.mark.parametrize("name", FILES)
def test_every_action_leaves_a_file_that_runs_with_the_intended_pattern(name, tmp_path):
    rng = random.Random(name)
    sources = [text for form in FILES[name] for text in generated(form, rng)]
    edited = [(text, *each) for text in sources for each in edited_texts(name, text).items()]
    texts = [*sources, *(after for _, _, after in edited)]
    printed = dict(zip(texts, outputs(name.rpartition(".")[2], texts, tmp_path), strict=True))
    intended = {text: intended_patterns(name, text) for text in sources}
    for before, title, after in edited:
        pattern, *others = printed[before]
        assert others, before
        wanted = intended[before].get(title, pattern)
        # A flag that the code has no place for goes into the pattern.
        allowed = [wanted, *(f"(?{flag}){wanted}" for flag in re.findall(r"flag `(\w)`", title))]
        assert printed[after][0] in allowed, (title, after)
        assert printed[after][1:] == others, (title, after)
        added = len(written_tests(name, after)) - len(written_tests(name, before))
        assert (added > 0) == title.startswith(("Add tests", "Try a string")), (title, after)
    if not name.endswith(".json"):  # It can hold no test.
        assert any(title.startswith("Add tests") for _, title, _ in edited)
        assert any(title in intended[before] for before, title, _ in edited)
