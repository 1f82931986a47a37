"""Reading a file of any format, and saying in a line what was found."""

from pathlib import Path

from faxp_ls.document.lines import Lines
from faxp_ls.document.project_settings import project_settings
from faxp_ls.document.workspace import Home
from faxp_ls.formats.registry import format_of


def read(name, text, folder=Path("/nowhere")):
    home = Home(folder / name)
    has_places = bool(project_settings(home).places_of(home.path))
    return format_of(name, has_places=has_places).read(Lines(text), home=home)


def found(document):
    told = [
        f"{spec.flavor} {rule.used_mode or spec.mode} /{spec.pattern}/{spec.flags}"
        for rule in document.rules
        if (spec := rule.spec)
    ]
    return "; ".join(told + ["skipped"] * len(document.skipped))


def rewritten(text, replacements):
    for (start, end), new in sorted(replacements, reverse=True):
        text = text[:start] + new + text[end:]
    return text
