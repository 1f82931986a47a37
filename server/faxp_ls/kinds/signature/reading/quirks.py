"""Where Suricata 7's shortcuts change a verdict. Such a keyword is not modelled."""

from faxp_ls.kinds.signature.reading.keywords import Keyword


def quirk(keywords: list[Keyword], index: int) -> str:
    """Why this one of a buffer's keywords cannot be relied on, if it cannot."""
    keyword = keywords[index]
    if not (keyword.negated or keyword.is_relative or keyword.name == "dsize"):
        return ""
    is_negated_content = keyword.name == "content" and keyword.negated
    # It also takes the number for a depth, which hides what a negated content should see.
    if (is_negated_content or _is_negated_dsize(keyword)) and any(map(_is_negated_dsize, keywords)):
        return "a negated dsize is not modelled"
    # As the only pattern to prefilter by, it is sought everywhere.
    if (
        is_negated_content
        and "endswith" in keyword.modifiers
        and all(k.negated or not k.content for k in keywords)
    ):
        return "a negated endswith with no other content is not modelled"
    # It counts as if the negated content had matched at the start.
    before = next((each for each in reversed(keywords[:index]) if each.name == "content"), None)
    if (
        keyword.name == "content"
        and keyword.is_relative
        and before
        and before.negated
        and not before.is_relative
    ):
        return "a content placed across a negated one is not modelled"
    return ""


def _is_negated_dsize(keyword: Keyword) -> bool:
    return keyword.name == "dsize" and "!" in keyword.option.value
