"""Running a `pcre` on a buffer, as far as it surely stays within the engine's limits."""

from functools import lru_cache

from faxp.automata import Backtracker, effort_at, match_starts
from faxp.budget import UNLIMITED
from faxp.errors import LimitError, Span, UnsupportedError
from faxp.syntax import Chars, Pattern, Repeat, moves_its_start, walk
from faxp_ls.kinds.signature.reading.keywords import Keyword, Signature
from faxp_ls.kinds.signature.reading.pcre import parsed_pcre
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

# Somewhat below the engines' own: PCRE2's compiler counts otherwise than this matcher does.
_MOST_BACKTRACKS = {Dialect.SURICATA: 3000, Dialect.SNORT2: 1200, Dialect.SNORT3: 1200}
_DEEPEST = 700
_MOST_BACKTRACKS_UNLIMITED = 200_000
_STEPS_ON_FAILED_STARTS = 20_000
_LIMIT = "it may pass the engine's default pcre limit (match-limit, or the stack), and then fails"


class _Compiled:
    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self.backtracker = Backtracker(pattern, UNLIMITED, groups=False, ordered=True)
        loops = (node for node in walk(pattern.tree) if isinstance(node, Repeat))
        # Only a repeated group keeps something on the stack for each of its turns.
        self.nests = any(
            not isinstance(each.body, Chars) and (each.most or _DEEPEST) > 50 for each in loops
        )


@lru_cache(maxsize=2048)
def _compiled(text: str, keyword: Keyword) -> _Compiled:
    if moves_its_start(text[slice(*keyword.body)]):
        raise UnsupportedError("\\G and \\K in a pcre are not modelled")
    return _Compiled(parsed_pcre(text, keyword))


class PcreSearch:
    """The matches of one `pcre` in one subject. It raises `faxp.Error` where they are not sure."""

    def __init__(self, signature: Signature, keyword: Keyword, subject: bytes) -> None:
        self._pcre = _compiled(signature.text, keyword)
        self._keyword = keyword
        self._subject = subject
        self._most = (
            _MOST_BACKTRACKS_UNLIMITED
            if "O" in keyword.flags
            else _MOST_BACKTRACKS[signature.dialect]
        )
        self._starts = match_starts(self._pcre.pattern, subject.decode("latin-1"), UNLIMITED)

    def first(self, start: int) -> Span | None:
        """The first match that starts at or after `start`."""
        length, keyword, pcre = len(self._subject), self._keyword, self._pcre
        last = start if "A" in keyword.flags else length
        left = self._starts & ((1 << max(length - start + 1, 0)) - 1)
        likely = length + 1 - left.bit_length()  # No match starts before that.
        if start > length or (likely > last and not keyword.negated):
            return None  # Past its limit it fails too.
        at, steps = start, 0
        while at <= last:
            effort = effort_at(pcre.backtracker, self._subject, at, self._most, UNLIMITED)
            if effort.backtracks > self._most or (pcre.nests and effort.depth > _DEEPEST):
                raise LimitError(_LIMIT)
            if effort.end is not None:
                return Span(at, effort.end)
            steps += effort.instructions
            # A long subject is sampled: the starts at its beginning stand for the rest.
            at = max(at + 1, likely if steps > _STEPS_ON_FAILED_STARTS else 0)
        return None
