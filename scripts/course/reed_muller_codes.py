import numpy as np

from pcpa.code import ReedMuller
from pcpa_gui.models.formatting import coset_name, number
from scripts.course.builder import Builder, Example


def write(lesson: Builder) -> None:
    code = ReedMuller(2, 4)
    word = Example(code, "cpa", 3.0, 25637)
    llr, data, (z,) = word.word.llr, word.iteration(), word.errors
    partner, spectrum, folds = z ^ 1, data.spectrum[0], len(word.collection)
    patterns = 2 * len(spectrum)

    lesson.play(
        word,
        "A message picks rows",
        encode=f"We have {code.k} bits to send. Each switches a fixed row of {code.n} bits on or "
        f"off, and here {code.message(word.word.sent).sum()} rows are on. XOR them column by "
        "column, and send the result in place of the message. That is the codeword.",
        bit=7,
    )
    lesson.play(
        word,
        "Where the rows come from",
        encode=f"Write position 11 in binary, {11:b}, and call its bits $z_4 z_3 z_2 z_1$. The row "
        f"$z_1 z_2$ has a 1 there because both are 1. Each product of at most {code.r} of the "
        f"{code.m} variables has a row: this is the Reed-Muller code {code}.",
        ask="encode",
        bit=11,
    )
    lesson.play(
        word,
        "Noise",
        modulate="Each bit travels as a signal: a 0 as +1, and a 1 as −1.",
        noise=f"It arrives with noise added. Position {z} crosses the line and looks like a "
        f"{int(llr[z] < 0)}, but only just, so the receiver can tell that it is in doubt. A sign "
        "with such a measure of confidence is called an LLR.",
    )
    lesson.play(
        word,
        "The receiver's problem",
        received=f"These {code.n} LLRs are all that the receiver has: it does not see the red "
        f"mark. It could try all {2**code.k:,} codewords, but for a longer code that would never "
        "end. Is there a short cut?",
        ask="weakest",
    )
    lesson.play(
        word,
        "XOR neighbours",
        clean="Forget the noise for now. This is the codeword, and it looks irregular.",
        fold="XOR each bit with its neighbour: position 0 with 1, 2 with 3, and so on. The word "
        "folds into plain stripes, half as long.",
        opened="fold",
    )
    lesson.play(
        word,
        "That was no luck",
        fold="XOR the lower half with the upper instead: stripes again. In any fold, a product "
        f"cancels or loses a variable. So whatever was sent, only {patterns} simple patterns can "
        f"come out: the first-order code RM(1,{code.m - 1}).",
        opened="fold",
        subspace=7,
    )
    lesson.play(
        word,
        "Fold the noisy word",
        gather="Now pair the neighbours as they were received. The pairs are called cosets.",
        merge="Like signs give +, unlike signs give −, and the result is about as sure as the "
        f"weaker one. Out come the stripes, spoilt at {coset_name(z // 2)}. The folded word is "
        "called a projection.",
        ask="projection-sign",
    )
    lesson.play(
        word,
        "Try a pattern",
        add=f"Which of the {patterns} patterns is it? Lay one under the projection. Where the "
        "signs agree, it gains the LLR's size, and where they differ it loses as much. This one "
        f"scores only {number(abs(spectrum[2]))}.",
        opened="spectrum",
        candidate=2,
    )
    lesson.play(
        word,
        "Try the stripes",
        add=f"They lose only the doubtful {number(abs(data.projected[0, z // 2]))}, and score "
        f"{number(np.abs(spectrum).max())}. The stripes win clearly, by a margin of "
        f"{number(data.margin(0))}.",
        ask="peak",
        opened="spectrum",
        candidate=1,
    )
    lesson.play(
        word,
        "All the scores at once",
        {
            "butterfly": "The scores share most of their additions. Take the sum and the "
            "difference of each pair of neighbours.",
            "butterfly:0:1": "Do the same for entries 2 apart.",
            "butterfly:0:2": "And for entries 4 apart. Now the row holds every score.",
            "peak": "This short cut is the fast Hadamard transform, or FHT. The largest score "
            "names the winning pattern.",
        },
    )
    lesson.play(
        word,
        "The error shows",
        decode=f"The winning pattern says that bits {z} and {partner} differ.",
        vote=f"Bit {partner} is a confident {int(llr[partner] < 0)}, so bit {z} should be "
        f"{word.word.sent[z]}. That is a vote of {number(data.votes[0, z])}, against the "
        f"{number(llr[z])} that was received.",
    )
    agreeing = np.count_nonzero((data.votes[:, z] < 0) == word.word.sent[z])
    lesson.play(
        word,
        "The message is back",
        decide=f"There are {folds} ways to fold this word, and {agreeing} of them vote for a "
        f"{word.word.sent[z]} at position {z}. The bit is mended, and the message can be read off.",
    )
