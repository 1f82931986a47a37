"""The versions that a project declares, the verdicts that follow, and the hosts' own syntax."""

import shutil
import subprocess

import pytest

from faxp.budget import UNLIMITED
from faxp_ls.analysis.judging import judge
from faxp_ls.document.engine_versions import oldest_declared
from faxp_ls.document.project_settings import project_settings
from faxp_ls.document.workspace import Home
from faxp_ls.kinds.regex.kind import REGEX
from support.hosts import found, read, rewritten


@pytest.fixture
def project(tmp_path):
    (tmp_path / ".git").mkdir()
    return tmp_path


def warnings(document):
    return [w for rule in document.rules for w in REGEX.warnings(rule, document, UNLIMITED, 3)]


def verdicts(document):
    return [judge(case).matches for case in document.tests]


@pytest.mark.parametrize(
    ("name", "text", "language", "version"),
    [
        (".ruby-version", "\ufeffruby-3.2.2\r\n", "ruby", (3, 2, 2)),
        (".ruby-version", "jruby-9.4.0\n", "ruby", None),
        ("Gemfile", "# ruby '2.0'\r\nruby '~> 3.3', '< 4'\r\ngem 'a', '9'", "ruby", (3, 3)),
        ("Gemfile", "ruby file: '.ruby-version'\n", "ruby", None),
        ("a.gemspec", "s.required_ruby_version = Gem::Requirement.new('>= 3')", "ruby", (3, 0)),
        ("a.gemspec", 's.required_ruby_version = ["< 4", ">= 2.7.0"]', "ruby", (2, 7, 0)),
        (".tool-versions", "nodejs 20\nruby 3.4.1 3.3.0 # 2.0\n", "ruby", (3, 3, 0)),
        (".tool-versions", "java temurin-21.0.2+13\n", "java", (21, 0, 2)),
        ("composer.json", '{"require": {"php": "^8.1 || ^7.4"}}', "php", (7, 4)),
        ("composer.json", '{"require": {"php": "8.1.* - 8.3"}}', "php", (8, 1)),
        ("composer.json", '{"require": {"php": "<8"}}', "php", None),
        ("composer.json", '{"config": {"platform": {"php": "8.4.1"}}}', "php", (8, 4, 1)),
        ("composer.json", '{"require": ["php"', "php", None),
        ("faxp.toml", '[versions]\nphp = "8.4"', "php", (8, 4)),
    ],
)
def test_declarations(project, name, text, language, version):
    (project / name).write_bytes(text.encode())
    assert oldest_declared(Home(project / "lib" / "a"), language) == version


def test_the_setting_comes_first_and_a_change_is_noticed(project):
    (project / ".ruby-version").write_text("3.3.0")
    (project / "a.gemspec").write_text("s.required_ruby_version = '>= 3.0'")
    home = Home(project / "a.rb")
    assert oldest_declared(home, "ruby") == (3, 0)
    (project / "faxp.toml").write_text("versions.ruby = '3.4'")
    assert not home.is_current()
    assert read("a.rb", "/a/", project).rules[0].in_code.oldest_version == (3, 4)


def test_a_declaration_outside_the_repository_does_not_count(tmp_path):
    (tmp_path / ".ruby-version").write_text("3.3.0")
    (tmp_path / "app" / ".git").mkdir(parents=True)
    assert oldest_declared(Home(tmp_path / "app" / "a.rb"), "ruby") is None


@pytest.mark.parametrize("setting", ["versions = 3", "versions.go = '1'", "versions.ruby = 3.10"])
def test_a_malformed_setting_is_named(project, setting):
    (project / "faxp.toml").write_text(setting)
    assert "versions in faxp.toml" in project_settings(Home(project / "a")).fault_of("versions")


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (r"/^[\p{Lu}\d]+$/ui", "abc"),
        (r"/^\p{Lu}$/iu", "a"),
        (r"/^\w+$/u", r"cafe\u0301"),
        (r"/^\w+$/u", "नमस्ते"),
        (r"/^[[:xdigit:]]$/u", r"\uff21"),
        (r"/\p{Latin}/u", "·"),
    ],
)
@pytest.mark.parametrize(
    ("declared", "matches", "note"),
    [(None, True, "PCRE2 10.42"), ("^8.2", False, "In PHP 8.5"), (">=8.5", True, None)],
)
def test_php_by_version(project, pattern, text, declared, matches, note):
    if declared:
        (project / "composer.json").write_text(f'{{"require": {{"php": "{declared}"}}}}')
    document = read("a.php", f"<?php\npreg_match('{pattern}', $s);\n// reject: \"{text}\"", project)
    assert verdicts(document) == [matches]
    told = [(each.severity, note in each.message) for each in warnings(document)]
    assert told == ([("note", True)] if note else [])


JAVA = (
    "class A { boolean f(String s) {\n"
    ' return Pattern.compile("\\\\bcafé\\\\b").matcher(s).find();\n // match: "un café noir"\n} }'
)
RUBY = 'C = /\\A[[:word:]]\\z/\n# match: "\\u200d"\n'
COUNT = "<?php\npreg_match('/a{,2}b/', $s);\n// match: \"b\""


@pytest.mark.parametrize(
    ("name", "text", "setting", "matches", "note"),
    [
        ("A.java", JAVA, "", True, "In Java 25 the pattern does not match"),
        ("A.java", JAVA, "java = 21", False, None),
        ("a.rb", RUBY, "", False, "In Ruby 4.0 the pattern matches"),
        ("a.rb", RUBY, "ruby = '3.4.4'", False, "that of Ruby 3.4.4"),
        ("a.rb", RUBY, "ruby = '4.0'", True, None),
        ("a.rb", 'R = /[[:print:]]/\n# reject: "\\u2028"\n', "", False, None),
        ("a.sh", "grep -P 'a{,2}b' f\n# reject: \"b\"\n", "", True, "PCRE2 10.42"),
        ("a.php", COUNT, "", None, None),
        ("a.php", COUNT, "php = '8.3'", False, "In PHP 8.5 the pattern matches"),
        ("a.php", COUNT, "php = '8.4'", True, None),
    ],
)
def test_verdicts_and_notes(project, name, text, setting, matches, note):
    (project / "faxp.toml").write_text(f"[versions]\n{setting}")
    document = read(name, text, project)
    assert verdicts(document) == [matches]
    notes = [each.message for each in warnings(document) if each.severity == "note"]
    assert [note in each for each in notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("name", "text", "too_old"),
    [
        ("a.php", "<?php\npreg_match('/(?<=a|b{1,3})c/', $s);\n// match: \"bc\"", "php = '8.2'"),
        ("A.java", 'Object p = Pattern.compile("\\\\p{IsEmoji}");\n// match: "©"', "java = 17"),
        ("a.js", 'const a = /^(?i:abc)d$/;\n// match: "ABCd"', ""),
        ("a.js", 'const b = /(?<y>\\d{4})-\\d\\d|\\d\\d-(?<y>\\d{4})/;\n// match: "12-2024"', ""),
    ],
)
def test_the_syntax_of_a_current_release_is_never_an_error(project, name, text, too_old):
    document = read(name, text, project)
    assert (verdicts(document), warnings(document)) == ([True], [])
    if too_old:
        (project / "faxp.toml").write_text(f"[versions]\n{too_old}")
        document = read(name, text, project)
        assert verdicts(document) == [True]
        assert [(w.code, w.severity) for w in warnings(document)] == [("syntax", "warning")]


@pytest.mark.parametrize(
    "variable",
    ["$!", "$1", "$0", "$-w", "$~", "$&", "$'", "$$", "$@", "$.", "$x", "@x", "@@x", "@€"],
)
def test_ruby_interpolates_a_variable_without_braces(variable):
    assert found(read("a.rb", f"R = /\\A[@#{variable}]\\z/\n")) == "skipped"
    assert found(read("a.rb", f'R = Regexp.new("a#{variable} ")\n')) == "skipped"


@pytest.mark.parametrize("pattern", ["[#$%]", "[#@!]", "[#@1]", "[#@@]", "[#$-]", r"[\#$!]"])
def test_ruby_takes_other_signs_as_text(pattern):
    assert verdicts(read("a.rb", f'R = /{pattern}/\n# match: "#"\n')) == [True]


def test_an_instance_variable_without_braces_has_its_value():
    text = "class A\n  def initialize\n    @x = 'b'\n    @r = /a#@x/\n  end\nend\n"
    assert found(read("a.rb", text)) == "ruby search /ab/"


PHP_FIXES = [
    ('"^[a-z]+[0-9]$"', '"/^[a-z]+[0-9]$/"'),
    ("'abc'", "'/abc/'"),
    ("'^[^a]+$'", "'/^[^a]+$/'"),
    ("'[a-z]+'", "'/[a-z]+/'"),
    ("'(a|b)c'", "'/(a|b)c/'"),
    (r"'\d+/\d+'", r"'#\d+/\d+#'"),
    ("'^a' . 'b$'", "'/^a' . 'b$/'"),
    ("'/abc/g'", "'/abc/'"),
    ("'{abc}gi'", "'{abc}i'"),
    ("'/abc/iy'", "'/abc/i'"),
    ("'/abc'", "'/abc/'"),
    ("'/<b>.*</b>/i'", r"'/<b>.*<\/b>/i'"),
]


def php_with(argument):
    return f"<?php\nvar_export(preg_match({argument}, $argv[0]));\n"


@pytest.mark.parametrize(
    ("written", "fixed"), [*PHP_FIXES, ("'/a/e'", None), ("'a('", None), ("''", None)]
)
def test_php_refuses_a_pattern(written, fixed):
    text = php_with(written)
    document = read("a.php", text)
    (warning,) = warnings(document)
    assert (warning.code, warning.severity) == ("syntax", "warning")
    assert (warning.fix and rewritten(text, warning.fix.edits)) == (fixed and php_with(fixed))
    assert "PHP refuses" in str(REGEX.describe(document.rules[0], None, UNLIMITED).rows)
    if fixed:
        assert read("a.php", php_with(fixed)).rules[0].spec.pattern == warning.fix.pattern


@pytest.mark.skipif(not shutil.which("php"), reason="PHP is not installed")
@pytest.mark.parametrize(("written", "fixed"), PHP_FIXES)
def test_the_installed_php_takes_only_the_fixed_pattern(written, fixed):
    def is_refused(argument):
        code = f"exit(@preg_match({argument}, '') === false ? 1 : 0);"
        return subprocess.run(["php", "-r", code], check=False).returncode

    assert (is_refused(written), is_refused(fixed)) == (1, 0)


@pytest.mark.parametrize(
    "code",
    [
        "route('^abc$');",
        "preg_match('/k/ir', $s);",
        "preg_match('(abc)i', $s);",
        "class A { const P = ''; function f($s) { return preg_match(self::P, $s); } }",
    ],
)
def test_php_patterns_that_get_no_warning(project, code):
    (project / "faxp.toml").write_text("pattern-functions = ['route']")
    document = read("a.php", f"<?php {code}", project)
    assert found(document)
    assert warnings(document) == []
