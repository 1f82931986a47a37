"""Every size limit of the engine, with its reason."""

# Far above what people write, and below the depth at which `re` overflows its own stack.
MAX_NESTING = 300

# Lookarounds are the one thing followed by recursion, a few frames for each level.
MAX_LOOKAROUND_NESTING = 50

# Classes within classes are read by recursion too; nobody nests them more than a few deep.
MAX_CLASS_NESTING = 100

# Counted repeats are written out, so `x{65535}` takes that many states, and about a second.
MAX_STATES = 200_000

# A backreference needs a copy of the pattern for each value of its group. These allow a byte, a
# Unicode digit or a word out of a list, and refuse the rest within a fraction of a second.
MAX_CAPTURED_CLASS = 1000
MAX_CAPTURED_LENGTH = 200
MAX_COPIES = 30_000

# Optional pieces in a row and lookarounds multiply the work of building the automaton.
# This many steps take a few seconds.
MAX_BUILD_STEPS = 3_000_000

# Each cache of automaton steps is emptied when it holds about this much.
CACHE_BYTES = 4 << 20

# An explanation keeps a few state sets for each character. This holds one such table to 128 MiB.
MAX_TABLE_BITS = 1 << 30

# Reducing a family of state sets is quadratic. Past this size one step takes many seconds.
MAX_ANTICHAIN = 20_000

# The search for fixes keeps an entry, of about 100 bytes, for each position and number of edits.
MAX_EDIT_CELLS = 2_000_000

# Enumeration keeps every set that it finds, and so does the SAT solver: some 300 MB at this many
# positions in all.
MAX_LISTED_POSITIONS = 20_000_000

# A decision diagram's nodes and memos, at about 100 bytes an entry. Two are alive at a time.
MAX_DIAGRAM_ENTRIES = 4_000_000

# A diagram in arrays keeps 16 to 20 bytes for each state, and 500 for each in the level at work.
MAX_WIDE_STATES = 24_000_000
MAX_WIDE_LEVEL = 300_000
