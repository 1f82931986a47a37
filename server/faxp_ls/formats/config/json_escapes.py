r"""The warning for a regex's escape, such as `\d`, that has one backslash in a JSON string."""

import re

from faxp.errors import Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, Severity
from faxp_ls.document.source_map import Replacement

_OF_JSON = r"""["\\/bfnrt]|u[0-9a-fA-F]{4}"""
_OF_JSON5 = rf"{_OF_JSON}|v|x[0-9a-fA-F]{{2}}|\W"


def bad_escape(text: str, string: Span, *, is_json5: bool) -> Diagnostic | None:
    escapes = re.compile(rf"\\(?:{_OF_JSON5 if is_json5 else _OF_JSON}|[\r\n]|(.))")
    found = list(escapes.finditer(text, *string))
    if not (first := next((each for each in found if each[1]), None)):
        return None
    if not is_json5:
        message = f"JSON has no escape {first[0]}: write \\{first[0]}"
    elif first[1] in "0123456789xu":
        message = f"JSON5 does not pass {first[0]} on to the regex: write \\{first[0]}"
    else:
        message = f"JSON5 reads {first[0]} as {first[1]}: write \\{first[0]}"
    # Beside such an escape, `\b` and `\.` are meant for the regex too.
    meant = (each for each in found if each[1] or each[0][1] in "b.*+?()[]{}|^$")
    edits = tuple(Replacement(Span(each.start(), each.start()), "\\") for each in meant)
    fix = QuickFix("Double the backslashes", edits)
    return Diagnostic(
        Span(*first.span()), DiagnosticCode.SYNTAX, message, Severity.WARNING, fix=fix
    )
