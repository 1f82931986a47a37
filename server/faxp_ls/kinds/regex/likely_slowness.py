r"""Which patterns of polynomial time are worth a warning in code.

Most patterns with three quantifiers are cubic on some string, and few ever meet it. Those that
maintainers fix are slow on something as plain as a long run of spaces, as `(.+?)\s*:` is, or grow
so fast that a short string will do. The hover tells of the others.
"""

import re

from faxp.syntax import Pattern
from faxp.text import as_text
from faxp.warnings import Polynomial
from faxp_ls.kinds.regex.runtime import Runtime

QUADRATIC = 2  # Who asks for warnings of this degree gets all of them.
_STEEP = 2**3.5  # Twice the text takes this many times the steps: nearer degree 4 than 3.
_LONGEST_REPEATED = 4  # Characters in all the texts that a plain witness repeats.
_LONGEST_FIXED = 12  # Its other characters.
_DOT_BETWEEN_NUMBERS = re.compile(r"(?:\\d|9\])[*+]\)?\.(?:\((?:\?P?<\w+>)?)?(?:\\d|\[\d)")
_ENDS_WITH_AN_ANCHOR = re.compile(r"(?:\$|\\[Zz])[\s)]*\Z")


def is_likely(pattern: Pattern, fault: Polynomial, runtime: Runtime, *, has_fix: bool) -> bool:
    """Whether the string that shows a fault is plain enough, or short enough, to be met."""
    assert fault.witness is not None
    runs = [(as_text(text), turns) for text, turns in fault.witness.runs]
    repeated = "".join({text for text, turns in runs if turns > 1})
    fixed = "".join(text for text, turns in runs if turns == 1)
    if repeated.isdecimal() and _DOT_BETWEEN_NUMBERS.search(pattern.source.text):
        return False  # The dot is the fault, if there is one, and has its own warning.
    if fault.witness.ratio >= _STEEP:
        return True
    if len(repeated) > _LONGEST_REPEATED:
        return False
    # Runs of different texts have to follow each other from the start, as in `<<<===`.
    has_one_text = any(text == repeated for text, turns in runs if turns > 1)
    if not has_one_text and any(turns == 1 for _, turns in runs[:-1]):
        return False
    if runtime.php_function:  # PHP's limit is low enough for far shorter strings to reach it.
        return True
    if len(fixed) > _LONGEST_FIXED:
        return False
    return has_fix or not _needs_a_second_line(pattern, repeated, fixed)


def _needs_a_second_line(pattern: Pattern, repeated: str, fixed: str) -> bool:
    """Whether a pattern for one line, such as `(.*)$`, is slow only as a line break stops it."""
    text = pattern.source.text
    is_for_a_line = _ENDS_WITH_AN_ANCHOR.search(text) and r"\n" not in text
    return bool(is_for_a_line) and "\n" in fixed and "\n" not in repeated
