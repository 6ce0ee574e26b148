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
        f"$B_1$ and $B_3$ both hold the vector {a ^ b:0{small.m}b}, so both are blind to this "
        "pair. Two subspaces that share a vector other than 0 are said to overlap.",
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
        "A second opinion that repeats the first",
        r"Now flip each bit with probability $\varepsilon$. The more vectors two subspaces share, "
        "the more often two cosets that meet are spoilt alike. The lines are Theorem 1 of the "
        "paper on PCPA.",
        ask=Question(
            "shared",
            "A subspace is all XORs of a few vectors, its basis, and always holds 0000. How many "
            "vectors do these two share, with 0000?",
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
        f"Here is a collection of {size} subspaces. A cell holds ½ where two overlap, and 1 for "
        f"the same one. All add up to $r_S = {high.collection.correlation:g}$.",
        partner=partner,
        focus="overlaps",
    )
    lesson.show(
        high,
        "Those that overlap fail together",
        "On noisy words, how often are two both right, or both wrong? The bright pairs are those "
        "that overlap.",
        frequency=(2.0, 10_000),
        partner=partner,
        panel="frequency",
        focus="frequency",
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
        pairs=f"The two errors cancel in only {few} of the well chosen subspaces. But {many} of "
        "the badly chosen share the vector that joins them, and all of those are blind.",
        opened="compare",
    )
    lesson.play(
        low,
        "The blind outvote the rest",
        tally=f"These are the votes on bit {a}, green where they are right. Among the well chosen, "
        "the wrong ones are outweighed. Among the others they win, and the error stays.",
        ask=choice(
            f"A subspace in which the two errors cancel finds nothing amiss. How does it vote on "
            f"bit {a}?",
            ["To correct it", "To keep the error", "It does not vote"],
            "To keep the error",
            f"It asks what bit {a} must be if the rest of its coset is right. But bit {b} is "
            "wrong, and so is the answer.",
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
    decoders, wer = ["pcpa:9", "pcpa:9:rs=31", "cpa"], 1e-3
    curves = lesson.curves(low, decoders, "3:0.5:6.5", StopRule(500, 2_000_000), reference=2)
    lesson.show(
        curves.named(["well chosen", "badly chosen", "CPA"]),
        "All words",
        "The share of words that fail, as the signal's strength $E_b/N_0$ grows. To reach 1 in "
        f"{1 / wer:,.0f}, the badly chosen {size} need {curves.gap(1, 0, wer):.1f} decibels (dB) "
        f"more. The well chosen {size} almost hide behind CPA.",
        ask=choice(
            "But we picked that word. Over many words, we compare with CPA, which asks all "
            f"{every} subspaces. How many more words than CPA do you "
            f"expect the well chosen {size} to get wrong?",
            [f"{every // size} times as many", "Twice as many", "Hardly any more"],
            "Hardly any more",
            f"The other {every - size} all overlap those {size}, so they bring little news.",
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
        "The same on a longer code",
        f"Each mark is a number of subspaces of {long}. Across is its work, and up the signal that "
        f"it needs. All {count_subspaces(long):,} beat {some} by only {sizes.gap(2, 5, wer):.1f} "
        f"dB, for {work:.0f} times the work.",
        plot="cost",
    )
    lesson.text(
        "Few, and far apart",
        "Subspaces that overlap are blind to the same errors, and so repeat one another. A few "
        "that overlap little say almost all that there is to say. That is PCPA.",
    )
