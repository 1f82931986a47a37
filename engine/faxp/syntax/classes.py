"""Editing a bracketed class as it is written, so that all else in it keeps its spelling."""

import re
from collections.abc import Iterable, Iterator

from faxp.syntax.charset import CharSet
from faxp.syntax.spelling import Speller


def class_items(speller: Speller, written: str) -> list[re.Match[str]]:
    """The characters, ranges and escapes in a class; none if it is no plain bracketed class."""
    if not (written.startswith("[") and written.endswith("]")):
        return []
    spellings, start = speller.flavor.spellings, 1 + written.startswith("[^")
    items = list(re.compile(spellings.class_item).finditer(written, start, len(written) - 1))
    signs = "".join(item[0] for item in items if not item[0].startswith(("\\", "[:")))
    return [] if re.search(spellings.class_operators, signs) else items


def with_items(speller: Speller, written: str, new: Iterable[str]) -> str:
    """A class, an escape or a character, as a class that lists these items too."""
    items = [item[0] for item in class_items(speller, written)]
    opener = written[: 1 + written.startswith("[^")] if items else "["
    items = items or [speller.as_item(written)]
    for item in sorted(new, key=lambda item: item in ("-", r"\-")):
        _add(items, item)
    return speller.bracketed(opener, items)


def _add(items: list[str], new: str) -> None:
    """Adds an item among its like, in order, and as part of a range that it touches."""

    def is_alike(item: str) -> bool:
        return any(
            all(map(test, item[0] + item[-1] + new[0]))
            for test in (str.isdigit, str.islower, str.isupper)
        )

    for at, item in enumerate(items):
        if (
            is_alike(item)
            and len(item) == 3
            and ord(item[0]) - 1 <= ord(new[-1])
            and ord(new[0]) <= ord(item[-1]) + 1
        ):
            items[at] = f"{min(item[0], new[0])}-{max(item[-1], new[-1])}"
            return
    alike = [at for at, item in enumerate(items) if is_alike(item)]
    last = len(items) - (items[-1] == "-" and len(items) > 1)  # A hyphen has to stay last.
    words = [at for at, item in enumerate(items) if re.fullmatch(r"[^\W_].*|\\[dw]", item)]
    if words and new[0].isalnum():  # Letters and digits come before the punctuation.
        last = words[-1] + 1
    items.insert(
        next((at for at in alike if items[at] > new), alike[-1] + 1 if alike else last), new
    )
    if len(new) == 3:
        items[:] = [
            item
            for item in items
            if not (len(item) == 1 and new[0] <= item <= new[2] and is_alike(item))
        ]


def class_without(speller: Speller, written: str, unwanted: CharSet) -> Iterator[str]:
    """A class that no longer lists these: with its ranges cut around them, or their items gone."""
    items = [item[0] for item in class_items(speller, written)]
    opener = "[^" if written.startswith("[^") else written[:1]
    sets = [
        speller.read(f"[{speller.as_item(item) if item == '^' else item}]") or CharSet()
        for item in items
    ]

    def cut(item: str, chars: CharSet) -> str:
        if not chars & unwanted:
            return item
        is_range = len(chars.bounds) == 2 and chars - unwanted
        return speller.ranges(chars - unwanted) if is_range else ""

    trimmed = list(map(cut, items, sets))
    dropped = [item for item, chars in zip(items, sets, strict=True) if not chars & unwanted]
    kept = (speller.bracketed(opener, some) for some in (trimmed, dropped) if any(some))
    yield from dict.fromkeys(kept)
