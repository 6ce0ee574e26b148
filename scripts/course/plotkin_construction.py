import numpy as np

from pcpa.code import ReedMuller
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
        rows="No. A codeword is an XOR of these rows, and only the row $z_3$ differs between the "
        "halves. So $v$ is all ones if that row is on, and else all zeros.",
        build="To get the codeword back, write $u$ twice, and XOR $v$ onto the second. We write "
        "XOR as ⊕, but books write +, and call this $(u \\mid u + v)$, or Plotkin's construction.",
        opened="halves",
    )
    lesson.play(
        larger,
        "More rows",
        rows="New rows come from products. With orange for 1, the row $z_1 z_2$ is 1 only where "
        "both $z_1$ and $z_2$ are. It has two factors, so its degree is 2.",
        opened="halves",
        candidate=0b0011,
    )
    lesson.play(
        larger,
        "Higher orders",
        rows=f"RM($r$,$m$) has all rows up to degree $r$, which is its order. So {MIDDLE} has "
        f"{MIDDLE.k}. Those without $z_4$ are the same in both halves, and make $u$.",
        opened="halves",
    )
    lesson.play(
        larger,
        "The same cut works",
        rows="Each row with $z_4$ is 0 on the left, and one degree lower on the right. These make "
        "$v$. So $u$ is in RM($r$,$m-1$), and $v$ in the simpler RM($r-1$,$m-1$).",
        ask=choice(
            "The digit $z_4$ is 0 in the left half, and 1 in the right. What does the row "
            "$z_1 z_4$ give to $v$, the XOR of its halves?",
            ["$z_1 z_4$", "$z_1$", "$z_4$", "Nothing"],
            "$z_1$",
            r"On the left it is $z_1 \cdot 0$, and on the right $z_1 \cdot 1$. Their XOR is $z_1$.",
        ),
        opened="halves",
        candidate=0b1001,
    )


def _decoding(lesson: Builder, word: Example) -> None:
    (z,), v = word.errors, word.trace.root.children[0]
    column = z % len(v.llr)
    lesson.play(
        word,
        "First find v",
        {
            "received": f"Back to our word of {SMALL}, with its right half under its left. It "
            f"arrives as these LLRs, with an error at position {z}.",
            "combine": "Two bits whose signs are alike XOR to 0, so $v$ gets +, and otherwise −. "
            "An XOR is no surer than its less sure bit, so it gets the lesser size. This rule is "
            "min-sum.",
            "leaf:0:1": "The tree shows that $v$ has order 0, so its bits are all equal. Add their "
            f"LLRs: the sum, {plain(v.llr.sum())}, says {v.bits[0]}, and outweighs the error.",
        },
    )
    lesson.play(
        word,
        "Then find u",
        {
            "add": "With $v$ known, we have received $u$ twice. Turn the right half's sign where "
            f"$v$ is 1, and add the LLRs. In column {column} they disagree, which leaves a "
            "weak one.",
            "leaf:0:2": "Each of $u$'s rows has an even number of ones, so $u$ has too: a parity "
            "check. These signs break it, and the least sure bit gives way.",
            "join": "The LLRs went down the tree, and now the bits come up. Join them, and "
            f"position {z} is corrected.",
        },
    )
    second = Example(SMALL, "plotkin", word=pencil_word("10100101", [6, 3, 8, 2, 4, -5, 5, 7]))
    lesson.play(
        second,
        "Another word: v",
        combine="The other columns go likewise. The signs of $v$ mostly say 1.",
        ask="plotkin-v",
        bit=2,
    )
    lesson.play(
        second,
        "Another word: u",
        add="Three LLRs grow. The parity check then flips the weak one.",
        ask="plotkin-u",
        bit=3,
    )
    third = Example(SMALL, "plotkin", word=pencil_word("11001100", [3, 5, -1, 6, 4, 2, 3, 7]))
    lesson.play(
        third,
        "Where the error was",
        add=f"It was at position {third.errors[0]}, and its twin in the right half outweighs it.",
        ask="plotkin-word",
    )
    assert all(np.array_equal(each.trace.bits, each.word.sent) for each in (word, second, third))


def _tree(lesson: Builder) -> None:
    word, failing = (Example(LARGE, "plotkin", 2.0, index) for index in (3, 37))
    v, u = word.trace.root.children
    lesson.play(
        word,
        "Halves of halves",
        {
            "combine": f"{LARGE} has {2**LARGE.k:,} codewords. Cut a noisy word, and combine the "
            "halves to get $v$'s LLRs. Beside each code, we count its LLRs' wrong signs.",
            "leaf:0:1": f"$v$ is in the first-order code RM({v.r},{v.m}), which one FHT decodes. "
            "A code that is cut no further is a leaf of the tree. Green means decoded correctly.",
            "add": f"Add the halves to get $u$'s LLRs, which are surer. But RM({u.r},{u.m}) is "
            "still hard.",
            "combine:0:2": "So cut again. $u$ has a $v$ and a $u$ of its own.",
            "leaf:0:3": "This $v$ is of first order too: another FHT.",
            "add:0:2": "Add once more.",
            "leaf:0:4": "The last leaf's rows all have an even number of ones: a parity check.",
            "join:0:2": "Join the two, and go up.",
            "join": "Join again, and the word is decoded: two FHTs and a parity check, in place "
            f"of {2**LARGE.k:,} scores.",
        },
        focus="tree",
    )
    leaf, sent_v = failing.trace.root.children[0], np.bitwise_xor(*np.split(failing.word.sent, 2))
    wrong, right = (leaf.llr @ (1 - 2.0 * bits) for bits in (leaf.bits, sent_v))
    lesson.play(
        failing,
        "The price",
        join="The first leaf gets the errors of both halves. In another word, a wrong codeword "
        f"scores {wrong:.1f} there, and the right one {right:.1f}. All that follows trusts "
        "the winner. We staked everything on one cut. Could we ask several?",
        focus="tree",
    )
    assert np.array_equal(word.trace.bits, word.word.sent)
    assert failing.animation.annotated.is_wrong(failing.trace.root.children[0])
