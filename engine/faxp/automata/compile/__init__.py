"""A pattern's tree to an NFA: `thompson`, then `eliminate_captures`, then `to_nfa`."""
