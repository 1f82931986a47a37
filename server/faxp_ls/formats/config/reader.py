"""The patterns of a configuration file, with their tests."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from faxp import limits
from faxp.errors import LimitError, Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity, warning
from faxp_ls.document.ignore_patterns import is_excluded
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Document, RuleDef, Section
from faxp_ls.document.pattern_places import PatternPlace, read_places
from faxp_ls.document.project_settings import project_settings
from faxp_ls.document.source_map import MappedText
from faxp_ls.document.workspace import Home
from faxp_ls.formats.comments import CommentTests, read_line_comments
from faxp_ls.formats.config.finding import flags_in, in_lines, search
from faxp_ls.formats.config.json_escapes import bad_escape
from faxp_ls.formats.config.rules import pattern_rule
from faxp_ls.formats.config.tools import as_its_tool_takes_it, parses
from faxp_ls.formats.config.tree import Member, Parsed, Scalar, strings_at
from faxp_ls.formats.config.web_servers import nginx_rules, place_in_sections, read_tests_as_urls
from faxp_ls.formats.languages import LANGUAGES, suffix_of
from faxp_ls.formats.templates import skip_if_templated
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.tool_spec import ToolSpec

_ROOT = Path("/")


def read_config(lines: Lines, home: Home, language: str = "") -> Document:
    """`language` is a key of `LANGUAGES`.

    With none, keys are sought in YAML, which takes JSON too.
    """
    own = project_settings(home).places_of(home.path) if home.path else []
    name, text = home.path.name if home.path else "", lines.text.removeprefix("\ufeff")
    places = [each for each in (*own, *_known_places(home.path, language)) if _may_have(each, text)]
    if not places:
        return Document([], is_guest=True, is_quiet=True)
    if len(lines.text) > limits.MAX_CONFIG_FILE:
        most = limits.MAX_CONFIG_FILE // 10**6
        raise LimitError(f"the file is larger than the limit of {most} MB, and is not read")
    has_keys = any(place.keys for place in places)
    parsed = _parsed(lines, language) if has_keys else Parsed([], [])
    usual = "//" if language == "json" else "#"
    marker = next((place.comment for place in places if place.comment), usual)
    found: dict[int, tuple[RuleDef, Diagnostic | None]] = {}
    for place in places:
        for rule, fault in _rules_at(place, lines, parsed, marker, language, name):
            found.setdefault(_start_of(rule), (rule, fault))
    for rule, fault in nginx_rules(lines.text) if language == "conf" else ():
        if rule.span.start + 1 not in found:  # A project's own table may start within the quotes.
            found.setdefault(_start_of(rule), (rule, fault))
    rules = sorted((rule for rule, _ in found.values()), key=lambda rule: rule.span)
    for rule in rules:
        skip_if_templated(rule)
    # A key that is commented out may read like a test.
    opening = r"//|/\*" if marker == "//" else re.escape(marker)
    comments = CommentTests(lines, opening, reports_strays=bool(rules or own))
    read_line_comments(comments, lines, rules, parsed.strings)
    diagnostics = comments.diagnostics
    for rule, fault in found.values():
        read_tests_as_urls(rule)
        if fault:
            diagnostics.append(fault._replace(severity=Severity.ERROR) if rule.is_tested else fault)
    if unread := _unread_tests(comments, lines, parsed.error):
        diagnostics.append(unread)
    elif parsed.error and "unknown escape" in str(parsed.error) and not re.search(r"\{[{%]", text):
        message = f"{parsed.error}: double the backslash, or use single quotes"
        diagnostics.append(warning(parsed.error.span, DiagnosticCode.SYNTAX, message))
    return Document(
        [Section(REGEX, None, Span(0, 0), [rule for rule in rules if rule.spec or rule.is_tested])],
        diagnostics,
        unread_from=unread.span.start if unread else None,
        skipped=[rule for rule in rules if not (rule.spec or rule.is_tested)],
        is_guest=True,
        is_quiet=True,
        comment=(marker + " ", ""),
    )


def _start_of(rule: RuleDef) -> int:
    return rule.pattern.segments[0].span.start if rule.pattern else rule.span.end


def _rules_at(
    place: PatternPlace, lines: Lines, parsed: Parsed, marker: str, language: str, name: str
) -> Iterator[tuple[RuleDef, Diagnostic | None]]:
    """The rules that one table names, each with the fault that keeps its tool from reading it."""
    if not place.keys:
        rules = list(_line_rules(place, lines, marker))
        if rules and place.tool == "apache":
            place_in_sections(rules, lines.text, is_htaccess=suffix_of(name) == ".htaccess")
        yield from ((rule, None) for rule in rules)
        return
    for member, scalar in strings_at(parsed.documents, place.keys):
        is_json5 = suffix_of(name) == ".json5" or lines.text.startswith("'", scalar.span.start)
        fault = (
            bad_escape(lines.text, scalar.span, is_json5=is_json5) if language == "json" else None
        )
        if fault:
            key = _key_of(member, scalar).span
            span = Span(key.start, scalar.span.end)
            yield RuleDef(REGEX, member.name, span, key, flaw=fault.message), fault
        elif rule := _key_rule(place, member, scalar):
            yield rule, None


def _unread_tests(
    comments: CommentTests, lines: Lines, error: Malformed | None
) -> Diagnostic | None:
    """One diagnostic for all the tests after a file's first error."""
    openings = re.compile(comments.opening).finditer(lines.text, error.span.start) if error else ()
    if not (error and any(found[1] for found in openings)):
        return None
    return warning(error.span, DiagnosticCode.UNDECIDED, f"the tests below are not run, as {error}")


def _known_places(path: Path | None, language: str) -> Iterator[PatternPlace]:
    """faxp's own tables that name a file, or any file of its language."""
    if language:
        suffix = LANGUAGES[language].suffixes.split()[0]
        names = [_ROOT / name for name in (path.name if path else "", f"unnamed{suffix}") if name]
        yield from (p for p in _known() if any(is_excluded(p.files, name) for name in names))


@cache
def _known() -> tuple[PatternPlace, ...]:
    tables = tomllib.loads(Path(__file__).with_name("known.toml").read_text("utf-8"))
    tools = [table.pop("tool", "") for table in tables["patterns"]]
    places = read_places(tables["patterns"], _ROOT)
    return tuple(place._replace(tool=tool) for place, tool in zip(places, tools, strict=True))


def _may_have(place: PatternPlace, text: str) -> bool:
    """Whether a text has all the keys of one of a table's paths, and what the table asks for."""
    paths = (path.split(".") for path in place.keys if not path.startswith("!"))
    named = ([key for key in path if key.strip("~0123456789") and "*" not in key] for path in paths)
    if place.keys and not any(all(key in text for key in keys) for keys in named):
        return False
    return not place.containing or bool(search(place.containing, text))


def _parsed(lines: Lines, language: str) -> Parsed:
    if language == "json":
        from faxp_ls.formats.config.json import parse_json

        return parse_json(lines)
    if language == "toml":
        from faxp_ls.formats.config.toml import parse_toml

        return parse_toml(lines)
    from faxp_ls.formats.config.yaml import parse_yaml

    return parse_yaml(lines)


def _key_of(member: Member, scalar: Scalar) -> Scalar:
    return member.key if member.key and member.key.span <= scalar.span else scalar


def _key_rule(place: PatternPlace, member: Member, scalar: Scalar) -> RuleDef | None:
    key = _key_of(member, scalar)
    try:
        literal = scalar.read()
    except Malformed as error:
        span = Span(key.span.start, scalar.span.end)
        return RuleDef(REGEX, member.name, span, key.span, flaw=str(error), is_computed=True)
    pattern, flags = MappedText.of(literal), ""
    if place.find:
        if not ((found := search(place.find, pattern.text)) and found["pattern"]):
            return None
        pattern, flags = pattern.cut(*found.span("pattern")), flags_in(found)
    # A block ends in a line break, and its tests stand on the next line.
    written = "".join([literal.opener, *(part.written for part in literal.parts), literal.closer])
    rule = _rule(
        place, pattern, flags, Span(key.span.start, literal.span.start + len(written.rstrip()))
    )
    if key is not scalar:
        rule.name, rule.name_span = member.name, key.span
    return rule


def _line_rules(place: PatternPlace, lines: Lines, marker: str) -> Iterator[RuleDef]:
    assert place.find is not None
    for pattern, flags in in_lines(lines, place.find, marker):
        span = pattern.segments[0].span
        last = line = lines.locate(span.start)[0]
        while last + 1 < len(lines) and lines.text.endswith("\\", *lines[last]):
            last += 1  # No comment can stand within a directive that goes on.
        yield _rule(
            place, pattern, flags, span._replace(end=lines[last].end) if last > line else span
        )


def _rule(place: PatternPlace, pattern: MappedText, flags: str, span: Span) -> RuleDef:
    letters = place.flags.replace("?", "") + flags
    spec = ToolSpec(
        pattern.text, letters, flavor=place.flavor, mode=place.mode, refused=place.refused
    )
    if "?" in place.flags and not parses(spec):
        spec = replace(spec, flags=re.sub(r".\?", "", place.flags) + flags)
    return pattern_rule(pattern, as_its_tool_takes_it(spec, place.tool), span)
