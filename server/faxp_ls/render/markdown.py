"""A report as Markdown. Users' text is only ever in code spans and blocks, or escaped."""

import re
from collections.abc import Sequence
from itertools import groupby

from faxp_ls.render.heat_map import GROUP_HUES, Cell, bar_lines
from faxp_ls.render.prose import Code, Prose, visible
from faxp_ls.render.report import Report

# `$(name)` is an icon in VS Code, and `://` or `@` would make a link.
_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|$@]|:(?=//)|(?<=www)\.")

# Blue against orange, and see-through, so that the theme's own text colour reads on them.
_HUES = {True: "#1f8fff", False: "#ff8000", None: "#808080"}
_OPACITIES = ("", "30", "55", "80", "b0")


def markdown(report: Report, links: Sequence[tuple[str, str]] = (), *, shaded: bool = False) -> str:
    """A report as Markdown.

    `links` are titles with their addresses. `shaded` draws the weights in HTML.
    """
    blocks = [f"**{report.headline}** {_inline_markdown(report.subject)}".rstrip()]
    linked = [f"[{title}](<{address}>)" for title, address in links]
    has_drawing = any(report.heat) or bool(report.groups)
    if has_drawing:  # A row of their own would push a failing test's hover past 250 px.
        blocks, linked = [" · ".join([*blocks, *linked])], []
    if shaded and has_drawing:
        hue = _HUES[None if report.passes and not report.matches else report.matches]
        rows = [_shaded_html(row, [hue + each for each in _OPACITIES]) for row in report.heat]
        rows += (
            _shaded_html(row, [f"{each}60" for each in ("", *GROUP_HUES)]) for row in report.groups
        )
        blocks.append(f"<pre>{'<br>'.join(rows)}</pre>")
    elif lines := [line for row in report.heat for line in bar_lines(row)]:
        fence = _fence(" ".join(lines), 3)
        blocks.append("\n".join([fence + "text", *lines, fence]))
    blocks.append(
        "  \n".join(f"**{label}** {_inline_markdown(prose)}" for label, prose in report.rows)
    )
    blocks.append("\n".join(f"{'  ' * n}- {_inline_markdown(item)}" for n, item in report.outline))
    blocks.append(
        "  \n".join(filter(None, [*map(_inline_markdown, report.footnotes), " · ".join(linked)]))
    )
    for title, items in report.lists:
        blocks += (f"**{title}**", "\n".join(f"- {_inline_markdown(item)}" for item in items))
    return "\n\n".join(filter(None, blocks))


def _shaded_html(row: list[Cell], colours: list[str]) -> str:
    """A line of cells as HTML, each on the colour of its step."""
    parts = []
    for step, cells in groupby(row, lambda cell: cell.step):
        drawn = "".join(cell.glyph for cell in cells)
        text = "".join(char if char.isalnum() else f"&#{ord(char)};" for char in drawn)
        # VS Code keeps a style only if it is spelt just so.
        style = f"background-color:{colours[step]};"
        parts.append(f'<span style="{style}">{text}</span>' if step else text)
    return "".join(parts)


def _inline_markdown(prose: Prose) -> str:
    """Prose as Markdown, with its code in spans and the rest escaped."""
    return "".join(
        _code_span(visible(part.text))
        if isinstance(part, Code)
        else _SPECIAL.sub(r"\\\g<0>", visible(part))
        for part in prose
    )


def _code_span(text: str) -> str:
    fence = _fence(text, 1)
    padding = " " if text.strip() and {text[0], text[-1]} & {"`", " "} else ""
    return f"{fence}{padding}{text}{padding}{fence}"


def _fence(text: str, shortest: int) -> str:
    """A run of backticks that is longer than any in the text."""
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])
