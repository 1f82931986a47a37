"""A regex whose tool prepares the string before it matches, or has versions that differ."""

from dataclasses import dataclass
from enum import Enum, auto

from faxp_ls.kinds.regex.consumers import ConsumerSpec
from faxp_ls.kinds.regex.request_paths import RequestPath


class Field(Enum):
    """What a browser does to an input's value. It takes line breaks out of each."""

    TEXT = auto()
    TRIMMED = auto()
    LIST = auto()  # It is split at commas, and each trimmed item has to match.


@dataclass(frozen=True)
class ToolSpec(ConsumerSpec):
    request: RequestPath | None = None  # A test's string is a URL.
    field: Field | None = None  # A test's string is what is entered in an `<input>`.
    newer: tuple[str, str] | None = None  # A later release of the tool, and its flags.
