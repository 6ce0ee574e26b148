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
        encode=f"Position 11 is {11:b} in binary: call these digits $z_4$ to $z_1$. In the "
        f"Reed-Muller code {code}, each product of up to {code.r} digits gives a row. The "
        "message switches rows on, and their XOR is the codeword.",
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
        received="It has only these LLRs, four to a row, and cannot see the red mark. It could "
        f"try all {2**code.k:,} codewords, but with a longer code that would never end. Is there "
        "a short cut?",
    )


def _fold(lesson: Builder, word: Example) -> None:
    code, (z,) = word.code, word.errors
    llr, projection = word.word.llr[[z, z ^ 1]], word.iteration().projected[0]
    zeros = 1 / (1 + np.exp(-llr))
    lesson.play(
        word,
        "Fold the codeword",
        clean="Forget the noise for a moment. This is the codeword that was sent. A position's "
        "binary digits are those of its row, and then those of its column.",
        fold="XOR bit 0 with bit 1, 2 with 3, and so on: neighbours, which differ only in "
        "$z_1$. That is folding. The framed pair gives the framed bit. Out come plain stripes. "
        "Luck?",
        opened="fold",
    )
    lesson.play(
        word,
        "Not luck: every row gets simpler",
        fold="Fold each row on its own. One without $z_1$ cancels, and one with $z_1$ loses it. "
        "So the degree, the most digits in any product, falls from 2 to 1.",
        ask=choice(
            "These are the rows that are on, called terms, with blue for 0 and orange for 1. "
            "What is left of $z_2 z_3$ when each pair of neighbours is XORed?",
            ["$z_2 z_3$", "$z_2$", "$z_3$", "Nothing"],
            "Nothing",
            "It has no $z_1$, so it is the same at both neighbours. A bit XORed with itself is 0.",
            pictured=True,
        ),
        opened="fold",
        focus="terms",
    )
    lesson.play(
        word,
        f"Only {2 * len(projection)} things can come out",
        all="Only the rows $1$, $z_2$, $z_3$ and $z_4$ can be left, each on or off. That makes "
        f"these {2 * len(projection)} patterns, with + for 0 and − for 1. Any of the "
        f"{2**code.k:,} codewords folds into one of them.",
        opened="patterns",
    )
    lesson.play(
        word,
        "Fold two doubtful bits",
        chances="But how sure is it? An LLR is the logarithm of the odds of 0 against 1, so it "
        "gives the chance of each. Lay the two bits' chances along the sides of a square.",
        square="Now each case is an area. Where the bits are alike their XOR is 0, shown in blue: "
        f"{percent(zeros.prod() + (1 - zeros).prod())} in all.",
        lead="A bit's lead is its chance of 0 minus its chance of 1. The two strips A are the "
        "same size but of opposite colours, so they cancel, as do the strips B. What is left is "
        "the XOR's lead: the product of the two leads.",
        curve="This curve, tanh, turns an LLR into its lead. Multiply the leads, and turn back: "
        "the tanh rule. So signs multiply, and the XOR is less sure than either bit.",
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
        merge="This way of pairing is named $B_1$, and its pairs $T_0$, $T_1$, … are called "
        "cosets. Combine each into one LLR. The short word is the projection: the stripes, "
        "spoilt by the error.",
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
        scores=f"Pattern {best}, the stripes, wins with about {short(scores[best], 1)}. The "
        f"opposites come free, so only {length} sums are needed. And those have much in common.",
        ask=choice(
            f"Pattern {tried} scored {number(scores[tried])}. Its opposite has every sign turned "
            "round. What does that score?",
            [number(scores[tried]), "0", number(-scores[tried])],
            number(-scores[tried]),
            "It loses wherever the pattern gained, and gains wherever the pattern lost.",
            pictured=True,
        ),
        opened="patterns",
    )
    lesson.play(
        word,
        "All the scores at once",
        {
            "grow:0:2": "Score each half once: their sum is one pattern's score, and their "
            "difference another's. Split the halves likewise, and "
            f"{length * int(math.log2(length))} additions give every score. That is the fast "
            "Hadamard transform, or FHT."
        },
        opened="patterns",
    )


def _vote(lesson: Builder, word: Example) -> None:
    (z,), votes, sent = word.errors, word.iteration().votes, word.word.sent
    lesson.play(
        word,
        "The error shows",
        decode="The winning pattern is our best guess at each coset's XOR: its verdict. It "
        f"contradicts the projection in one place. So bit {z} or bit {z ^ 1} seems to be wrong.",
        bit=z,
    )
    lesson.play(
        word,
        "A vote",
        vote=f"That opinion is a vote, and it is as sure as bit {z ^ 1} was. But by the same "
        f"reasoning, bit {z} votes against bit {z ^ 1}. One fold is not enough.",
        ask=Question(
            "vote-sign",
            f"The verdict is that bits {z} and {z ^ 1} differ. If bit {z ^ 1} is right, which sign "
            f"should bit {z} have?",
        ),
        bit=z,
        focus="close-up",
    )
    other = 5
    direction = int(word.collection.array[other, 0])
    lesson.play(
        word,
        "Fold another way",
        fold=f"Now pair the positions whose XOR is {direction:0{word.code.m}b}, this fold's "
        f"direction. Bit {z} meets bit {z ^ direction}. Any direction is like $z_1$, with the "
        f"positions renamed. So a pattern comes out again, and bit {z} gets a second vote.",
        opened="fold",
        subspace=other,
        bit=z,
    )
    lesson.play(
        word,
        "Fold in every direction",
        others=f"There are {len(votes)} directions, and each gives bit {z} another partner. Each "
        f"step here is one vote, and they all say {sent[z]}.",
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
