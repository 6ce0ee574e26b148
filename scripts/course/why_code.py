from dataclasses import replace

from pcpa.analysis.coding_gain import coding_gain
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.simulation.counting.counts import StopRule
from pcpa.storage.question import Question
from pcpa_gui.models.formatting import percent
from pcpa_gui.steps.topics.why_code.drawing import PIXEL_BITS
from pcpa_gui.steps.topics.why_code.page import WhyCode
from pcpa_gui.steps.topics.why_code.sending import LEVELS_DB
from scripts.course.builder import Builder, Curves, Example, choice

EBN0_DB, TARGET_WER = 4, 1e-3


def write(lesson: Builder) -> None:
    word = Example(ReedMuller(1, 3), "fht", 0.0, 44)
    lesson.text(
        "The problem",
        "A space probe sends a picture home. Its signal is weak, noise flips some of the bits, and "
        "nobody can tell us which. Can we get the picture right, with no stronger signal?",
    )
    _noise(lesson, word)
    _code(lesson, word)
    _distance(lesson, word)
    _gain(lesson, word, Example(ReedMuller(3, 7), "pcpa:64"))


def _picture(lesson: Builder, example: Example, title: str, **rest: object) -> None:
    lesson.play(example, title, opened="why-code", picture_ebn0_db=EBN0_DB, **rest)


def _noise(lesson: Builder, word: Example) -> None:
    _picture(
        lesson,
        word,
        "A picture is bits",
        uncoded=f"It has {2**PIXEL_BITS} colours, so a pixel takes {PIXEL_BITS} bits. We send one "
        "pixel at a time, and call its bits the message.",
        focus="sent",
    )
    _picture(
        lesson,
        word,
        "Noise flips bits",
        uncoded="One flipped bit gives a wrong colour. A string of bits is also called a word, so "
        "the share of messages that arrive wrong is the word error rate, or WER.",
        focus="uncoded",
    )
    _picture(
        lesson,
        word,
        "More energy would help",
        uncoded="$E_b/N_0$ is the energy spent on a message bit, against the noise. It is given in "
        "decibels: 3 dB more is twice the energy. Our probe has too little for a clean picture.",
    )


def _code(lesson: Builder, word: Example) -> None:
    code, (z,) = word.code, word.errors
    lesson.play(
        Example(code, "fht", 0.0, 61),
        "Send more bits instead",
        encode="Each message bit switches a fixed row on or off. XOR (⊕) the rows that are on, "
        "column by column, and send the result. It is twice as long, and is called the codeword.",
        bit=4,
    )
    lesson.play(
        word,
        "Where the rows come from",
        encode="Here the positions are in binary. Row $z_1$ copies their last digit, $z_2$ the "
        "middle one, and $z_3$ the first. With the row of ones, they make the Reed-Muller code "
        f"{code}.",
        binary=True,
        ask=Question("encode", "Another message switches these rows on. What is the missing bit?"),
        bit=6,
    )
    lesson.play(
        word,
        "Through the channel",
        modulate="The channel is the way from sender to receiver. A 0 travels as the signal +1, "
        "and a 1 as −1.",
        noise=f"Noise moves each signal. Bit {z} crosses the middle, so it is read wrongly: an "
        "error. The bottom row, called LLR, says how sure each reading is. For now we use only "
        "its sign.",
        bit=z,
    )


def _distance(lesson: Builder, word: Example) -> None:
    code = word.code
    lesson.play(
        word,
        "Codewords are far apart",
        differ="Take two codewords, and XOR them. A 1 marks each position where they differ. "
        "Can two codewords be nearer than this?",
        groups="No. A ⊕ B is made of the rows where the messages differ, say $z_1$ and some "
        "others. In each frame $z_1$ has a single 1, and the rest has none or two. So each frame "
        "keeps a 1.",
        nearest=f"That makes {code.d} differences, even if only $z_1$ differs. The other digits "
        f"work alike, with other pairs. So the least distance, called $d$, is {code.d}.",
        ask="distance",
        opened="distance",
        bit=7,
    )
    lesson.play(
        word,
        "Choose the nearest codeword",
        correct="Each error is one step away from the codeword sent, A. After one step, A is still "
        "the nearest, so the error is corrected. Finding the codeword is called decoding.",
        tie="Two errors can land halfway, where the bits cannot tell A from B. So a code surely "
        "corrects any number of errors below $d/2$.",
        ask="nearest",
        opened="distance",
        bit=2,
    )


def _gain(lesson: Builder, word: Example, long: Example) -> None:
    longer = long.code
    _picture(
        lesson,
        word,
        "The same energy, spent better",
        coded="To be fair, twice as many signals must share the same energy, so more of them flip. "
        "Decoding, which here also uses how sure each bit is, more than makes up for that.",
    )
    lesson.play(
        long,
        "More distance",
        correct="The argument is the same for every code: short of halfway, the codeword sent is "
        "the nearest.",
        opened="distance",
        focus="line",
        ask=choice(
            f"A longer code has the distance $d = {longer.d}$. How many errors does it surely "
            "correct?",
            [str(errors) for errors in (longer.d // 2 - 1, longer.d // 2, longer.d - 1)],
            str(longer.d // 2 - 1),
            f"With {longer.d // 2} errors, the word can be halfway to another codeword. With "
            f"{longer.d // 2 - 1}, the one sent is still the nearest.",
            pictured=True,
        ),
    )
    _picture(
        lesson,
        long,
        "A longer code does better",
        coded=f"{longer} has {longer.m} digits to a position, and more rows. Its message is "
        f"{longer.k // PIXEL_BITS} pixels, so as much speckle now spoils far more messages. "
        "Coded, every one arrives.",
    )
    sending = WhyCode.measure(long.animation.annotated, Cancel())
    assert not sending.coded[LEVELS_DB.index(EBN0_DB)].errors.any()
    small = _curve(lesson, word, "fht", "0:1:6")
    lesson.show(
        Curves(replace(small.state, plot=replace(small.state.plot, uncoded=False))),
        "All energies in one curve",
        "Back to the short code. Each point is the WER of many messages at one energy. Each line "
        "of the grid is a tenth of the one above: $10^{-3}$ is one in a thousand.",
    )
    gain = coding_gain(small[0], TARGET_WER)
    lesson.show(
        small,
        "Coding gain",
        f"For one error in a thousand, the code needs {gain.coded.ebn0_db:.1f} dB. The bare ±1 "
        f"signals, called BPSK, need {gain.uncoded_db:.1f} dB. What the code saves is its coding "
        "gain.",
    )
    large = _curve(lesson, long, "pcpa:64", "1:0.5:3.5")
    saved = coding_gain(large[0], TARGET_WER).db
    lesson.show(
        large,
        "Worth the trouble",
        f"The long code needs only {percent(10 ** (-saved / 10))} of the energy. But it has "
        f"$2^{{{longer.k}}}$ codewords, and nobody can try them all. This course is about decoding "
        "it anyway.",
    )


def _curve(lesson: Builder, example: Example, decoder: str, ebn0: str) -> Curves:
    """It is named after its code, as the lesson names no decoder."""
    found = lesson.curves(
        example, [decoder], ebn0, StopRule(200), uncoded=True, target_wer=TARGET_WER
    )
    return found.named([str(example.code)])
