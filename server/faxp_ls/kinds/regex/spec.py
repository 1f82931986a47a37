"""A regex with its settings."""

from dataclasses import dataclass

from faxp.settings import Mode
from faxp.syntax import Pattern, flavor_named, parse
from faxp.toolkit import CompiledRule, compile_pattern
from faxp_ls.document.model import RuleSpec


@dataclass(frozen=True)
class RegexSpec(RuleSpec):
    flavor: str = "python"
    mode: str = "search"

    @property
    def backtracks(self) -> bool:
        return True

    def tree(self) -> Pattern | None:
        return parse(self.pattern, flavor_named(self.flavor), Mode(self.mode), self.flags)

    def compile(self) -> CompiledRule:
        return compile_pattern(
            self.pattern, self.flavor, self.mode, self.flags, self.alphabet, lazily=True
        )
