"""`pcpa bench`."""

import platform
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Annotated

import numpy as np
import typer

from pcpa.arrays import check_float
from pcpa.cancel import Cancel
from pcpa.cli import bench_cluster
from pcpa.code import ReedMuller
from pcpa.library.simulate import transmit
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.counting.counts import Counts, StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.scheduling.runner import Runner
from pcpa.storage.command import parse_decoder

_CODE, _EBN0_DB, _SEED = ReedMuller(3, 7), 3.0, 1


def bench(
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PART",
            help="speed, aed, retry, threads, scaling, cluster or window. Repeatable.",
        ),
    ] = None,
    seconds: Annotated[float, typer.Option(help="The time for each timed case.")] = 1.0,
) -> None:
    """Measure the engine beside a plain NumPy decoder. All of it takes a few minutes."""
    check_float(seconds, "--seconds", 0.01, 3600)
    parts: dict[str, Callable[[float], None]] = {
        "speed": _speed,
        "aed": _aed,
        "retry": _retry,
        "threads": _threads,
        "scaling": _scaling,
        "cluster": bench_cluster.measure,
        "window": _window,
    }
    for name in only or ():
        if name not in parts:
            raise ValueError(f"--only takes {', '.join(parts)}, not {name!r}")
    import numba
    from llvmlite.binding import get_host_cpu_name

    print(
        f"{numba.config.CPU_NAME or get_host_cpu_name()} ({platform.machine()}), "
        f"Python {platform.python_version()}, NumPy {np.__version__}, numba {numba.__version__}"
    )
    for name in only or parts:
        print(flush=True)
        parts[name](seconds)


def _experiment(decoder: str, code: ReedMuller = _CODE) -> Experiment:
    return parse_decoder(decoder, code, seed=_SEED)


def _count(experiment: Experiment, stop: StopRule, ebn0_db: float = _EBN0_DB) -> Counts:
    """Run on one thread, as a simulation does."""
    runner = Runner(Threads(1))
    key = runner.add(Curve("", experiment).extended([ebn0_db], stop))
    runner.start()
    runner.wait()
    return runner.curves()[key].points[0].counts


def _rate(counts: Counts) -> float:
    return counts.words / counts.seconds


def _decoder_rate(experiment: Experiment, counts: Counts, ebn0_db: float = _EBN0_DB) -> float:
    """Without the channel and the counting, on about a quarter of the same words."""
    words = min(max(counts.words // 4, 16), (1 << 22) // experiment.code.n)
    llr = experiment.transmit(ebn0_db, 0, words)[1]
    began = time.perf_counter()
    experiment.decoder.run(llr, Cancel())
    return words / (time.perf_counter() - began)


def _for(seconds: float) -> StopRule:
    return StopRule(errors=2**62, words=2**62, seconds=seconds)


def _speed(seconds: float) -> None:
    in_numpy = _experiment("pcpa:64:early_stop=off").decoder._loop(compiled=False)
    llr = transmit(_CODE, _EBN0_DB, seed=_SEED, words=256)[1].astype(np.float64)
    began = time.perf_counter()
    in_numpy.run(llr, Cancel())
    plain = len(llr) / (time.perf_counter() - began)

    print(f"{_CODE} at {_EBN0_DB:g} dB on one thread, in words/s. The total includes the channel.")
    print(f"{'':46}{'decoder':>10}{'total':>10}{'× NumPy':>10}")
    print(f"{'NumPy baseline: PCPA-64, 3 full iterations':46}{plain:10,.0f}")
    for name, experiment in (
        ("PCPA-64, exact rule, 3 full iterations", _experiment("pcpa:64:early_stop=off")),
        ("PCPA-64, exact rule, early stop", _experiment("pcpa:64")),
        ("PCPA-64, min-sum, early stop", _experiment("pcpa:64:rule=min-sum")),
        ("Soft PCPA-64, exact rule, early stop", _experiment("soft:64")),
        ("Soft PCPA-64, min-sum, early stop", _experiment("soft:64:rule=min-sum")),
        ("PCPA-64, 5 bits, early stop", _experiment("pcpa:64:bits=5")),
        ("Soft PCPA-64, 5 bits, early stop", _experiment("soft:64:bits=5")),
        ("CPA, early stop", _experiment("cpa")),
        ("RPA, early stop", _experiment("rpa")),
        ("Retry", _experiment("retry")),
        ("AED, early stop", _experiment("aed")),
    ):
        counts = _count(experiment, _for(seconds))
        rates = (_decoder_rate(experiment, counts), _rate(counts), _rate(counts) / plain)
        print(f"{name:46}" + "".join(f"{rate:10,.0f}" for rate in rates), flush=True)


def _aed(seconds: float) -> None:
    unit = _rate(_count(_experiment("pcpa:64"), _for(seconds)))
    print(f"On one thread, with the channel. PCPA-64 on {_CODE} does {unit:,.0f} words/s.")
    print(
        f"{'':30}{'words':>11}{'errors':>8}{'WER':>10}{'÷ ML bound':>12}{'passes':>8}"
        f"{'words/s':>11}{'× that':>8}"
    )
    stop = StopRule(errors=max(10, round(500 * seconds)))
    for r, m, ebn0_db, size in ((3, 7, 3, 64), (3, 8, 1.75, 128), (4, 8, 2.5, 128)):
        code = ReedMuller(r, m)
        aed = _count(_experiment("aed", code), stop, ebn0_db)
        pcpa = _count(_experiment(f"pcpa:{size}", code), stop, ebn0_db)
        bound = aed.per_word(max(aed.ml_errors, 1))
        for name, counts in (("AED", aed), (f"PCPA-{size}", pcpa)):
            passes = f"{counts.per_word(counts.iterations):.1f}" if counts is aed else ""
            print(
                f"{f'{code} at {ebn0_db:g} dB':21}{name:9}{counts.words:11,}{counts.word_errors:8,}"
                f"{counts.wer:10.2e}{counts.wer / bound:12.2f}{passes:>8}"
                f"{_rate(counts):11,.0f}{_rate(counts) / unit:8.2f}",
                flush=True,
            )


def _retry(seconds: float) -> None:
    counts = _count(_experiment("retry"), StopRule(errors=max(10, round(300 * seconds))))
    print(
        f"Retry on {_CODE} at {_EBN0_DB:g} dB: {counts.word_errors:,} errors in {counts.words:,} "
        f"words, {counts.word_errors / max(counts.ml_errors, 1):.2f} times its ML lower bound."
    )
    print("On the same words         words  errors: retry    CPA  seconds: retry    CPA")
    for r, m, ebn0_db, words in (
        (2, 7, 2, 50_000),
        (3, 6, 3.5, 50_000),
        (4, 7, 3.5, 4000),
        (3, 8, 1.25, 1500),
    ):
        code, stop = ReedMuller(r, m), StopRule(errors=2**62, words=max(16, round(words * seconds)))
        ours, cpa = (_count(_experiment(d, code), stop, ebn0_db) for d in ("retry", "cpa"))
        print(
            f"{f'{code} at {ebn0_db:g} dB':22}{stop.words:9,}{ours.word_errors:15,}"
            f"{cpa.word_errors:7,}{ours.seconds:16.2f}{cpa.seconds:7.2f}",
            flush=True,
        )


def _threads(seconds: float) -> None:
    experiment = _experiment("pcpa:64")
    words = max(16, round(_rate(_count(experiment, _for(0.2))) * seconds))
    curve = Curve("", experiment).extended([_EBN0_DB], StopRule(errors=2**62, words=words))
    best = {1: 0.0, 2: 0.0}
    for count in (1, 2) * 3:
        runner = Runner(Threads(count))
        runner.add(curve)
        began = time.perf_counter()
        runner.start()
        runner.wait()
        best[count] = max(best[count], words / (time.perf_counter() - began))
    print(
        f"The runner on PCPA-64, best of three: {best[1]:,.0f} words/s on one thread, "
        f"{best[2]:,.0f} on two: {best[2] / best[1]:.2f} times."
    )


def _scaling(seconds: float) -> None:
    print(f"{'Decoder time, 3 full iterations':34}{'µs a word':>11}{'ps per |S|·n·log n':>21}")
    for m, size, ebn0_db in ((7, 64, 3), (7, 640, 3), (10, 64, 4), (10, 640, 4)):
        code = ReedMuller(3, m)
        experiment = _experiment(f"pcpa:{size}:early_stop=off", code)
        each = 1 / _decoder_rate(
            experiment, _count(experiment, _for(seconds / 2), ebn0_db), ebn0_db
        )
        name = f"{code} PCPA-{size} at {ebn0_db} dB"
        print(f"{name:34}{each * 1e6:11,.1f}{each * 1e12 / (size * code.n * m):21.0f}", flush=True)


def _window(seconds: float) -> None:
    """Start-up and memory are the application's to measure, in a process of its own."""
    subprocess.run([sys.executable, "-m", "pcpa_gui.benchmark", "start-up"], check=False)
