"""A lexer of 200 rules."""

import string
from random import Random
from time import perf_counter

from benchmarks.harness import Options, duration, percentile, table
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import cases
from faxp_ls.formats.flex.reader import read_flex
from faxp_ls.kinds.protocol import kind_of

_GENERAL = [r"[a-z_][a-z0-9_]*", r"[0-9]+(\.[0-9]*)?", r'\"([^"\\]|\\.)*\"', r"[ \t\n]+", "#.*"]


def lexers(options: Options) -> str:
    rng = Random(options.seed)
    words = ["".join(rng.choices(string.ascii_lowercase, k=rng.randint(3, 9))) for _ in range(195)]
    rules = [f"{pattern} ;" for pattern in (*words[:190], *_GENERAL, *words[190:])]
    started = perf_counter()
    hidden = review(read_flex(Lines("%%\n" + "\n".join(rules)))).diagnostics
    checked, seconds = perf_counter() - started, []
    tested = [
        f'{rule}\n /* try: "{rng.choice(words)}" */' if at % 5 == 0 else rule
        for at, rule in enumerate(rules)
    ]
    for case in cases(read_flex(Lines("%%\n" + "\n".join(tested)))):
        started = perf_counter()
        verdict = judge(case)
        kind_of(verdict).report(verdict, Explainer().explain(verdict))
        seconds.append(perf_counter() - started)
    hovers = ", ".join(duration(percentile(seconds, share)) for share in (0.5, 0.95))
    return table(
        ("Case", "Result"),
        [
            (f"Reading, compiling, and finding the {len(hidden)} hidden rules", duration(checked)),
            (
                f"The first hover under each of {len(seconds)} rules: median, 95th percentile",
                hovers,
            ),
        ],
    )
