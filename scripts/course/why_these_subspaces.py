import numpy as np

from pcpa.analysis.crossing import crossing
from pcpa.code import ReedMuller
from pcpa.simulation.counting.counts import StopRule
from pcpa.subspaces.collection import Collection, count_subspaces
from pcpa_gui.models.formatting import number
from scripts.course.builder import Builder, Example, choice


def write(lesson: Builder) -> None:
    small, code, long = ReedMuller(3, 4), ReedMuller(3, 5), ReedMuller(3, 7)
    bases = Collection.from_bases(small, [(1, 2), (4, 8), (1, 4)])
    three = Example(small, "pcpa:3", 4.0, collection=bases)
    low = Example(code, "pcpa:9", 4.0, 1926, second="pcpa:9:rs=31")
    high = Example(code, "pcpa:9:rs=31", 4.0, 1926)
    size, (a, b) = len(low.collection), low.errors

    def blind(example: Example) -> int:
        return int(np.count_nonzero(example.trace.cosets[:, 0] == a ^ b))

    def towards_sent(example: Example) -> str:
        return number(example.iteration().votes[:, a].sum() * (1 - 2.0 * low.word.sent[a]))

    lesson.show(
        three,
        "One subspace covers for another",
        "Each colour is a coset. Positions 0 and 1 are in error, and $B_1$ puts both in one coset, "
        "where they cancel: $B_1$ sees nothing wrong. $B_2$ keeps the two apart, and sees both.",
        pair_errors=(0, 1),
        focus="pair",
    )
    lesson.show(
        three,
        "Unless they overlap",
        "$B_3$ shares the vector 1 with $B_1$, so both put positions 0 and 1 together, and both "
        "are blind. Their overlap is 1/2, since they share one of their two directions.",
        ask="cancel",
        partner=2,
        pair_errors=(0, 1),
        focus="pair",
    )
    lesson.show(
        three,
        "Theorem 1",
        r"Flip each bit with probability $\varepsilon$. The more vectors two subspaces share, the "
        "more often their projections agree, and a second opinion that repeats the first is worth "
        "less. Lines are the formula, and circles a count.",
        ask="shared",
        partner=2,
        panel="theorem",
        focus="theorem",
    )
    lesson.show(
        high,
        "Overlap makes subspaces fail together",
        f"Now {size} subspaces of {code}, chosen badly: their overlaps add up to "
        f"{high.collection.correlation:g}. Measured on noisy words, subspaces that overlap are "
        "right together, and wrong together.",
        frequency=(2.0, 10_000),
        panel="frequency",
    )
    lesson.show(
        low,
        "So choose the least overlap",
        f"These {size} share no direction at all. Only the diagonal is left, so the total is "
        f"{low.collection.correlation:g}, and no choice can do better. Both collections cost the "
        "same work; does the choice matter?",
        focus="overlaps",
    )
    lesson.play(
        low,
        "One word, two collections",
        both=f"The same word goes to both, with errors at {a} and {b}.",
        pairs=f"On the left they cancel in {blind(low)} of the {size} subspaces. On the right they "
        f"cancel in {blind(high)}, as all those share one vector.",
        judge="Both sides decode most projections rightly, so that is not where they part.",
        opened="compare",
    )
    lesson.play(
        low,
        "The blind outvote the rest",
        tally="A subspace in which the errors cancel votes to keep them. On the left it is "
        f"outvoted: the votes on bit {a} add up to {towards_sent(low)} for the bit sent. On the "
        f"right the blind are the majority, and the sum is {towards_sent(high)}.",
        opened="compare",
    )
    lesson.play(
        low,
        "Iterating does not help",
        outcome="The left is done after one iteration. On the right the same two errors shield "
        "each other every time. But one word proves nothing: we picked it. What about all words?",
        opened="compare",
    )

    decoders, wer = ["pcpa:9", "pcpa:9:rs=31", "cpa"], 1e-3
    curves = lesson.curves(low, decoders, "3:0.5:6.5", StopRule(500, 2_000_000), reference=2)
    near = f"The well chosen {size}"
    lesson.show(
        curves,
        "All words",
        f"The share of words that fail, as the channel gets better. For 1 failure in "
        f"{1 / wer:,.0f}, the badly chosen {size} need {curves.gap(1, 0, wer):.1f} dB more signal. "
        f"{near} are hard to tell from CPA.",
        ask=choice(
            f"CPA uses all {count_subspaces(code)} subspaces. Which collection of {size} will come "
            "nearer to it, over many words?",
            [near, f"The badly chosen {size}", "Neither: they cost the same"],
            near,
            "Subspaces that overlap are blind to the same pairs of errors, so they fail together.",
        ),
    )
    lesson.play(
        low,
        "How many are enough?",
        word="Here is this word with more and more subspaces.",
        words="And here are many words. Each doubling costs twice the work and gains less, since "
        "new subspaces must overlap the old.",
        opened="enough",
    )

    decoders, wer = [*(f"pcpa:{2**k}" for k in range(4, 9)), "cpa"], 1e-2
    stop = StopRule(300, 30_000)
    sizes = lesson.curves(
        Example(long, "pcpa:64"), decoders, "2:0.5:3.5", stop, target_wer=wer, reference=5
    )
    few, some = (len(sizes[index].experiment.collection) for index in (0, 2))
    work = crossing(sizes[5], wer).fhts / crossing(sizes[2], wer).fhts
    lesson.show(
        sizes,
        "The same on a longer code",
        f"{long} has {count_subspaces(long):,} subspaces. Going from {few} to {some} gains "
        f"{sizes.gap(0, 2, wer):.1f} dB. All of them gain only {sizes.gap(2, 5, wer):.1f} dB more, "
        f"for {work:.0f} times the work. A few that overlap little will do: that is PCPA.",
        plot="cost",
    )
