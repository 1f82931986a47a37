"""Seeded random patterns and strings."""

from random import Random

MODES = ["search", "match", "fullmatch"]
REPEATS = ["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}?", "{2,}", "{,1}", "{0}"]
ANCHORS = ["^", "$", r"\b", r"\B", r"\A", r"\Z"]


def pattern(
    rng,
    atoms,
    depth=3,
    *,
    assertions=True,
    groups=("(", "(?:"),
    repeats=REPEATS,
    anchors=ANCHORS,
    lookarounds=True,
):
    def inner():
        kept = {"groups": groups, "repeats": repeats, "anchors": anchors}
        return pattern(
            rng, atoms, depth - 1, assertions=assertions, lookarounds=lookarounds, **kept
        )

    roll = rng.random()
    if depth == 0 or roll < 0.12:
        return rng.choice(anchors if assertions and rng.random() < 0.2 else atoms)
    if roll < 0.48:
        return "".join(inner() for _ in range(rng.randint(2, 3)))
    if roll < 0.62:
        return f"{rng.choice(groups)}{inner()}|{inner() if rng.random() < 0.85 else ''})"
    if roll < 0.74:
        return rng.choice(atoms) + rng.choice(repeats)
    if roll < 0.87 or not (assertions and lookarounds):
        return f"{rng.choice(groups)}{inner()}){rng.choice(repeats)}"
    if roll < 0.94:
        return f"(?{rng.choice('=!')}{inner()})"
    fixed = [*atoms, rng.choice(ANCHORS), f"(?{rng.choice('=!')}{inner()})"]
    fixed.append(f"(?<{rng.choice('=!')}{rng.choice(atoms)})")
    return f"(?<{rng.choice('=!')}{''.join(rng.choices(fixed, k=rng.randint(1, 3)))})"


def text(rng, alphabet, longest):
    return "".join(rng.choices(alphabet, k=rng.randint(0, longest)))


def hopeless():
    """A pattern, and a rejected string whose explanations no method counts in any test's time."""
    rng = Random(0)
    words = ("".join(rng.choices("0123456789", k=40)) for _ in range(20))
    return "|".join(words), "".join(rng.choices("0123456789", k=400))
