"""A buffer's keywords as patterns that all have to match from its start.

A *chain* starts with a match anywhere, and goes on through the keywords that are placed from the
match before them. Each chain is one pattern, and so is each keyword that stands alone. A keyword
that is not modelled is left out with all that hangs on it, which can only let more match.
"""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from faxp.automata import program_of
from faxp.errors import LimitError, UnsupportedError
from faxp.settings import Mode
from faxp.syntax import (
    EMPTY,
    PCRE,
    TEXT_END,
    Atomic,
    Call,
    Look,
    Node,
    Pattern,
    Sequence,
    Source,
    Subject,
    Units,
    parse,
    walk,
)
from faxp_ls.kinds.signature.automaton import keyword_patterns
from faxp_ls.kinds.signature.automaton.keyword_patterns import fixed, gap
from faxp_ls.kinds.signature.reading.keywords import Instance, Keyword
from faxp_ls.kinds.signature.reading.options import read_options
from faxp_ls.kinds.signature.reading.quirks import quirk
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, SIZES, Dialect

_LOOKS_BACK = re.compile(r"\(\?<[=!]|\(\*\w*(?:lb|behind):|\\[GK]")


class ChainLink(NamedTuple):
    """A keyword, with the `pattern` of its chain so far; that is None if it is not modelled."""

    keyword: Keyword
    chain: int
    pattern: Pattern | None
    obstacle: str = ""


@dataclass(frozen=True)
class Condition:
    """One buffer's keywords, as the patterns that must all match from its start."""

    source: Source
    links: tuple[ChainLink, ...]
    patterns: tuple[Pattern, ...]

    @property
    def obstacle(self) -> ChainLink | None:
        """The first keyword that has no pattern, if there is one."""
        return next((link for link in self.links if link.pattern is None), None)


@dataclass
class _Chain:
    number: int
    base: Pattern  # That of the one `pcre` whose groups matter, if there is one.
    nodes: list[Node] = field(default_factory=list)
    last_match: Keyword | None = None
    is_retried: bool = False  # Suricata looks for a further match only if it sees a need.
    has_pcre: bool = False
    broken: str = ""


@lru_cache(maxsize=1024)
def condition_of(options: str, header: str, dialect: Dialect, buffer: str) -> Condition:
    """The condition of a buffer's first mention in a signature."""
    source = Source(options, Units.BYTES)
    instances = read_options(source.scanned, header, dialect).instances
    return condition_from(
        source, dialect, next(each for each in instances if each.buffer == buffer)
    )


def condition_from(source: Source, dialect: Dialect, instance: Instance) -> Condition:
    builder, keywords = _Builder(source, dialect), instance.keywords
    links = tuple(
        builder.add(each, quirk(keywords, at) or _order_quirk(keywords, at))
        for at, each in enumerate(keywords)
    )
    patterns = list({link.chain: link.pattern for link in links if link.pattern}.values())
    # Suricata does not inspect an empty payload.
    needs_bytes = instance.buffer == PAYLOAD and any(k.name not in SIZES for k in keywords)
    if needs_bytes or not patterns:
        count = 1 if patterns else 0
        patterns.append(replace(builder.empty, tree=gap(count, count)))
    return Condition(source, links, tuple(patterns))


def _order_quirk(keywords: list[Keyword], index: int) -> str:
    """Suricata does not notice that the content before a fixed test has to be tried again."""
    before = next((k for k in reversed(keywords[:index]) if not k.sizes), None)
    is_test = not (keywords[index].is_match or keywords[index].sizes)
    is_after_one = before and not before.is_match and not before.is_relative
    if is_test and keywords[index].is_relative and is_after_one:
        return "it follows a fixed test"
    return ""


class _Builder:
    """Turns a buffer's keywords into patterns, one keyword at a time."""

    def __init__(self, source: Source, dialect: Dialect) -> None:
        self._text, self._dialect = source.scanned, dialect
        self.empty = replace(parse(b"", PCRE, Mode.MATCH), source=source)
        self._chain = _Chain(0, self.empty)
        self._chains = 0
        self._previous: Keyword | None = None  # The last content or pcre, even a negated one.

    def add(self, keyword: Keyword, doubt: str) -> ChainLink:
        """Adds a keyword to its chain. `doubt` says why it cannot be modelled, if it cannot."""
        is_match = keyword.name in ("content", "pcre")
        is_a_move = keyword.obstacle or keyword.name in ("byte_jump", "byte_extract")
        moves = (is_match and not keyword.negated) or (is_a_move and not is_match)
        chain = self._chain
        if not keyword.is_relative:
            self._chains += 1
            chain = _Chain(self._chains, self.empty)
            self._chain = chain if moves else self._chain
        try:
            if obstacle := keyword.obstacle or chain.broken or doubt:
                raise UnsupportedError(obstacle)
            if chain.last_match and self._dialect is Dialect.SURICATA:
                self._note_dependence(chain, keyword)
            link = ChainLink(keyword, chain.number, self._extended(chain, keyword))
        except (UnsupportedError, LimitError) as error:
            chain.is_retried = True  # It may have been; that can only let more match.
            if moves and not chain.broken:
                chain.broken = f"it is placed from a {keyword.name} that is not modelled"
            link = ChainLink(keyword, chain.number, None, str(error))
        self._previous = keyword if is_match else self._previous
        return link

    def _note_dependence(self, chain: _Chain, keyword: Keyword) -> None:
        """Makes a chain atomic where Suricata would not try its later matches for this keyword."""
        is_open_ended = keyword.name == "content" and not (
            keyword.negated or "within" in keyword.modifiers
        )
        if self._previous is chain.last_match:
            chain.is_retried |= not is_open_ended or bool(
                self._previous and self._previous.name == "pcre"
            )
        if not chain.is_retried and (
            chain.has_pcre
            or not is_open_ended
            or (len(chain.nodes) > 1 and self._previous is not chain.last_match)
        ):
            # Only the first match counts, and nothing before it is tried again.
            if (
                chain.last_match
                and chain.last_match.name == "pcre"
                and chain.last_match.is_relative
            ):
                raise UnsupportedError(
                    "a keyword placed from a pcre across a negated one is not modelled"
                )
            chain.nodes, chain.is_retried = [Atomic(Sequence(tuple(chain.nodes)))], True

    def _extended(self, chain: _Chain, keyword: Keyword) -> Pattern:
        """The chain's pattern up to a keyword. It ends on that one's bytes, to stay small."""
        if keyword.name == "content":
            final = onward = self._content_node(keyword)
        elif keyword.name == "pcre":
            final, onward = self._pcre_nodes(chain, keyword)
        else:
            final = self._test_node(keyword)
            onward = Look(final)
        if keyword.negated and keyword.is_match:
            final = onward = Look(final, negated=True)
        elif keyword.is_match:
            chain.last_match, chain.is_retried = keyword, False
            chain.has_pcre |= keyword.name == "pcre"
        tree = Sequence((*chain.nodes, final))
        chain.nodes.append(onward)
        is_ordered = any(isinstance(node, Atomic | Subject) for node in walk(tree))
        return replace(chain.base, tree=tree, source=self.empty.source, has_atomic=is_ordered)

    def _content_node(self, keyword: Keyword) -> Node:
        """A content with the gap that its modifiers allow before it."""
        modifiers = keyword.modifiers
        literal = keyword_patterns.content(self._text, keyword, self._dialect)
        numbers = {name: fixed(value) for name, value in keyword.numbers.items()}
        length = len(literal.items)
        if "startswith" in modifiers:
            numbers["depth"] = length
        skip = numbers.get("offset", 0) + numbers.get("distance", 0)
        window = numbers.get("depth", numbers.get("within"))
        end = TEXT_END if "endswith" in modifiers else EMPTY
        if keyword.negated and end is TEXT_END:
            if numbers:
                raise UnsupportedError("a negated endswith with a place is not modelled")
            # Suricata stops at the first occurrence.
            return Sequence((Atomic(Sequence((gap(0, None), literal))), end))
        if skip < -length:
            raise UnsupportedError("a distance back to before the last match's end is not modelled")
        if skip < 0:
            return Sequence(
                (gap(skip + length, window and skip + window), Look(literal, behind=True), end)
            )
        return Sequence(
            (gap(skip, None if window is None else skip + window - length), literal, end)
        )

    def _pcre_nodes(self, chain: _Chain, keyword: Keyword) -> tuple[Node, Node]:
        """A pcre as the end of its chain, and as a link that later keywords are placed from."""
        parsed = keyword_patterns.pcre(self._text, keyword)
        if _LOOKS_BACK.search(self._text, *keyword.body) and (
            keyword.is_relative or "\\G" in self._text or "\\K" in self._text
        ):
            raise UnsupportedError("a lookbehind, \\G or \\K in such a pcre is not modelled")
        if (
            parsed.references
            or any(isinstance(node, Call) for node in walk(parsed.tree))
            or (chain.base.groups and parsed.groups)
        ):
            if chain.base is not self.empty or any(node.captures for node in chain.nodes):
                raise UnsupportedError("references in two pcres of one chain are not modelled")
            program_of(parsed)  # So that a general backreference is refused here.
            chain.base = parsed
        skip = gap(0, 0 if "A" in keyword.flags else None)
        final, onward = Sequence((skip, parsed.tree)), Sequence((skip, Atomic(parsed.tree)))
        if "A" in keyword.flags and not keyword.negated:
            chain.broken = "it is placed from an anchored pcre, which is not modelled"
        return (Subject(final), Subject(onward)) if keyword.is_relative else (final, onward)

    def _test_node(self, keyword: Keyword) -> Node:
        """The bytes that pass a size, a `byte_test` or an `isdataat`."""
        if keyword.sizes:
            return keyword_patterns.size(keyword)
        if keyword.byte_field:
            return keyword_patterns.byte_test(keyword, keyword.byte_field)
        is_short = keyword.is_relative and self._dialect is Dialect.SURICATA
        count = fixed(keyword.numbers["isdataat"]) + (0 if is_short else 1)
        return Sequence((gap(0, count - 1), TEXT_END)) if keyword.negated else gap(count, count)
