"""A regex as a tool takes it, where that differs here and there from the tool's engine."""

import re
from dataclasses import dataclass

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.syntax import Pattern
from faxp.text import Text, as_text
from faxp.toolkit import CompiledRule
from faxp_ls.kinds.regex.spec import RegexSpec

# A regex, and what to say where it is found.
Caveat = tuple[str, str]


@dataclass(frozen=True)
class ConsumerSpec(RegexSpec):
    refused: tuple[Caveat, ...] = ()  # In the pattern: it is not modelled.
    invalid: tuple[Caveat, ...] = ()  # In the pattern: it is an error to the tool.
    undecided: tuple[Caveat, ...] = ()  # In a string.
    forgiven: str = "(?!)"  # The engine's errors, by their message, that the tool may not have.

    def compile(self) -> CompiledRule:
        self._check()
        try:
            return super().compile()
        except PatternError as error:
            if not re.search(self.forgiven, str(error)):
                raise
            raise UnsupportedError(f"{error}, which this tool may take", error.span) from None

    def tree(self) -> Pattern | None:
        self._check()
        return super().tree()

    def doubt(self, text: Text) -> str:
        found = (reason for sought, reason in self.undecided if re.search(sought, as_text(text)))
        return next(found, "") or super().doubt(text)

    def _check(self) -> None:
        for caveats, error in ((self.invalid, PatternError), (self.refused, UnsupportedError)):
            for sought, message in caveats:
                tokens = re.finditer(rf"(?s)(?P<sought>{sought})|\\.", as_text(self.pattern))
                if found := next((each for each in tokens if each["sought"]), None):
                    raise error(message, Span(*found.span()))
