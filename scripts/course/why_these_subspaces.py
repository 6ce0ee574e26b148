import numpy as np

from pcpa.analysis.crossing import crossing
from pcpa.code import ReedMuller
from pcpa.simulation.counting.counts import StopRule
from pcpa.storage.question import Question
from pcpa.subspaces.collection import Collection, count_subspaces
from scripts.course.builder import Builder, Example, choice


def write(lesson: Builder) -> None:
    code = ReedMuller(3, 5)
    low = Example(code, "pcpa:9", 4.0, 1926, second="pcpa:9:rs=31")
    high = Example(code, "pcpa:9:rs=31", 4.0, 1926)
    lesson.text(
        "Whom to ask?",
        "A subspace is one way to cut a word into groups, called cosets. The decoder PCPA checks "
        "the XOR of each coset, and lets every subspace vote on every bit. It can afford "
        f"{len(low.collection)} subspaces out of {count_subspaces(code)}. Does it matter which?",
    )
    _two_subspaces(lesson)
    _one_word(lesson, low, high)
    _many_words(lesson, low)


def _two_subspaces(lesson: Builder) -> None:
    small = ReedMuller(3, 4)
    bases = Collection.from_bases(small, [(1, 2), (4, 8), (1, 4)])
    three = Example(small, "pcpa:3", 4.0, collection=bases)
    a, b = errors = 10, 11
    lesson.show(
        three,
        "One subspace covers for another",
        f"Start with a toy word of {small.n} positions. Each colour is a coset, and the projection "
        f"below shows whose XOR is spoilt. In $B_1$ the errors at {a} and {b} cancel. $B_2$ keeps "
        "them apart, and sees both.",
        pair_errors=errors,
        focus="pair",
    )
    lesson.show(
        three,
        "Unless they overlap",
        "The coset of 0 is the subspace itself. $B_1$ and $B_3$ share the framed vectors, 0 and "
        f"{a ^ b}, so both are blind to this pair. To share more than 0 is to overlap.",
        ask=Question(
            "cancel",
            "A subspace is a set of vectors, and two positions share a coset if their XOR is one "
            "of them. Do these two errors cancel in $B_3$?",
        ),
        partner=2,
        pair_errors=errors,
        focus="pair",
    )
    lesson.show(
        three,
        "Overlap makes opinions alike",
        r"Flip each bit with probability $\varepsilon$, and compare one position's coset in two "
        "subspaces. Shared vectors put the same errors in both, so their XORs agree more often: "
        "Theorem 1 of the paper that proposed PCPA.",
        ask=Question(
            "shared",
            "A subspace is all XORs of a few vectors, its basis, and always holds 0000. How many "
            "vectors do these two share, counting 0000?",
        ),
        subspace=1,
        partner=2,
        panel="theorem",
        focus="theorem",
    )


def _one_word(lesson: Builder, low: Example, high: Example) -> None:
    size, (a, b), spans = len(low.collection), low.errors, high.trace.cosets[:, 0]
    few, many = (np.count_nonzero(each.trace.cosets[:, 0] == a ^ b) for each in (low, high))
    partner = 1 + int(np.argmax([len(np.intersect1d(spans[0], other)) for other in spans[1:]]))
    lesson.show(
        high,
        "A badly chosen collection",
        f"Now {size} subspaces of a longer word. A cell is the share of directions that two have "
        "in common. All add up to $r_S$.",
        partner=partner,
        focus="overlaps",
    )
    lesson.show(
        high,
        "A weak spot",
        f"Vector {a ^ b} lies in {many} of the {size}. Two errors whose positions XOR to {a ^ b} "
        "cancel in all of those. The frames mark one such subspace.",
        subspace=int(np.argwhere(spans == a ^ b)[0, 0]),
        focus="coverage",
    )
    lesson.show(
        low,
        "A well chosen one",
        f"Here each subspace overlaps only itself, so $r_S = {low.collection.correlation:g}$, the "
        "least that is possible. Both collections take the same work.",
        focus="overlaps",
    )
    lesson.play(
        low,
        "One word, two collections",
        both=f"Both get the same noisy word. Blue looks like 0 and orange like 1, and bits {a} and "
        f"{b} are errors.",
        pairs=f"Positions {a} and {b} XOR to {a ^ b}, the weak spot. So the errors cancel in "
        f"{many} of the badly chosen, which are blind, but in only {few} of the well chosen.",
        judge="A tick means only that the right pattern fits best, as it does in a blind "
        "subspace too. Each collection has one cross, so that is not where they differ.",
        opened="compare",
    )
    lesson.play(
        low,
        "The blind outvote the rest",
        tally=f"The votes on bit {a}, here positive if right. Each wrong pattern gives one "
        "strong wrong vote, and each blind subspace a weak one. With many blind, the error "
        "stays.",
        ask=choice(
            f"A subspace in which the two errors cancel finds nothing amiss. How does it vote on "
            f"the error at bit {a}?",
            ["Correct it", "Keep it", "No vote"],
            "Keep it",
            f"It asks what bit {a} must be if the rest of its coset is right. But bit {b} is "
            "wrong, and so is the answer.",
            pictured=True,
        ),
        opened="compare",
    )
    lesson.play(
        low,
        "Voting again does not help",
        outcome="The well chosen are done after one iteration, or round of votes, at one transform "
        "(FHT) for each subspace. With the others, the two errors shield each other for good.",
        opened="compare",
    )


def _many_words(lesson: Builder, low: Example) -> None:
    size, every, long = len(low.collection), count_subspaces(low.code), ReedMuller(3, 7)
    decoders = ["pcpa:9", "pcpa:9:rs=31", "cpa"]
    curves = lesson.curves(low, decoders, "3:0.5:6.5", StopRule(500, 2_000_000), reference=2)
    last = (curve.points[-1].counts for curve in curves.state.curves)
    rates = [counts.word_errors / counts.words for counts in last]
    lesson.show(
        curves.named(["well chosen", "badly chosen", "CPA"]),
        "All words",
        "The share of words that fail, as the signal's strength $E_b/N_0$ grows, in decibels "
        f"(dB). The well chosen {size} almost hide behind CPA. At the right, the badly chosen "
        f"fail {rates[1] / rates[0]:.0f} times as often.",
        ask=choice(
            f"But we picked that word. The decoder CPA asks all {every} subspaces, though the "
            f"other {every - size} each overlap one of the well chosen {size}. Over many words, "
            f"how much more often will those {size} fail than CPA?",
            [f"{every // size} times as often", "Twice as often", "Hardly more often"],
            "Hardly more often",
            f"On this short code, the well chosen {size} leave few errors unseen, so the others "
            "have little to add. A longer code needs more, as we will see.",
        ),
    )
    lesson.play(
        low,
        "How many are enough?",
        words="Many words, decoded with more and more subspaces. The first few help greatly. "
        "After that, each doubling takes twice the work and gains almost nothing.",
        opened="enough",
    )

    numbers = [2**k for k in range(4, 9)]
    decoders, wer = [*(f"pcpa:{number}" for number in numbers), "cpa"], 1e-2
    stop = StopRule(300, 30_000)
    sizes = lesson.curves(
        Example(long, "pcpa:64"), decoders, "2:0.5:3.5", stop, target_wer=wer, reference=5
    )
    some = numbers[2]
    work = crossing(sizes[5], wer).fhts / crossing(sizes[2], wer).fhts
    lesson.show(
        sizes.named([*map(str, numbers), "all"]),
        "A longer code needs more, but still few",
        "Each mark is a number of subspaces. Across is its work, and up the signal that it "
        f"needs for a word error rate (WER) of {wer:g}. All {count_subspaces(long):,} beat "
        f"{some} by only {sizes.gap(2, 5, wer):.1f} dB, for {work:.0f} times the work.",
        plot="cost",
    )
    lesson.text(
        "Few, and far apart",
        "Subspaces that overlap are blind to the same errors, and so repeat one another. A few "
        "that overlap little say almost all that there is to say. That is PCPA.",
    )
