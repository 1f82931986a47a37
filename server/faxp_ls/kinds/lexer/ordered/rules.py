"""A lexer whose states each have an order of rules, and what sets one library apart."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from faxp.errors import Error, Span
from faxp.memo import cached_property
from faxp.warnings import Alternative
from faxp_ls.analysis.caches import CACHES
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.model import Case, RuleSpec, Section
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.lexer.rules import INITIAL, LexerRule

POP, PUSH = "#pop", "#push"
_BYTES_A_CHARACTER = 600


class Policy(NamedTuple):
    """A library's way with its rules. Their order is its reader's to give."""

    order: str  # In a sentence.
    first_state: str = INITIAL
    recovers: bool = False  # It goes on after a stray character; after a newline, from the start.
    # Only the lexer judges a test below a rule's string, or below a constant that is one.
    judges_constants: bool = False


@dataclass(eq=False, kw_only=True)
class OrderedRule(LexerRule):
    """One with no spec stands for any rules that faxp cannot read."""

    label: str  # Of its tokens.
    group_labels: tuple[str, ...] | None = None  # If each group is a token. An empty one is none.
    moves: tuple[str, ...] = ()  # `POP`, `PUSH`, or a state to enter.
    keywords: tuple["OrderedRule", ...] = ()  # The first that matches all of its token gets that.
    doubt: str = ""  # Why what follows its token cannot be told.
    is_generated: bool = False  # Its pattern is the library's work, and nobody can mend it.
    is_skipped: bool = False
    is_pinned: bool = False  # It may use a name that is bound above it, and so cannot move up.
    heirs: list["OrderedRule"] = field(default_factory=list)  # The same rule in subclasses.
    # For each of its tests, the plain regex that the test's line has.
    alone: dict[Span, Case] = field(default_factory=dict)
    # The title and the edits of a fix that puts it before another rule, other than by moving it.
    promotion: Callable[["OrderedRule"], tuple[str, list[Replacement]]] | None = None

    @cached_property
    def alternative(self) -> Alternative | None:
        """Its pattern, ready to be tried; None if that is not known or not modelled."""
        return _alternative_of(self.spec) if self.spec else None


@dataclass(eq=False, kw_only=True)
class OrderedSection(Section):
    """`rules` are those that are written in it. `states` may have inherited ones too."""

    policy: Policy
    states: dict[str, list[OrderedRule]] = field(default_factory=dict)
    doubt: str = ""  # Why its rules may not be these.
    stream_doubt: str = ""  # Why its tokens may not be those of its rules.
    faults: list[Diagnostic] = field(default_factory=list)
    is_only_lexer: bool = True  # Else its rules may be run in another way, where others win.


@CACHES.answers.memoize(lambda spec, _: _BYTES_A_CHARACTER * (10 + len(spec.pattern)))
def _alternative_of(spec: RuleSpec) -> Alternative | None:
    with suppress(Error):
        if pattern := spec.tree():
            return Alternative(pattern)
    return None
