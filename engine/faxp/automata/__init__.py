"""Automata: `compile` turns a tree into a `graph.Graph`, `nfa` makes that fast to step through, and
`match` runs strings.
"""
