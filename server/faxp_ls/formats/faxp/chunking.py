"""Where a `.faxp` file can be cut: at a header, and between rules that do not need each other."""

import re
from collections.abc import Hashable

from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.formats.chunks import Chunk, ChunkBoundaries, chunks_from
from faxp_ls.formats.faxp.reader import Context, FaxpReader
from faxp_ls.formats.faxp.settings import LEXER_MODE

# Comments and plain tests are passed over, and plain rules are noted. The reader gets the rest.
_NOTABLE = re.compile(
    r"""[\r\n] (?= ( [ \t]*+ (?![#\r\n] | (?:match|reject|try):)
                    (?P<rule> [\w.-]++ [ \t]*+ = [ \t]*+ / )? [^\r\n]*+ ) )""",
    re.VERBOSE,
)
_MAYBE_A_TEST = re.compile(r"[\r\n](?:[^\S\r\n]|\ufeff)*+\w++\s*+:\s*+[\"']")


def split_faxp(lines: Lines) -> list[Chunk]:
    """Cuts a `.faxp` file into chunks, each with the settings that hold at its start."""
    text = "\n" + lines.text  # A match then starts at its line's own offset.
    boundaries = ChunkBoundaries()
    reader = FaxpReader(lines.text, Context())
    context, sections = reader.context, reader.document.sections
    starts: list[tuple[int, Hashable]] = [(0, context)]
    header, sure, has_rules, is_whole = 0, 1, False, False
    for found in watched(_NOTABLE.finditer(text)):
        at = found.start()
        if at < reader.read_to:
            continue
        if not found["rule"]:
            reader.read_lines(Span(at, found.end(1) - 1))
            if len(sections) > 1:
                del sections[0]
                starts += [(at, context)] if at else []
                header, sure, has_rules, is_whole = at, len(starts), False, False
            context = reader.context
            if sections[-1].rules and not has_rules:
                has_rules, is_whole = True, is_whole or bool(_MAYBE_A_TEST.search(text, header, at))
            if context.settings.mode == LEXER_MODE:
                del starts[sure:]
                is_whole = True
        elif not has_rules:
            # A test above the first rule is one of all of them.
            has_rules, is_whole = True, is_whole or bool(_MAYBE_A_TEST.search(text, header, at))
        elif not is_whole and boundaries.cuts_before(found[1]):
            starts.append((at, context))
    return chunks_from(starts, len(lines.text))
