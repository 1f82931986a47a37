"""All explanations at once, without listing them.

"Freeing these positions can flip the verdict" is a monotone Boolean function. The automaton reads
positions in order, so the function tends to have a small ordered decision diagram (`bdd`, built by
`bdd_of_*`). Its minimal true sets are the CXps, and the minimal sets whose keeping makes it false
are the AXps. Each family is a diagram too (`zdd`, `zdd_wide`), and counting paths in it
gives the family's size and every FFA value.
"""
