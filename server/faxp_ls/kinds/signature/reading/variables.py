"""The address and port variables of a `suricata.yaml`, and a header with their values put in."""

import re
from dataclasses import dataclass
from functools import lru_cache

from faxp import limits
from faxp.errors import InputError
from faxp_ls.kinds.signature.reading.header import Header, check_header
from faxp_ls.kinds.signature.reading.keywords import Refusal

_NAME = re.compile(r"\$([\w-]+)")
_DEEPEST = 30


@dataclass(frozen=True, eq=False)
class Variables:
    """Each variable's value, in which none is left that the file defines."""

    addresses: dict[str, str]
    ports: dict[str, str]
    are_all: bool  # A file that it includes may define more.


NO_VARIABLES = Variables({}, {}, are_all=False)


def read_variables(data: bytes) -> Variables:
    """The variables in a configuration of Suricata. Raises `InputError` if it has none."""
    import yaml

    try:
        whole = yaml.load(data, yaml.BaseLoader)  # It makes only strings, lists and tables.
    except (yaml.YAMLError, RecursionError) as error:
        line = getattr(getattr(error, "problem_mark", None), "line", None)
        place = "" if line is None else f" at line {line + 1}"
        raise InputError(f"it is no valid YAML{place}") from None
    section = whole.get("vars") if isinstance(whole, dict) else None
    groups = [
        section.get(name) if isinstance(section, dict) else None
        for name in ("address-groups", "port-groups")
    ]
    if not any(isinstance(each, dict) for each in groups):
        raise InputError("it has no vars: section with address-groups or port-groups")
    addresses, ports = (_resolved(each) if isinstance(each, dict) else {} for each in groups)
    variables = Variables(addresses, ports, are_all="include" not in whole)
    fields = [("source", addresses), ("source_ports", ports)]
    for field, name, value in ((f, *each) for f, group in fields for each in group.items()):
        try:
            check_header(Header()._replace(**{field: f"[{value}]"}))
        except Refusal:
            raise InputError(f"Suricata cannot read the value of {name}") from None
    return variables


def _resolved(group: dict[object, object]) -> dict[str, str]:
    """A group's values, with the variables that they name put in."""
    values = {}
    for name, value in group.items():
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(each, str) and each.strip() for each in items):
            raise InputError(f"{name} has no address or port as its value")
        values[str(name)] = ",".join(map(str, items))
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
    if variables.are_all and (name := _NAME.search(" ".join(filled))):
        raise Refusal(f"the variable {name[0]} is not defined", None)
    if filled != header and re.search(r"!\[+any\]", " ".join(filled), re.IGNORECASE):
        raise Refusal("with these variables its header has !any, which takes nothing", None)
    return filled
