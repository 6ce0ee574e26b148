"""Print the tables of docs/soft-pcpa.md, and that of PCPA's scale in docs/algorithm.md.

Name the parts to run, or none for all, which takes about a quarter of an hour on one core.
"""

import sys

import numpy as np

from pcpa import simulate
from pcpa.analysis.theory import union_term
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.storage.command import parse_decoder

SEED = 7  # The defaults were tuned on seeds 100 and 101.
_BATCH = 2000


def errors(
    code: ReedMuller, ebn0_db: float, words: int, names: list[str], screened: str = ""
) -> list[int]:
    """The word errors of each decoder on the same words.

    The decoder `screened` comes last. It gets only the words on which another has failed, so its
    count can only be too low.
    """
    experiments = [parse_decoder(name, code, seed=SEED) for name in [*names, screened] if name]
    counts, kept = [0] * len(names), []
    for start in range(0, words, _BATCH):
        sent, llr = experiments[0].transmit(ebn0_db, start, min(_BATCH, words - start))
        failed = np.zeros(len(llr), np.bool_)
        for k in range(len(names)):
            wrong = (experiments[k].decoder.run(llr, Cancel()).bits != sent).any(axis=1)
            counts[k], failed = counts[k] + int(wrong.sum()), failed | wrong
        kept.append((sent[failed], llr[failed]))
    if screened:
        sent, llr = map(np.concatenate, zip(*kept, strict=True))
        decided = experiments[-1].decoder.run(llr, Cancel()).bits
        counts.append(int((decided != sent).any(axis=1).sum()))
    return counts


def print_row(*cells: object) -> None:
    texts = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def against_cpa() -> None:
    print_row("Code", "Subspaces", "dB", "Words", "CPA", "Soft", "AED", "Soft ÷ CPA")
    for (r, m, size), points in {
        (3, 6, 21): {3.5: 100_000, 4.5: 1_000_000, 5.25: 5_000_000},
        (3, 7, 64): {2.5: 40_000, 3.25: 300_000, 3.75: 1_500_000},
        (4, 7, 64): {3.75: 30_000, 4.5: 250_000, 5.0: 1_200_000},
        (3, 8, 128): {1.75: 16_000, 2.25: 120_000, 2.75: 1_000_000},
    }.items():
        code, screen = ReedMuller(r, m), f"pcpa:{size}:iterations={1 if m == 6 else 2}"
        for ebn0_db, words in points.items():
            _, cpa = errors(code, ebn0_db, words, [screen], screened="cpa")
            soft, aed = errors(code, ebn0_db, words, [f"soft:{size}", "aed"])
            print_row(code, size, ebn0_db, words, cpa, soft, aed, f"{soft / cpa:.2f}")


def other_codes() -> None:
    print_row("Code", "Subspaces", "dB", "Words", "PCPA", "CPA", "Soft", "AED", "Soft ÷ CPA")
    for r, m, size, ebn0_db, words in (
        (2, 5, 8, 4.0, 200_000),
        (2, 7, 32, 2.0, 60_000),
        (2, 7, 127, 2.0, 60_000),
        (2, 9, 64, 1.0, 30_000),
        (3, 5, 9, 5.0, 200_000),
        (4, 6, 21, 5.5, 100_000),
        (4, 8, 128, 3.25, 10_000),
        (5, 7, 64, 5.5, 40_000),
    ):
        code, names = ReedMuller(r, m), [f"pcpa:{size}", f"soft:{size}", "aed"]
        if r == 2 or m <= 6:
            pcpa, soft, aed, cpa = errors(code, ebn0_db, words, [*names, "cpa"])
        else:
            pcpa, soft, aed, cpa = errors(code, ebn0_db, words, names, screened="cpa")
        print_row(code, size, ebn0_db, words, pcpa, cpa, soft, aed, f"{soft / cpa:.2f}")


def sizes() -> None:
    for r, m, ebn0_db, words, counts in (
        (3, 7, 2.75, 80_000, (16, 24, 32, 48, 64, 128, 256, 1024)),
        (3, 8, 1.75, 16_000, (32, 48, 64, 96, 128, 256, 1024)),
    ):
        names = [*(f"soft:{size}" for size in counts), "aed"]
        print_row(code := ReedMuller(r, m), *names, "cpa")
        print_row(f"{ebn0_db} dB", *errors(code, ebn0_db, words, names, screened="cpa"))


def deep() -> None:
    print_row("Code", "Subspaces", "dB", "WER", "÷ union term", "Cross-checked")
    for r, m, size, points in (
        (3, 5, 9, [8, 11, 14]),
        (3, 6, 21, [6, 8, 10]),
        (3, 7, 64, [5, 6, 7]),
        (4, 7, 64, [6, 7.5, 9]),
        (3, 8, 128, [3.5, 4.5]),
    ):
        decoder = parse_decoder(f"soft:{size}", code := ReedMuller(r, m)).decoder
        how = {"method": "splitting", "precision": 0.3, "seed": SEED, "threads": 1}
        for row in simulate(decoder, points, progress=False, **how).rows:
            wer, low, high = (f"{row[key]:.1e}" for key in ("wer", "wer_low", "wer_high"))
            ratio = row["wer"] / union_term(code, np.array(row["ebn0_db"]))
            cells = (f"{wer} ({low} to {high})", f"{ratio:.1f}", "no" if row["caution"] else "yes")
            print_row(code, size, row["ebn0_db"], *cells)


def pcpa_scale() -> None:
    scales = (1, 2, 4, 8, 16, 32, 64, 128)
    print_row("Code", "Subspaces", "dB", "Words", *scales)
    for r, m, subspaces, ebn0_db, words in (
        (2, 8, "64", 1.25, 30_000),
        (3, 7, "64", 2.75, 60_000),
        (3, 9, "256", 1.5, 4000),
        (4, 7, "64", 4.0, 40_000),
        (4, 9, "256:random", 3.0, 4000),
        (5, 8, "128:random", 4.5, 12_000),
        (5, 10, "256:random", 3.75, 4000),
    ):
        code, names = ReedMuller(r, m), [f"pcpa:{subspaces}:scale={scale}" for scale in scales]
        print_row(code, subspaces, ebn0_db, words, *errors(code, ebn0_db, words, names))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (against_cpa, other_codes, sizes, deep, pcpa_scale)}
    for part in sys.argv[1:] or parts:
        parts[part]()
        print()
