import math

import numpy as np

from pcpa.code import ReedMuller
from pcpa.simulation.words.word import Word
from pcpa.storage.question import Question
from pcpa_gui.models.lessons.questions.exercise import plain
from scripts.course.builder import Builder, Example


def write(lesson: Builder) -> None:
    noisy = Example(ReedMuller(1, 3), "fht", 0.0, 3450)
    word = Example(noisy.code, "fht", word=Word(noisy.word.llr.round(), noisy.word.sent))
    assert (word.trace.bits == word.word.sent).all()
    _doubt(lesson, noisy)
    _scores(lesson, word)
    _transform(lesson, word)


def _doubt(lesson: Builder, noisy: Example) -> None:
    z, other = noisy.errors
    llr = noisy.word.llr[z]
    lesson.play(
        noisy,
        "Two errors",
        noise=f"Bits {z} and {other} have crossed the middle, and {noisy.code} surely corrects "
        "only one error. But both lie near the middle, so the receiver can doubt them. How much?",
        bit=z,
    )
    lesson.play(
        noisy,
        "How sure is a bit?",
        bells="Call the received value $y$. It follows a bell curve: around +1 if a 0 was sent, "
        r"and around −1 if a 1 was. The noise's variance, $\sigma^2$, says how wide they are.",
        heights=f"Where bit {z} landed, the curve for {int(llr < 0)} is {math.exp(abs(llr)):.1f} "
        f"times as high as the other. So the odds favour a {int(llr < 0)}, but weakly.",
        logarithm="Take natural logarithms. The bells become parabolas, and the ratio becomes "
        "their gap: the log-likelihood ratio, or LLR. Positive says 0, and negative says 1.",
        line=r"Both parabolas bend alike, so the gap is a straight line: $2y/\sigma^2$. "
        "The larger an LLR's size, the surer the bit.",
        opened="llr",
        bit=z,
    )
    lesson.play(
        Example(noisy.code, "fht", 3.0, 2),
        "Less noise, surer bits",
        line="Another word had twice the energy, so half the variance. Its line is twice as steep, "
        "and is drawn on a smaller scale to fit. The same $y$ would give twice the LLR.",
        ask="llr",
        opened="llr",
        bit=1,
    )


def _scores(lesson: Builder, word: Example) -> None:
    code, (second, best) = word.code, np.sort(np.abs(word.trace.spectrum))[-2:]
    lesson.play(
        word,
        "Which codeword was sent?",
        all=f"The codewords are these {code.n} patterns and their opposites, with + for 0 and − "
        "for 1. Their rows use one digit at most, so the code is called first order.",
        opened="patterns",
    )
    lesson.text(
        "A score",
        "",
        ask=Question(
            "score",
            "These are the LLRs of our word with two errors, rounded. To score a codeword, "
            "multiply each LLR by the sign below it, and add up. What does this one score?",
        ),
    )
    lesson.play(
        word,
        "The best score is the likeliest",
        scores="Turning a sign moves the score by twice the LLR $L$, and the odds by a factor "
        f"$e^L$. So the winner, {plain(best - second)} ahead, is "
        f"{math.exp((best - second) / 2):.0f} times as likely as the next. Choosing it is called "
        "maximum likelihood, or ML.",
        ask=Question(
            "peak",
            "The top row holds the LLRs, and below it are the patterns. Which one, or its "
            "opposite, will score best? Look at the largest LLRs first.",
        ),
        opened="patterns",
    )


def _transform(lesson: Builder, word: Example) -> None:
    code, (z, other), long = word.code, word.errors, ReedMuller(1, 5)
    lesson.play(
        word,
        "Scores share their work",
        halves="These two patterns are alike on the left half, and opposite on the right. Score "
        "each half once. The sum is one pattern's score, and the difference the other's.",
        grow="The halves split in the same way, down to pairs. So start there: take the sum and "
        "the difference of each pair. The signs show how each result was made.",
        opened="patterns",
    )
    lesson.play(
        word,
        "All the scores at once",
        {
            "grow:0:1": "Stage 2 takes sums and differences of entries two apart. Now each half "
            "has all its scores.",
            "grow:0:2": "Once more, four apart, and the signs are the patterns. This is the fast "
            f"Hadamard transform, or FHT: {code.n * code.m} additions in place of "
            f"{code.n * (code.n - 1)}.",
        },
        ask=Question(
            "butterfly",
            "These are the results so far. Now each two entries that are two apart, a and b, "
            "become a + b and a − b. What goes in the box?",
        ),
        opened="patterns",
        bit=4,
    )
    lesson.play(
        word,
        "A stage, drawn with lines",
        butterfly="Here is the first stage again. A solid line adds, and a dashed one subtracts. "
        "Each pair's lines look like wings, so this picture of the FHT is called the butterfly.",
    )
    lesson.play(
        word,
        "Both errors are corrected",
        peak="The last stage leaves every score, and the largest in size wins. If it is negative, "
        "the opposite of its pattern is the winner.",
        decode=f"The winner overrules the two doubtful bits, {z} and {other}. The bits alone could "
        "not have promised that.",
    )
    lesson.play(
        Example(long, "fht"),
        "To Mars",
        coded=f"With {long.m} digits in a position we get {long}: {long.k} message bits in "
        f"{long.n}, and $d = {long.d}$. The probe Mariner 9 sent its pictures of Mars with this "
        "code.",
        opened="why-code",
    )
    lesson.text(
        "Safe, but it carries little",
        "RM(1, $m$) sends $m + 1$ message bits as $2^m$ bits, and the FHT decodes it as well as "
        f"can be done. But {long.k} bits in {long.n} is not much. Next we build codes that carry "
        "more.",
    )
