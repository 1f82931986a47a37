"""What is kept, and what a fault or abandoned work leaves behind."""

import gc
import json
import logging
import os
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from threading import Barrier

import pytest

import faxp
from faxp.budget import UNLIMITED, Abandoned, is_abandoned
from faxp_ls.analysis.caches import Cache
from faxp_ls.analysis.compiling import compile_error
from faxp_ls.checking.review import review
from faxp_ls.cli.main import main
from faxp_ls.cli.parallel import on_all_cores
from faxp_ls.document.lines import Lines
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.kinds.regex.spec import RegexSpec


def test_abandoned_compiling_stops_and_leaves_no_refusal_behind():
    spec = RegexSpec("abandoned(?>a)")
    context = copy_context()
    context.run(is_abandoned.set, lambda: True)
    with pytest.raises(Abandoned):
        context.run(compile_error, spec)
    assert compile_error(spec) is None


def test_only_a_changed_rule_is_compiled_again(monkeypatch):
    text = "".join(f'r = /unchanged{n}/\n match: "a"\n' for n in range(5))
    review(read_faxp(Lines(text)))
    seen, real = [], RegexSpec.compile
    monkeypatch.setattr(RegexSpec, "compile", lambda spec: seen.append(spec.pattern) or real(spec))
    review(read_faxp(Lines("\n" + text.replace("unchanged3", "changed"))))
    assert seen == ["changed"]


def test_a_cache_keeps_to_its_size_as_its_entries_grow():
    cache = Cache(100, grows=True)
    for key in range(50):
        cache.ensure(key, list, len).extend(range(10))
        cache.ensure(0, lambda: pytest.fail("the one in use was dropped"))
    assert cache.bytes_held <= 100
    assert [cache.ensure(key, list, len) != [] for key in (49, 45, 5)] == [True, True, False]


def test_a_dropped_rule_is_freed_without_the_collector():
    """A server's collector runs too seldom to keep its memory flat."""
    gc.disable()
    try:
        rule = faxp.compile(r"^id-\d{4}$")
        assert rule.explain("id-2O24").fixes
        nfa = rule._compiled.nfa_for("", UNLIMITED)
        parts = [weakref.ref(part) for part in (rule._compiled, nfa, nfa.symbols)]
        del rule, nfa
        assert [part() for part in parts] == [None] * 3
    finally:
        gc.enable()


def test_threads_that_want_one_value_share_the_work():
    cache, together, computed = Cache(100, grows=True), Barrier(8), []

    def want(_):
        together.wait()
        return cache.ensure("key", lambda: computed.append(sum(range(10**6))) or len(computed))

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(want, range(8))) == [1] * 8


def test_a_fault_is_logged_and_spoils_one_rule(monkeypatch, tmp_path, capsys, caplog):
    real = RegexSpec.compile
    monkeypatch.setattr(
        RegexSpec, "compile", lambda spec: 1 / 0 if spec.pattern == "faulty" else real(spec)
    )
    logging.getLogger("faxp_ls").handlers = []
    path = tmp_path / "a.faxp"
    path.write_text('a = /faulty/\n match: "faulty"\nb = /sound/\n match: "sound"\n')
    assert main(["check", "--json", str(path)]) == 1
    [file] = json.loads(capsys.readouterr().out)["files"]
    assert [rule["tests"][0]["matches"] for rule in file["rules"]] == [None, True]
    assert [each["code"] for each in file["diagnostics"]] == ["internal", "undecided"]
    assert "ZeroDivisionError" in caplog.text


def test_a_worker_that_dies_spoils_one_item(monkeypatch):
    monkeypatch.setattr("faxp_ls.cli.parallel._cores", lambda: 2)
    programs = ["1", "2", "__import__('os')._exit(1)", "4", "__import__('os').getpid()"]
    *found, last = on_all_cores(eval, [*programs, "6"], lambda _: "killed", lambda _: None)
    assert (found[:4], last) == ([1, 2, "killed", 4], 6)
    assert found[4] != os.getpid()
