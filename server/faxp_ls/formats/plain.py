"""Any other file. It has no rules, but text in it can be selected and explained."""

from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document


def read_plain(_: Lines) -> Document:
    return Document([], is_guest=True)
