"""Hovers without a server."""

from faxp_ls.analysis.cases import cases
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.faxp_file import read_faxp
from faxp_ls.formats.lines import Lines
from faxp_ls.render.terminal import text_lines
from faxp_ls.render.tests import report_test


def report(text, reader=read_faxp, cursor=None):
    """For the file's last test, with all the time that it needs."""
    verdict = judge(cases(reader(Lines(text)))[-1])
    return report_test(verdict, Investigator(each=60).insight(verdict), cursor)


def hover(text, reader=read_faxp, cursor=None):
    return "\n".join(text_lines(report(text, reader, cursor)))
