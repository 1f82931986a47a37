"""Where Suricata 7 goes against its documentation. Such a keyword is not modelled."""

import re

from faxp_ls.kinds.signature.options import Keyword

_TESTS = ("isdataat", "byte_test")


def quirk(keywords: list[Keyword], index: int) -> str:
    """Why this one of a buffer's keywords cannot be relied on, if it cannot."""
    keyword, earlier, later = keywords[index], keywords[:index], keywords[index + 1 :]
    contents = [each for each in earlier if each.name == "content"]
    is_negated_content = keyword.name == "content" and keyword.negated
    # It also takes the number for a depth, which hides what a negated content should see.
    if any(map(_is_negated_dsize, keywords)) and (is_negated_content or _is_negated_dsize(keyword)):
        return "a negated dsize is not modelled"
    # As the only pattern to prefilter by, it is sought everywhere.
    has_positive = any(each.name == "content" and not each.negated for each in keywords)
    if is_negated_content and "endswith" in keyword.modifiers and not has_positive:
        return "a negated endswith with no other content is not modelled"
    # `isdataat:!1,relative` is turned into an `endswith` on the content before it.
    following = next((k for k in later if k.name in ("content", "pcre") or _is_at_end(k)), None)
    matches = [each for each in earlier if each.name in ("content", "pcre")]
    if (is_negated_content and following and _is_at_end(following)) or (
        _is_at_end(keyword) and matches and matches[-1].negated
    ):
        return "isdataat:!1 after a negated keyword is not modelled"
    # It counts as if the negated content had matched at the start.
    is_across = contents and contents[-1].negated and not contents[-1].is_relative
    if keyword.name == "content" and keyword.is_relative and is_across:
        return "a content placed across a negated one is not modelled"
    # It does not notice that the content before them has to be tried again.
    before = next((k for k in reversed(earlier) if k.name in (*_TESTS, "content", "pcre")), None)
    if keyword.name in _TESTS and keyword.is_relative and before and before.name in _TESTS:
        return (
            ""
            if before.is_relative
            else f"a relative {keyword.name} after a fixed test is not modelled"
        )
    return ""


def _is_negated_dsize(keyword: Keyword) -> bool:
    return keyword.name == "dsize" and "!" in keyword.option.value


def _is_at_end(keyword: Keyword) -> bool:
    return keyword.name == "isdataat" and bool(
        re.match(r"!\s*1\s*,\s*relative", keyword.option.value)
    )
