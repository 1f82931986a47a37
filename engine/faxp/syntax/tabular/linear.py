"""What the engines that run automata share: RE2, Go and Rust."""

from faxp.syntax.tree import Chars, Node, Repeat

LACKING = {
    r"\(\?[=!]": "lookahead",
    r"\(\?<[=!]": "lookbehind",
    r"\(\?>": "atomic groups",
    r"\(\?\(": "conditional groups",
    r"\(\?#": "comment groups",
    r"\(\?P=|\\k": "backreferences",
    r"\\Z": r"\Z; write \z for the end of the text",
    r"\\[KG]": r"\K or \G",
}


def program_size(tree: Node) -> int:
    """About how large the engine's program is, in ranges of characters with its repeats written
    out.
    """
    size, pending = 0, [(tree, 1)]
    while pending:
        node, copies = pending.pop()
        if isinstance(node, Chars):
            # A range outside ASCII is several sequences of bytes.
            size += copies * (len(node.chars.bounds) // 2 + 8 * (node.chars.bounds[-1:] > (0x80,)))
        elif isinstance(node, Repeat):
            copies *= max(node.fewest, 1) if node.most is None else node.most
        pending += ((child, copies) for child in node.children)
    return size
