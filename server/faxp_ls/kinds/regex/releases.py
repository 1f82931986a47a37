"""A regex under the release of its engine that comes with the project's Ruby, PHP or Java."""

from contextlib import suppress
from dataclasses import dataclass, replace

from faxp.errors import PatternError
from faxp.syntax import Pattern
from faxp.toolkit import CompiledRule
from faxp_ls.kinds.regex.spec import RegexSpec

Version = tuple[int, ...]

# By flavor: the language, and each of its versions that brought another release, newest first.
_RELEASES: dict[str, tuple[str, dict[Version, str]]] = {
    "pcre": ("PHP", {(8, 5): "pcre", (8, 4): "pcre 10.44", (8, 2): "pcre 10.42", (): "pcre 10.39"}),
    "java": ("Java", {(21,): "java 21", (19,): "java 19", (): "java 17"}),
    "ruby": ("Ruby", {(3, 4, 6): "ruby 4.0", (3, 4): "ruby", (3, 3, 10): "ruby 4.0", (): "ruby"}),
}


@dataclass(frozen=True)
class ReleaseSpec(RegexSpec):
    """Syntax that is too new for the declared release is read as the current release reads it."""

    version: Version = ()  # Of the language.

    @property
    def title(self) -> str:
        """The language with its version, as in "PHP 8.2"."""
        numbers = (
            self.version[:1] if self.flavor == "java" and self.version[0] > 1 else self.version
        )
        return f"{_RELEASES[self.flavor][0]} {'.'.join(map(str, numbers))}"

    @property
    def declared(self) -> RegexSpec:
        releases = _RELEASES[self.flavor][1]
        return in_release(self, next(releases[v] for v in releases if self.version >= v))

    def compile(self) -> CompiledRule:
        with suppress(PatternError):
            return self.declared.compile()
        return in_current_release(self).compile()

    def tree(self) -> Pattern | None:
        with suppress(PatternError):
            return self.declared.tree()
        return in_current_release(self).tree()


def in_version(spec: RegexSpec, version: Version | None) -> RegexSpec:
    """A spec under a declared version of its language; itself if there is none."""
    if not version or type(spec) is not RegexSpec or spec.flavor not in _RELEASES:
        return spec
    return ReleaseSpec(
        spec.pattern, spec.flags, spec.alphabet, spec.excluded, spec.flavor, spec.mode, version
    )


def in_release(spec: RegexSpec, release: str) -> RegexSpec:
    """A spec under a release, by a name that `flavor_named` takes."""
    if isinstance(spec, ReleaseSpec):
        return RegexSpec(spec.pattern, spec.flags, spec.alphabet, spec.excluded, release, spec.mode)
    return replace(spec, flavor=release)


def in_current_release(spec: RegexSpec) -> RegexSpec:
    return in_release(spec, next(iter(_RELEASES[spec.flavor][1].values())))
