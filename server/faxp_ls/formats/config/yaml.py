"""YAML, from PyYAML's events. Nothing in the file is constructed or run."""

import re
from functools import partial

import yaml

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError, Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Literal, Malformed
from faxp_ls.formats.config.tree import Member, Parsed, Scalar, Table
from faxp_ls.formats.config.yaml_strings import IN_BLOCK, IN_FLOW, BlockScalars
from faxp_ls.formats.refusals import TOO_DEEP

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PROPERTIES = re.compile(r"(?:[&!]\S*(?:\s+(?:#.*)?)*+)*+")  # An anchor and a tag.
_UNPRINTABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_TEMPLATE_LINE = re.compile(r"(?m)^[ \t]*(?:\{\{.*\}\}|\{%.*%\})[ \t]*(?=\r?$)")  # As Helm's `if`.
_NULLS = ("", "~", "null", "Null", "NULL")
_MERGE = "<<"


def parse_yaml(lines: Lines) -> Parsed:
    """A file's documents, as far as its first error."""
    builder, error = _Builder(lines.text), None
    # libyaml does not count a byte order mark, and stops at a control character.
    shown = re.sub("(?m)^\ufeff", "\n", lines.text)  # A space would indent its line.
    shown = _UNPRINTABLE.sub(lambda found: " " if found[0] == "\ufeff" else "?", shown)
    shown = _TEMPLATE_LINE.sub(lambda found: " " * len(found[0]), shown)
    try:
        for event in watched(yaml.parse(shown, _LOADER)):
            builder.add(event)
    except yaml.MarkedYAMLError as fault:
        at = fault.problem_mark.index if fault.problem_mark else 0
        error = Malformed(f"this is not YAML: {fault.problem}", Span(at, min(at + 1, len(shown))))
    documents = [each.value for each in builder.top.members if isinstance(each.value, Table)]
    return Parsed(documents, builder.strings, error)


class _Open:
    """A mapping or a list whose end has not come."""

    def __init__(self, *, is_mapping: bool, is_flow: bool) -> None:
        self.table, self.is_mapping, self.is_flow = Table(), is_mapping, is_flow
        self.key: tuple[str, Scalar | None] | None = None


class _Builder:
    def __init__(self, text: str) -> None:
        self._text, self._open = text, [_Open(is_mapping=False, is_flow=False)]
        self._anchors: dict[str | None, Scalar | Table | None] = {}
        self.top, self.strings = self._open[0].table, list[Span]()

    def add(self, event: yaml.Event) -> None:
        value: Scalar | Table | None
        if isinstance(event, yaml.ScalarEvent):
            self._anchors[event.anchor] = value = self._scalar(event)
            self._place(value, event.value)
        elif isinstance(event, yaml.AliasEvent):
            self._place(self._anchors.get(event.anchor), "")
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self._open) > limits.MAX_FILE_DEPTH:
                raise LimitError(TOO_DEEP)
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            opened = _Open(is_mapping=is_mapping, is_flow=bool(event.flow_style))
            self._anchors[event.anchor] = opened.table
            self._place(opened.table, "")
            self._open.append(opened)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._open.pop()

    def _place(self, value: Scalar | Table | None, name: str) -> None:
        holder = self._open[-1]
        if not holder.is_mapping:
            above = self._open[-2].table.members[-1:] if self._open[1:] else []
            if above and above[0].name == _MERGE:
                holder.table.members.append(Member(_MERGE, None, value))
            else:
                holder.table.append(value)
        elif holder.key:
            holder.table.members.append(Member(*holder.key, value))
            holder.key = None
        else:
            holder.key = name, value if isinstance(value, Scalar) else None

    def _scalar(self, event: yaml.ScalarEvent) -> Scalar | None:
        if not event.style and event.value in _NULLS:
            return None
        assert event.start_mark is not None
        assert event.end_mark is not None
        start, end = event.start_mark.index, event.end_mark.index
        if (event.anchor or event.tag) and (found := _PROPERTIES.match(self._text, start, end)):
            start = found.end()
        self.strings.append(span := Span(start, end))
        return Scalar(span, partial(self._literal, event, span, is_flow=self._open[-1].is_flow))

    def _literal(self, event: yaml.ScalarEvent, span: Span, *, is_flow: bool) -> Literal:
        """A scalar with its source map, which has to give the value that PyYAML does."""
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise Malformed(f"the tag {event.tag} is not modelled", span)
        if event.style in ("|", ">"):
            literal = BlockScalars(self._text[slice(*span)], event.value).read(self._text, *span)
        else:
            literal = (IN_FLOW if is_flow else IN_BLOCK).read(self._text, *span)
        if literal.value(is_bytes=False) != event.value:
            raise Malformed("this form of string is not modelled", span)
        return literal
