"""The commands, each decoder's counts on each channel, and results files of version 2."""

import csv
import io
import shutil
from pathlib import Path

import pytest

import pcpa

DATA = Path(__file__).parent / "data"

DECODERS = (
    "--code 3,5 --decoder pcpa:9 --decoder pcpa:6:random:seed=2:rule=min-sum:clip=5 --decoder cpa "
    "--decoder rpa --decoder retry --decoder aed --seed 3"
)
RUNS = {
    "awgn": f"{DECODERS} --ebn0 3,5",
    "quantised": f"{DECODERS} --channel awgn:bits=3:step=0.4 --esn0 3",
    "bsc": f"{DECODERS} --channel bsc --crossover 0.03,0.01",
    "rayleigh": f"{DECODERS} --channel rayleigh --ebn0 9",
    "long": "--code 3,7 --decoder pcpa:64 --decoder aed --decoder retry --ebn0 2",
    "waterfall": "--code 2,4 --decoder pcpa:5 --max-words 20000",
    "own": "--code 2,4 --decoder signs.py:Signs:bias=0.25 --ebn0 6,8 --threads 1",
}
SPLITTING = "--code 2,4 --decoder pcpa:5 --ebn0 7,9 --method splitting --precision 0.2"
FLAGS = {
    "simulate": "channel code crossover decoder early-stop ebn0 errors esn0 iterations max-seconds "
    "max-words method no-early-stop out precision rule scale scheduler seed threads wer-floor",
    "decode": "code decoder early-stop flip-sign generator input iterations mark no-early-stop "
    "output rule scale variable",
    "collect": "code out seed size strategy target",
    "plot": "at-wer axis ber ber-column caption cited code-rate columns encoding greyscale legend "
    "ml-bound name-column no-unfinished out overlay overlay-axis rate-range table title transpose "
    "uncoded unfinished union wer-column x-column x-range",
    "bench": "only seconds",
}
MOVES_ON = {"seconds", "format", "first_version"}
WORK = {"mean_iterations", "mean_fhts", "iterations_run", "fhts_run"}


def read_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def assert_same_rows(text, recorded, free=MOVES_ON):
    """Every released column, in its place. A later release may add columns and parameters."""
    new, old = read_rows(text), read_rows(recorded.read_text(encoding="utf-8"))
    assert list(new[0])[: len(old[0])] == list(old[0])
    for now, then in zip(new, old, strict=True):
        # The release wrote 0 for the work of a user's decoder, which it did not know.
        skipped = {"parameters", *free, *(WORK if then["source"] else ())}
        kept = [column for column in then if column not in skipped]
        assert {c: now[c] for c in kept} == {c: then[c] for c in kept}
        assert set(then["parameters"].split()) <= set(now["parameters"].split())


@pytest.mark.parametrize("name", RUNS)
def test_a_results_file_resumes_by_its_old_command(pcpa_command, name):
    shutil.copy(DATA / "signs.py.txt", "signs.py")
    shutil.copy(DATA / f"{name}.csv", "r.csv")
    assert pcpa_command(f"simulate {RUNS[name]} --errors 12 --out r.csv")[0] == 0
    assert_same_rows(Path("r.csv").read_text(encoding="utf-8"), DATA / f"{name}.resumed.csv")


@pytest.mark.parametrize("name", ["awgn", "quantised", "bsc", "rayleigh"])
def test_a_new_run_gives_the_same_counts(pcpa_command, name):
    status, out, _ = pcpa_command(f"simulate {RUNS[name]} --errors 12")
    assert status == 0
    assert_same_rows(out, DATA / f"{name}.resumed.csv")


@pytest.mark.parametrize("name", ["splitting", "own"])
def test_a_file_is_saved_again_whole_without_its_decoder(tmp_path, name):
    pcpa.load_results(DATA / f"{name}.csv").save(tmp_path / "again.csv")
    again = (tmp_path / "again.csv").read_text(encoding="utf-8")
    assert_same_rows(again, DATA / f"{name}.csv", free={"format"})


def test_splitting_resumes_to_rates_that_agree_with_the_stored_ones(pcpa_command):
    shutil.copy(DATA / "splitting.csv", "r.csv")
    assert pcpa_command(f"simulate {SPLITTING} --out r.csv")[0] == 0
    old, new = (pcpa.load_results(path).rows for path in (DATA / "splitting.csv", "r.csv"))
    assert [row["method"] for row in new] == ["counting", "splitting", "splitting"]
    assert new[0]["failed_words"] == old[0]["failed_words"]
    for now, then in zip(new, old, strict=True):
        assert max(now["wer_low"], then["wer_low"]) < min(now["wer_high"], then["wer_high"])


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_there(pcpa_command, command):
    words = pcpa_command(f"{command} --help")[1].split()
    assert not [flag for flag in FLAGS[command].split() if f"--{flag}" not in words]


def test_decode_gives_bits_messages_and_llrs(pcpa_command):
    Path("llr.txt").write_text("-1 2 3 4 5 6 7 8\n")
    Path("bits.txt").write_text("1000001001111101\n1000000001111101\n")
    line = "decode llr.txt --code 2,3 --decoder pcpa:bases=1/2 --rule min-sum --output"
    assert pcpa_command(f"{line} bits --mark")[:2] == (0, "00000000\n")
    assert pcpa_command(f"{line} message")[:2] == (0, "0000000\n")
    assert [float(x) for x in pcpa_command(f"{line} llr")[1].split()] == [5, 3, 3, 5, *[13] * 4]
    for decoder in ("cpa", "aed"):
        line = f"decode bits.txt --code 2,4 --decoder {decoder} --input bits"
        assert pcpa_command(line)[:2] == (0, "1000001001111101\n" * 2)
