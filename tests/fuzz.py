"""Fuzzes one parser with atheris: `python tests/fuzz.py TARGET SECONDS`.

It goes on past a finding, and prints the shortest input of each kind as it finds them.
"""

import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(
    include=["faxp.syntax", "faxp_ls.formats", "faxp_ls.document", "faxp_ls.kinds"],
    exclude=["faxp"],
):
    import faxp.syntax.javascript.parser
    import faxp.syntax.pcre.parser
    import faxp.syntax.python.parser  # noqa: F401
    import faxp_ls.formats.faxp.chunking
    import faxp_ls.formats.flex.reader
    import faxp_ls.formats.signatures.reader  # noqa: F401
    from faxp.budget import given_up_after
    from faxp_ls.kinds.signature.traffic.capture import read_capture
    from faxp_ls.kinds.signature.traffic.model import BadTraffic
    from faxp_ls.kinds.signature.traffic.raw import read_request
    from support import any_text, captures, exchanges
    from support.fragments import FILE_SCRAPS, FRAGMENTS

EXAMPLES = Path(__file__).parents[1] / "examples"
FLAGS = {
    "python": ["", "i", "x", "ms", "a", "b", "bi"],
    "pcre": ["", "i", "x", "ms", "u", "J", "n", "b", "bi"],
    "javascript": ["", "i", "ms", "u", "v", "iu", "iv"],
}
FILES = {"faxp": "everyday.faxp", "signatures": "signatures.rules", "flex": "calculator.l"}
TRAFFIC = {"capture": read_capture, "http": read_request}
SECONDS_EACH = 0.2


def check(target, data):
    if target in TRAFFIC:
        with suppress(BadTraffic):
            TRAFFIC[target](data)
    elif target in FILES:
        any_text.check_file(FILES[target], data.decode(errors="surrogateescape"))
    elif data:
        flags = FLAGS[target][data[0] % len(FLAGS[target])]
        pattern = data[1:] if "b" in flags else data[1:].decode(errors="replace")
        any_text.check_pattern(target, pattern, flags.replace("b", ""))


def seeds(target):
    sent = [exchanges.exchange(Random(seed)) for seed in range(30)]
    if target == "http":
        return list(map(b"".join, sent))
    if target == "capture":
        names = (
            captures.datagram(exchanges.query("a.b"), to=53),
            captures.connection(exchanges.hello("a.b")),
        )
        return list(map(captures.pcap, [*names, *map(captures.connection, sent)]))
    return [each.encode() for each in text_seeds(target)]


def text_seeds(target):
    if target not in FILES:
        return [f"\0{fragment}" for fragment in FRAGMENTS[target]]
    text = (EXAMPLES / FILES[target]).read_text("utf-8")
    return [text, *(("%%\n" if target == "flex" else "") + part for part in text.split("\n\n"))]


def main(target, seconds):
    shortest = {}
    any_text.let_faults_through()

    def run(data):
        try:
            with given_up_after(SECONDS_EACH):
                check(target, data)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
            if kind not in shortest or len(data) <= shortest[kind]:
                shortest[kind] = len(data) - 1
                print(f"FINDING {kind}: {error}: {data!r}", flush=True)

    folder = Path(tempfile.mkdtemp(prefix=f"faxp-fuzz-{target}-"))
    (folder / "corpus").mkdir()
    for number, seed in enumerate(seeds(target)):
        (folder / "corpus" / str(number)).write_bytes(seed)
    words = (word.encode(errors="replace") for word in FRAGMENTS.get(target, FILE_SCRAPS))
    escaped = ("".join(f"\\x{byte:02x}" for byte in word) for word in words)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))
    options = {
        "max_total_time": seconds,
        "max_len": 48 if target in FLAGS else 1500,
        "timeout": 20,
        "dict": folder / "words",
        "artifact_prefix": f"{folder}/",
        "verbosity": 0,
        "print_final_stats": 1,
    }
    arguments = [f"-{name}={value}" for name, value in options.items()]
    atheris.Setup([sys.argv[0], *arguments, str(folder / "corpus")], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
