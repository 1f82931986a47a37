"""Set amounts that are added to the fitted weights of some features.

The fit judges a repair by its verdicts on strings like the tests. That passes some repairs which
nobody would commit, and knows little about groups, modes and rare mistakes.
"""

CORRECTIONS = {
    # A repair should leave the groups as they are, and put new text in the right one.
    "changes a group": -2,
    "leaves a group empty": -2,
    "captures a piece of a field": -2.5,
    "optional: all that is captured": -4,
    "class: gains words and spaces": -3,
    "class: any character, up to its delimiter": 1.5,
    # Nearly all the bugs are of patterns that are searched for, and few of them have flags.
    "search": -2,
    "search: likely": 9,
    "search: by any text": 7,
    "flag: multiline": 6,
    "flag: dot matches newline": 6,
    "ignored spaces": 8,
    # These let the string in by undoing what the pattern is for.
    "frees the end of a class": -3.5,
    "in a validator: remove an anchor": -1.5,
    "any text: no separator": -2,
    "any text: inside": -1,
    "optional: half of the pattern": -1.5,
    "count: no maximum, for one more": -1.5,
    "class: no longer hexadecimal": -4,
    "class: one more character would do": -1.5,
    "one parenthesis only": -2,
    # These fit the pattern to the one string.
    "copies a name": -1,
    "copies a value": -2,
    "another name": -1,
    "alternative: any word would do": -2.5,
    "alternative: another one with a suffix": -4,
    "or other text: for a class": -2,
    "or other text: one more unit": -0.7,
    "narrow: fitted to the one string": -3,
    "bounds: the length of a word": -4,
    # Of two repairs that do much the same, people choose the regular and readable one.
    "the same edit again": 1,
    "as for an earlier test": 1.5,
    "at each place: misplaced: narrow": 2.5,
    "in a validator: another widening": 2,
    "as a repeated shape": 1.5,
    "class: adds the delimiter before it": -1,
    "narrow: a double negative": -1.5,
    # These are well-known fixes, which too few of the bugs have for the fit to learn them.
    "anchor: an empty match": 2,
    "escape parentheses": 5,
    "optional parentheses": 2,
    "paired marks": 2,
    "a time zone's offset": 5,
    "escaped quotes": 4,
    "count: of a colour": 5,
    "the end of a host": 3,
    "cause: out-of-range": 5,
    "no word beside a mark": 3,
    "not zero": 1.5,
}
