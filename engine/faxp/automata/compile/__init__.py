"""Thompson's instructions to an NFA: `eliminate_captures`, and then `to_nfa`."""
