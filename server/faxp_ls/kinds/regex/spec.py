"""A regex with its settings."""

from dataclasses import dataclass

from faxp.toolkit import CompiledRule, compile_pattern
from faxp_ls.document.model import RuleSpec


@dataclass(frozen=True)
class RegexSpec(RuleSpec):
    flavor: str = "python"
    mode: str = "search"

    def compile(self) -> CompiledRule:
        return compile_pattern(self.pattern, self.flavor, self.mode, self.flags, self.alphabet)
