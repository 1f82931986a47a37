"""What runs a pattern, as far as that decides what a slow match comes to."""

from typing import NamedTuple

from faxp.syntax import Pattern
from faxp.warnings import linear_from
from faxp_ls.document.model import RuleDef
from faxp_ls.document.quoting import QuotedStrings


class Runtime(NamedTuple):
    php_function: str = ""  # Empty outside PHP.
    has_timeout: bool | None = None  # None if the code around the pattern is not known.
    oldest_version: tuple[int, ...] | None = None

    def is_linear(self, pattern: Pattern) -> bool:
        """Whether every version that the project allows matches the pattern in linear time."""
        if pattern.flavor.name != "ruby" or not self.oldest_version:
            return False
        version = linear_from(pattern)
        return version is not None and self.oldest_version >= version


UNKNOWN_RUNTIME = Runtime()


def _is_in_php(rule: RuleDef) -> bool:
    segments = rule.pattern.segments if rule.pattern else ()
    syntaxes = (each.literal.syntax for each in segments if each.literal)
    return any(isinstance(each, QuotedStrings) and each.language == "PHP" for each in syntaxes)


def runtime_of(rule: RuleDef) -> Runtime:
    code, function = rule.in_code, ""
    if _is_in_php(rule):
        action = code.uses[0].function if code.uses else ""
        function = f"preg_{action}" if action in ("replace", "split") else "preg_match"
    return Runtime(function, code.has_timeout, code.oldest_version)
