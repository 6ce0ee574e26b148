import numpy as np

from pcpa import gf2
from pcpa.code import ReedMuller
from pcpa.subspaces.collection import count_subspaces
from pcpa_gui.models.formatting import bit_list, listing, number
from scripts.course.builder import Builder, Example


def write(lesson: Builder) -> None:
    code = ReedMuller(3, 5)
    word = Example(code, "pcpa:9", 3.0, 21377)
    first, second, size = word.iteration(0), word.iteration(1), len(word.collection)
    errors, vectors = len(word.errors), np.sort(gf2.span(word.collection.array[0]))
    scores = np.sort(np.abs(first.spectrum[0]))
    truth = np.bitwise_xor.reduce(word.word.sent[word.trace.cosets], axis=2)
    misled = np.count_nonzero((first.decoded != truth).any(axis=1))

    lesson.play(
        word,
        "A harder word",
        received="Blue cells look like 0 and orange ones like 1; the paler, the less sure. Of "
        f"these {code.n}, {bit_list(word.errors)} are wrong, and the decoder is not told which. "
        f"{code} has {2**code.k:,} codewords: too many to try.",
    )
    lesson.play(
        word,
        "Fold twice",
        {
            "fold": "Without noise, XORing the bits in pairs lowers the degree from 3 to 2.",
            "fold:0:1": "That is not simple enough yet, so fold again.",
            "linear": f"Only {len(scores)} bits are left, and they form one of just "
            f"{2 * len(scores)} simple patterns, whatever was sent.",
        },
        opened="fold",
    )
    lesson.play(
        word,
        "Both folds in one go",
        cosets=f"Each bit that is left is the XOR of {len(vectors)} positions. Such a group is "
        f"called a coset. The rule that makes the groups, here “XOR the position with "
        f"{listing(vectors)}”, is called a subspace.",
        gather="So we may gather each coset at once, in one column.",
    )
    lesson.play(
        word,
        "Errors can hide",
        merge="Each column merges into one value. The lone error in $T_3$ turns that value wrong. "
        "But bits 7 and 12 share $T_2$, where two wrong signs make a right one. This short, noisy "
        "word is the projection.",
        ask="coset",
        bit=7,
    )
    lesson.play(
        word,
        "The short word is easy",
        peak=f"One FHT scores all {2 * len(scores)} patterns, and one of them stands out, with "
        f"{number(scores[-1])} against {number(scores[-2])}.",
        decode="It says what each coset's XOR should be, and it disagrees with the projection only "
        "at $T_3$. So one of the bits in $T_3$ is wrong. Which?",
    )
    lesson.play(
        word,
        "Ask the others",
        vote="For each bit, ask what it must be if the others in its coset are right. Those of bit "
        f"14 are all confident, and say {number(first.votes[0, 14])}: a clear 1. These opinions "
        "are the votes.",
        ask="vote-sign",
        bit=14,
    )
    lesson.play(
        word,
        "A blind spot",
        vote="Bit 7 gets its vote with the help of bit 12, which is wrong too. So the vote, "
        f"{number(first.votes[0, 7])}, confirms the error. One subspace cannot mend this word.",
        bit=7,
    )
    lesson.play(
        word,
        "Group the bits another way",
        vote="Subspace $B_2$ puts the errors in different cosets. Its FHT finds the right pattern "
        f"all the same, and now bit 7 gets a vote of {number(first.votes[1, 7])}, for the 0 that "
        "was sent.",
        subspace=1,
        bit=7,
    )
    lesson.play(
        word,
        "A subspace can be wrong",
        vote=f"In $B_3$ a wrong pattern scores best. Its vote on bit 7 is "
        f"{number(first.votes[2, 7])}: confident, and false. The decoder cannot tell $B_3$ from "
        "$B_2$, so it has to listen to many.",
        subspace=2,
        bit=7,
    )
    lesson.play(
        word,
        "Add up all the votes",
        sweep=f"Of the {size} subspaces, {misled} are wrong, and the others have to outweigh them. "
        f"On bit 14, the votes for 1 win, by {number(-first.votes[:, 14].sum())}. This adding up "
        "is called aggregation.",
        bit=14,
    )
    lesson.play(
        word,
        "Better, but not yet right",
        update="The sums take the place of the received values. Bit 7 is still wrong, though less "
        f"sure of itself: {number(first.llr_out[7])}, from {number(first.llr_in[7])}. The decoder "
        "can see that this is no codeword, and goes round again.",
        ask="flips",
        bit=7,
    )
    lesson.play(
        word,
        "The second iteration",
        merge="The same subspace, on the new word. With bit 12 mended, nothing in $T_2$ cancels "
        "the error of bit 7 any more. It shows in the projection, where the FHT can find it.",
        iteration=1,
        bit=7,
    )
    lesson.play(
        word,
        "Now all agree",
        sweep=f"With one error left, {np.count_nonzero(second.votes[:, 7] > 0)} of the {size} "
        "subspaces vote for a 0 at bit 7.",
        update=f"It jumps from {number(second.llr_in[7])} to {number(second.llr_out[7])}.",
        iteration=1,
        bit=7,
    )
    lesson.play(
        word,
        "The codeword that was sent",
        decide=f"The signs form a codeword, so the decoder stops. It has mended {errors} errors "
        f"with {word.trace.fhts} FHTs. From the signs alone, this code is sure to mend only "
        f"{(code.d - 1) // 2}: the rest came from knowing which were in doubt.",
    )
    lesson.play(
        word,
        "What the name means",
        recursive=f"Every first fold with every second makes {(code.n - 1) * (code.n // 2 - 1)} "
        "FHTs. That is recursive projection-aggregation, RPA.",
        collapsed=f"But several such paths give the same cosets, so {count_subspaces(code)} will "
        "do. That is collapsed projection-aggregation, CPA.",
        pruned=f"We used just {size}: pruned, PCPA. But which {size}?",
        opened="tree",
    )
