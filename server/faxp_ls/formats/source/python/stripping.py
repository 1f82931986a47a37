"""pydantic's `strip_whitespace`, which trims a string before the pattern sees it."""

import re
from dataclasses import dataclass

from tree_sitter import Node

from faxp.text import Text, as_text
from faxp_ls.analysis.judging import matches
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.syntax import ancestors, field, operands
from faxp_ls.kinds.regex.spec import RegexSpec

# Unicode's White_Space, which Rust trims. Python's `strip` takes four more characters.
_WHITESPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000"
    "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
)
_IS_SET = r"""strip_whitespace["']?\s*+[=:]\s*+(?!False\b|None\b)"""
_FOR_A_FIELD, _FOR_A_MODEL = re.compile(rf"\b{_IS_SET}"), re.compile(rf"\bstr_{_IS_SET}")
_OFF_FOR_A_FIELD = re.compile(r"\bstrip_whitespace\s*=\s*False\b")
_MOST_NAMES = 50


@dataclass(frozen=True)
class StrippedSpec(RegexSpec):
    def doubt(self, text: Text) -> str:
        stripped = as_text(text).strip(_WHITESPACE)
        if stripped != as_text(text) and matches(self, stripped) != matches(self, text):
            verdict = "matches" if matches(self, stripped) else "is rejected"
            return f"with strip_whitespace, pydantic tries {stripped!r} instead, which {verdict}"
        return super().doubt(text)


class Stripping:
    """Tells of each field of a file whether its strings may be trimmed."""

    def __init__(self, values: PythonEvaluator) -> None:
        self._names, self._syntax = values.names, values.syntax
        self._is_possible = "strip_whitespace" in self._syntax.text
        self._models: dict[Node, bool] = {}

    def may_apply_to(self, call: Node) -> bool:
        if not self._is_possible:
            return False
        holders = list(ancestors(call))
        kinds = ("assignment", "typed_parameter", "typed_default_parameter")
        declaration = next((each for each in holders if each.type in kinds), call)
        if _OFF_FOR_A_FIELD.search(self._syntax.written(declaration)):
            return False
        if self._is_set(_FOR_A_FIELD, declaration):
            return True
        model = next((each for each in holders if each.type == "class_definition"), None)
        if model and model not in self._models:
            self._models[model] = self._is_set(_FOR_A_MODEL, model)
        return bool(model and self._models[model])

    def _is_set(self, option: re.Pattern[str], start: Node) -> bool:
        """Whether an option is set in a node, or in a base, an alias or a config that it names."""
        pending, seen = [start], {start}
        while pending and len(seen) < _MOST_NAMES:
            node = pending.pop()
            if option.search(self._syntax.text, *self._syntax.span(node)):
                return True
            for name in self._names_in(node):
                bound = self._names.only(name, self._syntax.root)
                if isinstance(bound, Node) and bound not in seen:
                    is_another_model = bound.type == "class_definition" and option is _FOR_A_FIELD
                    if not is_another_model:
                        seen.add(bound)
                        pending.append(bound)
        return bool(pending)

    def _names_in(self, node: Node) -> list[str]:
        written = self._syntax.written(node)
        if node.type != "class_definition":
            return re.findall(r"\b[^\W\d]\w*", written)
        bases = map(self._syntax.written, operands(field(node, "superclasses")))
        return [*bases, *re.findall(r"\bmodel_config\s*=\s*(\w+)", written)]
