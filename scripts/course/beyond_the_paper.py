import numpy as np

from pcpa.code import ReedMuller
from pcpa.simulation.counting.counts import StopRule
from pcpa.storage.question import Question
from pcpa.subspaces.collection import count_subspaces
from pcpa_gui.models.formatting import bit_list, number, percent
from scripts.course.builder import Builder, Example, choice

_BIT = 14


def write(lesson: Builder) -> None:
    code = ReedMuller(3, 5)
    hard = Example(code, "pcpa:9", 3.0, 2334)
    soft = Example(code, "soft:9", 3.0, 2334)
    lesson.text(
        "Three changes",
        "PCPA gives up a little for its pruning. Three changes get more out of the same few "
        "subspaces. We call the result soft PCPA. It is our extension, and no part of the paper "
        "that proposed PCPA.",
    )
    _doubt(lesson, hard, soft)
    _layers(lesson, soft)
    _many_words(lesson)
    lesson.text(
        "Doubt, keep, and take turns",
        "Let a verdict doubt, add the votes to the LLRs, and update after each layer. The first "
        "two ideas come from Lian, Häger and Pfister's belief-propagation CPA, and layers from "
        "Hocevar's decoder for LDPC codes, another family. Only their use with few subspaces is "
        "ours.",
    )


def _doubt(lesson: Builder, hard: Example, soft: Example) -> None:
    z, votes = _BIT, hard.iteration().votes[:, _BIT]
    coset = int(np.argwhere(soft.trace.cosets[0] == z)[0, 0])
    first, second = np.sort(soft.trace.likelihoods(0, 0), axis=None)[[-1, -2]]
    zero, one = soft.trace.candidates(0, 0, without=coset).sides(coset, "exact")
    verdict, vote = soft.iteration().verdicts[0, coset], soft.iteration().votes[0, z]
    truth = 1 - 2.0 * np.bitwise_xor.reduce(soft.word.sent[soft.trace.cosets[0]], axis=1)
    toward = soft.iteration().verdicts[0] * truth
    wrong, sure = np.count_nonzero(toward < 0), int(toward.argmax())
    lesson.play(
        hard,
        "A word that PCPA gets wrong",
        sweep=f"The errors are {bit_list(hard.errors)}. Bit {z} should be {hard.word.sent[z]}. "
        f"One loud, wrong vote, {number(votes[0])} from $B_1$, tips its sum to the wrong side. Why "
        "is $B_1$ so sure?",
        bit=z,
    )
    lesson.play(
        soft,
        "It was a close call",
        likelihoods=f"These patterns fit the projection of $B_1$ best. Every {2 * np.log(2):.1f} "
        f"of score doubles a pattern's chance. So the winner has only {percent(first)}, and the "
        f"right one {percent(second)}. PCPA takes the winner as certain.",
        bit=z,
    )
    lesson.play(
        soft,
        "First change: a verdict may doubt",
        verdict=f"Soft PCPA asks all the patterns about $T_{coset}$, the coset of bit {z}. That "
        "coset is left out of their scores, as a bit is left out of its own vote. The chances "
        f"of 0 and 1 are {percent(zero)} and {percent(one)}, so the verdict is a small LLR, "
        f"{number(verdict)}.",
        bit=z,
    )
    lesson.play(
        soft,
        "The others can overrule a coset",
        verdict=f"The projection of $T_{sure}$, {number(soft.iteration().projected[0, sure])}, is "
        "wrong. Left out, it cannot mislead its own verdict, which the other cosets get right: "
        f"{number(soft.iteration().verdicts[0, sure])}.",
        ask="verdict-sign",
        bit=int(soft.trace.cosets[0, sure, 0]),
    )
    lesson.play(
        soft,
        "A verdict for each coset",
        decode=f"$B_1$ is confused, and {wrong} of its verdicts have the wrong sign. But each "
        f"says how sure it is, and that on $T_{coset}$ is almost 0. In PCPA, every verdict is a "
        "certain bit.",
        bit=z,
    )
    lesson.play(
        soft,
        "A doubtful vote is quiet",
        vote="The verdict is combined with the other bits, so a vote is never surer than it. "
        f"The wrong vote shrinks from {number(votes[0])} to {number(vote)}.",
        ask="vote-sign",
        bit=z,
    )


def _layers(lesson: Builder, soft: Example) -> None:
    z, layers = _BIT, soft.iteration().layers
    first = layers[0]
    assert len(soft.trace.iterations) == 1
    lesson.play(
        soft,
        "Second change: keep the LLRs",
        update=f"Quiet votes alone would say too little. So they do not replace the LLR, but are "
        f"added to it. We do so after a group of {len(first.subspaces)} subspaces, called a "
        f"layer. Bit {z} moves from {number(first.llr_in[z])} to {number(first.llr_out[z])}.",
        ask=Question(
            "new-llr",
            "Now let votes add to an LLR, and not replace it. The sum of the first "
            f"{len(first.subspaces)} subspaces' votes is multiplied by "
            f"{number(soft.trace.weight)}, as in PCPA, and added. What is the new LLR?",
        ),
        bit=z,
    )
    lesson.play(
        soft,
        "Third change: take turns",
        {
            "sweep:0:1": "The layers vote in turn, and the second one is underlined. It need not "
            "wait for the next iteration: it projects the word that the first has just improved.",
            "update:0:1": f"Its votes move bit {z} on, to {number(layers[1].llr_out[z])}.",
        },
        bit=z,
    )
    lesson.play(
        soft,
        "Small steps add up",
        growth=f"Each line is one bit, and the errors start below the axis. After {len(layers)} "
        "layers, which is one iteration, all are above it. The word that PCPA gets wrong is "
        "corrected.",
        bit=z,
    )


def _many_words(lesson: Builder) -> None:
    code = ReedMuller(3, 7)
    example, every = Example(code, "soft:64"), count_subspaces(code)
    size, decoders = len(example.collection), ["pcpa:64", "cpa", "soft:64"]
    curves = lesson.curves(example, decoders, "1.5:0.5:3", StopRule(1000, 100_000))
    hard, full, soft = (curves[i].points[-1].counts for i in range(3))
    assert hard.words == full.words == soft.words
    assert soft.word_errors < full.word_errors
    lesson.show(
        curves.named(["PCPA", "CPA", "soft PCPA (ours)"]),
        "All words",
        f"At the last point, all decode the same {soft.words:,} words. PCPA fails on "
        f"{hard.word_errors}, CPA on {full.word_errors}, and soft PCPA on {soft.word_errors}.",
        ask=choice(
            f"We picked that word, so let us count many, of {code}. CPA asks all {every:,} "
            f"subspaces, and soft PCPA only {size}. Which fails less often?",
            ["CPA", "Soft PCPA"],
            "Soft PCPA",
            "Every subspace of CPA takes its winner as certain, even in a close call. Soft PCPA "
            "hears how doubtful each one is.",
        ),
    )
