"""A report as Markdown. Users' text is only ever in code spans and blocks, or escaped."""

import re
from urllib.parse import quote

from faxp_ls.render.heat import bar_lines
from faxp_ls.render.prose import Code, Prose, visible
from faxp_ls.render.report import Report

# `$(name)` is an icon in VS Code, and `://` or `@` would make a link.
_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|$@]|:(?=//)|(?<=www)\.")


def markdown(report: Report, link: str | None = None) -> str:
    """`link` is the address of the failing keyword, or of the rule that wins."""
    blocks = [f"**{report.headline}** {_inline(report.subject)}".rstrip()]
    if lines := [line for row in report.heat for line in bar_lines(row)]:
        fence = _fence(" ".join(lines), 3)
        blocks.append("\n".join([fence + "text", *lines, fence]))
    blocks.append("  \n".join(f"**{label}** {_inline(prose)}" for label, prose in report.rows))
    links = [f"[Go to what decides this](<{quote(link, safe=':/%#,')}>)"] if link else []
    blocks.append("  \n".join([*map(_inline, report.footnotes), *links]))
    for title, items in report.lists:
        blocks += (f"**{title}**", "\n".join(f"- {_inline(item)}" for item in items))
    return "\n\n".join(filter(None, blocks))


def _inline(prose: Prose) -> str:
    return "".join(
        _code(visible(part.text))
        if isinstance(part, Code)
        else _SPECIAL.sub(r"\\\g<0>", visible(part))
        for part in prose
    )


def _code(text: str) -> str:
    fence = _fence(text, 1)
    padding = " " if text.strip() and {text[0], text[-1]} & {"`", " "} else ""
    return f"{fence}{padding}{text}{padding}{fence}"


def _fence(text: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])
