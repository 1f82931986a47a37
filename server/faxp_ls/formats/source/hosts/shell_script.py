"""The commands of a shell script, and which assignment gives a variable its value at a place.

In `p=a; if x; then p=b; grep $p; fi; grep $p`, the first grep has `b`, since that assignment always
runs before it. The second has no known value. One walk of the tree records the stretch in which
each assignment is sure to have run, so that a use needs only a binary search.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from tree_sitter import Node

from faxp.budget import UNLIMITED
from faxp_ls.formats.source.syntax import Syntax, field

_NAME = re.compile(r"[A-Za-z_]\w*")
_ASSIGNED_IN_TEXT = re.compile(r"(?<![\w$])([A-Za-z_]\w*+)\s*(?:[-+*/%:]?=(?![=~])|\+\+|--)")
# Code for `eval` that starts with an expansion, or assigns to a name that has one.
_RUN_TIME_CODE = re.compile(r"\A[$`]|\$\{?\w+\}?\w*=")
_LINE_END = re.compile(r"[ \t]*(?:#.*)?\r?\n")
_LOOPS = ("for_statement", "c_style_for_statement", "while_statement")
# What is assigned in one of these may not have been assigned after it.
_BLOCKS = (
    *("elif_clause", "else_clause", "case_item", "do_group", "subshell", "function_definition"),
    *("command_substitution", "process_substitution"),
)
_READERS = ("read", "getopts", "mapfile", "readarray", "unset", "wait")
_END = attrgetter("end")


class Context(NamedTuple):
    """What a node stands in."""

    block_end: int  # Up to this byte, whatever runs later runs only if the node has run.
    function: Node | None = None
    loops: tuple[Node, ...] = ()  # From the outside in.
    backticks: tuple[bool, ...] = ()  # For each pair around it, whether it is in double quotes.


class Assignment(NamedTuple):
    end: int
    value: Node | None  # None if it is not known.
    context: Context
    node: Node


class Script:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self.commands: dict[Node, list[Node]] = {}  # The words of each.
        self.conditions: list[Node] = []  # Each expression with `=~`.
        self.functions: defaultdict[str, list[Node]] = defaultdict(list)
        self.assignments: defaultdict[str, list[Assignment]] = defaultdict(list)
        self._contexts: dict[Node, Context] = {}
        self._locals: set[tuple[str, Node | None]] = set()
        self._untracked: set[str] = set()  # They have attributes, or other names.
        self._readonly: set[str] = set()
        self._sourcing: list[int] = []  # Where code that is not in the file is run.
        self._redirected: dict[Node, list[Node]] = {}  # Words that follow a redirection.
        self._walk()
        self._note_prefixes_of_functions()
        for line in syntax.blanked:
            self._untracked.update(_ASSIGNED_IN_TEXT.findall(syntax.text, *syntax.lines[line]))
        self._writers: defaultdict[str, set[Node]] = defaultdict(set)  # Functions, of a global.
        for name, assignments in self.assignments.items():
            assignments.sort(key=_END)
            functions = {each.context.function for each in assignments}
            self._writers[name] = {f for f in functions if f and (name, f) not in self._locals}

    def context(self, node: Node) -> Context:
        """The context of the command, the condition or the assignment that a node is in."""
        holder: Node | None = node
        while holder and holder not in self._contexts:
            holder = holder.parent
        return self._contexts[holder or self._syntax.root]

    def value_of(self, name: str, use: Node) -> Node | None:
        """The word that was last assigned to a variable when a node runs; None if not known."""
        assignments, here = self.assignments.get(name), self.context(use)
        if not assignments or name in self._untracked:
            return None
        count = bisect_right(assignments, use.start_byte, key=_END)
        last = assignments[max(count - 1, 0)]
        sourced = bisect_left(self._sourcing, use.start_byte) - bisect_left(
            self._sourcing, last.end
        )
        if sourced > 0 and name not in self._readonly:
            return None
        home = last.context.function
        if home != here.function:
            # When a function runs is not known, so no other value may come after this one.
            is_sure = last.context.block_end >= (home or self._syntax.root).end_byte
            is_final = count == len(assignments) and not (home or self._writers[name])
            return last.value if is_sure and (is_final or len(assignments) == 1) else None
        if not count or use.start_byte >= last.context.block_end:
            return None
        if len(self._writers[name]) > (home in self._writers[name]):
            return None  # Another function may be called in between.
        loop = next((each for each in here.loops if each.start_byte >= last.end), None)
        if loop and count < len(assignments) and assignments[count].end <= loop.end_byte:
            return None  # An earlier iteration has changed it.
        return last.value

    def may_be_assigned(self, name: str, use: Node) -> bool:
        """Whether the script may have assigned to a variable when a node runs."""
        if not (assignments := self.assignments.get(name)):
            return False
        here = self.context(use)
        latest = here.loops[0].end_byte if here.loops else use.start_byte
        return bool(here.function or self._writers[name] or assignments[0].end <= latest)

    def prefixes(self, command: Node) -> Iterator[tuple[str, Node | None]]:
        """The variables that are set for one command only, as in `LC_ALL=C grep`."""
        for child in command.children:
            if child.type == "variable_assignment" and (name := field(child, "name")):
                yield self._syntax.written(name), field(child, "value")

    def _walk(self) -> None:
        root = self._syntax.root
        self._contexts[root] = Context(root.end_byte)
        pending = [(root, root, self._contexts[root])]
        while pending:
            UNLIMITED.check()
            node, parent, context = pending.pop()
            self._note(node, parent, context)
            if node.child_count:
                inner = self._within(node, parent, context)
                pending += reversed([(c, node, own) for c, own in _children(node, inner)])

    def _within(self, node: Node, parent: Node, context: Context) -> Context:
        if node.type in _BLOCKS:
            context = context._replace(block_end=node.end_byte)
        if node.type == "function_definition":
            return context._replace(function=node, loops=())
        if node.type in _LOOPS:
            return context._replace(loops=(*context.loops, node))
        if node.type == "command_substitution" and node.children[0].type in ("`", "$`"):
            return context._replace(backticks=(*context.backticks, parent.type == "string"))
        return context

    def _note(self, node: Node, parent: Node, context: Context) -> None:
        written = self._syntax.written
        if node.type == "command":
            self._note_command(node, context)
        elif node.type == "variable_assignment":
            self._contexts[node] = context
            if parent.type != "command" and (name := field(node, "name")):
                is_whole = name.type == "variable_name" and node.children[1].type == "="
                value = field(node, "value") if is_whole else None
                self._assign(written(field(name, "name") or name), node, context, value)
        elif node.type == "declaration_command":
            self._note_declaration(node, context)
        elif node.type == "unset_command":
            self._assign_all(_NAME.findall(written(node))[1:], node, context)
        elif node.type == "for_statement" and (name := field(node, "variable")):
            self._assign(written(name), name, context)
        elif node.type == "function_definition" and (name := field(node, "name")):
            self.functions[written(name)].append(node)
        elif node.type == "redirected_statement":
            self._note_redirections(node)
        elif node.type == "expansion" and (found := re.match(r"\$\{(\w+):?=", written(node))):
            self._assign(found[1], node, context)
        elif node.type.endswith("_expression") and (operator := field(node, "operator")):
            if operator.type == "=~":
                self._contexts[node] = context
                self.conditions.append(node)
            elif re.fullmatch(r"\+\+|--|(?:[-+*/%&|^]|<<|>>)?=", operator.type):
                # A comparison in `[[ … ]]` has words, where arithmetic has names.
                target = node.named_children[:1]
                names = [written(each) for each in target if each.type == "variable_name"]
                self._assign_all(names, node, context)

    def _note_command(self, node: Node, context: Context) -> None:
        if not (name := field(node, "name")):
            return
        words = [*node.children_by_field_name("argument"), *self._redirected.pop(node, ())]
        words = self._on_its_line(name, words)
        self._contexts[node] = context
        self.commands[node] = [next(iter(name.children), name), *words]
        command, *texts = (self._syntax.written(each).strip("'\"") for each in (name, *words))
        if command in ("builtin", "command") and texts:
            command, *texts = texts
        if command in _READERS:
            self._assign_all([each for each in texts if _NAME.fullmatch(each)], node, context)
        elif command == "printf" and (found := re.match(r"-v ?(\$?\w+)", " ".join(texts[:2]))):
            self._assign(found[1], node, context)
            if found[1].startswith("$"):
                self._sourcing.append(node.end_byte)
        elif command in ("let", "eval", "trap"):
            names = _ASSIGNED_IN_TEXT.findall(" ".join(texts))
            self._assign_all(names, node, context)
            if command == "trap":
                self._untracked.update(names)
        is_open = command == "eval" and _RUN_TIME_CODE.search(" ".join(texts))
        if is_open or command in ("source", "."):
            self._sourcing.append(node.end_byte)

    def _on_its_line(self, name: Node, words: list[Node]) -> list[Node]:
        """After a long pipeline, the grammar may take the next lines for more words."""
        text, end = self._syntax.text, self._syntax.span(name).end
        for at, word in enumerate(words):
            span = self._syntax.span(word)
            if _LINE_END.match(text, end, span.start):
                last = self._syntax.span(words[-1]).end
                self._untracked.update(_ASSIGNED_IN_TEXT.findall(text, end, last))
                return words[:at]
            end = span.end
        return words

    def _note_declaration(self, node: Node, context: Context) -> None:
        keyword, *words = map(self._syntax.written, node.children)
        options = "".join(word for word in words if word.startswith("-"))
        for child, word in zip(node.children[1:], words, strict=True):
            if not (name := _NAME.match(word.lstrip("'\""))):
                continue
            is_declared = keyword in ("local", "declare", "typeset")
            if is_declared and context.function and "g" not in options:
                self._locals.add((name[0], context.function))
            if is_declared and re.search("[cilnu]", options):
                self._untracked.update(_NAME.findall(word) if "n" in options else [name[0]])
            if keyword == "readonly" or "r" in options:
                self._readonly.add(name[0])
            if child.type != "variable_assignment" and (keyword == "local" or "=" in word):
                self._assign(name[0], child, context)

    def _note_redirections(self, statement: Node) -> None:
        """The grammar takes the `-i` of `grep a <file -i` for a part of the redirection."""
        last = field(statement, "body")
        while last and last.type in ("pipeline", "list", "negated_command"):
            last = last.named_children[-1]
        if last:
            self._redirected[last] = [
                word
                for each in statement.children_by_field_name("redirect")
                for word in each.children_by_field_name("destination")[1:]
                + each.children_by_field_name("argument")
            ]

    def _note_prefixes_of_functions(self) -> None:
        """In `p=a f`, the function `f` sees the variable."""
        for command, words in self.commands.items():
            if called := self.functions.get(self._syntax.written(words[0])):
                for name, _ in self.prefixes(command):
                    self._assign(name, command, Context(0, called[0]))

    def _assign(self, name: str, node: Node, context: Context, value: Node | None = None) -> None:
        self.assignments[name].append(Assignment(node.end_byte, value, context, node))

    def _assign_all(self, names: list[str], node: Node, context: Context) -> None:
        for name in names:
            self._assign(name, node, context)


def _children(node: Node, context: Context) -> Iterator[tuple[Node, Context]]:
    """A node's named children, each with its context."""
    children = node.children
    is_after_then = False
    branch_end = node.end_byte
    if node.type == "if_statement":
        branch_end = next((c.start_byte for c in children if "_clause" in c.type), branch_end)
    for at, child in enumerate(children):
        is_after_then |= child.type == "then"
        if not child.is_named:
            continue
        is_in_background = at + 1 < len(children) and children[at + 1].type == "&"
        if node.type == "pipeline" or is_in_background or (node.type == "list" and at):
            yield child, context._replace(block_end=child.end_byte)
        elif is_after_then:
            yield child, context._replace(block_end=branch_end)
        else:
            yield child, context
