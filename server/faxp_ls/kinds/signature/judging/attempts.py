"""Trying a signature's buffers on given values: one message, or the buffers that a test names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from faxp_ls.kinds.signature.judging.inspection import Inspection, inspect
from faxp_ls.kinds.signature.judging.transforms import transform_obstacle, transformed
from faxp_ls.kinds.signature.reading.keywords import Instance, Keyword, Signature
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, SIZES, Dialect
from faxp_ls.kinds.signature.traffic.model import Message, Value

_LOOKS_AHEAD = re.compile(r"\$|\\[bBzZ]|\(\?!|\(\?>|[*+?}]\+")
_LOOKS_BEHIND = re.compile(r"(?<!\[)\^|\\[bBA]|\(\?<[=!]")


class Tried(NamedTuple):
    """One mention of a buffer, on the value that came nearest; that is None if there is none."""

    instance: Instance
    value: Value | None
    inspection: Inspection

    @property
    def holds(self) -> bool | None:
        return self.inspection.holds


@dataclass
class Attempt:
    """A signature on one message. `blocker` says why the rule is not even tried on it."""

    holds: bool | None
    tried: list[Tried] = field(default_factory=list)
    doubt: str = ""
    blocker: str = ""
    message: Message | None = None
    place: str = ""  # In a capture: which flow it is.
    unjudged: list[str] = field(default_factory=list)

    @property
    def nearness(self) -> tuple[int, ...]:
        """A key that sorts attempts by how near they came to firing."""
        held = sum(each.inspection.reached for each in self.tried)
        seen = sum(each.value is not None for each in self.tried)
        return {True: 2, None: 1, False: 0}[self.holds], not self.blocker, held, seen


def together(tried: list[Tried]) -> Attempt:
    """The attempt of a signature whose buffers must all hold."""
    verdicts = [each.holds for each in tried]
    doubt = next((each.inspection.doubt for each in tried if each.holds is None), "")
    return (
        Attempt(False, tried)
        if False in verdicts
        else Attempt(None if doubt else True, tried, doubt)
    )


def on_buffers(
    signature: Signature, instances: Sequence[Instance], buffers: Mapping[str, Sequence[Value]]
) -> list[Tried]:
    """Tries each mention of a buffer on the values that are given for it."""
    return [
        nearest([on_value(signature, each, value) for value in buffers.get(each.buffer, ())], each)
        for each in instances
    ]


def nearest(tried: Sequence[Tried], instance: Instance) -> Tried:
    """The try of a buffer that got furthest.

    A buffer that is absent fails, even under a negation.
    """
    absent = next((k.obstacle for k in instance.keywords if k.name == "absent"), "")
    default = Tried(instance, None, Inspection(None, absent) if absent else Inspection())
    return max(
        tried,
        key=lambda each: (bool(each.holds), each.holds is None, each.inspection.reached),
        default=default,
    )


def on_value(signature: Signature, instance: Instance, value: Value) -> Tried:
    """Tries a buffer's keywords on one value, after its transforms."""
    keywords, doubt = instance.keywords, value.doubt or transform_obstacle(instance)
    if doubt:
        return Tried(instance, value, Inspection(None, doubt))
    on_empty = SIZES if signature.dialect is Dialect.SURICATA else SIZES | {"isdataat"}
    if (
        instance.buffer == PAYLOAD
        and not value.data
        and any(k.name not in on_empty for k in keywords)
    ):
        return Tried(instance, value, Inspection())  # Suricata does not inspect an empty one.
    seen = transformed(instance, value)
    found = inspect(signature, keywords, seen.data)
    if value.whole_to is not None and (
        instance.transforms or not lacks_a_content(keywords, seen.data)
    ):
        is_early = not instance.transforms and is_monotone(signature, keywords, at_start=False)
        if not (
            is_early
            and value.whole_to
            and inspect(signature, keywords, seen.data[: value.whole_to]).holds
        ):
            found.holds, found.doubt = None, value.cut
    return Tried(instance, seen, found)


def lacks_a_content(keywords: Sequence[Keyword], data: bytes) -> bool:
    """Whether some content that the keywords need is nowhere in the data."""
    lowered = data.lower()
    wanted = (k for k in keywords if k.content and not (k.negated or k.obstacle))
    return any(
        k.content.lower() not in lowered if "nocase" in k.modifiers else k.content not in data
        for k in wanted
    )


def is_monotone(
    signature: Signature, keywords: Sequence[Keyword], *, at_start: bool = True
) -> bool:
    """Whether what holds still does with more bytes after it, and with more before it too."""
    for at, keyword in enumerate(keywords):
        body = signature.text[slice(*keyword.body)] if keyword.name == "pcre" else ""
        flags = keyword.byte_field.flags if keyword.byte_field else frozenset()
        is_negated = keyword.negated and not keyword.byte_field
        if (
            is_negated
            or keyword.sizes
            or "endswith" in keyword.modifiers
            or "from_end" in flags
            or _LOOKS_AHEAD.search(body)
        ):
            return False
        is_anchored = bool(
            keyword.numbers
            or "startswith" in keyword.modifiers
            or "A" in keyword.flags
            or _LOOKS_BEHIND.search(body)
            or not keyword.is_match
        )
        if at_start and (
            "from_beginning" in flags or (is_anchored and not (keyword.is_relative and at))
        ):
            return False
    return True
