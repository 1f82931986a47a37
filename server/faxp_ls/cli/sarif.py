"""Diagnostics as a SARIF 2.1.0 log, with the descriptions of rules that GitHub asks for."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from faxp_ls import VERSION
from faxp_ls.cli.annotations import Located, Region
from faxp_ls.document.diagnostic import WARNING_CODES, DiagnosticCode

_BRACES = str.maketrans({"{": "{{", "}": "}}"})  # A single one would open a placeholder.


class _Rule(NamedTuple):
    title: str
    description: str
    advice: str
    security: float = 0  # On the scale of CVSS. With 0, GitHub takes it for no security alert.
    weakness: str = ""


_RULES = {
    DiagnosticCode.TEST_FAILED: _Rule(
        "A test of a rule fails",
        "A test's string does not get the verdict or the groups that the test states.",
        "Apply the repair in the message, or change the test if the rule is right.",
    ),
    DiagnosticCode.UNDECIDED: _Rule(
        "A test is undecided",
        "The rule or the string has something that faxp does not model, so it gives no verdict.",
        "Rewrite the part that the message names, or test this string with the real engine.",
    ),
    DiagnosticCode.SYNTAX: _Rule(
        "Invalid syntax",
        "The engine would refuse this pattern or rule, or a test or a setting is malformed.",
        "Correct the place that the message points at.",
    ),
    DiagnosticCode.ALPHABET: _Rule(
        "A character outside the alphabet",
        "A test's string has a character that the stated alphabet lacks.",
        "Widen the alphabet, or change the string.",
    ),
    DiagnosticCode.UNSUPPORTED: _Rule(
        "A construct that is not modelled",
        "faxp does not model this construct exactly, so tests that need it are undecided.",
        "Rewrite the construct, or test this rule with the real engine.",
    ),
    DiagnosticCode.LIMIT: _Rule(
        "A limit was reached",
        "A file, a pattern or a string is larger than faxp takes.",
        "Split it, or exclude the file.",
    ),
    DiagnosticCode.NEVER_MATCHES: _Rule(
        "A rule that never matches",
        "No string matches this rule, because some of its parts cannot hold together.",
        "Change or remove one of the parts that the message names.",
    ),
    DiagnosticCode.SHADOWED: _Rule(
        "A lexer rule that never wins",
        "Earlier rules take every string that this rule matches.",
        "Move the rule above those that hide it, or remove it.",
    ),
    DiagnosticCode.BACKTRACKING: _Rule(
        "Exponential backtracking",
        "The engine takes exponential time on some strings, so a short input can hang it.",
        "Rewrite the repeat so that it can read each text in only one way.",
        7.5,
        "cwe-1333",
    ),
    DiagnosticCode.POLYNOMIAL: _Rule(
        "Polynomial backtracking",
        "The engine's time grows as a power of the length, so a long input keeps it busy.",
        "Keep neighbouring repeats from reading the same characters, or limit the input's length.",
        5.3,
        "cwe-1333",
    ),
    DiagnosticCode.DEAD_BRANCH: _Rule(
        "A branch that is never taken",
        "No match takes this branch, mostly because an earlier one takes its text.",
        "Move the branch before the one that hides it, or remove it.",
    ),
    DiagnosticCode.PITFALL: _Rule(
        "A known slip",
        "The pattern or its call does not say what it seems to, as with A-z or a bare dot.",
        "Apply the fix in the message, after a look at the strings that it loses and gains.",
        3.7,
        "cwe-185",
    ),
    DiagnosticCode.SLOW_TEST: _Rule(
        "A slow test string",
        "The real engine would take more than about a second on this test's string.",
        "Mend the pattern's backtracking.",
    ),
    DiagnosticCode.INTERNAL: _Rule(
        "An internal error",
        "faxp failed on this input, and so gives no result for it.",
        "Report the input and the message to faxp's maintainers.",
    ),
    DiagnosticCode.UNREADABLE: _Rule(
        "A file that cannot be read",
        "The file is missing, too large, or not in an encoding that faxp reads.",
        "Save it as UTF-8, or exclude it.",
    ),
}


def sarif(found: Iterable[tuple[str, Located]]) -> dict[str, object]:
    """The SARIF log of these diagnostics, each given with its file's path."""
    found = list(found)
    results = [_sarif_result(path, each) for path, each in found]
    rules = [_sarif_rule(code) for code in sorted({each.code for _, each in found})]
    driver = {"name": "faxp", "version": VERSION, "rules": rules}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return {"$schema": schema, "version": "2.1.0", "runs": [run]}


def _sarif_rule(code: DiagnosticCode) -> dict[str, object]:
    rule = _RULES[code]
    advice = f"{rule.description} {rule.advice}"
    if code in WARNING_CODES:
        advice += f" A comment `faxp: ignore[{code}]` silences one warning."
    tags = ["security", f"external/cwe/{rule.weakness}"] if rule.security else ["correctness"]
    return {
        "id": code,
        "name": code,
        "shortDescription": {"text": rule.title},
        "fullDescription": {"text": rule.description},
        "help": {"text": advice, "markdown": advice},
        "properties": {
            "tags": tags,
            "precision": "high",
            "security-severity": f"{rule.security:.1f}",
        },
    }


def _sarif_result(path: str, found: Located) -> dict[str, object]:
    file = Path(path)
    uri = file.as_uri() if file.is_absolute() else quote(file.as_posix(), errors="surrogateescape")
    place = {"artifactLocation": {"uri": uri}, "region": _sarif_region(found.region)}
    result: dict[str, object] = {
        "ruleId": found.code,
        "level": found.severity,
        "message": {"text": _as_plain_text("\n".join([found.message, *found.details]))},
        "locations": [{"physicalLocation": place}],
    }
    if found.witness is not None:
        result["properties"] = {"witness": found.witness}
    if found.edits:
        replacements = [
            {"deletedRegion": _sarif_region(region), "insertedContent": {"text": text}}
            for region, text in found.edits
        ]
        change = {"artifactLocation": {"uri": uri}, "replacements": replacements}
        result["fixes"] = [
            {"description": {"text": _as_plain_text(found.title)}, "artifactChanges": [change]}
        ]
    return result


def _as_plain_text(message: str) -> str:
    """A message that a SARIF viewer shows as it is. Brackets are escaped if it may see a link."""
    if "](" in message:
        message = re.sub(r"[\[\]\\]", r"\\\g<0>", message)
    return message.translate(_BRACES)


def _sarif_region(region: Region) -> dict[str, int]:
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), region, strict=True))
