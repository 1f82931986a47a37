"""A regex with its settings."""

from contextlib import suppress
from dataclasses import dataclass

from faxp.errors import Error
from faxp.settings import Mode
from faxp.syntax import Pattern, flavor_named, parse
from faxp.text import Text
from faxp.toolkit import CompiledRule, compile_pattern
from faxp_ls.analysis.compiling import compiled
from faxp_ls.document.model import RuleSpec


@dataclass(frozen=True)
class RegexSpec(RuleSpec):
    flavor: str = "python"
    mode: str = "search"

    @property
    def title(self) -> str:
        """The name of the engine or the tool that matches it."""
        return flavor_named(self.flavor).title

    @property
    def backtracks(self) -> bool:
        return flavor_named(self.flavor).backtracking is not None

    @property
    def has_order(self) -> bool:
        return self.backtracks or flavor_named(self.flavor).backtracking is None

    def doubt(self, text: Text) -> str:
        with suppress(Error):
            if pattern := compiled((self,)).pattern:
                return pattern.doubt(text)
        return ""

    def tree(self) -> Pattern | None:
        return parse(self.pattern, flavor_named(self.flavor), Mode(self.mode), self.flags)

    def compile(self) -> CompiledRule:
        return compile_pattern(
            self.pattern, self.flavor, self.mode, self.flags, self.alphabet, lazily=True
        )
