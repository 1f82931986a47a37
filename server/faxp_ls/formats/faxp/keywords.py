"""The words that start a line of a `.faxp` file, and the usual values of each setting."""

from faxp.syntax import FLAVORS

TESTS = {
    "match": "The string should match.",
    "reject": "The string should not match.",
    "try": "Explain the string, and expect nothing.",
}

SETTINGS = {
    "flavor": "Whose regex syntax the rules below use.",
    "mode": "How much of a string the rules below have to match.",
    "flags": "Flags for the rules below.",
    "wildcard": "What an explanation may put in place of a character.",
    "alphabet": "Which characters an explanation may use, as a class such as [ACGT].",
}

VALUES = {
    "flavor": {name: flavor.engine for name, flavor in FLAVORS.items()},
    "mode": {
        "search": "A match anywhere in the string.",
        "match": "A match at the start of the string.",
        "fullmatch": "A match of the whole string.",
        "lexer": "The section's rules compete for tokens.",
    },
    "flags": {
        "i": "Ignore case.",
        "m": "^ and $ also match at line ends.",
        "s": ". also matches a newline.",
        "x": "White space and # comments in the pattern are ignored.",
        "a": r"\w, \d, \s and \b know only ASCII.",
        "b": "The rule reads bytes.",
    },
    "wildcard": {
        "1..1": "Any one character.",
        "1..inf": "Any string that is not empty.",
        "0..inf": "Any string, or nothing.",
    },
    "alphabet": {"[ -~]": "Printable ASCII.", "[a-z]": "Small letters.", "[ACGT]": "DNA."},
}
