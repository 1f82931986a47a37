"""The ASCII characters that a person may have meant by another."""

import unicodedata

# Each ASCII character, with those that pass for it. Forms that decompose to ASCII are not listed.
_PASSES_FOR = {
    "0": "Oo\u039f\u03bf\u041e\u043e",
    "1": "lI|i",
    "2": "Z",
    "5": "S",
    "8": "B",
    "O": "0\u039f\u041e",
    "o": "0\u03bf\u043e",
    "l": "1I",
    "I": "1l\u0399\u0406",
    "'": "\u2018\u2019\u201a\u201b\u2032\u02bc\u00b4`",
    '"': "\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u00ad",
    " ": "\t",
    ".": "\u3002",
    "/": "\u2044\u2215",
    "*": "\u2217",
    "x": "\u00d7\u0445",
    "a": "\u0430",
    "c": "\u0441",
    "e": "\u0435",
    "i": "\u0456\u0131",
    "j": "\u0458",
    "p": "\u0440",
    "s": "\u0455",
    "v": "\u03bd",
    "y": "\u0443",
    "A": "\u0391\u0410",
    "B": "\u0392\u0412",
    "C": "\u0421",
    "E": "\u0395\u0415",
    "H": "\u0397\u041d",
    "K": "\u039a\u041a",
    "M": "\u039c\u041c",
    "N": "\u039d",
    "P": "\u03a1\u0420",
    "T": "\u03a4\u0422",
    "X": "\u03a7\u0425",
    "Y": "\u03a5",
    "Z": "\u0396",
}


def lookalikes(char: str) -> str:
    """The ASCII characters that `char` passes for, or is a decorated form of."""
    found = "".join(meant for meant, others in _PASSES_FOR.items() if char in others)
    if char.isascii():
        return found
    base, *marks = list(unicodedata.normalize("NFKD", char))
    if base.isascii() and all(map(unicodedata.combining, marks)):
        found += base
    if char.isdecimal():
        found += str(int(char))
    return found
