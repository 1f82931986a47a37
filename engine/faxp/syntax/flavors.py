"""The registry of flavors. A new one is a folder with a `FlavorSpec`, and an entry here."""

from faxp.errors import InputError
from faxp.syntax.dotnet import DOTNET
from faxp.syntax.flavor_spec import FlavorSpec
from faxp.syntax.glibc import BRE, ERE
from faxp.syntax.java import JAVA
from faxp.syntax.javascript import JAVASCRIPT
from faxp.syntax.pcre import PCRE
from faxp.syntax.python import PYTHON
from faxp.syntax.re2 import GO, RE2
from faxp.syntax.releases import RELEASES
from faxp.syntax.ruby import RUBY
from faxp.syntax.rust import RUST

FLAVORS = {
    flavor.name: flavor
    for flavor in (PYTHON, PCRE, JAVASCRIPT, RE2, GO, RUST, JAVA, DOTNET, RUBY, ERE, BRE)
}

# Those whose readings people expect of the others, the best known first.
USUAL_FLAVORS = tuple(flavor.name for flavor in (PCRE, JAVASCRIPT, PYTHON, GO))


def flavor_named(name: str) -> FlavorSpec:
    """A flavor by its name, or one release of it by a key of `RELEASES`."""
    if isinstance(name, str) and name in RELEASES:
        return RELEASES[name]
    if not isinstance(name, str) or name not in FLAVORS:
        raise InputError(f"unknown flavor {name!r}: use {', '.join(FLAVORS)}")
    return FLAVORS[name]
