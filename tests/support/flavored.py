"""Seeded random rules in each flavor, with all that it has."""

import re

from support import generate

_COMMON = r"a a a b b A k s _ \x20 1 . é \n \r \w \W \d \s \S [a-k] [^\Wa] [^\n] [ab]"
_OWN = {
    "python": "",
    "pcre": r"\h \V \R \N \p{Lu} \P{L} [[:upper:]] [^[:^alpha:]1] \Qa.\E \x{e9} [\S\n]",
    "javascript": r"😀 \ud83d [^] [] [^😀] \p{Lu} \P{Ll} [^\p{L}] \u2028",
}
ATOMS = {flavor: f"{_COMMON} {own}".split() for flavor, own in _OWN.items()}
GROUPS = {
    "python": ["(", "(", "(?:", "(?>", "(?i:", "(?s:", "(?m:", "(?-i:", "(?a:"],
    "pcre": ["(", "(", "(?:", "(?>", "(?|", "(?i:", "(?s:", "(?m:", "(?^:", "(?U:", "(?:(?i)"],
    "javascript": ["(", "(?:"],
}
REPEATS = {
    "python": [*generate.REPEATS, "*+", "++", "?+", "{1,2}+"],
    "pcre": [*generate.REPEATS, "*+", "++", "?+", "{1,2}+"],
    "javascript": [repeat for repeat in generate.REPEATS if repeat != "{,1}"],
}
FLAGS = {"python": "imsa", "pcre": "imsuUD", "javascript": "imsu"}
CHARACTERS = "aabbAB _1\n\n\réÉ\u212a\u017fks\u0663\u00a0\x1c\x85\u2028\ufeff😀"


def rule(rng, flavor, *, references=False):
    """A pattern, its flags and its mode. With `references`, a small alphabet lets them match."""
    atoms = [*"aaabb", "[ab]", "\\§"] if references else ATOMS[flavor]
    groups = ["(", "(", *GROUPS[flavor][:5]] if references else GROUPS[flavor]
    if references and flavor != "javascript":
        groups = [*groups, "(?(§)"]
    if references and flavor == "pcre":
        atoms, groups = [*atoms, "(?§)"], [*groups, "(?(?=a)", "(?(?<!b)"]
    while True:
        pattern = "".join(
            generate.pattern(rng, atoms, 3 - references, groups=groups, repeats=REPEATS[flavor])
            for _ in range(1 + 2 * references)
        )
        captures = len(re.findall(r"(?<!\(\?)\((?!\?)", pattern))
        if not references or (captures and "§" in pattern):
            break
    pattern = re.sub("§", lambda _: str(rng.randint(1, min(captures, 9))), pattern)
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
