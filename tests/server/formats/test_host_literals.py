"""Seeded literals of each host, against its own compiler; and grep and sed, against themselves."""

import os
import subprocess
from random import Random

import pytest

from faxp.errors import Span
from faxp_ls.document.literals import Malformed
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.formats.source.hosts.reader import host_named
from support.drivers import dotnet_host, tool
from support.hosts import read

_ESCAPES = r"""\n \t \r \a \b \e \f \v \s \0 \101 \7 \x41 \x4 \u0041 \u00e9 \u{e9} \U0001F600 \\ \" \' \$ \{ \d \/ \# \? \` \) \ud83d\ude00"""  # noqa: E501
PIECES = [*_ESCAPES.split(), *"ab1 é😀$#{}()'\"`%", "\\\n", "\n", "\n  ", "  ", '""', "\t"]
# The forms of each language, a statement that prints one in hex, and the program around those.
LANGUAGES = {
    "go": (
        ['"§"', "`§`"],
        'fmt.Printf("%x\\n", §)',
        'package main\nimport "fmt"\nfunc main() {\n§\n}',
    ),
    "rust": (
        ['"§"', 'r"§"', 'r#"§"#'],
        "p(§);",
        'fn p(s: &str) { for b in s.bytes() { print!("{:02x}", b) } println!() }\n'
        "fn main() {\n§\n}",
    ),
    "java": (
        ['"§"', '"""\n   §"""', '"""\n   §\n  """'],
        "p(§);",
        "class A { static void p(String s) throws Exception { System.out.println(java.util."
        'HexFormat.of().formatHex(s.getBytes("UTF-8"))); }\n'
        "public static void main(String[] a) throws Exception {\n§\n} }",
    ),
    "csharp": (
        ['"§"', '@"§"', '$"§"'],
        "P(§);",
        "class A { static void P(string s) { System.Console.WriteLine(System.BitConverter.ToString("
        'System.Text.Encoding.UTF8.GetBytes(s)).Replace("-", "")); }\nstatic void Main() {\n§\n} }',
    ),
    "ruby": (['"§"', "'§'", "%q(§)", "%Q{§}"], 'puts (§).unpack1("H*")', "§"),
    "php": (
        ['"§"', "'§'", "<<<A\n  §\n  A", "<<<'A'\n§\nA"],
        'echo bin2hex(§), "\\n";',
        "<?php\n§",
    ),
    "shell": (
        ['"§"', "'§'", "$'§'", "a§"],
        "p §",
        'p() { printf %s "$1" | od -An -v -tx1 -w999; [ -n "$1" ] || echo; }\n§',
    ),
}


def output_of(language, program, folder):
    def run(name, *arguments):
        env = os.environ | {"LC_ALL": "C.UTF-8", "GOTOOLCHAIN": "local", "GOPROXY": "off"}
        env["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1"
        command = [tool(name) if isinstance(name, str) else name, *arguments]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    name = "A." + {"rust": "rs", "csharp": "cs"}.get(language, language)
    (folder / name).write_text(program, "utf-8")
    if language == "rust":
        run("rustc", name)
        return run(folder / "A")
    if language == "csharp":
        run("mcs", "-out:driver.dll", name)
        return run(dotnet_host(folder), "driver.dll")
    commands = {"go": ("go", "run"), "ruby": ("ruby3.1",), "shell": ("bash",)}
    return run(*commands.get(language, (language,)), name)


def literals(language, rng):
    """Literals that faxp reads, some of them as a repair would write them."""
    strings = host_named(language).strings
    for _ in range(1500):
        body = "".join(rng.choices(PIECES, k=rng.randint(1, 4)))
        if language == "csharp" and r"\e" in body:
            continue  # Mono's compiler is older than this escape.
        written = rng.choice(LANGUAGES[language][0]).replace("§", body)
        try:
            literal = strings.read(written, 0, len(written))
        except Malformed:
            continue
        if literal.span.end < len(written) or literal.interpolations:
            continue
        value, new = literal.value(is_bytes=False), rng.choice("\\\"'`$#{} \té")
        yield written, value
        for edit in MappedText.of(literal).rewritten([Replacement(Span(0, 0), new)]) or ():
            yield edit.text, new + value


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_literal_has_the_value_that_its_compiler_gives_it(language, tmp_path):
    cases = dict(literals(language, Random(0)))
    cases = list(cases.items())[:900]
    _, statement, around = LANGUAGES[language]
    program = around.replace("§", "\n".join(statement.replace("§", each) for each, _ in cases))
    printed = output_of(language, program, tmp_path).splitlines()
    real = [bytes.fromhex(line).decode(errors="replace") for line in printed]
    assert len(cases) > 400
    assert [(*case, own) for case, own in zip(cases, real, strict=True) if case[1] != own] == []


@pytest.mark.parametrize(
    "command",
    [
        *(f"grep {options} §" for options in ("", "-E", "-iE", "-w", "-xE", "-P", "-wP")),
        *(f"sed -n{e} '/'§'/p'" for e in ("", "E")),
        'read -r x; [[ $x =~ $p ]] && echo "$x"',
    ],
)
def test_a_verdict_is_that_of_the_real_tool(command):
    rng, compared = Random(1), 0
    pieces = [*"ab+?*|.^$", r"\d", r"\+", r"\w", r"\t", "[a-b]", "(a|b)", "a{2}", r"\b", " "]
    texts = ["a", "ab", "A b", "aa", "a+", "d1", "a\tb", "a|b", "t"]
    for _ in range(40):
        pattern = "'" + "".join(rng.choices(pieces, k=rng.randint(1, 3))) + "'"
        script = f"p={pattern}\n" + command.replace("§", pattern)
        [rule] = read("a.sh", script).rules
        try:
            compiled = rule.spec.compile()
        except Exception as error:
            assert type(error).__name__ in ("PatternError", "UnsupportedError")
            continue
        each = f'for t in "$@"; do echo "$t" | {{ {script}; }}; done 2>/dev/null'
        real = subprocess.run(
            [tool("bash"), "-c", each, "", *texts], capture_output=True, text=True
        )
        assert [text for text in texts if compiled.matches(text)] == real.stdout.splitlines(), (
            script
        )
        compared += 1
    assert compared > 15
