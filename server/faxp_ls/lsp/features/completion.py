"""Keywords at the start of a line, and values after a setting."""

import re

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.formats.faxp.keywords import SETTINGS, TESTS, VALUES
from faxp_ls.formats.registry import FAXP
from faxp_ls.lsp.job import Job

OPTIONS = types.CompletionOptions(trigger_characters=[":"])

_KEYWORD_SO_FAR = re.compile(r"\s*+(\w*)")
_VALUE_SO_FAR = re.compile(r"\s*+(\w+)\s*:(\s*+)([^\s#]*)")
_REST_OF_KEYWORD = re.compile(r"\w*(?:[ \t]*:[ \t]*)?")


def completion(job: Job, params: types.CompletionParams) -> list[types.CompletionItem]:
    """The keywords or setting values that fit at the cursor in a `.faxp` file."""
    if job.snapshot.format is not FAXP:
        return []
    lines, positions = job.snapshot.lines, job.snapshot.positions
    cursor = positions.offset(params.position)
    line_start = cursor - lines.locate(cursor)[1]

    def completion_item(
        label: str, detail: str, kind: types.CompletionItemKind, replaced: Span, text: str
    ) -> types.CompletionItem:
        edit = types.TextEdit(positions.range(replaced), text)
        return types.CompletionItem(label=label, kind=kind, detail=detail, text_edit=edit)

    if typed := _KEYWORD_SO_FAR.fullmatch(lines.text, line_start, cursor):
        rest = _REST_OF_KEYWORD.match(lines.text, cursor)
        replaced = Span(typed.start(1), rest.end() if rest else cursor)
        return [
            completion_item(word, detail, types.CompletionItemKind.Keyword, replaced, f"{word}: ")
            for word, detail in (TESTS | SETTINGS).items()
        ]
    if typed := _VALUE_SO_FAR.fullmatch(lines.text, line_start, cursor):
        setting, gap = typed[1].lower(), "" if typed[2] else " "
        kept = typed[3] if setting == "flags" else ""  # Flags add up.
        replaced = Span(typed.start(3), cursor)
        return [
            completion_item(
                kept + value, detail, types.CompletionItemKind.Value, replaced, gap + kept + value
            )
            for value, detail in VALUES.get(setting, {}).items()
            if value not in kept
        ]
    return []
