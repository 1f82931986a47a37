"""The attributes of Python's classes, where only one thing in the file sets them."""

import re
from weakref import WeakKeyDictionary

from tree_sitter import Node

from faxp_ls.formats.source.names import Names, Unknown
from faxp_ls.formats.source.syntax import ancestors, field, operands

_STORE = r"%s\b(?<=\.%s)(?=\s*(?:[-+|]?=(?!=)|:[^=\n]+=(?!=)|,[^=\n()]+=(?!=)))"
# Each file is searched once for a name, however many of its classes have it.
_STORES = WeakKeyDictionary[Names, dict[str, dict[Node | None, list[Node | None]]]]()


def own_class(names: Names, use: Node) -> Node | None:
    """The class whose method has this name as its `self` or `cls`."""
    if names.syntax.written(use) not in ("self", "cls"):
        return None
    function = next((n for n in ancestors(use) if n.type == "function_definition"), None)
    while function:
        first = operands(field(function, "parameters"))[:1]
        holders = (n for n in ancestors(function) if n.type.endswith("_definition"))
        holder = next((n for n in holders if n.type != "decorated_definition"), None)
        if first and names.syntax.written(first[0]).partition(":")[0] == names.syntax.written(use):
            return holder if holder and holder.type == "class_definition" else None
        function = holder if holder and holder.type == "function_definition" else None
    return None


def attribute_of(names: Names, owner: Node, name: str) -> Node | None:
    """The expression that a class or its instances have under a name; None if it sets none."""
    found = [binding.value for binding in names.bindings(name).get(owner, ())]
    stores = _stores(names, name)
    found += [*stores.get(owner, ()), *stores.get(None, ())[:1]]
    if found and not (len(found) == 1 and isinstance(found[0], Node)):
        raise Unknown(owner)
    return found[0] if found and isinstance(found[0], Node) else None


def _stores(names: Names, name: str) -> dict[Node | None, list[Node | None]]:
    """The values that are assigned to an attribute, by the class of the object if that is known."""
    known = _STORES.setdefault(names, {})
    if name not in known:
        by_class: dict[Node | None, list[Node | None]] = {}
        for store in names.syntax.nodes(_STORE % ((re.escape(name),) * 2), "identifier"):
            target = store.parent
            assignment, holder = target.parent if target else None, field(target, "object")
            if assignment and holder:
                owner = own_class(names, holder)
                is_plain = owner and assignment.type == "assignment"
                by_class.setdefault(owner, []).append(
                    field(assignment, "right") if is_plain else None
                )
        known[name] = by_class
    return known[name]


def is_overridden(names: Names, owner: Node, name: str) -> bool:
    """Whether a class of the file that derives from this one sets the name too."""
    if not (title := field(owner, "name")):
        return False
    for use in names.syntax.named(names.syntax.written(title), "identifier"):
        heir = use.parent.parent if use.parent and use.parent.type == "argument_list" else None
        is_heir = heir and heir.type == "class_definition" and heir.start_byte > owner.start_byte
        if (
            heir
            and is_heir
            and (attribute_of(names, heir, name) or is_overridden(names, heir, name))
        ):
            return True
    return False
