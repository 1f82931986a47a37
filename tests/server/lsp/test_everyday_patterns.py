"""The RegexEval patterns as one `.faxp` file, through the real server, against `re`."""

import json
import re
import signal
from contextlib import contextmanager

import pytest
from lsprotocol import types

from support import reference
from support.editor import start

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="`re` cannot be stopped")


@contextmanager
def patience(seconds):
    def give_up(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def re_verdict(pattern, text):
    """None where `re` backtracks without end."""
    try:
        with patience(0.3):
            return bool(reference.re_compile(pattern).search(text))
    except TimeoutError:
        return None


def quoted(text):
    plain = re.compile(r"[ !#-\[\]-~]")
    return '"' + "".join(c if plain.match(c) else f"\\u{{{ord(c):x}}}" for c in text) + '"'


def unquoted(literal):
    def character(escape):
        if named := {"n": "\n", "r": "\r", "t": "\t", "0": "\0", '"': '"', "\\": "\\"}.get(
            escape[1]
        ):
            return named
        return chr(int(escape[1][1:].strip("{}"), 16))

    return re.sub(r"\\(u\{\w+\}|u\w{4}|x\w\w|.)", character, literal[1:-1])


def one_line(pattern):
    escaped = {"\n": "\\n", "\r": "\\r"}
    return re.sub(r"\\?([\r\n])|\\.", lambda found: escaped.get(found[1], found[0]), pattern)


async def test_verdicts_fixes_and_refusals(data):
    entries = json.loads((data / "patterns/regexeval.json").read_text())
    lines, tests = [], {}
    for entry in entries:
        lines.append(f"rule{entry['id']} = /{one_line(entry['expression'])}/")
        for text in entry["matches"] + entry["non_matches"]:
            tests[len(lines)] = (entry["expression"], text)
            lines.append(f"try: {quoted(text)}")

    explained, fixes, unchecked = set(), 0, 0
    async with start() as editor:
        refusals = await editor.open("\n".join(lines))
        assert all(r.code == "unsupported" and "backreference" in r.message for r in refusals)
        for line, (pattern, text) in tests.items():
            place = types.Position(line, len('try: "'))
            hover = await editor.client.text_document_hover_async(
                types.HoverParams(editor.document, place)
            )
            headline = hover.contents.value.splitlines()[0]
            if "Undecided" in headline:
                continue
            assert "**Why**" in hover.contents.value
            explained.add(pattern)
            matches = "Matches" in headline
            checks = [(re_verdict(pattern, text), matches)]
            actions = await editor.actions(types.Range(place, place))
            for action in (action for action in actions if action.kind == "quickfix"):
                [edit] = action.edit.changes[editor.document.uri]
                checks.append((re_verdict(pattern, unquoted(edit.new_text)), not matches))
                fixes += 1
            assert all(real in (ours, None) for real, ours in checks), (pattern, text)
            unchecked += sum(real is None for real, _ in checks)

    patterns = {entry["expression"] for entry in entries}
    print(f"{len(explained)} of {len(patterns)} patterns explained, {len(tests)} strings,")
    print(f"{fixes} fixes, {unchecked} on which re does not finish")
    assert len(explained) + len(refusals) == len(patterns)
    assert len(explained) >= 0.99 * len(patterns)
