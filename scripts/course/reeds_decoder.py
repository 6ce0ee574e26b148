from dataclasses import replace

import numpy as np

from pcpa.code import ReedMuller
from pcpa.simulation.counting.counts import StopRule
from pcpa_gui.models.formatting import count, listing
from pcpa_gui.models.lessons.questions.exercise import plain
from scripts.course.builder import Builder, Curves, Example, choice, pencil_word

SMALL, LARGE = ReedMuller(1, 3), ReedMuller(2, 4)
SENT = "0100101101111000"
SIZES = [5, 7, 4, 6, 8, -1, 5, 6, 4, 7, -2, 5, 6, 4, 7, 5]  # A negative one is an error.


def write(lesson: Builder) -> None:
    lesson.text(
        "Ask several witnesses",
        "Plotkin's tree cuts a word in one way, and stakes all on it. Reed's decoder, of 1954, "
        "reads each message bit several times over, from different positions, and lets the "
        "readings vote. It needs only bits, and no LLRs.",
    )
    _first_order(lesson)
    _second_order(lesson)
    _projections(lesson)


def _first_order(lesson: Builder) -> None:
    word = Example(SMALL, "reed", word=pencil_word("10100101", [4, 4, 4, 4, 4, -4, 4, 4]))
    (z,), first = word.errors, word.trace.rounds[0]
    lesson.play(
        word,
        "Read one message bit",
        rows=f"Here are the rows of {SMALL}. Take two positions that differ only in $z_1$, and XOR "
        "them. All other rows cancel, so a codeword's XOR there tells whether the row $z_1$ is on. "
        "Such a pair is a check on $z_1$.",
        opened="checks",
        bit=0,
    )
    lesson.play(
        word,
        "Checks",
        checks="In this received word, each colour is one check on $z_1$. There are "
        f"{first.checks.shape[1]}, and no two share a position. So the error at position {z} can "
        "spoil only one.",
        ask="reed-check",
        bit=6,
    )
    lesson.play(
        word,
        "The checks vote",
        ballot="Each check's XOR is its vote. The spoilt one is outvoted, so the message bit is "
        f"{first.coefficients[0]}: the row $z_1$ is on. We never had to know where the error is.",
        tally="The checks on $z_2$ and $z_3$ pair the positions in other ways. Each column has one "
        "row's votes. Every time, the error spoils just one, and is outvoted.",
        ask="reed-majority",
        bit=z,
    )
    lesson.play(
        word,
        "Take off what is known",
        {
            "peel": "The rows that are on are called terms. XOR them onto the word again, and they "
            "cancel. Only the row of all ones can be left, and the error.",
            "ballot:0:1": "That row is the constant, and every bit is a check on it. The majority "
            f"says {word.trace.message[0]}, and the whole message is known.",
        },
    )
    other = Example(SMALL, "reed", word=pencil_word("00111100", [-4, 4, 4, 4, 4, 4, 4, 4]))
    lesson.play(
        other,
        "The votes in full",
        tally=f"The error was at position {other.errors[0]}, and again it "
        "spoilt one check of each row.",
        ask="reed-message",
    )
    assert all(np.array_equal(each.trace.bits, each.word.sent) for each in (word, other))


def _second_order(lesson: Builder) -> None:
    one_error = Example(LARGE, "reed", word=pencil_word(SENT, [*SIZES[:8], *np.abs(SIZES[8:])]))
    word = Example(LARGE, "reed", word=pencil_word(SENT, SIZES))
    doubts = listing(map(plain, word.word.llr[word.errors]), " and ")
    checks, size = word.trace.rounds[0].partitions[0].shape
    lesson.play(
        one_error,
        "Products of two digits",
        rows=f"{LARGE} has rows of degree 2, such as $z_1 z_2$. Take the {size} positions that "
        "differ only in $z_1$ and $z_2$. There, that row has a single 1, and every other row an "
        "even number of ones, which are orange.",
        opened="checks",
        bit=12,
    )
    lesson.play(
        one_error,
        "Highest degree first",
        ballot=f"So these are the checks on $z_1 z_2$. There are $2^{{m-r}}$ = {checks}, which is "
        "also the distance $d$ of RM($r$,$m$). Fewer than $d/2$ errors spoil fewer than half the "
        "checks, so they are always corrected.",
        tally="Every row of degree 2 gets such a vote. They must go first, as they would not "
        "cancel in the smaller checks of degree 1.",
        peel="Take these terms off, and a first-order word is left, with the same error. We have "
        "seen how that ends: vote on degree 1, and then on the constant.",
        bit=one_error.errors[0],
    )
    lesson.play(
        word,
        "One error too many",
        ballot=f"Errors at positions {listing(word.errors, ' and ')} spoil half the checks. The "
        f"decoder guesses 0, and is wrong. Yet their LLRs were only {doubts}, and all others had "
        f"a size of {min(size for size in SIZES if size > 0)} or more. It threw that warning away.",
        ask="reed-majority",
    )
    assert np.array_equal(one_error.trace.bits, one_error.word.sent)
    assert (word.trace.rounds[0].margins[0], one_error.trace.rounds[0].coefficients[0]) == (0, 1)


def _projections(lesson: Builder) -> None:
    received, projecting = pencil_word(SENT, SIZES), "pcpa:bases=1/2/4/8:rule=min-sum"
    reed = Example(LARGE, "reed", word=received)
    word = Example(LARGE, projecting, word=received)
    lesson.play(
        reed,
        "The same checks, in two moves",
        {
            "fold": "Take the codeword that was sent, and XOR the pairs that differ only in $z_1$, "
            "one pair in each column. We call that folding. As with Plotkin's $v$, the degree "
            "falls by one.",
            "fold:0:1": "Pair those XORs in turn, along $z_2$. Each column now covers four "
            "positions: a check on $z_1 z_2$. So Reed folds until the degree is 0, and all bits "
            "are equal.",
        },
        opened="checks",
    )
    z = word.errors[0]
    partner, vote = received.llr[z ^ 1], word.iteration().votes[0, z]
    lesson.play(
        reed,
        "Stop one fold earlier, and keep the LLRs",
        project="A word that is folded only down to first order is a projection. Here is that of "
        "the word that Reed lost, by min-sum. It has two errors, but they are its least sure LLRs.",
        winner="The best pattern overrules both, because a majority only counts, and a score "
        "weighs. Now we know each pair's XOR.",
        vote=f"Bits {z ^ 1} and {z} XOR to {word.iteration().decoded[0, z // 2]}, and bit {z ^ 1} "
        f"has the LLR {plain(partner)}. So it votes {plain(vote)} on bit {z}: that bit should be "
        f"{int(vote < 0)}, which is right.",
        ask=choice(
            "Each fold puts twice as many positions into one bit, so more bits are spoilt. What is "
            "the highest degree at which an FHT can take over?",
            ["Degree 0", "Degree 1", "Degree 2"],
            "Degree 1",
            "The FHT decodes first-order codes, whose rows have degree 1 at most.",
            pictured=True,
        ),
        opened="checks",
        bit=z,
    )
    lesson.play(
        word,
        "From Reed to PCPA",
        decide=f"Fold along each of the {count(len(word.collection), 'digit')}, add up each "
        "bit's votes, and follow the sum's sign. Both errors are corrected. This decoder is PCPA, "
        "the subject of the rest of the course.",
        focus="decision",
    )
    assert np.array_equal(word.trace.bits, received.sent)
    _curves(lesson)


def _curves(lesson: Builder) -> None:
    code, wer = ReedMuller(2, 6), 1e-3
    example, stop = Example(code, "pcpa:32"), StopRule(200, 1_000_000, wer_floor=wer / 10)
    curves = lesson.curves(example, ["reed", "plotkin", "pcpa:32"], "1:0.5:7", stop, reference=2)
    counted = tuple(
        replace(curve, points=tuple(each for each in curve.points if each.total.word_errors >= 20))
        for curve in curves.state.curves
    )
    lesson.show(
        Curves(replace(curves.state, curves=counted)),
        "Over many words",
        f"A fold may also follow several digits at once, and here PCPA uses "
        f"{len(example.collection)} folds. To lose only 1 word in {1 / wer:,.0f}, Reed needs "
        f"{curves.gap(0, 2, wer):.1f} dB more signal, and Plotkin {curves.gap(1, 2, wer):.1f} dB "
        "more.",
    )
