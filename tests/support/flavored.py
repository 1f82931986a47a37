"""Seeded random rules in each flavor, with all that it has."""

import re

from support import generate

_COMMON = r"a a a b b A k s _ \x20 1 . é \n \r \w \W \d \s \S [a-k] [^\Wa] [^\n] [ab]"
_OWN = {
    "python": "",
    "pcre": r"\h \V \R \N \p{Lu} \P{L} [[:upper:]] [^[:^alpha:]1] \Qa.\E \x{e9} [\S\n]",
    "javascript": r"😀 \ud83d [^] [] [^😀] \p{Lu} \P{Ll} [^\p{L}] \u2028",
}
_OWN |= dict.fromkeys(
    ("re2", "go"), r"😀 \p{Lu} \PL [[:upper:]] [^[:^alpha:]1] \Qa.\E \x{e9} [\S\n]"
)
_OWN["rust"] = r"😀 \p{Lu} \PL [[:upper:]] [\w&&[^a]] [a-z--b] \u{e9} (?-u:\w) \b{start} \>"
_OWN["java"] = (
    r"😀 \h \V \R \p{Lu} \P{L} \p{Upper} [\w&&[^a]] [^a[k]] \Qa.\E \u00e9 \p{IsAlphabetic}"
)
_OWN["dotnet"] = r"😀 \p{Lu} \P{Ll} [a-z-[b]] [^a-[\d]] \u00e9 [\S\n] [^😀]"
_OWN["ruby"] = r"😀 \h \R \p{Lu} \P{L} [[:upper:]] [^[:^alpha:]1] [\w&&[^a]] \u00e9 [é] [\S\n]"
ATOMS = {flavor: f"{_COMMON} {own}".split() for flavor, own in _OWN.items()}
_POSIX = r"a a a b b A k s _ 1 . é \w \W \s \S [a-k] [^a] [ab] [[:upper:]] [^[:alpha:]1] [\w] []é]"
ATOMS |= {flavor: [*_POSIX.split(), " ", "\n"] for flavor in ("ere", "bre")}
_LINEAR_GROUPS = ["(", "(", "(?:", "(?:", "(?i:", "(?s:", "(?m:", "(?-i:", "(?U:", "(?:(?i)"]
GROUPS = {
    "python": ["(", "(", "(?:", "(?>", "(?i:", "(?s:", "(?m:", "(?-i:", "(?a:"],
    "pcre": ["(", "(", "(?:", "(?>", "(?|", "(?i:", "(?s:", "(?m:", "(?^:", "(?U:", "(?:(?i)"],
    "javascript": ["(", "(?:"],
    **dict.fromkeys(("re2", "go"), _LINEAR_GROUPS),
    "rust": _LINEAR_GROUPS[:-1],  # Its binding takes no flags in the middle.
    "java": ["(", "(", "(?:", "(?>", "(?i:", "(?s:", "(?m:", "(?-i:", "(?U:", "(?d:", "(?:(?i)"],
    "dotnet": ["(", "(?<¶>", "(?:", "(?>", "(?i:", "(?s:", "(?m:", "(?-i:", "(?n:", "(?:(?i)"],
    "ruby": ["(", "(", "(?:", "(?>", "(?i:", "(?m:", "(?-i:", "(?a:", "(?u:", "(?:(?i)", "(?<¶>"],
    **dict.fromkeys(("ere", "bre"), ("(",)),
}
_PLAIN_REPEATS = [repeat for repeat in generate.REPEATS if repeat != "{,1}"]
_POSSESSIVE = ["*+", "++", "?+", "{1,2}+"]
REPEATS = {
    **dict.fromkeys(("python", "pcre", "ruby"), (*generate.REPEATS, *_POSSESSIVE)),
    **dict.fromkeys(("javascript", "re2", "go", "rust", "dotnet"), _PLAIN_REPEATS),
    "java": [*_PLAIN_REPEATS, *_POSSESSIVE],
    **dict.fromkeys(
        ("ere", "bre"), ("*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{,1}", "{0}")
    ),
}
FLAGS = {"python": "imsa", "pcre": "imsuUD", "javascript": "imsu", "re2": "imsU", "go": "imsU"}
FLAGS |= {"rust": "imsUR", "java": "dimsuU", "dotnet": "imns", "ruby": "im", "ere": "i", "bre": "i"}
LINEAR, POSIX = ("re2", "go", "rust"), ("ere", "bre")
ANCHORS = {
    **dict.fromkeys(LINEAR, ("^", "$", r"\b", r"\B", r"\A", r"\z")),
    **dict.fromkeys(POSIX, ("^", "$", r"\b", r"\B", r"\<", r"\>")),
}
CHARACTERS = "aabbAB _1\n\n\réÉ\u212a\u017fks\u0663\u00a0\x1c\x85\u2028\ufeff😀"


def rule(rng, flavor, *, references=False):
    """A pattern, its flags and its mode. With `references`, a small alphabet lets them match."""
    atoms = [*"aaabb", "[ab]", "\\§"] if references else ATOMS[flavor]
    groups = ["(", "(", *GROUPS[flavor][:5]] if references else GROUPS[flavor]
    if references and flavor in ("python", "pcre", "dotnet", "ruby"):
        groups = [*groups, "(?(§)"]
    if references and flavor == "pcre":
        atoms, groups = [*atoms, "(?§)"], [*groups, "(?(?=a)", "(?(?<!b)"]
    while True:
        pattern = "".join(
            generate.pattern(
                rng,
                atoms,
                3 - references,
                groups=groups,
                repeats=REPEATS[flavor],
                anchors=ANCHORS.get(flavor, generate.ANCHORS),
                lookarounds=flavor not in ANCHORS,
            )
            for _ in range(1 + 2 * references)
        )
        captures = len(re.findall(r"(?<!\(\?)\((?!\?)", pattern))
        if not references or (captures and "§" in pattern):
            break
    pattern = re.sub("§", lambda _: str(rng.randint(1, min(captures, 9))), pattern)
    pattern = re.sub("¶", lambda _: rng.choice("xyz"), pattern)
    if flavor == "bre":
        pattern = re.sub(r"[(){}|+?]", r"\\\g<0>", pattern)
    if flavor == "javascript":
        pattern = pattern.replace(r"\A", "^").replace(r"\Z", "$")
    flags = "".join(flag for flag in FLAGS[flavor] if rng.random() < 0.3)
    if flavor == "javascript" and rng.random() < 0.3:
        flags = flags.replace("u", "v")
    return pattern, flags, rng.choice(generate.MODES)


def texts(rng, count, *, references=False):
    if references:
        return [generate.text(rng, "aaabbA", 7) for _ in range(count)]
    return [generate.text(rng, rng.sample(CHARACTERS, 4), 6) for _ in range(count)]
