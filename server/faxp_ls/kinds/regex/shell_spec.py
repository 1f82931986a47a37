"""A regex as grep, sed or Bash takes it, under the script's options and locale."""

import re
from dataclasses import dataclass, replace
from typing import Self

from faxp.text import as_text
from faxp_ls.kinds.regex.consumers import ConsumerSpec

LOCALE_VARIABLES = ("LC_ALL", "LC_CTYPE", "LC_COLLATE", "LANG")

_MODELLED_LOCALE = re.compile(r"(?i:C\.UTF-?8)?")
_BYTE_LOCALES = ("C", "POSIX")
_NOT_ASCII = r"[^\0-\x7f]"
_BRACKETS = re.compile(r"\\.|\[\^?+(\]?+(?:\[:\w+:\]|[^\]])*+)\]?")
_COLLATED = re.compile(r"\[[=.]|[^0-9]-.|.-[^0-9]")


@dataclass(frozen=True)
class ShellSpec(ConsumerSpec):
    tool: str = ""  # Its name in headings, if that is not the flavor's.
    # Where Bash takes a quoted regex as plain text: the regex that was meant, and the word that
    # gives it, if there is one.
    meant: str = ""
    unquoted: str = ""
    unknown: str = ""  # Why even the pattern's flavor and flags are not known.

    @property
    def title(self) -> str:
        return self.tool or super().title

    def not_modelled(self, why: str) -> Self:
        """The spec with no verdicts and no warnings, if there is a reason why."""
        if not why:
            return self
        undecided = (("", why),)
        return replace(self, invalid=(), undecided=undecided, forgiven="", meant="", unknown=why)

    def in_locale(self, variable: str, locale: str | None) -> Self:
        """The spec with no verdicts where a locale may differ from C.UTF-8. None is any locale."""
        if locale is not None and _MODELLED_LOCALE.fullmatch(locale):
            return self
        setting = f"{variable}={locale}" if locale else f"the value of {variable}"
        why = f"depends on {setting}, and only the locale C.UTF-8 is modelled"
        pattern, undecided = as_text(self.pattern), list(self.undecided)
        refused = self.refused
        if variable != "LC_COLLATE":
            undecided.append((_NOT_ASCII, f"how text outside ASCII is matched {why}"))
            if not re.fullmatch(r"(?i).*\.UTF-?8", locale or ""):
                refused += ((_NOT_ASCII, f"what a character outside ASCII means {why}"),)
        if locale not in _BYTE_LOCALES:
            lists = _BRACKETS.findall(pattern) if self.flavor != "pcre" else []
            if any(map(_COLLATED.search, lists)):
                undecided.append(("", f"what a range in brackets includes {why}"))
            # In Turkish, the uppercase of `i` is not `I`.
            if "i" in self.flags and not (locale or "").startswith("en_"):
                undecided.append(("[iI]", f"whether i and I are one letter {why}"))
        return replace(self, refused=refused, undecided=tuple(undecided))
