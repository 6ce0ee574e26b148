import math

import numpy as np

from pcpa.code import ReedMuller
from pcpa.decoders import rules
from pcpa.storage.question import Question
from pcpa_gui.models.formatting import number, percent, short
from scripts.course.builder import Builder, Example, choice


def write(lesson: Builder) -> None:
    word = Example(ReedMuller(2, 4), "cpa", 1.0, 234342)
    lesson.text(
        "The plan",
        "Noise will spoil one bit of a word, and nobody will tell us which. We find it in three "
        "moves: fold the word in half, score what comes out, and let the bits vote.",
    )
    _send(lesson, word)
    _fold(lesson, word)
    _score(lesson, word)
    _vote(lesson, word)


def _send(lesson: Builder, word: Example) -> None:
    code, (z,) = word.code, word.errors
    lesson.play(
        word,
        "The code",
        encode="Call a position's binary digits $z_4 z_3 z_2 z_1$. In the Reed-Muller code "
        f"{code}, each product of up to {code.r} digits gives a row. The message switches rows on, "
        "and their XOR is the codeword.",
        bit=11,
    )
    lesson.play(
        word,
        "Noise",
        noise=f"A 0 is sent as +1 and a 1 as −1, and noise moves each dot. Bit {z} crosses the "
        "line: an error. Each bit gets an LLR, whose sign names the bit, and whose size says how "
        "sure.",
        bit=z,
    )
    lesson.play(
        word,
        "The receiver's problem",
        received=f"It has only these LLRs, and cannot see the red mark. It could try all "
        f"{2**code.k:,} codewords, but with a longer code that would never end. Is there a short "
        "cut?",
    )


def _fold(lesson: Builder, word: Example) -> None:
    code, (z,) = word.code, word.errors
    llr, projection = word.word.llr[[z, z ^ 1]], word.iteration().projected[0]
    zeros = 1 / (1 + np.exp(-llr))
    lesson.play(
        word,
        "Fold the codeword",
        clean="Forget the noise for a moment. This is the codeword that was sent, with its "
        "positions in binary. It looks irregular.",
        fold="XOR each bit with its neighbour, and keep the result where $z_1 = 0$. We call that "
        "folding. Out come plain stripes, half as long. Luck?",
        opened="fold",
    )
    lesson.play(
        word,
        "No luck: every row gets simpler",
        fold="Fold each row, or term, on its own. One without $z_1$ cancels, and one with $z_1$ "
        "loses it. So the degree, the most digits in any product, falls from 2 to 1.",
        ask=choice(
            "Neighbours differ only in the digit $z_1$. One of the rows that are on is $z_2 z_3$. "
            "What is left of it when neighbours are XORed?",
            ["$z_2 z_3$", "$z_2$", "$z_1 z_2 z_3$", "Nothing"],
            "Nothing",
            "It has no $z_1$, so it is the same at both neighbours. And a bit XORed with itself is "
            "0.",
        ),
        opened="fold",
        focus="terms",
    )
    lesson.play(
        word,
        f"Only {2 * len(projection)} things can come out",
        all=f"So whichever of the {2**code.k:,} codewords was sent, its fold is one of these "
        "patterns, with + for 0 and − for 1. They are the first-order code, of degree 1. These few "
        "we can try.",
        opened="patterns",
    )
    lesson.play(
        word,
        "Fold two doubtful bits",
        chances="But how sure is it? An LLR is the logarithm of the odds of 0 against 1, so it "
        "gives the chance of each. Lay the two bits' chances along the sides of a square.",
        square="Now each case is an area. Where the bits are alike their XOR is 0, shown in blue: "
        f"{percent(zeros.prod() + (1 - zeros).prod())} in all.",
        lead="A bit's lead is its chance of 0 minus its chance of 1. Strips of opposite colours "
        "cancel, and leave one rectangle. Its sides are the bits' leads, so leads multiply.",
        curve="This curve turns an LLR into its lead. Multiply the leads, and turn back: the tanh "
        "rule. So signs multiply, and the XOR is less sure than either bit.",
        ask=Question(
            "projection-sign",
            "The receiver has no bits to fold, only LLRs. Here are two neighbours. Which sign "
            "should the LLR of their XOR have?",
        ),
        opened="tanh",
        bit=z,
    )
    exact, least = (abs(rules.box_plus(llr, rule)) for rule in ("exact", "min-sum"))
    lesson.play(
        word,
        "Min-sum is its short cut",
        smooth=f"Hold bit {z}, and let the LLR of bit {z ^ 1} vary. By the tanh rule, the XOR's "
        "LLR follows the weaker of the two, and levels off at its size.",
        corners="Min-sum simply takes the weaker size, and multiplies the signs. That suits "
        f"hardware, but is too sure: here {number(least)} in place of {number(exact)}. We stay "
        "exact.",
        opened="min-sum",
        bit=z,
    )
    lesson.play(
        word,
        "Fold the noisy word",
        merge="This way of pairing is named $B_1$, and each pair is a coset. Combine each into one "
        "LLR, and the short word is the projection: the stripes, spoilt by the error.",
        bit=z,
    )


def _score(lesson: Builder, word: Example) -> None:
    scores, tried = word.iteration().spectrum[0], 2
    length, best = len(scores), int(word.iteration().peak[0])
    lesson.play(
        word,
        "Score a pattern",
        add="Which pattern was it? Lay one under the projection. Where the signs agree it gains "
        f"the LLR's size, and elsewhere it loses as much. This one scores {number(scores[tried])}.",
        opened="spectrum",
        candidate=tried,
    )
    lesson.play(
        word,
        "The best score wins",
        scores=f"Pattern {best}, the stripes, wins with {short(scores[best], 1)}. The opposites "
        f"come free, so only {length} sums are needed. Even those repeat work.",
        ask=choice(
            f"Pattern {tried} scored {number(scores[tried])}. Its opposite has every sign turned "
            "round. What does that score?",
            [number(scores[tried]), "0", number(-scores[tried])],
            number(-scores[tried]),
            "It loses wherever the pattern gained, and gains wherever the pattern lost.",
        ),
        opened="patterns",
    )
    lesson.play(
        word,
        "All the scores at once",
        {
            "grow:0:2": "Sums and differences of pairs, then of rows two apart, and then four "
            f"apart, give every score in {length * int(math.log2(length))} additions. That is the "
            "fast Hadamard transform, or FHT."
        },
        opened="patterns",
    )


def _vote(lesson: Builder, word: Example) -> None:
    (z,), votes, sent = word.errors, word.iteration().votes, word.word.sent
    lesson.play(
        word,
        "The error shows",
        decode="The winning pattern gives each coset a verdict: what its XOR must be. It "
        f"contradicts the projection in one place. So bit {z} or bit {z ^ 1} is wrong.",
        bit=z,
    )
    lesson.play(
        word,
        "A vote",
        vote=f"That opinion is a vote, and it is as sure as bit {z ^ 1} was. But bit {z} in turn "
        f"votes against bit {z ^ 1}, with {number(votes[0, z ^ 1])}. One fold is not enough.",
        ask=Question(
            "vote-sign",
            f"The verdict is that bits {z} and {z ^ 1} differ. If bit {z ^ 1} is right, which sign "
            f"should bit {z} have?",
        ),
        bit=z,
    )
    lesson.play(
        word,
        "Fold in every way",
        others=f"Bit {z} can be folded onto any other bit, so it gets {len(votes)} votes, each "
        f"from another partner. Add them up. All say {sent[z]}.",
        opened="own-vote",
        bit=z,
    )
    lesson.play(
        word,
        "The codeword is back",
        decide="Every bit follows the sum of its votes, and the error is corrected. Fold, score, "
        "vote: the next lesson does the same to a harder code.",
    )
    assert ((votes[:, z] < 0) == sent[z]).all()
