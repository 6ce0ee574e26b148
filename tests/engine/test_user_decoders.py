"""Users' decoders, in the commands and in the library."""

import csv
import io
import shutil
import threading
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from numba.core.compiler_lock import global_compiler_lock

import pcpa
from pcpa.cancel import Cancel, Cancelled
from pcpa.decoders.registry import DecoderSettings, describe
from pcpa.decoders.user import loading, watchdog
from pcpa.plotting.cost_data import cost_data
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.backends.user_jobs import ChildProcesses
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.scheduling.runner import Runner
from pcpa.storage.command import as_command, parse_decoder
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.results import read_results
from tests.support import DATA, RM35, SIGNS, small_curve, wait_until, write_decoder

RUN = "simulate --code 3,5 --ebn0 6 --errors 20 --threads 1 --out r.csv"
UNRULY = DATA / "decoders/unruly.py"


def rows(text=None):
    return list(csv.DictReader(io.StringIO(text or Path("r.csv").read_text())))


def test_a_file_is_counted_on_the_same_words_and_an_edit_starts_afresh(pcpa_command):
    Path("limits.py").write_text("OFFSET = 0")
    write_decoder(
        "my signs.py", "import limits\n" + SIGNS.replace("< self.", "< limits.OFFSET + self.")
    )
    line = [*RUN.split(), "--decoder", "my signs.py:Signs:bias=0.5"]
    assert pcpa_command(line)[0] == 0
    (row,) = rows()
    sent, llr = pcpa.transmit(RM35, 6, int(row["words"]))
    assert row["failed_words"].split() == list(
        map(str, np.flatnonzero((sent != (llr < 0.5)).any(1)))
    )
    assert (row["decoder"], row["name"]) == ("my_signs.py:Signs:bias=0.5", "Signs bias=0.5")
    assert "my signs.py:Signs:bias=0.5" in as_command(read_results(Path("r.csv"))[0])

    assert pcpa_command([*line, "--errors", "30"])[0] == 0
    Path("limits.py").write_text("OFFSET = 1")
    assert pcpa_command(line)[0] == 0
    assert [(row["name"], row["word_errors"]) for row in rows()] == [
        ("Signs bias=0.5", "30"),
        ("Signs bias=0.5 (2)", "20"),
    ]


def test_reading_results_runs_no_code(pcpa_command):
    write_decoder("signs.py", f"open('ran', 'w').close()\n{SIGNS}")
    pcpa_command(f"{RUN} --decoder signs.py")
    before = Path("r.csv").read_text()
    loading.LOADED.clear()
    Path("ran").unlink()
    pcpa.load_results("r.csv").save("again.csv")
    assert pcpa_command("plot r.csv --out a.png")[0] == 0
    assert pcpa_command(f"{RUN} --decoder cpa --ebn0 3")[0] == 0
    assert not Path("ran").exists()
    assert Path("again.csv").read_text() == before
    assert Path("r.csv").read_text().startswith(before)
    assert "needs signs.py loaded" in read_results(Path("r.csv"))[0].standstill


def test_a_module_in_a_package_decodes(pcpa_command, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    Path("lab_codes").mkdir()
    write_decoder("lab_codes/signs.py")
    Path("words.txt").write_text("4 3 -0.5 5 2 6 0.3 4")
    line = "decode words.txt --code 2,3 --decoder lab_codes.signs:Signs:bias=1"
    assert pcpa_command(line)[:2] == (0, "00100010\n")
    assert pcpa_command(f"{RUN} --decoder lab_codes.signs:Signs")[0] == 0
    assert rows()[0]["word_errors"] == "20"


def test_each_kind_of_fault_stops_its_curve_alone(pcpa_command):
    write_decoder(
        "bad.py",
        """
        import os, sys
        class Bad:
            def __init__(self, code, fault=0):
                self.fault = fault
            def decode(self, llr):
                print("chatter")
                if self.fault == 0:
                    return llr[0, 0] // "a"
                if self.fault == 1:
                    sys.exit(3)
                if self.fault == 5:
                    os._exit(7)
                return {2: llr[:, :26] < 0, 3: llr, 4: None}[self.fault]
        """,
    )
    decoders = " ".join(f"--decoder bad.py:Bad:fault={fault}" for fault in range(6))
    status, _, errors = pcpa_command(f"{RUN} --ebn0 3 {decoders} --decoder cpa")
    assert status == 1
    assert [row["word_errors"] for row in rows()] == ["0"] * 6 + ["20"]
    for cause in (
        'llr[0, 0] // "a"',
        "SystemExit",
        "not (16, 26)",
        "0 or 1",
        "NoneType",
        "status 7",
    ):
        assert cause in errors
    assert all("bad.py" in line for line in errors.splitlines() if line.startswith("  File"))


@pytest.mark.parametrize(
    ("source", "decoder", "cause"),
    [
        (SIGNS, "gone.py:Signs", "cannot be read"),
        (SIGNS, "mine.py:Other", "name one of its decoders: Signs"),
        (SIGNS, "mine.py:Signs:bais=1", "no parameter 'bais'; it has bias"),
        (SIGNS, "mine.py:Signs:bias=big", "bias must be a finite number"),
        (SIGNS, "nowhere.at_all:Signs", "no built-in decoder, file or module"),
        (SIGNS, "retri", "must be pcpa:SIZE, cpa"),
        (SIGNS, "rpa:scale=3", "no parameter 'scale'"),
        (SIGNS, "pcpa:9:rule=max", "min-sum"),
        (SIGNS, "cpa:iterations=2:iterations=3", "given twice"),
        ("x = (", "mine.py:Signs", "line 1"),
        ("x = 1", "mine.py:Signs", "no class with a method decode"),
        (SIGNS.replace(" = 0.0", ""), "mine.py:Signs", "bias needs a default"),
        (SIGNS.replace("float = 0.0", "tuple = ()"), "mine.py:Signs", "must be an int, a float"),
    ],
)
def test_a_decoder_that_cannot_be_made_is_refused(pcpa_command, source, decoder, cause):
    write_decoder("mine.py", source)
    status, _, errors = pcpa_command(f"{RUN} --decoder {decoder}")
    assert (status, Path("r.csv").exists()) == (2, False)
    assert cause in errors


def test_parameters_of_every_type_are_read_also_from_postponed_annotations(tmp_path):
    path = write_decoder(
        tmp_path / "all.py",
        """
        from __future__ import annotations
        from dataclasses import dataclass
        from typing import Literal
        @dataclass
        class All:
            code: Unknown
            collection: object = None
            count: int = 1
            seed: int = 0
            share: float = 1
            fast: bool = False
            mode: Literal["off", "on-line"] = "off"
            limit: int | None = None
            def decode(self, llr): ...
        """,
    )
    text = f"{path}:All:9:random:count=1e3:seed=4:share=2:fast=yes:mode=on-line:limit=5"
    experiment = parse_decoder(text, RM35)
    made = experiment.decoder.inner
    assert list(vars(made).values())[2:] == [1000, 4, 2.0, True, "on-line", 5]
    assert (type(made.share), made.collection) == (float, pcpa.Collection.random(RM35, 9))
    assert parse_decoder(f"{path}:All", RM35).decoder.inner.mode == "off"


def test_a_decoder_that_hangs_starves_no_other_curve_and_is_ended(tmp_path):
    hanging = SIGNS.replace("return", "while len(llr) > 16: pass\n        return")
    experiment = parse_decoder(f"{write_decoder(tmp_path / 'hang.py', hanging)}", RM35)
    runner = Runner(Threads(2))
    key = runner.add(Curve("", experiment).extended([20], StopRule()))
    other = runner.add(small_curve(ebn0_db=[20], words=10**15))
    runner.start()
    wait_until(lambda: runner.curves()[key].begun)
    words = runner.curves()[other].points[0].counts.words
    wait_until(lambda: runner.curves()[other].points[0].counts.words > words + 500_000)
    runner.close()
    wait_until(lambda: not [t for t in threading.enumerate() if t.name.startswith("pcpa-")])


def define(body="return llr < self.bias + shift()", shift=0):
    """A class as a notebook makes it: with no file behind it."""
    cell = {"__name__": "__main__"}
    source = SIGNS.replace("return llr < self.bias", body) + f"\ndef shift(): return {shift}"
    exec(source, cell)
    return cell["Signs"]


def test_a_notebook_class_resumes_until_it_or_what_it_uses_is_edited(tmp_path):
    def run(decoder, errors):
        pcpa.simulate(decoder, 6, errors=errors, out=tmp_path / "r.csv", progress=False)
        return [row["word_errors"] for row in pcpa.load_results(tmp_path / "r.csv").rows]

    assert run(define()(RM35), 5) == [5]
    assert run(define()(RM35), 9) == [9]
    assert run(define(shift=1)(RM35), 6) == [9, 6]
    assert run(define("return llr <= self.bias")(RM35), 7) == [9, 6, 7]
    assert run(define()(RM35, bias=1), 8) == [9, 6, 7, 8]


class Wrapping:
    def __init__(self, inner):
        self.code, self._inner, self._busy = inner.code, inner, threading.Lock()

    def decode(self, llr):
        assert self._busy.acquire(blocking=False), "two threads at once"
        time.sleep(0.002)
        bits = self._inner.decode(llr)
        llr[:] = 0
        self._busy.release()
        return bits


def test_any_object_is_counted_as_what_it_wraps_and_by_one_thread_at_a_time():
    inner = [pcpa.CPA(RM35), pcpa.CPA(RM35, iterations=1)]
    found = pcpa.simulate([*inner, *map(Wrapping, inner)], [3, 4], threads=4, progress=False).rows
    counts = [(row["failed_words"], row["bit_errors"], row["ml_errors"]) for row in found]
    assert counts[4:] == counts[:4]
    assert counts[0] != counts[2]


def test_a_subclass_of_a_built_in_runs_its_own_decode():
    class Contrary(pcpa.CPA):
        def decode(self, llr):
            return 1 - super().decode(llr)

    assert describe(pcpa.CPA(RM35, 2))[1] == DecoderSettings("cpa", "iterations=2")
    assert pcpa.simulate(Contrary(RM35), 9, errors=10, progress=False).rows[0]["wer"] == 1


def test_the_library_warns_of_a_failure_and_returns_the_other_curves():
    decoders = [define("return 1 / 0")(RM35), pcpa.CPA(RM35)]
    with pytest.warns(UserWarning, match="Signs failed: ZeroDivisionError"):
        results = pcpa.simulate(decoders, 3, errors=5, progress=False)
    assert [row["word_errors"] for row in results.rows] == [0, 5]


def test_numbas_cache_neither_fails_a_second_run_nor_keeps_edited_code(pcpa_command):
    text = (DATA / "decoders/cached_numba.py").read_text()
    Path("fast.py").write_text("from limits import BIAS\n" + text.replace("< 0", "< BIAS"))
    for bias in (0, 2):
        Path("limits.py").write_text(f"BIAS = {bias}")
        assert pcpa_command(f"{RUN} --decoder fast.py:Fast")[0] == 0
        sent, llr = pcpa.transmit(RM35, 6, int(rows()[-1]["words"]))
        assert int(rows()[-1]["bit_errors"]) == (sent != (llr < bias)).sum()


def test_a_file_that_wraps_pcpa_counts_as_pcpa_does(pcpa_command):
    shutil.copy(DATA / "decoders/wraps_pcpa.py", ".")
    status, _, errors = pcpa_command(f"{RUN} --decoder pcpa:9 --decoder wraps_pcpa.py")
    assert (status, "cannot be repeated" in errors) == (0, False)
    built_in, wrapped = (row["failed_words"] for row in rows())
    assert built_in == wrapped


def test_a_time_limit_ends_a_file_that_hangs_and_the_next_curve_runs(pcpa_command, monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 0)
    shutil.copy(UNRULY, ".")
    line = f"{RUN} --decoder unruly.py:Hangs --decoder cpa --max-seconds 0.3"
    status, _, errors = pcpa_command(line)
    assert (status, "Hangs failed: it gave no answer" in errors) == (1, True)
    assert [int(row["words"]) > 0 for row in rows()] == [False, True]


@pytest.mark.parametrize("method", ["counting", "splitting"])
def test_a_time_limit_gives_up_an_object_that_hangs(monkeypatch, method):
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 0.5)
    stuck, over = define()(RM35), threading.Event()
    stuck.decode = lambda llr: llr < 0 if len(llr) <= 16 else over.wait()
    limits = {"max_seconds": 1, "method": method, "threads": 2, "progress": False}
    with pytest.warns(UserWarning, match="Signs") as caught:
        results = pcpa.simulate([stuck, define()(RM35, bias=1)], 12, **limits)
    over.set()
    assert [str(w.message)[:31] for w in caught if "failed" in str(w.message)] == [
        "Signs failed: it gave no answer"
    ]
    assert results.rows[1]["seconds"] > 0


def test_compiling_counts_neither_as_a_hang_nor_as_decoding_time(monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 0.5)
    compiles, once = define()(RM35), [1.5]

    def decode(llr):
        with global_compiler_lock:
            time.sleep(once.pop() if once else 0)
        return llr < 0

    compiles.decode = decode
    (row,) = pcpa.simulate(compiles, 0, errors=5, max_seconds=0.5, progress=False).rows
    assert (row["word_errors"], row["seconds"] < 1.5) == (5, True)


def test_a_result_that_depends_on_the_batch_is_warned_of(pcpa_command):
    shutil.copy(UNRULY, ".")
    status, _, errors = pcpa_command(
        "simulate --code 3,5 --ebn0 8 --decoder unruly.py:DependsOnBatch"
    )
    assert (status, "depends on the other words in its batch" in errors) == (0, True)


def test_a_result_that_depends_on_chance_is_warned_of():
    noisy, rng = define()(RM35), np.random.default_rng(1)
    noisy.decode = lambda llr: llr + rng.normal(size=llr.shape) < 0
    with pytest.warns(UserWarning, match="or on chance"):
        pcpa.simulate(noisy, 5, progress=False)


def test_work_is_what_the_decoder_reports_or_else_empty(tmp_path):
    counting = define("return dict(bits=llr < 0, iterations=2, fhts=(llr < 0).sum(axis=1))")
    out = tmp_path / "r.csv"
    found = pcpa.simulate([counting(RM35), define()(RM35)], [5, 9], out=out, progress=False).rows
    llr = pcpa.transmit(RM35, 5, found[0]["words"])[1]
    assert (found[0]["mean_iterations"], found[0]["fhts_run"]) == (2, (llr < 0).sum())
    assert [rows(out.read_text())[2][key] for key in ("mean_iterations", "mean_fhts")] == ["", ""]
    cost = cost_data(read_results(out), PlotOptions(target_wer=0.1))
    assert (len(cost.points), list(cost.unplaced)) == (1, ["FHTs not counted"])


@pytest.mark.parametrize(
    ("work", "cause"),
    [("fht=1", "may have"), ("fhts=[1, 2]", "each of its 16 words"), ("fhts=0.5", "whole numbers")],
)
def test_work_that_makes_no_sense_stops_the_curve(work, cause):
    with pytest.warns(UserWarning, match=cause):
        pcpa.simulate(define(f"return dict(bits=llr < 0, {work})")(RM35), 3, progress=False)


def test_a_trace_comes_back_from_a_child_process_and_can_be_cancelled(tmp_path, monkeypatch):
    monkeypatch.setattr("pcpa.simulation.backends.user_jobs._CANCEL_SECONDS", 0)
    source = f"""{SIGNS}
    def trace(self, llr):
        while llr[0] < 0: pass
        return __import__("os").getpid(), 1 / int(llr[0])"""
    experiment = parse_decoder(str(write_decoder(tmp_path / "traced.py", source)), RM35)
    children, cancel = ChildProcesses(), Cancel()
    pid, value = children.call(experiment, "trace", [4], cancel=cancel)
    assert (value, psutil.Process() in psutil.Process(pid).parents()) == (0.25, True)
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        children.call(experiment, "trace", [0], cancel=cancel)
    threading.Timer(0.2, cancel.set).start()
    with pytest.raises(Cancelled):
        children.call(experiment, "trace", [-1], cancel=cancel)
    wait_until(lambda: not psutil.pid_exists(pid))
