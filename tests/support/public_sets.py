"""The patterns and strings of the engines' own test files. The real engines give the verdicts."""

import ast
import re
import tomllib
import warnings


def re2(folder):
    texts, is_pattern = [], False
    for line in (folder / "re2-search.txt").read_text("utf-8").splitlines():
        if line in ("strings", "regexps"):
            is_pattern = line == "regexps"
            texts = texts if is_pattern else []
        elif line.startswith('"') and not re.search(r"(?<!\\)(?:\\\\)*\\x[89a-f]", line):
            value = ast.literal_eval(line)
            if is_pattern:
                yield from ((value, "", text) for text in texts)
            else:
                texts.append(value)


def rust(folder):
    for path in sorted((folder / "testdata").rglob("*.toml")):
        for case in tomllib.loads(path.read_text("utf-8"))["test"]:
            # The others are for the crate's bytes and sets.
            if (
                isinstance(case["regex"], str)
                and case.get("unicode", True)
                and case.get("utf8", True)
            ):
                yield case["regex"], "i" * case.get("case-insensitive", False), case["haystack"]


def java(folder):
    lines = (folder / "TestCases.txt").read_text("utf-8").splitlines()
    lines = [line for line in lines if line and not line.startswith("//")]
    for pattern, text in zip(lines[::3], lines[1::3], strict=True):
        text = re.sub(r"\\u(\w{4})", lambda code: chr(int(code[1], 16)), text.replace(r"\n", "\n"))
        quoted = re.fullmatch(r"'(.*)'([im]?)", pattern)
        yield (quoted[1], quoted[2], text) if quoted else (pattern, "", text)


def dotnet(folder):
    literal = r'(@"(?:[^"]|"")*"|"(?:\\.|[^"\\])*")'
    row = re.compile(rf"new object\[\] {{ (?:\w+, )?{literal}, {literal}, ([\w.| ]*)")
    options = {"IgnoreCase": "i", "Multiline": "m", "ExplicitCapture": "n", "Singleline": "s"}
    options["IgnorePatternWhitespace"] = "x"

    def value(written):
        return written[2:-1].replace('""', '"') if written[0] == "@" else _evaluated(written)

    for name in ("Regex.Match.Tests.cs", "Regex.Groups.Tests.cs"):
        for pattern, text, named in row.findall((folder / name).read_text("utf-8")):
            if "RightToLeft" not in named and "ECMAScript" not in named:
                flags = "".join(letter for option, letter in options.items() if option in named)
                yield value(pattern), flags, value(text)


def ruby(folder):
    literal = r'("(?:\\.|[^"\\])*")'
    source = (folder / "testpy.py").read_text("utf-8")
    for row in re.findall(rf"(?m)^ +(?:x2|x3|n)\({literal}, {literal}(?!.*(?:syn|opt)=)", source):
        yield _evaluated(row[0]), "", _evaluated(row[1])


def ere(folder):
    yield from _spencer(folder, basic=False)
    yield from _grep(folder / "ere.tests")
    yield from _grep(folder / "spencer1.tests")


def bre(folder):
    yield from _spencer(folder, basic=True)
    yield from _grep(folder / "bre.tests")


def _spencer(folder, *, basic):
    for line in (folder / "rxspencer-tests").read_text("latin-1").splitlines():
        fields = re.split("\t+", line)
        is_case = line[:1] != "#" and fields[2:] and "Z" not in line
        if is_case and ("&" in fields[1] or ("b" in fields[1]) == basic):
            signs = str.maketrans("NST", "\n \t")
            pattern, text = (each.replace('""', "").translate(signs) for each in fields[:3:2])
            yield pattern, "i" * ("i" in fields[1]), text


def _grep(path):
    for fields in (line.split("@") for line in path.read_text("latin-1").splitlines()):
        if fields[0].isdigit():
            yield fields[1], "", fields[2]


def _evaluated(literal):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.literal_eval(literal)


SETS = {"re2": re2, "go": re2, "rust": rust, "java": java, "dotnet": dotnet, "ruby": ruby}
SETS |= {"ere": ere, "bre": bre}
