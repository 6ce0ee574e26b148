"""Check deep estimates against formulas and counting, and print the tables of docs/splitting.md.

Run it with no argument for all parts, or with one of: coverage, onset.
Every figure depends on the seeds alone.
"""

import math
import sys
import warnings
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.stats import norm

import pcpa
from pcpa.analysis.report import rate
from pcpa.channels.base import noise_sigma
from pcpa.storage.command import parse_code, parse_decoder

SEEDS = 20
COVERAGE = (
    ("Stubborn", "awgn", 11),
    ("Stubborn", "bsc", 12),
    ("pcpa:9:clip=4", "awgn", 7),
    ("pcpa:9:rs=31", "awgn", 7),
)
COVERAGE_ERRORS = 10_000
# On RM(3,7), for each decoder: the errors to count at each Eb/N0.
ONSETS = {"pcpa:64:clip=4": {4.0: 200, 4.5: 100, 5.0: 40}, "pcpa:64:bits=3": {4.5: 200}}


@dataclass
class Stubborn:
    """Corrects up to 3 wrong signs in RM(2,5), but none whose |LLR| is above `limit`."""

    limit: float
    code = pcpa.ReedMuller(2, 5)

    def __post_init__(self):
        self.columns = (1 << np.arange(16)) @ np.array(self.code.parity_check_matrix, np.int64)
        self.leaders = np.zeros((1 << 16, 32), bool)
        for errors in (list(each) for w in (1, 2, 3) for each in combinations(range(32), w)):
            self.leaders[np.bitwise_xor.reduce(self.columns[errors]), errors] = True

    def decode(self, llr):
        wrong = self.leaders[np.bitwise_xor.reduce((llr < 0) * self.columns, axis=1)]
        return (llr < 0) ^ (wrong & (np.abs(llr) <= self.limit))

    def wer(self, ebn0_db):
        """The sum over all numbers of weak and strong errors that it fails on."""
        sigma = noise_sigma(self.code, ebn0_db)
        right, strong = norm.cdf(1 / sigma), norm.sf(1 / sigma + self.limit * sigma / 2)
        weak = norm.sf(1 / sigma) - strong
        return sum(
            math.comb(32, w) * math.comb(w, s) * strong**s * weak ** (w - s) * right ** (32 - w)
            for w in range(33)
            for s in range(w <= 3, w + 1)
        )


def split(decoder, ebn0_db, **how):
    return pcpa.simulate(
        decoder, ebn0_db, method="splitting", threads=1, progress=False, **how
    ).rows


def count(decoder, ebn0_db, errors):
    limits = {"errors": errors, "max_words": 10**12}
    return pcpa.simulate(decoder, ebn0_db, threads=1, progress=False, **limits).rows[0]


def build(code, decoder):
    return parse_decoder(decoder, parse_code(code)).decoder


def with_interval(row):
    return f"{rate(row['wer'])} ({rate(row['wer_low'])} to {rate(row['wer_high'])})"


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_head(*titles):
    print_row(*titles)
    print_row(*["---"] * len(titles))


def coverage():
    print_head("Decoder", "Channel", "dB", "Truth", "Covered", "Mean over truth", "Half-width")
    for name, channel, ebn0_db in COVERAGE:
        if name == "Stubborn":
            decoder = Stubborn(20.0 if channel == "awgn" else math.inf)
            truth = decoder.wer(ebn0_db)
        else:
            decoder = build("3,5", name)
            truth = count(decoder, ebn0_db, COVERAGE_ERRORS)["wer"]
        rows = [split(decoder, ebn0_db, channel=channel, seed=s + 1)[0] for s in range(SEEDS)]
        covering = sum(row["wer_low"] <= truth <= row["wer_high"] for row in rows)
        mean = np.mean([row["wer"] for row in rows])
        width = np.mean([row["wer_high"] - row["wer_low"] for row in rows]) / 2 / mean
        cells = f"{covering} of {SEEDS}", f"{mean / truth:.3f}", f"{100 * width:.0f} %"
        print_row(name, channel, ebn0_db, rate(truth), *cells)


def onset():
    print_head("Decoder", "dB", "Estimate", "Counting", "Ratio", "Checked", "Caution")
    for name, points in ONSETS.items():
        decoder = build("3,7", name)
        for row in split(decoder, list(points)):
            counted = count(decoder, row["ebn0_db"], points[row["ebn0_db"]])
            print_row(
                f"`{name}`",
                f"{row['ebn0_db']:g}",
                with_interval(row),
                with_interval(counted),
                f"{row['wer'] / counted['wer']:.2f}",
                f"{100 * (1 - row['unchecked_wer'] / row['wer']):.0f} %",
                (row["caution"] or "").partition(":")[0],
            )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "the estimate of")  # The tables show the cautions.
    parts = {part.__name__: part for part in (coverage, onset)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"There is no part {unknown.pop()}. The parts are {', '.join(parts)}.")
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
        print(flush=True)
