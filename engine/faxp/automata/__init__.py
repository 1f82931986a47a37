"""Trees to automata: `program` lowers a tree, `threads` runs it, `graph` records every way that it
can run, and `nfa` makes that record fast to step through."""
