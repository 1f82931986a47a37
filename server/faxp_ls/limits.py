"""Every size limit of the server and the command line, with its reason."""

# Constants that refer to constants are followed by recursion, some five frames for each.
MAX_EXPRESSION_DEPTH = 100

# A few constants that each double the last would fill any memory.
MAX_BUILT_PATTERN = 1_000_000

# The verdict on a set of rules asks them all. Its explanation needs an automaton for each, at some
# milliseconds apiece, so it covers those that match and then the first of the others.
MAX_RULES_EXPLAINED = 300
