"""The first section of a flex file: definitions, start conditions and options."""

import re
from dataclasses import dataclass, field

from faxp import limits
from faxp.errors import Span
from faxp_ls.document.literals import Malformed
from faxp_ls.document.source_map import MappedText, Segment, as_written
from faxp_ls.kinds.lexer.flex_pattern import CLASS, QUOTED
from faxp_ls.kinds.lexer.rules import INITIAL

_ITEM = re.compile(
    r"""(?P<end>%%.*) | %\{ (?s:.*?) (?:^[ \t]*%\}|\Z) .* | %top\s*\{ (?s:.*?) ^\} .*
      | /\*(?s:.*?)\*/ | %(?P<kind>[sSxX])\w*(?P<conditions>.*) | %option(?P<options>.*)
      | (?P<name>[A-Za-z_][\w-]*)[ \t]++(?P<pattern>.*[^\s]) | .*\n?""",
    re.VERBOSE | re.MULTILINE,
)
_USE = re.compile(rf"\\.|{QUOTED}|{CLASS}|\{{([A-Za-z_][\w-]*)\}}")
_CASELESS = {"case-insensitive": True, "caseless": True, "case-sensitive": False, "caseful": False}


@dataclass
class Definitions:
    end: int | None = None  # Where the rules start.
    patterns: dict[str, MappedText] = field(default_factory=dict)
    inclusive: list[str] = field(default_factory=lambda: [INITIAL])
    exclusive: list[str] = field(default_factory=list)
    options: set[str] = field(default_factory=set)
    ignores_case: bool = False

    def written_out(self, pattern: MappedText, within: tuple[str, ...] = ()) -> MappedText:
        """A pattern with each `{name}` replaced by its definition."""
        segments: list[Segment] = []
        done, text = 0, pattern.text
        for use in _USE.finditer(text):
            if name := use[1]:
                place = pattern.places(Span(*use.span()))[0]
                if name not in self.patterns or name in within:
                    raise Malformed(
                        f"{name} is {'defined by itself' if name in within else 'not defined'}",
                        place,
                    )
                if len(within) > limits.MAX_EXPRESSION_DEPTH:
                    raise Malformed("definitions are nested too deeply", place)
                body = self.written_out(self.patterns[name], (*within, name))
                is_bare = body.text[0] == "^" or self.patterns[name].text[-1] == "$"
                inner = (
                    [*body.segments]
                    if is_bare
                    else [Segment("(", place), *body.segments, Segment(")", place)]
                )
                segments += (*pattern.cut(done, use.start()).segments, *inner)
                done = use.end()
                if 20 * len(segments) > limits.MAX_PATTERN:
                    raise Malformed("this pattern is too long when written out", place)
        return MappedText((*segments, *pattern.cut(done, len(text)).segments))


def read_definitions(text: str) -> Definitions:
    """Reads the first section of a flex file: names, start conditions and options."""
    found, at = Definitions(), 0
    while at < len(text) and found.end is None and (item := _ITEM.match(text, at)):
        if item["end"] is not None:
            found.end = item.end()
        elif item["kind"]:
            names = re.findall(r"[A-Za-z_][\w-]*", item["conditions"].split("/*")[0])
            (found.inclusive if item["kind"] in "sS" else found.exclusive).extend(names)
        elif item["options"]:
            for option in item["options"].split():
                found.options.add(option)
                if (base := option.removeprefix("no")) in _CASELESS:
                    found.ignores_case = _CASELESS[base] == (base == option)
        elif item["name"]:
            found.patterns[item["name"]] = MappedText.of(
                as_written(text, Span(*item.span("pattern")))
            )
        at = item.end()
    return found
