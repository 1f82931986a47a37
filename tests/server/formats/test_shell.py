"""Shell scripts: options, variables, locales and quoting, against the real bash, grep and sed."""

import json
import os
import subprocess

import pytest

from faxp.budget import Budget
from faxp.errors import Span, UnsupportedError
from faxp_ls.analysis.judging import judge
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.kinds.regex.quoted_patterns import quoting_reason, quoting_repair, quoting_warning
from faxp_ls.render.prose import plain
from support.drivers import tool
from support.hosts import found, read, rewritten


def verdict_on(script, text):
    [case] = read("a.sh", f"{script}\n# match: {json.dumps(text, ensure_ascii=False)}\n").tests
    return judge(case)


def really_matches(script, text):
    environment = {"PATH": os.environ["PATH"], "LANG": "C.UTF-8", "x": text}
    for name, sign in (("grep", b"GNU"), ("sed", b"GNU")):
        if sign not in subprocess.run([tool(name), "--version"], capture_output=True).stdout:
            pytest.skip(f"{name} is not GNU's")
    command = [tool("bash"), "-c", script + '\nprintf %s "$out"']
    done = subprocess.run(command, input=f"{text}\n".encode(), capture_output=True, env=environment)
    assert not done.stderr
    return bool(done.stdout)


DECIDED = [
    ("grep --extended 'a+b'", "aab", True),
    (r"grep --perl '\d'", "1", True),
    ("grep --ign --word abc", "ABC d", True),
    ("grep -y abc", "ABC", True),
    ("grep -i --no-ignore-case abc", "ABC", False),
    ("grep --max 1 --reg=abc", "abc", True),
    ("grep abc 2>/dev/null -i", "ABC", True),
    ("o='-E -i'; grep $o 'a+'", "A", True),
    ("o=''; grep $o 'a+'", "a", False),
    ("g=grep; $g 'a+'", "a", False),
    ("p=a; p=b; grep $p", "a", False),
    ("p=a; if true; then p=b; grep $p; fi", "b", True),
    ("p=a; p=$p'b'; grep $p", "a", False),
    ("p=a; p=b true; grep $p", "a", True),
    ('g() { local p=b; }; f() { local p=a; g; grep "$p"; }; f', "a", True),
    ("LC_ALL=C grep '^[a-z]$'", "B", False),
    ("export LC_ALL=C; LC_ALL=C.UTF-8 grep '^.$'", "é", True),
    ("grep '^.$'; export LC_ALL=C", "é", True),
    ("sed -n 's/a/b/ Ip'", "A", True),
    ("sed -n '/a/ Ip'", "A", True),
    ("sed -n --regexp-ext '/a+/p'", "a", True),
    (r"sed -n '/[\/]/p'", "\\", True),
    (r"sed -n 's/[\/]/b/p'", "\\", True),
    ('grep -E "class .+ {"', "class A {", True),
    ("grep -E 'a{1,x'", "a", False),
    ("grep -w '[0-9]*'", "a-12", True),
    (r"[[ $x =~ ^a$'\t'b$ ]] && echo y", "a\tb", True),
    (r"[[ $x =~ $'\n' ]] && echo y", "n", False),
    ('[[ $x =~ "a.c" && -n $x ]] && echo y', "abc", False),
    ("p='^a+$'; [[ $x =~ \"$p\" ]] && echo y", "a", False),
    (r"out=`grep -E '^a\\.$'`", "a.", True),
    (r"out=`grep -E '^a\$'`", "a", True),
    (r'out=`grep "a\\\\\\\\"`', "a", False),
    (r'out="`grep \"a.c\"`"', "abc", True),
    (r"out=$(grep -E '^a\\.$')", "a.", False),
    ("only() { grep -Eo -- \"$1\"; }\nonly 'a+'", "a", True),
    ("only() { local p=$2; grep -i \"$p\"; }\nonly x 'a+'", "A+", True),
    ("g() { grep -E \"$@\"; }\ng -i 'a+'", "A", True),
]


@pytest.mark.parametrize(("script", "text", "matches"), DECIDED)
def test_a_verdict_follows_options_variables_and_quoting(script, text, matches):
    assert verdict_on(script, text).matches is matches


@pytest.mark.parametrize(("script", "text", "matches"), DECIDED)
def test_the_real_tools_give_these_verdicts(script, text, matches):
    assert really_matches(script, text) is matches


@pytest.mark.parametrize(
    "script",
    ['grep a "$1"', "grep a $file b.txt", 'f=$(mktemp -d); grep a "$f"', 'grep -e a -- "$opts"',
     'grep -A$n -m "$n" --color=$c a', "LANG=en_US.UTF-8 grep '[0-9a]'", 'sed "s/a/$b/g"',
     "alias grep='grep --color=auto'\ngrep a", ". ./lib.sh; p=a; grep $p", "f() { grep $p; }; p=a"],
)  # fmt: skip
def test_what_cannot_change_a_match_leaves_it_decided(script):
    assert verdict_on(script, "a").matches is True


@pytest.mark.parametrize(
    ("script", "text", "cause"),
    [
        ("LC_ALL=C grep '[^[:print:]]' f", "é", "LC_ALL=C"),
        ("export LC_ALL=C\ngrep '^.$' f", "é", "LC_ALL=C"),
        ("env LANG=POSIX sed '/^.$/d'", "é", "LANG=POSIX"),
        ("LC_ALL=C; [[ $x =~ ^.$ ]]", "é", "LC_ALL=C"),
        ("LC_ALL=C grep 'é?'", "a", "LC_ALL=C"),
        ("f() { grep .; }; LC_ALL=C f", "é", "LC_ALL"),
        ("LC_COLLATE=et_EE.UTF-8 grep '[a-z]'", "t", "LC_COLLATE=et_EE"),
        ("LC_ALL=$1 grep -i i", "I", "LC_ALL"),
        ('OPTS=(-E); grep "${OPTS[@]}" -e \'a+b\'', "aab", "OPTS"),
        ("O=$(echo -i)\ngrep $O -e abc f", "ABC", "$O"),
        ("O=$(echo -i)\ngrep abc f $O", "ABC", "$O"),
        ("[ $1 ] && O=-i\ngrep $O -e abc f", "ABC", "$O"),
        ("grep -$1 abc", "ABC", "-$1"),
        ("grep --smart-case abc", "ABC", "--smart-case"),
        ("grep --ex abc", "abc", "--ex"),
        ("grep -E -P a", "a", "only one"),
        ("grep --fixed-string 'a.*'", "ab", "-F"),
        ("fgrep 'a.*'", "ab", "-F"),
        ("sed --pos 's/a/b/'", "a", "--posix"),
        ('sed "s/a/b/$f"', "A", "modifiers"),
        ("sed $O 's/a+/b/'", "a", "$O"),
        ("POSIXLY_CORRECT=1 grep a", "a", "POSIXLY_CORRECT"),
        ("alias grep='grep -i'\ngrep a", "A", "alias"),
        ("[ $x =~ a ]", "a", "[[ … ]]"),
        ("grep -w -- '-*' f", "-B", "empty match"),
        ("f() { grep \"$1\"; grep -E \"$1\"; }\nf 'a+'", "a", "several ways"),
        *(
            (f'P=a\n{change}\ngrep "$P" f', "a", "$P")
            for change in (
                "printf -v P %s b", "read -r P", "mapfile P", "P+=b", "P[0]=b", "unset P",
                "((P++))", "let P=1", "eval P=b", "source lib.sh", "declare -n r=P; r=b",
                "if x; then P=b; fi", "for P in b; do :; done", "f() { P=b; }; f",
            )
        ),
        ('P=a\nwhile x; do grep "$P" f\n# §\nP=b; done', "a", "$P"),
        ('P=a\nf() { grep "$P"\n# §\n}\nP=b; f', "a", "$P"),
        ('declare -u P=a\ngrep "$P" f', "a", "$P"),
        ('grep "$P" f\n# §\nP=a', "a", "$P"),
    ],
)  # fmt: skip
def test_what_is_not_understood_is_undecided(script, text, cause):
    if "§" in script:
        [case] = read("a.sh", script.replace("§", f'match: "{text}"')).tests
    verdict = judge(case) if "§" in script else verdict_on(script, text)
    assert verdict.matches is None
    assert cause in verdict.why_undecided


def test_a_pattern_with_unknown_options_is_not_analysed():
    [rule] = read("a.sh", "grep $1 -e '[A-z]'").rules
    with pytest.raises(UnsupportedError, match="may hold options"):
        rule.spec.compile()


def test_correct_commands_get_no_warning(faxp, tmp_path):
    script = "[[ $x =~ $'\\n' ]]\ngrep --fixed-string 'a[c'\ngrep -E 'a {'\ngrep $1 -e 'a\\('\n"
    (tmp_path / "a.sh").write_text(script)
    assert "warning" not in faxp("check", tmp_path)[1]


def test_a_pattern_that_a_function_passes_on_gets_its_warning(faxp, tmp_path):
    script = 'only() { grep -Eo -- "$1"; }\necho "$r" | only \'ok:[a-zA-z]*\'\n'
    (tmp_path / "a.sh").write_text(script)
    assert "`A-z` is a range" in faxp("check", tmp_path)[1]


def test_a_command_ends_with_its_line():
    script = "a |\n\tsort -n |\n\tsed -n 's/b //p' |\n"
    script += "\tgrep -v '^$'\n\nrc=$?\n[ $rc -eq 1 ] &&\n\techo >&2 x\n"
    assert found(read("a.sh", script)) == "bre search /b /; bre search /^$/"


def test_each_use_has_the_last_of_many_assignments():
    rules = read("a.sh", "".join(f'p=a{n}\ngrep "$p" f\n' for n in range(1500))).rules
    assert [rule.spec.pattern for rule in rules] == [f"a{n}" for n in range(1500)]


@pytest.mark.parametrize("word", ["'x'", '"x"', "x"])
@pytest.mark.parametrize("new", [r"^a\\?$", "a`", r"a\$", r'\."'])
@pytest.mark.parametrize("quote", ["", '"'])
def test_an_edit_within_backticks_gives_bash_the_new_pattern(word, new, quote):
    script = f"out={quote}`grep -E {word}`{quote}"
    [rule] = read("a.sh", script).rules
    edited = rewritten(script, rule.pattern.rewritten([Replacement(Span(0, 1), new)]))
    assert found(read("a.sh", edited)) == f"ere search /{new}/"
    program = f'grep() {{ printf %s "$2"; }}; {edited}; printf %s "$out"'
    assert subprocess.check_output([tool("bash"), "-c", program], text=True) == new


@pytest.mark.parametrize(
    ("script", "title"),
    [("sed 's/^id=[0-9]*$/x/' f", "sed"), ("sed -E /a/d", "sed -E"), ("[[ $x =~ a ]]", "Bash"),
     ('grep -E "class .+ {" f', "grep -E")],
)  # fmt: skip
def test_a_description_names_the_tool(script, title):
    [rule] = read("a.sh", script).rules
    assert kind_of(rule).describe(rule, None, Budget(60)).title == f"{title} regex"


@pytest.mark.parametrize(
    ("word", "fixed"),
    [('".*draft.*"', ".*draft.*"), ("'^(a|b) c$'", r"^(a|b)\ c$"), ('^v"[0-9]+"$', "^v[0-9]+$"),
     ('"$re"', "$re"), (r'"^\w+$"', None)],
)  # fmt: skip
def test_a_quoted_regex_gets_a_warning(word, fixed):
    script = f"re='^a+$'\n[[ $1 =~ {word} ]]"
    [rule] = read("a.sh", script).rules
    warning = quoting_warning(rule)
    assert "as plain text" in warning.message
    edited = warning.fix and rewritten(script, warning.fix.edits)
    assert edited == (fixed and script.replace(word, fixed))


@pytest.mark.parametrize(
    "word", ['"."', '"*"', '"[ERROR]"', '"$"', '"a.txt"', '"(none)"', '" $1 "', '"c++"', '"^"']
)
def test_quoted_text_gets_no_warning(word):
    assert not any(map(quoting_warning, read("a.sh", f"[[ $x =~ {word} ]]").rules))


def test_the_quotes_are_the_cause_of_a_failure_and_removing_them_is_the_repair():
    verdict = verdict_on('[[ "$1" =~ ".*draft.*" ]]', "v2-draft-3")
    assert "as plain text" in plain(quoting_reason(verdict))
    assert [each.text for each in quoting_repair(verdict).replacements] == [".*draft.*"]


def test_a_passing_test_shows_that_the_quotes_are_meant():
    assert quoting_warning(verdict_on('[[ $1 =~ ".*" ]]', "a.*").case.subject) is None


@pytest.mark.parametrize(
    ("flavor", "data", "matching"),
    [("ere", b"pump stopped\r\n", 0), ("bre", b"stopped\rb\nstopped\n", 1),
     ("python", b"pump stopped\r\n", 1)],
)  # fmt: skip
def test_lines_keep_a_carriage_return_that_grep_sees(faxp, tmp_path, flavor, data, matching):
    (tmp_path / "log").write_bytes(data)
    arguments = "--flavor", flavor, "--lines", tmp_path / "log", "stopped$"
    assert json.loads(faxp("explain", "--json", *arguments)[1])["matching"] == matching


def test_check_reports_quotes_with_a_test_and_without(faxp, tmp_path):
    script = 'if [[ "$1" =~ ".*draft.*" ]]\n# §\nthen echo early; fi\n'
    (tmp_path / "a.sh").write_text(script)
    assert "warning: Bash takes a quoted pattern" in faxp("check", tmp_path)[1]
    (tmp_path / "a.sh").write_text(script.replace("§", 'match: "v2-draft-3"'))
    output = faxp("check", tmp_path)[1]
    assert "Why    Bash takes a quoted pattern" in output
    assert "Rule   Remove the quotes" in output


def test_a_variable_named_case_is_a_file_name():
    assert verdict_on('grep -E "^a$" "$case"', "a").matches is True
    assert verdict_on('grep -E "^a$" $ignore_case', "a").matches is None
