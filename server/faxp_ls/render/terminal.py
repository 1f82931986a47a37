"""A report as plain text, or in colour."""

from collections.abc import Mapping
from typing import NamedTuple

from faxp_ls.render.heat_map import GROUP_HUES, Cell, bar_lines
from faxp_ls.render.prose import Code, Prose, plain
from faxp_ls.render.report import Report

# Blue against orange, which colour-blind eyes tell apart; each sets its own text colour, so that
# it reads on a light terminal and a dark one.
_HEAT = {
    True: ("", "black on #d7ffff", "black on #afd7ff", "black on #5fafff", "#ffffff on #005fd7"),
    False: ("", "black on #ffffaf", "black on #ffd787", "black on #ffaf5f", "#ffffff on #d75f00"),
}
_HEADLINE_STYLES = {True: "bold #0087ff", False: "bold #d75f00", None: "bold"}


# What faxp's own signs become on a console that lacks them. In a user's text, only the first three.
_CUTS = {"…": "...", "␣": "\\x20", "‸": "^"}
_SIGNS = _CUTS | dict(zip("✓✗▂▄▆█–—·×", "+x.:*#--|x", strict=True)) | {"→": "->"}


class Terminal(NamedTuple):
    colour: bool = False
    encoding: str = "utf-8"

    def fitted(self, text: str, signs: Mapping[str, str] = _SIGNS) -> str:
        """The text with a stand-in, or else an escape, for each character that cannot be shown."""
        if not text.isascii():
            lacking = (char for char in signs if not char.encode(self.encoding, "ignore"))
            text = text.translate({ord(char): signs[char] for char in lacking})
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def styled(self, text: str, style: str = "") -> str:
        """A text fitted to this terminal, and in a style of Rich's if it has colour."""
        if not (self.colour and style):
            return self.fitted(text)
        from rich.color import ColorSystem
        from rich.style import Style

        return Style.parse(style).render(self.fitted(text), color_system=ColorSystem.EIGHT_BIT)

    def prose(self, prose: Prose, style: str = "") -> str:
        """Prose as text for this terminal, with its code in colour or else in backticks."""
        parts = [Code(self.fitted(p.text, _CUTS)) if isinstance(p, Code) else p for p in prose]
        if style or not self.colour:
            return self.styled(plain(parts), style)
        return "".join(
            self.styled(plain([p], ""), "cyan" if isinstance(p, Code) else "") for p in parts
        )


_PLAIN = Terminal()


def text_lines(report: Report, terminal: Terminal = _PLAIN) -> list[str]:
    """A report's lines: the headline, and then the body."""
    styled, prose = terminal.styled, terminal.prose
    styles = _HEAT[bool(report.passes or report.matches)]
    headline = styled(report.headline, _HEADLINE_STYLES[report.passes or report.matches])
    lines = [f"{headline} {prose(report.subject)}".rstrip()]
    for drawn in filter(None, report.heat):
        cells = [Cell(terminal.fitted(glyph, _CUTS), step) for glyph, step in drawn]
        shaded = ["".join(styled(glyph, styles[step]) for glyph, step in cells)]
        lines += (
            "       " + styled(line) for line in (shaded if terminal.colour else bar_lines(cells))
        )
    if terminal.colour:
        colours = ["", *(f"black on {each}" for each in GROUP_HUES)]
        for drawn in report.groups:
            lines.append("       " + "".join(styled(glyph, colours[step]) for glyph, step in drawn))
    width = 6 if any(report.heat) else max([6, *(len(row.label) for row in report.rows)])
    lines += (
        f"{styled(label.ljust(width), 'bold')} {prose(words)}" for label, words in report.rows
    )
    if report.outline:
        lines += ("", *("  " * (1 + depth) + prose(item) for depth, item in report.outline))
    lines += (prose(note, "dim") for note in report.footnotes)
    for title, items in report.lists:
        lines += ("", styled(title, "bold"), *("  " + prose(item) for item in items))
    return lines
