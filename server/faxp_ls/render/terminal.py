"""A report as plain text, or in colour."""

from faxp_ls.render.heat_map import bar_lines
from faxp_ls.render.prose import Code, Prose, plain, visible
from faxp_ls.render.report import Report

# Blue against orange, which colour-blind eyes tell apart; each sets its own text colour, so that
# it reads on a light terminal and a dark one.
_HEAT = {
    True: ("", "black on #d7ffff", "black on #afd7ff", "black on #5fafff", "#ffffff on #005fd7"),
    False: ("", "black on #ffffaf", "black on #ffd787", "black on #ffaf5f", "#ffffff on #d75f00"),
}
_HEADLINE_STYLES = {True: "bold #0087ff", False: "bold #d75f00", None: "bold"}


def text_lines(report: Report, *, colour: bool = False) -> list[str]:
    """A report's lines: the headline, and then the body."""
    headline = styled(report.headline, _HEADLINE_STYLES[report.matches], colour)
    lines = [f"{headline} {prose_text(report.subject, colour)}".rstrip()]
    for row in filter(None, report.heat):
        styles = _HEAT[bool(report.matches)]
        shaded = ["".join(styled(cell.glyph, styles[cell.step], colour) for cell in row)]
        lines += ("      " + line for line in (shaded if colour else bar_lines(row)))
    for label, prose in report.rows:
        lines.append(f"{styled(label.ljust(5), 'bold', colour)} {prose_text(prose, colour)}")
    lines += (styled(plain(note), "dim", colour) for note in report.footnotes)
    for title, items in report.lists:
        lines += ("", styled(title, "bold", colour), *("  " + prose_text(i, colour) for i in items))
    return lines


def prose_text(prose: Prose, colour: bool) -> str:
    if not colour:
        return plain(prose)
    return "".join(
        styled(visible(part.text), "cyan", colour) if isinstance(part, Code) else visible(part)
        for part in prose
    )


def styled(text: str, style: str, colour: bool) -> str:
    if not (colour and style):
        return text
    from rich.color import ColorSystem
    from rich.style import Style

    return Style.parse(style).render(text, color_system=ColorSystem.EIGHT_BIT)
