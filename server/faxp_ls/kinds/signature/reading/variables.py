"""The address and port variables of a `suricata.yaml`, and a header with their values put in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from faxp import limits
from faxp.errors import InputError
from faxp_ls.kinds.signature.reading.header import Header, check_header
from faxp_ls.kinds.signature.reading.keywords import Refusal

_NAME = re.compile(r"\$([\w-]+)")
_DEEPEST, _MOST_NODES = 30, 3000


@dataclass(frozen=True, eq=False)
class Variables:
    """Each variable's value, in which none is left that the file defines."""

    addresses: dict[str, str]
    ports: dict[str, str]


NO_VARIABLES = Variables({}, {})
_Settings = dict[tuple[str, ...], list[str]]


def read_variables(name: Path, read: Callable[[Path], bytes]) -> Variables:
    """The variables in a configuration of Suricata, and in the files that it includes.

    `read` gives a file's content. Raises `InputError` if there are none.
    """
    settings: _Settings = {}
    try:
        _Files(name.parent, read, settings).add_file(name, ())
    except RecursionError:
        raise InputError("it is no valid YAML: it nests too deeply") from None
    addresses, ports = (
        _resolved({key[2]: value for key, value in settings.items() if key[1:-1] == (group,)})
        for group in ("address-groups", "port-groups")
    )
    if not (addresses or ports):
        raise InputError("it has no vars: section with address-groups or port-groups")
    fields = [("source", addresses), ("source_ports", ports)]
    for field, own, value in ((f, *each) for f, group in fields for each in group.items()):
        try:
            check_header(Header()._replace(**{field: f"[{value}]"}))
        except Refusal:
            raise InputError(f"Suricata cannot read the value of {own}") from None
    return Variables(addresses, ports)


class _Files:
    """Gathers the settings under `vars`. A later one replaces all that is below its name."""

    def __init__(self, folder: Path, read: Callable[[Path], bytes], settings: _Settings) -> None:
        self._folder, self._read, self._settings = folder, read, settings
        self._files = self._nodes = 0

    def add_file(self, path: Path, under: tuple[str, ...]) -> None:
        try:
            import yaml
        except ModuleNotFoundError:
            raise InputError("reading it needs PyYAML, which is not installed") from None

        if (files := self._files + 1) > limits.MAX_IMPORTS:
            raise InputError("it includes too many files")
        self._files, own = files, f"{path.name}, which it includes," if files > 1 else "it"
        try:
            self._add(yaml.compose(self._read(path), yaml.BaseLoader), under)
        except yaml.YAMLError as error:
            line = getattr(getattr(error, "problem_mark", None), "line", None)
            place = "" if line is None else f" at line {line + 1}"
            raise InputError(f"{own} is no valid YAML{place}") from None
        except OSError as error:
            raise InputError(f"{own} cannot be read: {error.strerror or error}") from None

    def _add(self, node: Any, under: tuple[str, ...]) -> None:
        if (nodes := self._nodes + 1) > _MOST_NODES:
            raise InputError("it has too many variables")
        self._nodes = nodes
        if node is None or under[:1] not in ((), ("vars",)):
            return
        if node.tag == "!include":
            self.add_file(self._folder / _texts(node)[0], under)
        elif node.id != "mapping":
            self._settings[under] = _texts(node)
        else:
            for key, value in node.value:
                name = (*under, *_texts(key)[0].split("."))
                if name[-1] == "include":
                    for each in _texts(value):
                        self.add_file(self._folder / each, under)
                    continue
                for old in [each for each in self._settings if each[: len(name)] == name]:
                    del self._settings[old]
                self._add(value, name)


def _texts(node: Any) -> list[str]:
    """The text of a scalar, or the texts of a sequence. Anything else gives an empty one."""
    items = node.value if node.id == "sequence" else [node]
    return [each.value if each.id == "scalar" else "" for each in items] or [""]


def _resolved(group: dict[str, list[str]]) -> dict[str, str]:
    """A group's values, with the variables that they name put in."""
    if empty := next((name for name, items in group.items() if not all(items)), None):
        raise InputError(f"{empty} has no address or port as its value")
    values = {name: ",".join(items) for name, items in group.items()}
    for _ in range(_DEEPEST):
        named = [values.get(each) for value in values.values() for each in _NAME.findall(value)]
        if not any(named):
            return values
        if sum(len(each or "") for each in named) > limits.MAX_IMPORTED_FILE:
            break
        values = {name: _put_in(value, values) for name, value in values.items()}
    raise InputError("its variables are defined by each other, or grow too long")


def _put_in(written: str, values: dict[str, str]) -> str:
    return _NAME.sub(lambda name: f"[{values[name[1]]}]" if name[1] in values else name[0], written)


@lru_cache(maxsize=2048)
def with_values(header: Header, variables: Variables) -> Header:
    """A header with its variables' values. Raises `Refusal` if Suricata would not load that."""
    addresses, ports = variables.addresses, variables.ports
    filled = header._replace(
        source=_put_in(header.source, addresses),
        source_ports=_put_in(header.source_ports, ports),
        target=_put_in(header.target, addresses),
        target_ports=_put_in(header.target_ports, ports),
    )
    if variables is not NO_VARIABLES and (name := _NAME.search(" ".join(filled))):
        raise Refusal(f"the variable {name[0]} is not defined", None)
    if filled != header and re.search(r"!\[+any\]", " ".join(filled), re.IGNORECASE):
        raise Refusal("with these variables its header has !any, which takes nothing", None)
    return filled
