"""What sets a release of an engine apart from the one that its flavor models by default."""

from enum import StrEnum


class Mark(StrEnum):
    """A parser holds its marks among its flags, so that they reach all code that flags reach."""

    PCRE_BEFORE_10_40 = "<10.40"
    PCRE_BEFORE_10_43 = "<10.43"
    PCRE_BEFORE_10_45 = "<10.45"
    JAVA_FROM_19 = ">=19"
    JAVA_BEFORE_21 = "<21"
    RUBY_JOINERS = "joiners"  # U+200C and U+200D are word characters.
