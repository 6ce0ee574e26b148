"""`python -m pcpa_gui.benchmark [PART ...]`: how quick and how lean the window is."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer

from pcpa import CPA, ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.backends.base import THREAD_NAME
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.words.word import Address
from pcpa.storage.workspace import Plan
from pcpa.subspaces.recipe import Recipe
from pcpa_gui.launcher import exit_now
from pcpa_gui.models.step import catalogue
from pcpa_gui.shell.driver import Driver

_ENDLESS = StopRule(errors=10**12, words=10**15)


def _timed(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def _spread(seconds: list[float], percentile: int) -> str:
    median, high, worst = 1000 * np.percentile(seconds, [50, percentile, 100])
    return f"median {median:.1f} ms, {percentile}th percentile {high:.1f} ms, worst {worst:.1f} ms"


def _memory(field: str) -> str:
    try:
        found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    except OSError:
        found = None
    return f"{int(found[1]) * 1024 / 1e6:.0f} MB" if found else "not measured on this system"


def start_up() -> None:
    """Launch twice in new processes: with no compiled kernels, and then with them."""
    with tempfile.TemporaryDirectory() as cache:
        for name in ("First launch", "Later launch"):
            print(f"{name}: ", end="", flush=True)
            command = [sys.executable, "-m", "pcpa_gui.benchmark", "--launched", str(time.time())]
            subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)


def _after_launch(launched: float) -> None:
    driver = Driver(1280, 720)
    workspace, simulation = driver.workspace, driver.workspace.simulation
    driver.until(lambda: workspace.playback.annotated)
    driver.window.repaint()
    shown = time.time() - launched
    driver.wait(0.5)  # The least time that a user takes to press Start.
    workspace.start()
    first = _timed(
        lambda: driver.until(lambda: any(s.marks for s in simulation.plot_data().series))
    )
    driver.apply("WER of RM(3,7)")
    driver.settle()
    driver.wait(5)
    print(
        f"window in {shown:.2f} s, first point {first:.2f} s after Start, "
        f"peak memory with the RM(3,7) preset {_memory('VmHWM')}"
    )
    driver.close()


def _play_frames(driver: Driver, what: str) -> None:
    """Every frame of the timeline at 60 Hz, without the rests between steps."""
    window, playback, frames = driver.window, driver.workspace.playback, []

    def show_next() -> None:
        playback.seek(playback.position + 1 / (60 * step.seconds))
        driver.qt.processEvents()  # Paints all that the move has changed.

    driver.settle()
    playback.seek(playback.start)
    while (frame := playback.frame()) and playback.position < playback.end:
        step = frame.step
        frames.append(_timed(show_next))
    print(f"A frame of {what} at {window.width()}×{window.height()}: {_spread(frames, 95)}")


def topics(driver: Driver) -> None:
    """Two setups side by side, on a word where they part, and each other topic."""
    workspace = driver.workspace
    driver.apply("Large")
    driver.settle()
    workspace.comparing.with_overlap(True, lambda: workspace.words.find_repaired_by("left"))
    _play_frames(driver, "two PCPA-64 side by side")
    workspace.comparing.with_decoder(DecoderSettings("cpa"))
    _play_frames(driver, "PCPA-64 beside CPA")
    workspace.comparing.stop()
    workspace.words.find("failure")
    driver.settle()
    for topic in (each.name for each in catalogue.classes("topics", catalogue.Topic)):
        if (animation := workspace.playback.animation) and not animation.obstacle(topic):
            workspace.playback.open(topic)
            _play_frames(driver, f"the topic “{topic}”")
    workspace.playback.close()
    workspace.setup.configure(DecoderSettings("rpa"))
    _play_frames(driver, "RM(3,7) RPA")


def playback(driver: Driver) -> None:
    driver.apply("Large")
    for focus, name in (("auto", " in focus"), ("", "")):
        driver.workspace.selection.move(focus=focus)
        _play_frames(driver, f"RM(3,7) PCPA-64{name}")
    window, playback = driver.window, driver.workspace.playback

    def change_word() -> None:
        before, words = playback.annotated, driver.workspace.words
        words.choose(replace(words.address, index=words.address.index + 1))
        driver.until(lambda: playback.annotated is not before)
        window.step.repaint()

    print(f"A new word, traced and shown: {_spread([_timed(change_word) for _ in range(40)], 95)}")
    decoder = CPA(ReedMuller(3, 7), early_stop=False)
    tracemalloc.start()
    decoder.trace(driver.workspace.setup.scene.word.llr)
    print(
        f"The CPA trace of RM(3,7), 3 iterations: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"
    )
    tracemalloc.stop()


def matrix(driver: Driver) -> None:
    workspace, view = driver.workspace, driver.window.subspaces
    workspace.selection.move(view="subspaces")
    driver.settle()

    def show_all() -> None:
        workspace.setup.build(ReedMuller(3, 7), Recipe("all"))
        driver.until(lambda: (found := workspace.overlap.correlations) and len(found.shown) == 2667)
        view.matrix.repaint()

    def pan() -> None:
        view.zoom.show(view.zoom.part.translated(0.001, 0.001))
        driver.qt.processEvents()

    print(f"The 2,667 × 2,667 matrix appears in {_timed(show_all):.2f} s")
    view.zoom.scale(1 / 0.7, QPointF(0.5, 0.5))
    print(f"A frame of panning it: {_spread([_timed(pan) for _ in range(100)], 95)}")


def _simulate_endlessly(driver: Driver) -> None:
    driver.apply("WER of RM(3,7)")
    simulation = driver.workspace.simulation
    simulation.set_plan(Plan(simulation.plan.ebn0, _ENDLESS))
    simulation.extend(simulation.visible)
    driver.settle()


def latency(driver: Driver) -> None:
    _simulate_endlessly(driver)
    workspace, ticks = driver.workspace, []
    simulation, playback = workspace.simulation, workspace.playback
    workspace.selection.move(view="step")
    workspace.words.choose(Address(2.5, 1, 0))
    driver.settle()
    playback.set_speed(2)
    playback.play(0, playback.end)
    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    driver.wait(20)
    timer.stop()
    playback.pause()
    late = [max(0.0, after - before - 0.005) for before, after in pairwise(ticks)]
    print(f"Event loop lateness, playing beside {simulation.threads} threads: {_spread(late, 99)}")

    def pause() -> None:
        simulation.pause()
        while any(thread.name == THREAD_NAME for thread in threading.enumerate()):
            time.sleep(0.001)

    simulation.stop([key for key, curve in simulation.curves.items() if curve.name != "RPA"])
    pauses = []
    for _ in range(10):
        simulation.start()
        driver.wait(0.43)
        pauses.append(_timed(pause))
    print(f"Pausing RPA, until its threads have ended: {_spread(pauses, 95)}")


def soak(driver: Driver) -> None:
    """Ten minutes of simulation, with the plot on show."""
    _simulate_endlessly(driver)
    for minute in range(1, 11):
        driver.wait(60)
        print(f"Memory after {minute} min: {_memory('VmRSS')}", flush=True)


def main() -> None:
    parts = {
        "playback": playback,
        "topics": topics,
        "matrix": matrix,
        "latency": latency,
        "soak": soak,
    }
    parser = argparse.ArgumentParser("python -m pcpa_gui.benchmark")
    parser.add_argument(
        "parts", nargs="*", help=f"start-up, {', '.join(parts)}; all but soak by default"
    )
    parser.add_argument("--launched", type=float, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    names = arguments.parts or ["start-up", "playback", "topics", "matrix", "latency"]
    if unknown := set(names) - {"start-up", *parts}:
        parser.error(f"there is no part {unknown.pop()!r}")
    if arguments.launched:
        _after_launch(arguments.launched)
        exit_now(0)
    if "start-up" in names:
        start_up()
    if chosen := [parts[name] for name in names if name in parts]:
        driver = Driver(1920, 1080)
        for part in chosen:
            part(driver)
        driver.close()
    exit_now(0)


if __name__ == "__main__":
    main()
