"""The `run:` scripts of GitHub workflows and composite actions, read as shell.

Each script is read alone, in a copy of the file in which all before it is blank. So its offsets are
those of the file, and neither its variables nor its syntax errors reach another step.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError, Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Document, RuleDef, Section
from faxp_ls.document.source_map import MappedText
from faxp_ls.document.workspace import Home
from faxp_ls.formats.comments import A_TEST
from faxp_ls.formats.config.reader import read_config
from faxp_ls.formats.config.tree import Scalar, Table
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.shell_spec import LOCALE_VARIABLES, ShellSpec

_MOST_READ = 200_000_000  # Characters: each script that is read counts with all before it.
_WORTH_READING = re.compile(rf"grep\b|sed\b|=~|#[ \t]*{A_TEST}")
_TEST = re.compile(
    r"""(?m)(?:^|[ \t])#[ \t]*(?i:match|reject)[ \t]*:[ \t]*("(?:\\.|[^"\\\n])*"|'[^'\n]*')"""
)
_EXPRESSION = re.compile(r"\$\{\{(?:[^}\n]|\}(?!\})){0,1000}+\}\}")
_COMMENTS_AFTER = re.compile(r"(?:\s*+#[^\r\n]*+)*+")
_POSIX_SHELL = re.compile(r"(?:\S*/)?(?:env +)?(?:ba|da)?sh(?:\s.*)?")
_BSD = "the job runs on macOS, and only GNU's grep and sed, and glibc, are modelled"


class _Step(NamedTuple):
    script: Scalar
    why_unread: str  # Empty if a POSIX shell runs it.
    is_on_macos: bool
    environment: Mapping[str, str]


def is_a_workflow(path: Path | None) -> bool:
    if path is None:
        return False
    return path.parts[-3:-1] == (".github", "workflows") or path.name in (
        "action.yml",
        "action.yaml",
    )


def read_workflow(lines: Lines, home: Home) -> Document:
    """The file as any YAML is read, with the patterns and the tests of its scripts."""
    from faxp_ls.formats.config.yaml import parse_yaml

    document = read_config(lines, home, "yaml")
    if not _WORTH_READING.search(lines.text):
        return document
    if len(lines.text) > limits.MAX_CONFIG_FILE:
        most = limits.MAX_CONFIG_FILE // 10**6
        raise LimitError(f"the file is larger than the limit of {most} MB, and is not read")
    steps = {s.script.span: s for top in parse_yaml(lines).documents for s in _steps(top)}
    regions = {_with_comments(lines.text, span): step for span, step in steps.items()}
    regions = {span: s for span, s in regions.items() if _WORTH_READING.search(lines.text, *span)}
    if sum(span.end for span in regions) > _MOST_READ:
        raise LimitError("the workflow has too many scripts for its size, and is not read")
    rules, skipped, diagnostics = [*document.rules], [*document.skipped], list[Diagnostic]()
    taken = {test.string.span for test, _ in document.tests}
    for region, step in watched(regions.items()):
        own = _read_script(lines, region, step, home)
        rules += own.rules
        skipped += own.skipped
        diagnostics += (each for each in own.diagnostics if each.span not in taken)
    # To the reader of YAML, a test below a script stands below no pattern.
    taken = {t.string.span for rule in rules for t in rule.tests} | {d.span for d in diagnostics}
    return replace(
        document,
        sections=[Section(REGEX, None, Span(0, 0), sorted(rules, key=lambda rule: rule.span))],
        diagnostics=[each for each in document.diagnostics if each.span not in taken] + diagnostics,
        skipped=skipped,
        comment=("# ", ""),
    )


def _steps(top: Table) -> Iterator[_Step]:
    for job in (*_members(_at(top, "jobs")).values(), _at(top, "runs")):
        runner = " ".join(_texts(_at(job, "runs-on"))).lower()
        is_on_macos = "macos" in runner and "${{" not in runner
        if "${{" in runner:
            runner += " ".join(_texts(_at(job, "strategy"))).lower()
        default = _text(
            _at(job, "defaults", "run", "shell") or _at(top, "defaults", "run", "shell")
        )
        around = _locale(top) | _locale(job)
        for step in watched(_members(_at(job, "steps")).values()):
            if isinstance(script := _at(step, "run"), Scalar):
                shell, why = _text(_at(step, "shell")) or default, ""
                if shell and not _POSIX_SHELL.fullmatch(shell):
                    why = f"the step's shell is {shell}, and faxp reads only bash and sh"
                elif not shell and "windows" in runner:
                    why = "on Windows, a step with no `shell: bash` runs in PowerShell"
                yield _Step(script, why, is_on_macos, around | _locale(step))


def _members(value: Scalar | Table | None) -> dict[str, Scalar | Table | None]:
    return {each.name: each.value for each in value.members} if isinstance(value, Table) else {}


def _at(value: Scalar | Table | None, *keys: str) -> Scalar | Table | None:
    for key in keys:
        value = _members(value).get(key)
    return value


def _text(value: Scalar | Table | None) -> str:
    with suppress(Malformed):
        if isinstance(value, Scalar):
            return MappedText.of(value.read()).text
    return ""


def _texts(value: Scalar | Table | None) -> Iterator[str]:
    """Every string in a value. With aliases, a table may be within itself."""
    pending, seen = [value], set[Table]()
    while pending:
        yield _text(value := pending.pop())
        if isinstance(value, Table) and value not in seen:
            seen.add(value)
            pending += _members(value).values()


def _locale(holder: Scalar | Table | None) -> dict[str, str]:
    settings = _members(_at(holder, "env"))
    return {name: _text(settings[name]) for name in LOCALE_VARIABLES if name in settings}


def _with_comments(text: str, script: Span) -> Span:
    """A script with the comments of the YAML file that follow it."""
    comments = _COMMENTS_AFTER.match(text, script.end)
    return Span(script.start, comments.end() if comments else script.end)


def _read_script(lines: Lines, region: Span, step: _Step, home: Home) -> Document:
    from faxp_ls.formats.source.hosts.reader import host_named, read_host

    text, why = lines.text, step.why_unread
    document = Document([])
    if not why and (code := _code(text, region, step.script)) is not None:
        expressions = {Span(*each.span()): each[0] for each in _EXPRESSION.finditer(text, *region)}
        code = _EXPRESSION.sub(lambda found: _as_a_variable(found[0]), code)
        read = read_host(host_named("shell"), Lines(" " * region.start + code), home)
        every = [*read.rules, *read.skipped]
        for rule in every:
            _adapt(rule, lines, step, expressions)
        rules = [rule for rule in every if rule.spec or rule.is_tested]
        skipped = [rule for rule in every if not (rule.spec or rule.is_tested)]
        section = Section(REGEX, None, Span(0, 0), rules)
        document = Document([section], read.diagnostics, skipped=skipped)
        why = "faxp finds no pattern that it stands directly below"
    known = {test.string.span for test, _ in document.tests} | {
        d.span for d in document.diagnostics
    }
    message = f"this test is not run: {why or 'a script with escapes of YAML is not read'}"
    for found in _TEST.finditer(text, *region):
        if (string := Span(*found.span(1))) not in known:
            document.diagnostics.append(warning(string, DiagnosticCode.UNDECIDED, message))
    return document


def _code(text: str, region: Span, script: Scalar) -> str | None:
    """A region as the shell gets it, with spaces for YAML's own signs; None if it has escapes."""
    try:
        literal = script.read()
    except Malformed:
        return None
    pieces = [" " * len(literal.opener)]
    for part in literal.parts:
        if part.written == part.value:
            pieces.append(part.written)
        elif part.written.isspace() and not part.value.strip():
            pieces.append(part.value.rjust(len(part.written)))
        else:
            return None
    pieces.append(re.sub(r"\S", " ", literal.closer))
    return "".join(pieces) + text[literal.span.end : region.end] + "\n"


def _as_a_variable(expression: str) -> str:
    """A variable of the same length as a `${{ … }}`, whose value is not known either."""
    return "${" + re.sub(r"[^A-Za-z0-9]", "_", expression[2:-1]) + "}"


def _adapt(rule: RuleDef, lines: Lines, step: _Step, expressions: Mapping[Span, str]) -> None:
    """Applies to a rule what the workflow says of its script."""
    for written in expressions.values():
        variable = _as_a_variable(written)
        rule.name = rule.name.replace(variable, written)
        if variable[:20] in rule.flaw or (rule.pattern and variable in rule.pattern.text):
            _leave_undecided(rule, f"the pattern depends on {written}, which GitHub fills in")
    if not (rule.pattern and isinstance(spec := rule.spec, ShellSpec)):
        return
    if any(
        "\n" in lines.text[slice(*at)] for at in rule.pattern.places(Span(0, len(spec.pattern)))
    ):
        _leave_undecided(rule, "the pattern has several lines, whose indentation YAML removes")
        return
    for name in LOCALE_VARIABLES:
        if name in step.environment:
            locale = step.environment[name]
            spec = spec.in_locale(name, None if "${{" in locale else locale)
            if name == "LC_ALL" and locale:  # It overrides the others.
                break
    rule.spec = replace(spec, undecided=(("", _BSD),)) if step.is_on_macos else spec
    # An edit writes a whole literal anew, and must not write the stand-in for an expression.
    segments = (
        each._replace(literal=None) if "${{" in lines.text[slice(*each.span)] else each
        for each in rule.pattern.segments
    )
    rule.pattern = replace(rule.pattern, segments=tuple(segments))


def _leave_undecided(rule: RuleDef, why: str) -> None:
    rule.spec, rule.pattern, rule.flaw, rule.is_computed = None, None, why, True
