"""Hovers without a server."""

from faxp_ls.analysis.analyzer import Analyzer
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import cases
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.render.terminal import text_lines


def report(text, reader=read_faxp, cursor=None):
    """For the file's last test, with all the time that it needs."""
    verdict = judge(cases(reader(Lines(text)))[-1])
    return verdict.kind.report(verdict, Analyzer(each=60).analyze(verdict), cursor)


def hover(text, reader=read_faxp, cursor=None):
    return "\n".join(text_lines(report(text, reader, cursor)))
