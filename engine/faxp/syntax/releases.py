r"""The releases of an engine that read some pattern otherwise than its flavor does by default.

For example, `\bcafé\b` finds `café` in Java 17, but not in `RELEASES["java 21"]`, where `\b`
knows only ASCII. A release keeps the name of its flavor.
"""

from dataclasses import replace
from functools import cache

from faxp.syntax.flavor_spec import FlavorSpec
from faxp.syntax.java import JAVA
from faxp.syntax.parser import Parser
from faxp.syntax.pcre import PCRE
from faxp.syntax.release_marks import Mark
from faxp.syntax.ruby import RUBY


def _release(flavor: FlavorSpec, *marks: Mark) -> FlavorSpec:
    @cache
    def parser() -> type[Parser]:
        usual = flavor.parser()
        return type(usual.__name__, (usual,), {"marks": frozenset(marks)})

    return replace(flavor, parser=parser)


RELEASES = {
    "pcre 10.39": _release(
        PCRE, Mark.PCRE_BEFORE_10_40, Mark.PCRE_BEFORE_10_43, Mark.PCRE_BEFORE_10_45
    ),
    "pcre 10.42": _release(PCRE, Mark.PCRE_BEFORE_10_43, Mark.PCRE_BEFORE_10_45),
    "pcre 10.44": _release(PCRE, Mark.PCRE_BEFORE_10_45),
    "java 17": _release(JAVA, Mark.JAVA_BEFORE_21),
    "java 19": _release(JAVA, Mark.JAVA_FROM_19, Mark.JAVA_BEFORE_21),
    "java 21": _release(JAVA, Mark.JAVA_FROM_19),
    "ruby 4.0": _release(RUBY, Mark.RUBY_JOINERS),
}
