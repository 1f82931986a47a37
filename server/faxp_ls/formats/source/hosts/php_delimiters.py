"""The delimiters and modifiers around a PHP pattern, and the fix where PHP refuses them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from faxp.errors import Span
from faxp_ls.document.quoting import PARTNERS
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.formats.source.hosts.host import NotModelled
from faxp_ls.kinds.regex.consumers import ConsumerSpec
from faxp_ls.kinds.regex.refused import RefusedSpec
from faxp_ls.kinds.regex.releases import Version, in_version
from faxp_ls.kinds.regex.spec import RegexSpec

_MODIFIERS = "imsxADUJnuSXr"
_IGNORED = " \r\n"  # Among the modifiers.
_USUAL_DELIMITERS = "/#~%@!;`"
_LONGEST_IN_A_TITLE = 60
_TOKEN = re.compile(r"(?s)\\.|\W")
_BY_VERSION = (
    r"\{(?:,[0-9]+| +[0-9, ]+|[0-9,]+ [0-9, ]*)\}",
    "this is a repeat only from PHP 8.4 on",
)


class _Refused(Exception):
    """PHP refuses a string. Each of `fixes` is a title, and changes that may make it a pattern."""

    def __init__(
        self, why: str, span: Span | None, *fixes: tuple[str, Sequence[Replacement]]
    ) -> None:
        super().__init__(f"PHP refuses this pattern: {why}")
        self.span, self.fixes = span, fixes


def read_pattern(written: MappedText, version: Version | None) -> tuple[MappedText, RegexSpec]:
    """A pattern without its delimiters, or the whole string if PHP refuses it, with its spec.

    Raises `NotModelled` for a modifier that is not modelled.
    """
    text = written.text
    try:
        start, end = _body(text, version)
    except _Refused as refused:
        return written, _refused_spec(text, refused, version)
    body = replace(written.cut(start, end), delimiter=text[start - 1] + text[end])
    return body, _spec_of(body.text, text[end + 1 :], version)


def _spec_of(pattern: str, modifiers: str, version: Version | None) -> RegexSpec:
    """Without the modifier u, PHP matches bytes. With it, classes know Unicode too."""
    if unmodelled := set(modifiers) & set("er"):
        raise NotModelled(f"the modifier {min(unmodelled)} is not modelled")
    flags = "".join(dict.fromkeys(re.sub(f"[SX{_IGNORED}]", "", modifiers)))
    if "u" not in flags:
        flags += "b"
    if version:
        return in_version(RegexSpec(pattern, flags, flavor="pcre"), version)
    return ConsumerSpec(pattern, flags, flavor="pcre", refused=(_BY_VERSION,))


def _refused_spec(text: str, refused: _Refused, version: Version | None) -> RefusedSpec:
    spec = RefusedSpec(text, flavor="pcre", message=str(refused), span=refused.span)
    for title, changes in refused.fixes:
        new = text
        for (start, end), inserted in sorted(changes, reverse=True):
            new = new[:start] + inserted + new[end:]
        with suppress(_Refused, NotModelled):
            start, end = _body(new, version)
            fixed = _spec_of(new[start:end], new[end + 1 :], version)
            return replace(spec, fix_title=title, changes=tuple(changes), fixed=fixed)
    return spec


def _body(text: str, version: Version | None) -> Span:
    """What stands between the delimiters. Raises `_Refused` if PHP does not get that far."""
    start = len(text) - len(text.lstrip(" \t\n\v\f\r")) + 1
    opener = text[start - 1 : start]
    if not opener:
        raise _Refused("it is empty", None)
    if opener.isalnum() or opener in "\\\0" or not opener.isascii():
        raise _without_delimiters(text)
    closer, depth = PARTNERS.get(opener, opener), 1
    for token in _TOKEN.finditer(text, start):
        depth += -1 if token[0] == closer else token[0] == opener
        if not depth:
            _check_modifiers(text, opener, token.start(), version)
            return Span(start, token.start())
    if opener not in _USUAL_DELIMITERS:
        raise _without_delimiters(text)
    closing = [Replacement(Span(len(text), len(text)), closer)]
    why = f"it has no closing delimiter {closer}"
    raise _Refused(why, Span(start - 1, start), (f"Add the closing `{closer}`", closing))


def _check_modifiers(text: str, opener: str, end: int, version: Version | None) -> None:
    """Raises `_Refused` if anything but modifiers follows the closing delimiter at `end`."""
    known = _MODIFIERS + _IGNORED + ("e" if version and version < (7,) else "")
    unknown = [at for at in range(end + 1, len(text)) if text[at] not in known]
    if not unknown:
        return
    letters, place = {text[at] for at in unknown}, Span(unknown[0], unknown[0] + 1)
    removal = [Replacement(Span(at, at + 1), "") for at in unknown]
    if letters == {"g"}:
        why = "there is no modifier g; preg_match_all and preg_replace find every match without it"
        raise _Refused(why, place, ("Remove the modifier `g`", removal))
    # As in `[a-z]+`, where PHP takes the brackets for delimiters.
    is_a_word = text[end + 1 :].isalpha()
    if opener not in _USUAL_DELIMITERS and (opener in "([^." or not is_a_word):
        raise _without_delimiters(text)
    later = [each.start() for each in _TOKEN.finditer(text, end) if each[0] == opener]
    if later[1:]:
        escapes = [Replacement(Span(at, at), "\\") for at in later[:-1]]
        why = f"this {opener} ends it, and what follows is read as modifiers"
        raise _Refused(why, Span(end, end + 1), (f"Escape each inner `{opener}`", escapes))
    why = f"there is no modifier {text[place.start]!r}"
    # Without `e`, the replacement would be text and not code. A longer tail may be a path's end.
    if len(unknown) > 1 or "e" in letters or not is_a_word:
        raise _Refused(why, place)
    raise _Refused(why, place, (f"Remove the modifier `{text[place.start]}`", removal))


def _without_delimiters(text: str) -> _Refused:
    why, ends = "it has no delimiters, such as / at each end", (0, len(text))
    if not (free := next((each for each in _USUAL_DELIMITERS if each not in text), "")):
        return _Refused(why, None)
    changes = [Replacement(Span(at, at), free) for at in ends]
    is_shown = len(text) <= _LONGEST_IN_A_TITLE and text.isprintable() and "`" not in text + free
    title = f"Add delimiters: `{free}{text}{free}`" if is_shown else "Add delimiters"
    return _Refused(why, None, (title, changes))
