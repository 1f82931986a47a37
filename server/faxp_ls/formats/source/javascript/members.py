"""The members of JavaScript's classes, objects and modules, where only one thing sets them."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tree_sitter import Node

from faxp_ls.formats.source.names import Names
from faxp_ls.formats.source.syntax import Syntax, ancestors, field, operands

CLASSES = ("class_declaration", "class", "abstract_class_declaration")
_FIELDS = ("field_definition", "public_field_definition", "pair")
_OWN_THIS = ("function_declaration", "function_expression", "generator_function", "object")
_MUTATORS = r"\b(?:assign(?:In)?|extend|merge|defaults|set|(?:define|delete)Propert(?:y|ies))\s*\("
_SUBSCRIPT_STORE = r"\]\s*(?:[-+|&?]{1,2})?=(?![=>])"
_PLAIN_KEYS = ("string", "number", "property_identifier", "shorthand_property_identifier")
_SUFFIXES = ("", ".js", ".ts", ".mjs", ".cjs", ".jsx", ".tsx", "/index.js", "/index.ts")


class _Setters(NamedTuple):
    """What sets the members of one name, anywhere in a file."""

    stores: list[tuple[Node, Node | None]]
    fields: list[Node]  # Only if the file has a subclass, which may have the field too.


# Each file is searched once for a name, however many of its classes have it.
_SETTERS = WeakKeyDictionary[Syntax, dict[str, _Setters]]()


def own_class(this: Node) -> Node | None:
    """The class that a `this` stands for, if it is a class's."""
    holder = next((n for n in ancestors(this) if n.type in (*CLASSES, *_OWN_THIS)), None)
    return holder if holder and holder.type in CLASSES else None


def member_of(syntax: Syntax, owner: Node, name: str) -> Node | None:
    """The expression that a class or an object literal has under a name."""
    found: list[Node | None] = []
    for member in operands(field(owner, "body") or owner):
        key = field(member, "property") or field(member, "name") or field(member, "key") or member
        if member.type == "spread_element":
            found.append(None)
        elif syntax.written(key) == name and member.type.startswith("shorthand"):
            found.append(member)
        elif syntax.written(key) == name and (value := field(member, "value")):
            found.append(value if member.type in _FIELDS else None)
    setters = _setters(syntax, name)
    for target, value in setters.stores[:2]:
        holder = field(target, "object")
        is_own = holder and holder.type == "this" and own_class(holder) == owner
        found.append(value if is_own else None)
    is_shared = any(owner not in ancestors(each) for each in setters.fields)
    return found[0] if len(found) == 1 and not is_shared else None


def _setters(syntax: Syntax, name: str) -> _Setters:
    known = _SETTERS.setdefault(syntax, {})
    if name not in known:
        named = syntax.named(name, "property_identifier") if "extends" in syntax.text else ()
        fields = [each for each in named if each.parent and each.parent.type in _FIELDS[:2]]
        known[name] = _Setters(list(_stores(syntax, name)), fields)
    return known[name]


def indirect_stores(syntax: Syntax) -> Iterator[tuple[Node, set[str] | None]]:
    """Each object that `Object.assign`, `a[key] =`, `delete` or their like changes.

    With it come the keys that are set, or None if those are not written out.
    """
    for name in syntax.nodes(_MUTATORS, "property_identifier", "identifier"):
        called = name.parent if name.type == "property_identifier" else name
        given = operands(field(called.parent, "arguments")) if called else []
        is_a_setter = name.text != b"set" or (called and syntax.written(called) == "Reflect.set")
        if given[1:] and is_a_setter:
            by_name = name.text in (b"set", b"defineProperty", b"deleteProperty")
            yield given[0], _keys_of(syntax, given[1:2] if by_name else given[1:])
    for found in re.finditer(_SUBSCRIPT_STORE, syntax.text):
        target = syntax.at(found.start())
        if target and target.type == "subscript_expression":
            yield operands(target)[0], _keys_of(syntax, operands(target)[1:])
    for found in re.finditer(r"\bdelete\s", syntax.text):
        removal = syntax.at(found.start())
        target = field(removal, "argument")
        if target and (owner := field(target, "object")):
            key = field(target, "property")
            yield owner, {syntax.written(key)} if key else None


def _keys_of(syntax: Syntax, nodes: list[Node]) -> set[str] | None:
    """The keys that some strings or object literals give; None if any is computed."""
    keys = set()
    for node in nodes:
        members = operands(node) if node.type == "object" else [node]
        for key in (field(each, "key") or field(each, "name") or each for each in members):
            if key.type not in _PLAIN_KEYS:
                return None
            keys.add(syntax.written(key).strip("'\""))
    return keys


def exported(names: Names, name: str) -> Node | str | None:
    """What a module offers under a name, by `export` or through `exports`."""
    syntax = names.syntax
    for binding in names.bindings(name).get(syntax.root, ()):
        if binding.name and any(n.type == "export_statement" for n in ancestors(binding.name)):
            return names.only(name, syntax.root)
    for use in syntax.named(name, "identifier"):
        holder = use.parent
        is_named = (
            holder and holder.type == "export_specifier" and field(holder, "alias") in (None, use)
        )
        if holder and is_named and holder.parent and not field(holder.parent.parent, "source"):
            return field(holder, "name")
    stores = [
        value
        for target, value in _stores(syntax, name)
        if syntax.written(target).endswith(f"exports.{name}")
    ]
    whole = [
        value
        for target, value in _stores(syntax, "exports")
        if syntax.written(target) == "module.exports"
    ]
    if len(whole) == 1 and whole[0] and whole[0].type == "object" and not stores:
        return member_of(syntax, whole[0], name)
    return stores[0] if len(stores) == 1 else None


def files_of(module: str, importer: Path) -> Iterator[Path]:
    """The files that a relative import may mean. TypeScript names `a.ts` as `a.js`."""
    if module.startswith(("./", "../")):
        names = (*(module + suffix for suffix in _SUFFIXES), re.sub(r"\.js$", ".ts", module))
        yield from (Path(os.path.normpath(importer.parent / name)) for name in names)


def _stores(syntax: Syntax, name: str) -> Iterator[tuple[Node, Node | None]]:
    """Each assignment to a property of this name: its target, and its value if it is plain."""
    for use in syntax.named(name, "property_identifier", "private_property_identifier"):
        assignment = use.parent.parent if use.parent else None
        if (
            use.parent
            and assignment
            and "assignment" in assignment.type
            and use.parent == field(assignment, "left")
        ):
            yield (
                use.parent,
                field(assignment, "right") if assignment.type == "assignment_expression" else None,
            )
