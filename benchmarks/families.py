"""The paper's four families of instances, rebuilt from its description, and the everyday set."""

import json
import math
import re
import string
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from interegular.fsm import FSM, Alphabet, TransitionKey

import faxp

Cell = tuple[int, int]
MOVES = {"U": (-1, 0), "D": (1, 0), "L": (0, -1), "R": (0, 1)}
WILDCARDS = ("1..1", "1..inf", "0..inf")
GC_BOX = "GGGCGG|CCGCCC"
FTP_COMMANDS = "USER PASS CWD LIST RETR STOR TYPE PASV MKD DELE SITE STAT NOOP QUIT SYST"


class Instance(NamedTuple):
    name: str
    # Each run compiles afresh, so that none profits from the caches of another.
    compile: Callable[[], faxp.Rule]
    text: str | bytes
    wildcard: str = "1..1"


def _of_pattern(name: str, pattern: str, alphabet: str | None, text: str) -> Instance:
    return Instance(name, partial(faxp.compile, pattern, alphabet=alphabet), text)


def corpus(rng: Random, each: int, *, matching: bool) -> Iterator[Instance]:
    """`m` random words of length `l` over `d` digits; `each` of the ten lengths for each."""
    for size, count, digits in product((5, 10, 15, 20), (1, 3, 5, 10), (2, 3, 5, 10)):
        alphabet = string.digits[:digits]
        words: list[str] = []
        while not words or avoiding(rng, words, alphabet, 1000) is None:
            words = ["".join(rng.choices(alphabet, k=size)) for _ in range(count)]
        for length in rng.sample(range(100, 1001, 100), each):
            text = None
            while text is None:
                text = (_holding if matching else avoiding)(rng, words, alphabet, length)
            name = f"l={size} m={count} d={digits} n={length}"
            yield _of_pattern(name, "|".join(words), f"[{alphabet}]", text)


def short_rejections(rng: Random, length: int, count: int) -> Iterator[Instance]:
    """Rejected strings of the corpus that are short enough for the baseline to finish."""
    for _ in range(count):
        words = ["".join(rng.choices("012", k=5)) for _ in range(3)]
        text = avoiding(rng, words, "012", length)
        assert text is not None
        yield _of_pattern(f"l=5 m=3 d=3 n={length}", "|".join(words), "[012]", text)


def _holding(rng: Random, words: list[str], alphabet: str, length: int) -> str:
    word = rng.choice(words)
    text, at = "".join(rng.choices(alphabet, k=length)), rng.randint(0, length - len(word))
    return text[:at] + word + text[at + len(word) :]


def avoiding(rng: Random, words: list[str], alphabet: str, length: int) -> str | None:
    """None if the words can hardly be avoided."""
    text = ""
    for _ in range(50 * length):
        text += rng.choice(alphabet)
        if text.endswith(tuple(words)):
            text = text[: -rng.choice((1, 1, 1, 2, len(words[0]), 2 * len(words[0])))]
        elif len(text) == length:
            return text
    return None


def real_dna(data: Path) -> Iterator[Instance]:
    for record in (data / "dna/T00759-small.fa").read_text().split(">")[1:]:
        name, *lines = record.split()
        yield _of_pattern(name, GC_BOX, "[ACGTN]", "".join(lines).upper())


def generated_dna(rng: Random, count: int) -> Iterator[Instance]:
    """As in the paper, each sequence holds its motif, and they average some 1,250 bases."""
    for index in range(count):
        length = (62, 2000)[index] if index < 2 else round(rng.triangular(62, 2000, 1700))
        motif = "".join(rng.choices("ACGT", k=rng.randint(6, 12)))
        other_strand = motif[::-1].translate(str.maketrans("ACGT", "TGCA"))
        text = _holding(rng, [motif], "ACGT", length)
        yield _of_pattern(f"{motif} n={length}", f"{motif}|{other_strand}", "[ACGT]", text)


def mazes(rng: Random, count: int) -> Iterator[Instance]:
    """A third of the cells are walls. The path is a shortest one with 1 to 5 moves changed."""
    sizes = [(height, width) for height in range(10, 51) for width in range(height, 51)]
    for height, width in [sizes[0], sizes[-1], *rng.sample(sizes, count - 2)]:
        goal, path = (height - 1, width - 1), None
        while path is None:
            cells = product(range(height), range(width))
            floor = [cell for cell in cells if cell in ((0, 0), goal) or rng.random() >= 1 / 3]
            fsm = _maze(floor, goal)
            path = _shortest_path(set(floor), goal)
        text = path
        while fsm.accepts(text):
            moves = list(path)
            for at in rng.sample(range(len(path)), rng.randint(1, 5)):
                moves[at] = rng.choice([move for move in MOVES if move != path[at]])
            text = "".join(moves)
        for wildcard in WILDCARDS:
            yield Instance(
                f"{height}×{width} {wildcard}", partial(faxp.from_fsm, fsm), text, wildcard
            )


def _maze(floor: list[Cell], goal: Cell) -> FSM:
    numbers = {cell: number for number, cell in enumerate(floor)}
    moves = {
        number: {
            key: numbers[row + down, column + right]
            for key, (down, right) in enumerate(MOVES.values())
            if (row + down, column + right) in numbers
        }
        for (row, column), number in numbers.items()
    }
    alphabet = Alphabet({move: TransitionKey(key) for key, move in enumerate(MOVES)})
    return FSM(alphabet, set(moves), 0, {numbers[goal]}, moves)


def _shortest_path(floor: set[Cell], goal: Cell) -> str | None:
    paths, pending = {(0, 0): ""}, deque([(0, 0)])
    while pending:
        cell = pending.popleft()
        for move, (down, right) in MOVES.items():
            if (near := (cell[0] + down, cell[1] + right)) in floor and near not in paths:
                paths[near] = paths[cell] + move
                pending.append(near)
    return paths.get(goal)


def ftp_patterns(data: Path) -> list[tuple[bytes, str]]:
    """Each distinct `pcre` of the FTP rules that compiles, commented-out rules too."""
    found = []
    for path in sorted((data / "signatures").glob("*ftp.rules")):
        for pattern, flags in re.findall(rb'pcre:\s*"/(.*?)/(\w*)";', path.read_bytes()):
            with suppress(faxp.Error):
                letters = "".join(sorted(set(flags.decode()) & set("imsx")))
                faxp.compile(pattern, "pcre", flags=letters)
                found.append((pattern, letters))
    return list(dict.fromkeys(found))


def dpi(rng: Random, count: int, data: Path) -> Iterator[Instance]:
    """FTP sessions whose lengths average about the paper's 156. Every other one holds an attack."""
    patterns = ftp_patterns(data)

    def union() -> faxp.Rule:
        return faxp.union(faxp.compile(pattern, "pcre", flags=flags) for pattern, flags in patterns)

    any_rule = union()
    attacks = [
        faxp.compile(p, "pcre", flags=flags).explain(b"").fixes[0].text for p, flags in patterns
    ]
    for index in range(count):
        length = min(max(round(rng.lognormvariate(math.log(90), 1)), 4), 2557)
        length = (4, 2557)[index // 2] if index < 4 else length
        text, hostile = b"", index % 2 == 1
        while len(text) != length or any_rule.matches(text) != hostile:
            lines = ftp_session(rng, length)
            if hostile:
                attack = rng.choice([attack for attack in attacks if len(attack) <= length])
                assert isinstance(attack, bytes)
                lines.insert(rng.randrange(len(lines)), attack + b"\r\n")
            text = b"".join(lines)[:length]
        yield Instance(f"{'attack' if hostile else 'benign'} n={length}", union, text)


def ftp_session(rng: Random, length: int) -> list[bytes]:
    lines: list[bytes] = []
    while sum(map(len, lines)) < length:
        argument = rng.choices(string.ascii_lowercase + string.digits + "/._", k=rng.randint(1, 40))
        lines.append(f"{rng.choice(FTP_COMMANDS.split())} {''.join(argument)}\r\n".encode())
    return lines


def regexeval(data: Path) -> list[dict[str, Any]]:
    return list(json.loads((data / "patterns/regexeval.json").read_text("utf-8")))


def everyday(data: Path) -> Iterator[list[Instance]]:
    """The strings of each RegexEval pattern that compiles."""
    for entry in regexeval(data):
        with suppress(faxp.UnsupportedError, faxp.LimitError):
            faxp.compile(entry["expression"])
            texts = entry["matches"] + entry["non_matches"]
            yield [_of_pattern(f"#{entry['id']}", entry["expression"], None, t) for t in texts]
