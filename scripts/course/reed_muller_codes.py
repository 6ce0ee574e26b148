import math

import numpy as np

from pcpa.code import ReedMuller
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
    llr = word.word.llr[z]
    lesson.play(
        word,
        "A message picks rows",
        encode=f"Each of our {code.k} message bits switches a fixed row on or off. XOR the rows "
        f"that are on, column by column. The {code.n} bits that come out are the codeword, which "
        "we send.",
        bit=z,
    )
    lesson.play(
        word,
        "Where the rows come from",
        encode=f"Call a position's binary digits $z_4 z_3 z_2 z_1$. Position 11 is {11:b}, so the "
        f"product $z_1 z_2$ is 1 there. Each product of up to {code.r} digits is a row, and their "
        f"number is its degree. This is the Reed-Muller code {code}.",
        bit=11,
    )
    lesson.play(
        word,
        "Noise",
        noise=f"A 0 travels as +1 and a 1 as −1, and noise moves each dot. Bit {z} crosses the "
        "line: an error. But it lands near the line, so the receiver can doubt it. The bottom row "
        "measures that. How?",
        bit=z,
    )
    lesson.play(
        word,
        "How sure is a bit?",
        heights=f"These bell curves show where a 1 and a 0 tend to land. Where bit {z} landed, "
        f"the orange one is {math.exp(-llr):.1f} times as high. So the odds favour a 1, but "
        "weakly.",
        logarithm="Take logarithms. The bells become parabolas, and the ratio becomes the gap "
        "between them: the log-likelihood ratio, or LLR. Positive says 0, and negative says 1.",
        line=r"Both parabolas bend alike, so the gap is a straight line: $2y/\sigma^2$, where "
        r"$\sigma^2$ is the noise's variance. The further from the middle, the surer the bit.",
        opened="llr",
        bit=z,
    )
    lesson.play(
        word,
        "The receiver's problem",
        received=f"These LLRs are all that it has: it cannot see the red mark. It could try all "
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
        fold="Forget the noise for a moment, and XOR each bit with its neighbour. We call that "
        "folding. The irregular codeword turns into plain stripes, half as long. Luck?",
        opened="fold",
    )
    lesson.play(
        word,
        "No luck: every row gets simpler",
        fold="Fold each row, or term, on its own. One without $z_1$ is the same at both "
        "neighbours, so it cancels. One with $z_1$ loses it. Either way, no product of two digits "
        "survives.",
        ask=choice(
            "Neighbours differ only in $z_1$: it is 0 at one, and 1 at the other. What is left "
            "of the row $z_1 z_2$ when they are XORed?",
            ["$z_1 z_2$", "$z_2$", "$z_1$", "Nothing"],
            "$z_2$",
            r"At one neighbour the row is $0 \cdot z_2$, and at the other $1 \cdot z_2$. Their XOR "
            "is $z_2$, which has degree 1.",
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
        square="Each LLR gives the chances of 0 and of 1. Lay them along a square's sides, and "
        "each case is an area. The XOR is 0, blue, where the bits are alike: "
        f"{percent(zeros.prod() + (1 - zeros).prod())} in all.",
        lead="Call the chance of 0 less the chance of 1 the lead. Strips of opposite colours "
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
    lesson.play(
        word,
        "Fold the noisy word",
        merge="Each column is a pair of neighbours, called a coset. Combine each by the tanh rule, "
        "and the short word is the projection. It shows the stripes, spoilt where the error is.",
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
            "halves": "These two patterns are alike on the left, and opposite on the right. Score "
            "each half once. The sum is one pattern's score, and the difference is the other's.",
            "grow": "The halves split in the same way, down to pairs. So start there, with the sum "
            "and the difference of each pair. A row shows which LLRs its number holds.",
            "grow:0:1": "Now take sums and differences of rows two apart. Each half has all its "
            "scores.",
            "grow:0:2": "Once more, and the rows are the patterns. This is the fast Hadamard "
            f"transform, or FHT: {length * int(math.log2(length))} additions in place of "
            f"{length * (length - 1)}.",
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
        "Fold in every direction",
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
