"""The POSIX classes, such as `[:alpha:]`, in ASCII."""

import string

from faxp.syntax.charset import ASCII_WORD, DIGIT, CharSet

POSIX_CLASSES = {
    "alnum": CharSet.of(string.ascii_letters + string.digits),
    "alpha": CharSet.of(string.ascii_letters),
    "ascii": CharSet.between(0, 0x7F),
    "blank": CharSet.of(" \t"),
    "cntrl": CharSet.between(0, 0x1F) | CharSet.of("\x7f"),
    "digit": DIGIT,
    "graph": CharSet.between(0x21, 0x7E),
    "lower": CharSet.of(string.ascii_lowercase),
    "print": CharSet.between(0x20, 0x7E),
    "punct": CharSet.of(string.punctuation),
    "space": CharSet.of(string.whitespace),
    "upper": CharSet.of(string.ascii_uppercase),
    "word": ASCII_WORD,
    "xdigit": CharSet.of(string.hexdigits),
}
