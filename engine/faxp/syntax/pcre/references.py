"""Groups by number and by name. PCRE may refer to a group before it is written."""

import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from faxp.errors import PatternError, Span
from faxp.syntax.parser import small_number
from faxp.syntax.tree import ANY_WIDTH, Call, Group, Width, walk

NUMBER = r"[-+]?[0-9]+"
_LONGEST_NAME = 128


class Numbering:
    """A pattern's groups. `earlier`, from a former reading, knows those that lie ahead."""

    def __init__(
        self, closed: Mapping[int, Group], names: dict[str, list[int]], earlier: "Numbering | None"
    ) -> None:
        self.closed = closed
        self.names = names
        self.earlier = earlier
        self.count = 0
        self.shares_numbers = False
        self.was_asked = False

    def open(self, name: str | None, span: Span, *, may_repeat: bool) -> int:
        """Numbers a new group. Raises `PatternError` if its name conflicts with another's."""
        self.count += 1
        if name is not None:
            if any(self.count in known for other, known in self.names.items() if other != name):
                raise PatternError("groups with the same number need the same name", span)
            numbers = self.names.setdefault(name, [])
            if self.count not in numbers:
                if numbers and not may_repeat:
                    raise PatternError(f"two groups are named {name!r}; (?J) allows that", span)
                numbers.append(self.count)
        return self.count

    def resolve(self, written: str, span: Span) -> tuple[int, ...]:
        """The groups that a name or a number, perhaps relative, means; none on a first reading."""
        self.was_asked, known = True, self.earlier
        if not re.fullmatch(NUMBER, written):
            if known and written not in known.names:
                raise PatternError(f"no group is named {written!r}", span)
            return tuple(known.names[written]) if known else ()
        number = small_number(written.lstrip("+-"))
        if number and written[0] in "+-":
            number = self.count + number if written[0] == "+" else self.count + 1 - number
        if number <= 0 or (known and number not in known.closed):
            raise PatternError(f"there is no group {written}", span)
        return (number,) if known else ()

    def width_of(self, numbers: tuple[int, ...]) -> Width:
        """How many characters a reference to these groups may read."""
        if self.earlier is None or len(numbers) != 1:
            return ANY_WIDTH
        if numbers[0] <= self.count and numbers[0] not in self.closed:
            return ANY_WIDTH  # The reference is inside the group.
        return (self.closed.get(numbers[0]) or self.earlier.closed[numbers[0]]).width

    def widths(self) -> dict[int, Width]:
        return {number: group.width for number, group in self.closed.items()}

    def a_recursive_call(self) -> Call | None:
        calls = {
            number: {node.number: node for node in walk(group) if isinstance(node, Call)}
            for number, group in self.closed.items()
        }
        try:
            TopologicalSorter(calls).prepare()
        except CycleError as error:
            called, caller = error.args[1][:2]
            return calls[caller][called]
        return None


def checked_name(name: str, span: Span, *, is_bytes: bool) -> str:
    """A group's name. Raises `PatternError` if PCRE would not take it."""
    letters = all(char.isalpha() or char.isdecimal() or char == "_" for char in name)
    too_long = len(name.encode(errors="replace")) > _LONGEST_NAME
    if (
        not name
        or name[0].isdecimal()
        or not letters
        or too_long
        or (is_bytes and not name.isascii())
    ):
        raise PatternError(f"{name!r} cannot be a group's name", span)
    return name
