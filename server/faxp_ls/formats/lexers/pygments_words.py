"""Pygments' `words`: a pattern from a list of strings."""

import re

from tree_sitter import Node

from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.syntax import field, operands
from faxp_ls.formats.source.values import Items

_AFTER_ALL = "\U0010ffff"


def words_pattern(values: PythonEvaluator, call: Node, *, ignores_case: bool) -> MappedText:
    """The pattern of a call of `words`, in which a longer word comes before its beginning."""
    listed, *ends = (
        argument_in(call, at, name) for at, name in enumerate(("words", "prefix", "suffix"))
    )
    words = sorted(set(_strings(values, listed or call)), key=lambda word: word + _AFTER_ALL)
    prefix, suffix = (values.typed(each, MappedText).text if each else "" for each in ends)
    # Pygments groups the words by their letters as written, which shows if case is ignored.
    if ignores_case and r"\b" not in suffix and "(?" not in suffix and _differ_in_case(words):
        raise Unknown(call)
    return values.computed(f"{prefix}({'|'.join(map(re.escape, words))}){suffix}", call)


def _strings(values: PythonEvaluator, node: Node) -> list[str]:
    if node.type == "identifier" and isinstance(bound := values.names.resolve(node), Node):
        is_other_form = (
            bound.type in ("set", "binary_operator") and bound.end_byte < node.start_byte
        )
        node = bound if is_other_form else node
    if node.type == "set":
        return [values.typed(each, MappedText).text for each in operands(node)]
    if (field(node, "operator") or node).type in ("+", "|"):
        return [word for term in values.terms(node) for word in _strings(values, term)]
    return [each.text for each in values.texts(values.typed(node, Items), node)]


def _differ_in_case(words: list[str]) -> bool:
    """Whether a word begins another only if case is ignored."""
    written = {word.lower(): word for word in words}
    beginnings = (word[:end] for word in words for end in range(1, len(word)))
    return any(written.get(each.lower(), each) != each for each in beginnings)
