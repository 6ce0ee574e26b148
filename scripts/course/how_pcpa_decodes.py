import numpy as np

from pcpa import gf2
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.storage.question import Question
from pcpa.subspaces.collection import count_subspaces
from pcpa_gui.models.formatting import listing, number, short
from pcpa_gui.steps.topics.ml import search
from scripts.course.builder import Builder, Example, choice


def write(lesson: Builder) -> None:
    word = Example(ReedMuller(3, 5), "pcpa:9", 3.0, 21377)
    lesson.text(
        "Pruned collapsed projection-aggregation",
        "Projection turns a long, noisy word into short ones that are easy to decode. Aggregation "
        "adds up what they say. We follow one word through both, and then see what is collapsed "
        "and pruned.",
    )
    _project(lesson, word)
    _vote(lesson, word)
    _iterate(lesson, word)
    _look_back(lesson, word)


def _project(lesson: Builder, word: Example) -> None:
    code, (a, b, lone) = word.code, word.errors
    basis, cosets = word.collection.array[0], word.trace.cosets[0]
    shared, spoilt = (int(np.argwhere(cosets == z)[0, 0]) for z in (a, lone))
    first, second = (f"{vector:0{code.m}b}" for vector in gf2.echelon(basis))
    lesson.play(
        word,
        "A harder word",
        received="Each number is one bit's LLR: positive says 0, negative says 1, and its size "
        f"says how sure. The decoder cannot see the {len(word.errors)} errors, and its code, "
        f"{code}, has {2**code.k:,} codewords.",
    )
    lesson.play(
        word,
        "Fold twice",
        {
            "fold": f"The codeword is an XOR of products of up to {code.r} of a position's binary "
            f"digits: its degree is {code.r}. Fold it: XOR the bits whose positions differ by "
            f"{first}, the direction. The degree falls by one.",
            "fold:0:1": f"Fold again, along {second}. Now the degree is 1, and whatever was sent, "
            f"only {2 * len(cosets)} patterns can come out.",
        },
        opened="fold",
    )
    lesson.play(
        word,
        "Both folds in one go",
        span="Two directions and all their XORs make a subspace. Its members are called vectors. "
        f"This one, $B_1$, has {listing(np.sort(gf2.span(basis)))}.",
        opened="cosets",
    )
    lesson.play(
        word,
        "Cosets",
        cosets=f"So $B_1$ cuts the word into {len(cosets)} cosets, $T_0$ to "
        f"$T_{len(cosets) - 1}$. Each colour is one, and folds into one bit.",
        gather="Stand each coset in a column. The numbers here are positions.",
        ask=Question(
            "coset",
            f"The folds join position {a} with its XOR by {first}, by {second}, and by both. "
            "Such a group is a coset. Click its other positions.",
        ),
        bit=a,
    )
    lesson.play(
        word,
        "Errors can hide",
        merge="Combine each column into the LLR of its XOR. That short word is the projection. The "
        f"lone error spoils $T_{spoilt}$, but the two in $T_{shared}$ leave no trace in its sign.",
        ask=choice(
            f"Bits {a} and {b} are both wrong, and they share a coset. What happens to the XOR of "
            "that coset's bits?",
            ["It is wrong", "It is right"],
            "It is right",
            "Each error flips the XOR, and two flips cancel.",
        ),
        bit=a,
    )
    lesson.play(
        word,
        "The short word is easy",
        decode="One fast Hadamard transform, or FHT, scores how well each pattern fits. The winner "
        f"gives each coset a verdict: its true XOR. So a bit of $T_{spoilt}$ is wrong. Which?",
    )


def _vote(lesson: Builder, word: Example) -> None:
    (a, b, lone), data = word.errors, word.iteration()
    truth = np.bitwise_xor.reduce(word.word.sent[word.trace.cosets], axis=2)
    misled, size = np.flatnonzero((data.decoded != truth).any(axis=1)), len(word.collection)
    lesson.play(
        word,
        "Ask the others",
        vote="That opinion is a vote. The others are all sure, so it is strong, and it goes "
        f"against the {number(data.llr_in[lone])} that was received.",
        ask=Question(
            "vote-sign",
            f"Here are the verdict on bit {lone}'s coset, and its other bits. If those are right, "
            f"which sign should bit {lone} have?",
        ),
        bit=lone,
    )
    lesson.play(
        word,
        "A blind spot",
        vote=f"The vote for bit {a} relies on bit {b}, which is wrong too. So it confirms the "
        "error. This subspace cannot correct either of them.",
        bit=a,
    )
    lesson.play(
        word,
        "Group the bits another way",
        vote=f"Another subspace, $B_2$, gives bit {a} other partners. Now its vote is positive, "
        "for the 0 that was sent.",
        subspace=1,
        bit=a,
    )
    lesson.play(
        word,
        "A subspace can be wrong",
        vote=f"In $B_{misled[0] + 1}$, a wrong pattern wins. Its vote is sure of itself, and "
        "false. The decoder cannot tell which subspace to trust, so it listens to many.",
        subspace=int(misled[0]),
        bit=a,
    )
    assert (data.votes[misled[0], a] < 0) != word.word.sent[a]
    lesson.play(
        word,
        "Add up the votes",
        others=f"Each step is one subspace's vote for bit {b}: up for 0, and down for 1. Several "
        "are wrong, yet the sum ends at the 0 that was sent. This adding up is aggregation.",
        echo="Why is the bit's own LLR left out? Here each vote repeats it, in purple. That is no "
        f"news, only one noisy value counted {size} times, and it would keep the error.",
        opened="own-vote",
        bit=b,
    )


def _iterate(lesson: Builder, word: Example) -> None:
    (a, b, _), first, second = word.errors, word.iteration(0), word.iteration(1)
    lesson.play(
        word,
        "Better, but not yet right",
        update=f"That was one iteration. Bit {a} is still wrong, though less sure of itself. The "
        "signs are no codeword, so the decoder goes round again.",
        ask="flips",
        bit=a,
    )
    lesson.play(
        word,
        "The second iteration",
        merge=f"With bit {b} corrected, nothing cancels the error of bit {a} any more. It shows in "
        "the projection, where the FHT can find it.",
        iteration=1,
        bit=a,
    )
    lesson.play(
        word,
        "Now all agree",
        update=f"{np.count_nonzero(second.votes[:, a] > 0)} of the {len(second.votes)} subspaces "
        f"vote for a 0, and bit {a} jumps from {short(first.llr_out[a], 1)} to "
        f"{short(second.llr_out[a], 1)}. The signs form a codeword, so the decoder stops.",
        iteration=1,
        bit=a,
    )


def _look_back(lesson: Builder, word: Example) -> None:
    code, llr = word.code, word.word.llr
    best, second = search.rank(code, llr, [], Cancel()).penalties[:2]
    lesson.play(
        word,
        "Could any decoder do better?",
        overrule="To believe a codeword, we must overrule the LLRs that go against it. Their sizes "
        "add up to its penalty. The less that is, the better it scores, and the likelier it is.",
        rivals=f"To find the likeliest of all is maximum likelihood, or ML. That gives the same "
        f"one, at {best:.1f} against {second:.1f}. Our decoder needed only {word.trace.fhts} FHTs.",
        opened="ml",
    )
    size = len(word.collection)
    lesson.play(
        word,
        "What the name means",
        recursive="Each cell is one FHT: a first fold, and then a second. Trying them all is "
        "recursive projection-aggregation, RPA. But several paths lead to the same subspace.",
        collapsed=f"Take each subspace once, and {count_subspaces(code)} FHTs will do. That is "
        "collapsed projection-aggregation, CPA.",
        pruned=f"We used only {size} of them. That is pruned: PCPA. But which {size}? That is the "
        "next lesson.",
        opened="tree",
    )
