"""Every size limit of the engine, the server and the command line, with its reason."""

# What is refused.

# Each takes some seconds and some hundreds of MB to read at this size. A pattern is measured with
# its constants filled in: a few that each double the last would fill any memory.
MAX_PATTERN = 1_000_000
MAX_STRING = 10_000_000
MAX_FILE = 100_000_000
# A syntax tree of code takes up to 600 bytes for each word or sign, and its parser crashes where
# memory runs out. A line of comment counts as one, and so does every other character beyond ASCII.
MAX_SOURCE_TOKENS = 1_200_000
MAX_CONFIG_FILE = 5_000_000  # Its tree is held whole.
MAX_FILE_DEPTH = 200  # Its tree is read by recursion.
MAX_SHADOWING_STEPS = 20_000  # Past it a lexer's rule is undecided, with no diagnostic.
MAX_OPEN_ELEMENTS = 2000  # The HTML parser's time is quadratic in them.
MAX_FIND_SECONDS = 2  # A user's `find` regex runs in another engine, which counts no steps.

# Of groups, or of classes. Far above what people write, and about where `re` overflows its stack.
MAX_NESTING = 300

# Lookarounds are followed by recursion, a few frames for each level.
MAX_FRAMES = 4000

# Counted repeats are written out, so `x{65535}` takes that many states, and about a second.
MAX_STATES = 200_000
MAX_INSTRUCTIONS = 600_000

# A backreference needs a copy of the pattern for each value of its group. These allow a byte, a
# Unicode digit or a word out of a list, and refuse the rest within a fraction of a second.
MAX_CAPTURED_CLASS = 1000
MAX_CAPTURED_LENGTH = 200
MAX_COPIES = 30_000

# Optional lookarounds in a row double the ways to read a character.
MAX_STEPS_PER_CHARACTER = MAX_INSTRUCTIONS + 100_000
# Past that, the ways are tried in turn, which keeps a note for each character and instruction.
MAX_PLACES_TRIED = 2_000_000

# Constants or flex definitions that refer to others are followed by recursion, some five frames
# for each.
MAX_EXPRESSION_DEPTH = 100

# What is explained only in part.

# Optional pieces in a row and lookarounds multiply the work of building the automaton.
# This many steps take a few seconds.
MAX_BUILD_STEPS = 3_000_000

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


# A diagram in arrays keeps 12 to 16 bytes for each state, and 500 for each in the level at work.
MAX_WIDE_STATES = 40_000_000
MAX_WIDE_LEVEL = 300_000
# Which nodes of a level imply which others takes a byte for each pair. Past this it is not known.
MAX_COMPARED_PAIRS = 60_000_000

# The verdict on a set of rules asks them all. Its explanation needs an automaton for each, at some
# milliseconds apiece, so it covers those that match and then the first of the others.
MAX_RULES_EXPLAINED = 300

# A file that another imports from is parsed whole, and so is each that it imports from in turn.
MAX_IMPORTED_FILE = 1_000_000
MAX_IMPORTS = 40
# Each row of a loop or of a test's table is a rule or a test of its own.
MAX_ROWS = 1000
MAX_RESULT_STEPS = 20_000  # Some five seconds.
MAX_LINES = 1_000_000  # Of a text whose lines are tried one by one.

# A capture is held whole, with its streams and their buffers.
MAX_CAPTURE = 50_000_000
MAX_SURICATA_SECONDS = 600  # Suricata is then stopped, with an error.

# The search for causes keeps a few numbers for each character, for each class of the pattern.
MAX_ALIGNED_STRING = 100_000
# For the cause of a result that differs: about half a second.
MAX_RESULT_CAUSE_STEPS = 6000
# Each candidate repair is parsed, which for a longer pattern takes all the time that there is.
MAX_REPAIRED_PATTERN = 20_000
MAX_TWICE_REPAIRED_PATTERN = 4000  # A longer one gets only its best repair.
# Each is tried against all of the rule's tests, and the search is counted in steps of some 50 µs.
MAX_TESTS_KEPT = 2000
MAX_REPAIR_STEPS = 120_000
# Chains of edits are sought in a pattern and a string of up to this many characters. Longer ones
# get the edits for their causes.
MAX_CHAINED = 600
# A repair must bring no new warning. Each kind gets a tenth of a second, and in a longer pattern
# only the slips are sought.
MAX_REWARNING_STEPS = 4000
MAX_REWARNED_PATTERN = 2000

# For each kind of warning on one pattern. A step takes some 10 µs.
MAX_WARNING_STEPS = 40_000
# Finding a high degree takes few steps, and ruling one out may take very many.
MAX_DEGREE_STEPS = 3000
MAX_AWAITED_STEPS = 2500  # For the growth in a hover. The server finds the rest in its spare time.
# For a slow pattern's rewrite by plain edits. One by possessive repeats gets a third as many more.
MAX_REWRITING_STEPS = 24_000
MAX_WITNESS = 300  # Characters. A longer one would show nothing to a person.

# An editor is sent no more than this at a time: sending them holds up every other answer.
MAX_DIAGNOSTICS = 10_000
MAX_LISTED = 50_000  # Highlights, hints, lenses, symbols or tests.
MAX_SEMANTIC_TOKENS = 500_000

# A railroad diagram has up to a box for each character, and is sent and drawn at each key.
MAX_DRAWN_PATTERN = 10_000

# An editor asks for code actions whenever the selection moves, and each test in it needs a verdict.
MAX_TESTS_ACTED_ON = 500

# What is kept, in bytes.

# Each cache of an automaton's steps is emptied when it holds about this much.
STEP_CACHE_BYTES = 4 << 20

# The least recently used are dropped. The first has room for `MAX_RULES_EXPLAINED` signatures.
RULE_CACHE_BYTES = 64 << 20
EXPLANATION_CACHE_BYTES = 32 << 20
ANSWER_CACHE_BYTES = 64 << 20  # Room for a whole public rule set.
