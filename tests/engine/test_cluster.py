import pickle
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client

import pcpa
from pcpa.simulation.backends.cluster import Cluster, run_on_worker
from pcpa.simulation.backends.user_jobs import PackedJob
from pcpa.simulation.counting.batch import Batch
from pcpa.simulation.scheduling.runner import Runner
from pcpa.storage.command import parse_decoder
from pcpa.storage.results import read_results
from tests.engine.test_user_decoders import define
from tests.support import (
    RM35,
    SIGNS,
    deep_curve,
    replica_rates,
    simulate,
    small_curve,
    tallies,
    wait_until,
    write_decoder,
)

COMMAND = "simulate --code 3,5 --decoder pcpa:9 --ebn0 3,4 --out r.csv --scheduler "


def unused_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback: its address, and the three processes."""
    address = unused_address()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host"]
    worker = ["worker", address, "--no-nanny", "--nthreads", "1", *local, "127.0.0.1"]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *arguments], **quiet)
        for arguments in (["scheduler", *local, address], worker, worker)
    ]
    try:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_users_decoders_travel_and_a_worker_that_differs_is_refused(cluster, pcpa_command):
    address, _ = cluster
    Path("own").mkdir()
    Path("own/limits.py").write_text("OFFSET = 0.5")
    write_decoder("own/signs.py", "import limits" + SIGNS.replace("self.bias", "limits.OFFSET"))
    line = "simulate --code 3,5 --decoder own/signs.py:Signs --ebn0 7 --errors 900 --out"
    assert pcpa_command(f"{line} r.csv --scheduler {address}")[0] == 0
    assert pcpa_command(f"{line} local.csv --threads 1")[0] == 0
    assert tallies(read_results(Path("r.csv"))) == tallies(read_results(Path("local.csv")))
    on_workers = simulate(deep_curve(), backend=Cluster(address))
    assert replica_rates(on_workers) == replica_rates(simulate(deep_curve()))
    notebook = define()(RM35, bias=0.5)
    (row,) = pcpa.simulate(notebook, 7, errors=900, scheduler=address, progress=False).rows
    assert row["words"] == pcpa.load_results("r.csv").rows[0]["words"]

    for change, cause in (
        ("import pcpa.simulation.backends.cluster as c; c.noise_fingerprint = str", "other noise"),
        ("import pcpa; pcpa.__version__ = '1.0.0'", "has pcpa 1.0.0"),
    ):
        with Client(address) as client:
            client.run(exec, change, {})
        status, _, errors = pcpa_command(f"{line} r.csv --errors 999 --scheduler {address}")
        assert (status, cause in errors, "is refused" in errors) == (2, True, True)
        assert pcpa.load_results("r.csv").rows[0]["word_errors"] == 900


def test_a_run_waits_for_workers_and_says_so_until_the_scheduler_is_lost(cluster, tmp_path):
    address, (scheduler, *workers) = cluster
    for worker in workers:
        worker.kill()
    with Client(address) as client:
        wait_until(lambda: not client.nthreads())
    command = [sys.executable, "-m", "pcpa", *(COMMAND + address).split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=tmp_path) as process:
        try:
            assert "Waiting for workers" in process.stderr.readline()
        finally:
            scheduler.kill()
        errors = process.communicate(timeout=90)[1]
    assert (process.returncode, "cannot be reached" in errors) == (2, True)
    assert "Traceback" not in errors


def test_a_cluster_counts_as_threads_do_whatever_is_killed(cluster, pcpa_command, tmp_path):
    address, (scheduler, worker, _) = cluster
    assert pcpa_command(COMMAND + address)[0] == 0
    assert tallies(read_results(tmp_path / "r.csv")) == tallies(simulate(small_curve()))
    with Client(address) as client:
        loaded = client.run(
            lambda: [name in __import__("sys").modules for name in ("pcpa", "PySide6")]
        )
    assert [any(column) for column in zip(*loaded.values(), strict=True)] == [True, False]

    curve = small_curve(ebn0_db=[6], errors=900)
    runner = Runner(Cluster(address, timeout_seconds=2))
    key = runner.add(curve)
    runner.start()
    wait_until(lambda: runner.curves()[key].points[0].counts.word_errors > 20)
    worker.kill()
    assert runner.running
    assert runner.wait(90)
    assert tallies(runner.curves().values()) == tallies(simulate(curve))

    runner.change(key, lambda done: done.with_more_errors().with_more_errors())
    runner.start()
    scheduler.kill()
    assert runner.wait(90)
    runner.close()
    assert address in runner.problem
    assert runner.curves()[key].points[0].counts.word_errors >= 900


def test_a_worker_on_another_python_is_sent_no_bytecode_and_is_refused(monkeypatch):
    batch = Batch(small_curve().experiment, 3.0, 0, 16)
    task = pickle.dumps(Cluster(unused_address())._task(batch))  # Never bytecode.
    assert pickle.loads(task)().result.words == 16
    monkeypatch.setattr("distributed.get_worker", lambda: type("Worker", (), {"address": "w"}))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 99, 0))
        refusal = pickle.loads(task)()
    assert "is refused: it runs Python 3.99" in refusal


def test_a_users_decoder_works_on_all_threads_of_a_worker_at_once(tmp_path):
    meeting = f"""import os, pathlib, time
        (folder := pathlib.Path({str(tmp_path)!r})).joinpath(f"{{os.getpid()}}.here").touch()
        while len(list(folder.glob("*.here"))) < 2: time.sleep(0.01)
        return"""
    path = write_decoder(tmp_path / "meets.py", SIGNS.replace("return", meeting))
    job = PackedJob.of(Batch(parse_decoder(str(path), RM35), 3.0, 0, 16, most_seconds=60))
    with ThreadPoolExecutor(2) as threads:
        replies = list(threads.map(run_on_worker, [pickle.dumps(job)] * 2))
    assert [reply.result.words for reply in replies] == [16, 16]


def test_an_unreachable_scheduler_is_named(pcpa_command, tmp_path, closed_port):
    status, _, errors = pcpa_command(COMMAND + (address := f"tcp://127.0.0.1:{closed_port}"))
    assert status == 2
    assert f"{address} cannot be reached" in errors
    assert not (tmp_path / "r.csv").exists()


def test_a_missing_extra_is_named(pcpa_command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, errors = pcpa_command(COMMAND + unused_address())
    assert status == 2
    assert '".[cluster]"' in errors
