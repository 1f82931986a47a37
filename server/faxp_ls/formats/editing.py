"""The checker of edits for a file of any format."""

import math

from faxp.errors import Span
from faxp_ls.document.edit_check import EditChecker
from faxp_ls.document.host_syntax import HostSyntax
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document
from faxp_ls.document.workspace import Home
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.languages import HOSTS, language_of, suffix_of
from faxp_ls.formats.registry import Format

_WITH_A_GRAMMAR = ("python", "javascript", "typescript", "tsx", "toml", *HOSTS)


def edit_checker(
    known: Format,
    lines: Lines,
    chunk: Chunk,
    home: Home,
    document: Document,
    most_read: float = math.inf,
) -> EditChecker:
    """The checker of edits to a document, which is what `known.read` made of the chunk."""

    def read(copy: Lines, end: int) -> Document:
        return known.read(copy, chunk._replace(span=Span(chunk.span.start, end)), home)

    name = home.path.name if home.path else ""
    language = language_of(f"unnamed{known.suffixes.split()[0]}" if known.suffixes else name)
    try:
        host = _host(lines, language, name)
    except ModuleNotFoundError:  # Without tree-sitter the file has no rules either.
        host = HostSyntax(lines, language)
    return EditChecker(document, host, read, chunk.span, most_read)


def _host(lines: Lines, language: str, name: str) -> HostSyntax:
    if language in ("yaml", "conf"):
        from faxp_ls.formats.config.edited import ServerConfigSyntax, YamlSyntax

        return (YamlSyntax if language == "yaml" else ServerConfigSyntax)(lines, language)
    if language not in (*_WITH_A_GRAMMAR, "json", "html", "svelte"):
        return HostSyntax(lines, language)
    from faxp_ls.formats.source.edited import JsonSyntax, PageSyntax, PhpSyntax, TreeSyntax

    if language == "json":
        return JsonSyntax(lines, takes_comments=suffix_of(name) in (".jsonc", ".json5"))
    if language == "php":
        return PhpSyntax(lines, language)
    return (TreeSyntax if language in _WITH_A_GRAMMAR else PageSyntax)(lines, language)
