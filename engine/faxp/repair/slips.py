"""Repairs for a pattern that does not say what was meant: it is pasted, or has a typo."""

import re
from collections.abc import Iterator

from faxp.causes.cause import DetailedCause
from faxp.errors import Span
from faxp.repair.pattern_edits import PatternEdit, RepairKind, rewrite
from faxp.syntax.tree_index import TreeIndex

_MISTYPED_COUNTS = re.compile(
    r"\{ *[0-9]+(?: *[-,.;] *[0-9]+)? *\}?(?!,)|(?<![{,0-9])[0-9]+(?:,[0-9]+)?\}"
)


def slips(index: TreeIndex, text: str, causes: list[DetailedCause]) -> Iterator[PatternEdit]:
    scanned = index.pattern.source.scanned
    if slashes := pasted_slashes(scanned):
        opener, closer = Span(0, 1), Span(*slashes.span("closer"))
        flags = "".join(f for f in slashes["closer"][1:] if f in "ims")
        yield PatternEdit(
            RepairKind.DROP_SLASHES, "", flags, ((opener, ""), (closer, "")), is_slip=True
        )
    for written in _MISTYPED_COUNTS.finditer(scanned) if "{" not in text else ():
        new = "{" + ",".join(re.findall("[0-9]+", written[0])) + "}"
        touched = (written.start() <= c.span.end and c.span.start <= written.end() for c in causes)
        if new != written[0] and (any(touched) or not causes):
            yield rewrite(index, RepairKind.CHANGE, Span(*written.span()), new)._replace(
                is_slip=True
            )


def pasted_slashes(pattern: str) -> re.Match[str] | None:
    """A pattern that has the look of a literal of JavaScript, PHP or Perl: `/^a/g`."""
    if not (found := re.fullmatch(r"/(?P<body>.+)(?P<closer>/[gimsuxy]{0,5})", pattern, re.S)):
        return None
    body, has_flags = found["body"], found["closer"][1:] in ("g", "gi", "gm", "i", "ig", "gim")
    is_no_path = "/" not in body.replace("\\/", "") and re.search(r"[\\\[]", body)
    return found if body[0] == "^" or body[-1] == "$" or has_flags or is_no_path else None
