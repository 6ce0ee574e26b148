import numpy as np

from pcpa.code import ReedMuller
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.lessons.questions.exercise import plain
from scripts.course.builder import Builder, Example, choice, pencil_word

SMALL, MIDDLE, LARGE = ReedMuller(1, 3), ReedMuller(2, 4), ReedMuller(2, 5)


def write(lesson: Builder) -> None:
    word = Example(SMALL, "plotkin", word=pencil_word("01101001", [4, 6, 2, 5, 7, 3, -3, 4]))
    lesson.text(
        "Cut it in half",
        "To carry more message bits, a code needs more rows. But each row doubles its codewords, "
        "and soon there are too many to score. So we cut the problem in half.",
    )
    _construction(lesson, word)
    _decoding(lesson, word)
    _tree(lesson)


def _construction(lesson: Builder, word: Example) -> None:
    larger = Example(MIDDLE, "plotkin", index=3)
    lesson.play(
        word,
        "Two halves",
        cut=f"Here is a codeword of {SMALL}, with its right half laid under its left. Call the "
        "left half $u$, and the XOR of the halves $v$. All of $v$'s bits are equal. Is that luck?",
        rows="No. A codeword is an XOR of these rows, one for each message bit. Only $z_3$, a "
        "position's highest binary digit, differs between the halves. So $v$ is all ones if that "
        "row is on, and else all zeros.",
        opened="halves",
    )
    lesson.play(
        word,
        "Put it together again",
        build="Write $u$ twice, and XOR $v$ onto the second. We write XOR as ⊕, but books write +, "
        "and call this $(u \\mid u + v)$, or Plotkin's construction: a long code from two short "
        "ones.",
        ask="plotkin-join",
        opened="halves",
    )
    lesson.play(
        larger,
        "More rows",
        rows="Now allow products too: the row $z_1 z_2$ is 1 where both digits are. A row's degree "
        f"counts its digits. RM($r$,$m$), of order $r$, has all rows up to degree $r$. These are "
        f"the {MIDDLE.k} rows of {MIDDLE}, with orange for 1.",
        opened="halves",
    )
    lesson.play(
        larger,
        "The same cut works",
        rows="The upper rows repeat, and make $u$. The lower ones are 0 on the left, and lose "
        "$z_4$ on the right. So $u$ is in RM($r$,$m-1$), and $v$ is in the simpler "
        "RM($r-1$,$m-1$).",
        ask=choice(
            "The digit $z_4$ is 0 in the left half, and 1 in the right. What does the row "
            "$z_1 z_4$ give to $v$, the XOR of its halves?",
            ["$z_1 z_4$", "$z_1$", "$z_4$", "Nothing"],
            "$z_1$",
            r"On the left it is $z_1 \cdot 0$, and on the right $z_1 \cdot 1$. Their XOR is $z_1$, "
            "whose degree is one less.",
        ),
        opened="halves",
    )


def _decoding(lesson: Builder, word: Example) -> None:
    (z,), (v, u) = word.errors, word.trace.root.children
    column = z % len(v.llr)
    lesson.play(
        word,
        "Now with noise",
        received=f"Back to our word of {SMALL}. It arrives as LLRs: + says 0, − says 1, and the "
        f"size says how sure. Position {z} is an error, but the decoder cannot see our red mark.",
    )
    lesson.play(
        word,
        "First find v",
        combine="The tree shows the two short codes, and $v$ goes first. Like signs mean an XOR of "
        "0, which is no surer than its less sure bit: min-sum. The error carries over to $v$, in "
        f"column {column}.",
        ask="plotkin-v",
        bit=1,
    )
    lesson.play(
        word,
        "v is easy",
        {
            "leaf:0:1": "At order 0 all bits are equal: a repetition code. So add the LLRs. "
            f"The sum, {plain(v.llr.sum())}, says {v.bits[0]}, and outweighs the wrong sign."
        },
    )
    lesson.play(
        word,
        "Then find u",
        add="With $v$ known, we have received $u$ twice. Two independent looks at one bit add "
        f"their LLRs, so most sizes grow. In column {column} the looks disagree, and leave only "
        f"{plain(u.llr[column])}.",
        ask="plotkin-u",
        bit=0,
    )
    lesson.play(
        word,
        "u has one rule",
        {
            "leaf:0:2": "Each of $u$'s rows has an even number of ones, so $u$ has too. That rule "
            "is a parity check. Here it is broken, and the least sure bit gives way.",
            "join": "The LLRs went down the tree, and now the bits come up. Join them as "
            f"$(u \\mid u + v)$. Position {z} is corrected, and no codeword was ever scored.",
        },
        ask="plotkin-parity",
    )
    other = Example(SMALL, "plotkin", word=pencil_word("11001100", [3, 5, -1, 6, 4, 2, 3, 7]))
    lesson.play(
        other,
        "Your turn",
        join=f"$v$ is {listing(other.trace.root.children[0].bits, '')}, so the halves are equal. "
        f"Position {other.errors[0]} was the error, and its twin in the other half outweighed it.",
        ask="plotkin-word",
    )
    assert all(np.array_equal(each.trace.bits, each.word.sent) for each in (word, other))


def _tree(lesson: Builder) -> None:
    word, failing = (Example(LARGE, "plotkin", 2.0, index) for index in (3, 17))
    v, u = word.trace.root.children
    lesson.play(
        word,
        "Halves of halves",
        {
            "combine": f"{LARGE} has {2**LARGE.k:,} codewords, and this word has "
            f"{len(word.errors)} errors. Cut it, and combine the halves to get $v$'s LLRs.",
            "leaf:0:1": f"$v$ is in the first-order code RM({v.r},{v.m}), which one FHT decodes. "
            "A code that is cut no further is a leaf of the tree. Green means decoded correctly.",
            "add": f"Add the halves to get $u$'s LLRs. But $u$ is in RM({u.r},{u.m}), which is "
            "still hard.",
            "combine:0:2": "So cut again. $u$ has a $v$ and a $u$ of its own.",
            "leaf:0:3": "This $v$ is of first order too: another FHT.",
            "add:0:2": "Add once more. Each time, the LLRs get surer.",
            "leaf:0:4": "The last leaf is a parity check, so at most one bit flips.",
            "join:0:2": "Join the two, and go up.",
            "join": "Join again, and the word is decoded: two FHTs and a parity check, in place "
            f"of {2**LARGE.k:,} scores.",
        },
        focus="tree",
    )
    lesson.play(
        failing,
        "The price",
        join="In another word, the first leaf goes wrong, as it gets the errors of both halves. "
        "All that follows trusts it. We staked everything on one way to cut the word. Could we "
        "ask several?",
        focus="tree",
    )
    assert np.array_equal(word.trace.bits, word.word.sent)
    assert failing.animation.annotated.is_wrong(failing.trace.root.children[0])
