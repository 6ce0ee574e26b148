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
        logarithm="Take logarithms. The bells become parabolas, and the ratio becomes the gap "
        "between them: the log-likelihood ratio, or LLR. Positive says 0, and negative says 1.",
        line=r"Both parabolas bend alike, so the gap is a straight line: $2y/\sigma^2$. "
        "The larger an LLR's size, the surer the bit.",
        opened="llr",
        bit=z,
    )
    lesson.play(
        noisy,
        "What the receiver has",
        received="These LLRs are all that it has: it cannot see the red marks. Which codeword "
        "should it believe? From here on we round them, so that we can work by hand.",
        ask="llr",
        bit=1,
    )


def _scores(lesson: Builder, word: Example) -> None:
    code, trace = word.code, word.trace
    lesson.play(
        word,
        "The candidates",
        all=f"Here are all {2**code.k} codewords, with + for 0 and − for 1. We call them patterns. "
        "Half are opposites of the others. The code's rows have degree one at most, so it is "
        "called first order.",
        opened="patterns",
    )
    lesson.text(
        "The best score is the likeliest",
        "The bits' noise is independent, so their odds multiply, and their LLRs add. So the "
        "higher a pattern's score, the likelier it is to have given what we received. To choose "
        "the best of all is called maximum likelihood, or ML. No decoder errs less often.",
        ask=Question("score"),
    )
    sizes = np.sort(np.abs(trace.spectrum))
    lesson.play(
        word,
        "The best score wins",
        scores=f"The winner scores {plain(sizes[-1])}, and the next {plain(sizes[-2])}. An "
        f"opposite has the opposite score, so {code.n} sums are enough. Even those repeat work.",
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
        "All the scores at once",
        {
            "halves": "These two patterns are alike on the left half, and opposite on the right. "
            "Score each half once. The sum is one pattern's score, and the difference the other's.",
            "grow": "The halves split in the same way, down to pairs. So start there, with the sum "
            "and the difference of each pair. Each row shows which LLRs its number holds.",
            "grow:0:1": "Now take sums and differences of rows two apart. Each half has all its "
            "scores.",
            "grow:0:2": "Once more, four apart, and the rows are the patterns. This is the fast "
            f"Hadamard transform, or FHT: {code.n * code.m} additions in place of "
            f"{code.n * (code.n - 1)}.",
        },
        opened="patterns",
    )
    lesson.play(
        word,
        "The butterfly",
        {
            "butterfly:0:1": "Here are the same numbers, with a line for each addition, and a "
            "dashed one for each subtraction. The crossing lines give it its name, the butterfly.",
            "butterfly:0:2": "The last stage leaves every score.",
            "peak": "The score of the largest size wins. If it is negative, the opposite pattern "
            "is the winner.",
            "decode": f"The winner overrules the two doubtful bits, {z} and {other}. Both errors "
            "are corrected, which the bits alone could not promise.",
        },
        ask="butterfly",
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
