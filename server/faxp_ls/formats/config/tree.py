"""What YAML, JSON and TOML have in common, and the strings at a key path."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import LimitError, Span
from faxp_ls.document.literals import Literal, Malformed
from faxp_ls.formats.refusals import TOO_DEEP


class Scalar(NamedTuple):
    span: Span
    read: Callable[[], Literal]  # Raises `Malformed`.


class Member(NamedTuple):
    name: str  # In a list, its index.
    key: Scalar | None
    value: "Scalar | Table | None"  # None if it is no string.


@dataclass(eq=False)
class Table:
    """A mapping or a list. With YAML's aliases, several members may share one."""

    members: list[Member] = field(default_factory=list)

    def append(self, value: "Scalar | Table | None") -> None:
        self.members.append(Member(str(len(self.members)), None, value))


class Parsed(NamedTuple):
    documents: list[Table]
    strings: list[Span]  # In order. No comment starts in one.
    error: Malformed | None = None  # Nothing after it is read.


_Rest = tuple[int, tuple[str, ...]]  # A path's number, and the keys that are left of it.


def strings_at(documents: Sequence[Table], paths: Sequence[str]) -> Iterator[tuple[Member, Scalar]]:
    """The strings that key paths name, each with the member that holds it.

    `*` is any key, `**` any run of keys, and a last `~` the keys themselves. `!` starts a path that
    takes strings out again, and the last path that fits counts.
    """
    excludes = [path.startswith("!") for path in paths]

    def is_named(rests: frozenset[_Rest], *endings: tuple[str, ...]) -> bool:
        fitting = [number for number, keys in rests if keys in endings]
        return bool(fitting) and not excludes[max(fitting)]

    start = _closure({(at, (*p.removeprefix("!").split("."),)) for at, p in enumerate(paths)})
    pending = [(document, start, 0) for document in reversed(documents)]
    seen: set[tuple[Table, frozenset[_Rest]]] = set()
    while pending:
        table, rests, depth = pending.pop()
        if (table, rests) in seen:
            continue
        seen.add((table, rests))
        if depth > limits.MAX_FILE_DEPTH:
            raise LimitError(TOO_DEEP)
        for member in table.members:
            UNLIMITED.check()
            if (
                member.key
                and any(keys == ("~",) for _, keys in rests)
                and is_named(rests, ("~",), ())
            ):
                yield member, member.key
            # YAML's merge key adds the members of other mappings to this one.
            after = rests if member.name == "<<" else _after(rests, member.name)
            if isinstance(member.value, Table):
                if not all(excludes[number] for number, _ in after):
                    pending.append((member.value, after, depth + 1))
            elif member.value and is_named(after, ()):
                yield member, member.value


def _fits(name: str, key: str) -> bool:
    return name.startswith(key.rstrip("*")) if key.endswith("*") else name == key


def _after(rests: frozenset[_Rest], name: str) -> frozenset[_Rest]:
    fitting = (rest for rest in rests if rest[1] and _fits(name, rest[1][0]))
    return _closure({(at, keys if keys[0] == "**" else keys[1:]) for at, keys in fitting})


def _closure(rests: set[_Rest]) -> frozenset[_Rest]:
    """The rests, and each without the `**` that it starts with."""
    shorter = {(at, keys[1:]) for at, keys in rests if keys[:1] == ("**",)}
    return frozenset(rests) | (_closure(shorter) if shorter else frozenset())
