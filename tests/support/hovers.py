"""Hovers without a server."""

from faxp import Edit
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import cases
from faxp_ls.document.strings import TEST_STRINGS
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.render.terminal import text_lines


def one_test(pattern, text, expect="match", mode="search", settings=""):
    """A .faxp file with one rule and one test."""
    string = TEST_STRINGS.read('""', 0, 2).edited([Edit("insert", 0, text)], is_bytes=False)
    return f"mode: {mode}\n{settings}\nr = /{pattern}/\n  {expect}: {string}\n"


def report(text, reader=read_faxp, cursor=None, repairs=0):
    """For the file's last test."""
    verdict = judge(cases(reader(Lines(text)))[-1])
    told = kind_of(verdict).report(verdict, Explainer().find(verdict, cursor), cursor)
    offered = repairs_for(verdict, repairs) if repairs else []
    return kind_of(verdict).with_repairs(told, offered, verdict.query.text) if offered else told


def hover(text, reader=read_faxp, cursor=None, repairs=0):
    return "\n".join(text_lines(report(text, reader, cursor, repairs)))
