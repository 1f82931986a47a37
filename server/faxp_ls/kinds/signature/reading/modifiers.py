"""The modifiers of a content, and which of them Suricata lets stand together."""

import re

from faxp.errors import Span
from faxp_ls.kinds.signature.reading.arguments import number
from faxp_ls.kinds.signature.reading.keywords import Keyword, Option, OptionEdit, Refusal

RELATIVE, ABSOLUTE = {"distance", "within"}, {"offset", "depth", "startswith"}
_FARTHEST = 1 << 20
_RANGES = {
    "offset": range(1 << 16),
    "depth": range(1 << 16),
    "distance": range(-_FARTHEST, _FARTHEST + 1),
    "within": range(-_FARTHEST, _FARTHEST + 1),
}


def removal(option: Option) -> OptionEdit:
    """The edit that drops an option, with its semicolon."""
    return OptionEdit(option.name, "", Span(option.span.start, option.span.end + 1), "")


def modify(keyword: Keyword, modifier: Option) -> None:
    """Adds a modifier to a content. Raises `Refusal` if it conflicts with an earlier one."""
    name = modifier.name
    if name in keyword.modifiers and name != "endswith":
        raise Refusal(f"this content has {name} already", modifier.span, removal(modifier))
    keyword.modifiers[name] = modifier
    keyword.is_relative |= name in RELATIVE
    if keyword.is_relative and ABSOLUTE & keyword.modifiers.keys():
        raise Refusal(
            "a content cannot be placed both from the start and from the last match", modifier.span
        )
    if name in _RANGES:
        keyword.numbers[name] = number(modifier.value, modifier)


def is_only(keyword: Keyword) -> bool:
    """Whether a content has `fast_pattern:only`."""
    return "fast_pattern" in keyword.modifiers and keyword.modifiers["fast_pattern"].value == "only"


def check_modifier(keyword: Keyword, modifier: Option) -> None:
    """Raises `Refusal` if Suricata would not take a modifier that has just been added."""
    name, span, present = modifier.name, modifier.span, keyword.modifiers.keys()
    value, length = keyword.numbers.get(name), len(keyword.content)
    if isinstance(value, int) and value not in _RANGES[name]:
        raise Refusal(f"{name} takes {_RANGES[name][0]} to {_RANGES[name][-1]}", span)
    if isinstance(value, int) and name in ("depth", "within") and value < length:
        fix = OptionEdit(f"{name}:{value}", f"{name}:{length}", modifier.value_span, str(length))
        raise Refusal(f"{name}:{value} is less than the content's {length} bytes", span, fix)
    if "startswith" in present and (other := {"offset", "depth"} & present):
        raise Refusal(
            f"startswith cannot stand with {min(other)}",
            span,
            removal(keyword.modifiers["startswith"]),
        )
    if not (fast := keyword.modifiers.get("fast_pattern")):
        return
    is_placed = (RELATIVE | ABSOLUTE) & present
    if is_only(keyword) and (is_placed or keyword.negated):
        raise Refusal(
            "fast_pattern:only cannot stand on a content that is placed or negated",
            span,
            removal(fast),
        )
    if keyword.negated and is_placed:
        raise Refusal(
            "fast_pattern cannot stand on a negated content that is placed", span, removal(fast)
        )
    part = re.fullmatch(r"(\d{1,5})\s*,\s*(\d{1,5})", fast.value)
    if fast.value not in ("", "only") and not (part and int(part[1]) + int(part[2]) <= length):
        raise Refusal(
            "fast_pattern takes only, or an offset and a length inside the content", fast.span
        )
