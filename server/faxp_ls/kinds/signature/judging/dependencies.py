"""Which other rules of a file a rule's outcome depends on, as their text shows."""

import re
from collections import defaultdict
from collections.abc import Sequence

from faxp.budget import UNLIMITED
from faxp.memo import cached_property
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.signature.spec import SignatureRule, SignatureSpec

_WRITES = re.compile(
    r"(?i:bits)\s*:\s*(?:set|unset|toggle)\s*,([^;,]*)|\b(?:flowint|flow|pkt)\s*[:_]\s*(\w+)"
)
_READS = re.compile(
    r"(?i:bits)\s*:\s*is(?:not)?set\s*,([^;,]*)|\b(?:flowint|flowvar|pktvar)\s*:\s*(\w+)"
)


def _names(pattern: re.Pattern[str], options: str) -> set[str]:
    written = (bits or counter for bits, counter in pattern.findall(options))
    return {name.strip() for each in written for name in each.split("|")}


class Dependencies:
    """The rules of a file that pass or drop, and the rules that write each bit or counter."""

    def __init__(self, rules: Sequence[RuleDef]) -> None:
        self._rules = [each for each in rules if isinstance(each, SignatureRule)]
        self._stopping = [each for each in self._rules if each.may_stop_others]

    @cached_property
    def _writers(self) -> dict[str, list[SignatureRule]]:
        writers = defaultdict(list)
        for rule in UNLIMITED.watching(self._rules):
            for name in _names(_WRITES, rule.options):
                writers[name].append(rule)
        return writers

    def of(self, spec: SignatureSpec) -> list[SignatureRule]:
        """The rules that pass or drop, those that write what the rule or they read, and so on."""
        found = dict.fromkeys(self._stopping)
        texts, seen = [str(spec.pattern), *(each.options for each in found)], set[str]()
        while names := {name for text in texts for name in _names(_READS, text)} - seen:
            seen |= names
            writers = [each for name in sorted(names) for each in self._writers.get(name, ())]
            texts = [each.options for each in writers if each not in found]
            found |= dict.fromkeys(writers)
        return list(found)

    def unwritten_bit(self, spec: SignatureSpec) -> str:
        """A bit that the rule tests and that no rule here writes; empty if there is none."""
        written = (bits for bits, _ in _READS.findall(str(spec.pattern)) if bits)
        names = {name.strip() for each in written for name in each.split("|")}
        return min((each for each in names if each not in self._writers), default="")
