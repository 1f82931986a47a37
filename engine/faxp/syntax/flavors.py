"""The registry of flavors. A new one is a folder with a `FlavorSpec`, and an entry here."""

from faxp.errors import InputError
from faxp.syntax.flavor_spec import FlavorSpec
from faxp.syntax.javascript import JAVASCRIPT
from faxp.syntax.pcre import PCRE
from faxp.syntax.python import PYTHON

FLAVORS = {flavor.name: flavor for flavor in (PYTHON, PCRE, JAVASCRIPT)}


def flavor_named(name: str) -> FlavorSpec:
    if not isinstance(name, str) or name not in FLAVORS:
        raise InputError(f"unknown flavor {name!r}: use {', '.join(FLAVORS)}")
    return FLAVORS[name]
