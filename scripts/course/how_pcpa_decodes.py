import numpy as np

from pcpa import gf2
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.storage.question import Question
from pcpa.subspaces.collection import count_subspaces
from pcpa_gui.models.formatting import number, short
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
            "fold": f"This codeword's degree is {code.r}, and any fold lowers it by one. XOR the "
            f"pairs of bits whose positions XOR to {first}, the fold's direction, like the "
            "framed two. Write each result at the lower position, where digit $z_2$ is 0.",
            "fold:0:1": f"Fold again, in the direction {second}. Now the degree is 1, and "
            f"whatever was sent, only {2 * len(cosets)} patterns can come out.",
        },
        opened="fold",
    )
    lesson.play(
        word,
        "Both folds in one go",
        span="Our two directions are $b_1$ and $b_2$. With their XOR, written ⊕, and with zero, "
        "they make a subspace, $B_1$. Its members are called vectors.",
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
            ["It flips", "It stays"],
            "It stays",
            "Each error flips the XOR, and two flips cancel.",
            pictured=True,
        ),
        bit=a,
    )
    lesson.play(
        word,
        "The short word is easy",
        decode="One fast Hadamard transform, or FHT, finds the pattern that fits best. That is "
        f"our guess at each coset's XOR, its verdict. It says that a bit of $T_{spoilt}$ is "
        "wrong. Which?",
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
        focus="close-up",
    )
    lesson.play(
        word,
        "A blind spot",
        vote=f"The vote for bit {a} relies on bit {b}, which is wrong too. So it confirms the "
        "error. This subspace cannot correct either of them.",
        focus="close-up",
        bit=a,
    )
    lesson.play(
        word,
        "Group the bits another way",
        vote=f"Another subspace, $B_2$, gives bit {a} other partners. Now its vote is positive, "
        "for the 0 that was sent.",
        subspace=1,
        focus="close-up",
        bit=a,
    )
    lesson.play(
        word,
        "A subspace can be wrong",
        decode=f"A verdict is only a guess. In $B_{misled[0] + 1}$ the errors make a wrong pattern "
        "win, so some of its votes are sure and false. The decoder cannot tell, so it asks many.",
        subspace=int(misled[0]),
    )
    lesson.play(
        word,
        "Add up the votes",
        others=f"We ask {size} subspaces. Each step is one's vote for bit {b}, the other hidden "
        "error: up for 0, down for 1. A cross means that a wrong pattern won. Yet the sum says "
        "0, as sent. This adding is aggregation.",
        opened="own-vote",
        bit=b,
    )
    lesson.play(
        word,
        "If a bit voted for itself",
        echo="Votes come only from the other bits. Suppose each also held the bit's own LLR, "
        f"shown in purple. One noisy value would count {size} times, and keep the error.",
        opened="own-vote",
        bit=b,
    )


def _iterate(lesson: Builder, word: Example) -> None:
    (a, b, _), first, second = word.errors, word.iteration(0), word.iteration(1)
    size = len(word.collection)
    lesson.play(
        word,
        "Better, but not yet right",
        update=f"That was one iteration. Bit {a} is still wrong, but less sure. A few XORs, the "
        "code's parity checks, show that this is no codeword, so the decoder goes round again.",
        ask=Question(
            "flips",
            f"Each LLR is now replaced by its average vote, times {word.trace.weight * size:g} "
            "since votes are weaker than the LLRs that they come from. The sum has the same "
            "sign. Which of these bits will flip?",
        ),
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
    assert (second.votes[:, a] > 0).all()
    lesson.play(
        word,
        "Now all agree",
        sweep=f"With one error left, all {size} subspaces vote for a 0 at bit {a}.",
        update=f"It jumps from {short(first.llr_out[a], 1)} to {short(second.llr_out[a], 1)}. "
        "The signs form a codeword, so the decoder stops.",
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
        rivals="To find the likeliest of all is maximum likelihood, or ML. Ours is the best, at "
        f"{best:.1f}, and the runner-up has {second:.1f}. Yet we needed only {word.trace.fhts} "
        "FHTs.",
        opened="ml",
    )
    size, vectors = len(word.collection), np.sort(gf2.span(word.collection.array[0]))[1:]
    lesson.play(
        word,
        "What the name means",
        recursive=f"Try each of the {code.n - 1} first folds with each of {code.n // 2 - 1} "
        "second ones: an FHT for each small cell. That is recursive projection-aggregation, RPA.",
        collapsed=f"But a path to $B_1$ may start along any of its {len(vectors)} nonzero "
        f"vectors. Keep one path to each subspace, and {count_subspaces(code) * len(vectors)} / "
        f"{len(vectors)} = {count_subspaces(code)} FHTs will do. That is collapsed: CPA.",
        pruned=f"We used only {size} of them. That is pruned: PCPA. But which {size}? That is the "
        "next lesson.",
        opened="tree",
    )
