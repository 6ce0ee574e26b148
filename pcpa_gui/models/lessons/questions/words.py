"""Questions about the codeword, the channel and the subspaces, whichever decoder is used."""

import numpy as np

from pcpa import gf2
from pcpa.arrays import IntArray
from pcpa.channels.registry import PLAIN_AWGN
from pcpa.code import monomials
from pcpa.rng import StableRng
from pcpa_gui.models.formatting import (
    bit_list,
    braces,
    count,
    listing,
    monomial_name,
    number,
    subscript,
)
from pcpa_gui.models.lessons.questions.exercise import (
    Cell,
    Exercise,
    Kind,
    Row,
    Subject,
    Unsuitable,
    bit_cell,
    block_of,
    llr_cell,
    one,
    plain,
    wrapped,
)

_MOST_ROWS, _MOST_VECTORS = 6, 8  # What a slide has room for.
_PENCIL_VARIANCE = 0.5


def subspace_name(index: int) -> str:
    return f"B{subscript(index + 1)}"


def vectors_of(subject: Subject, index: int) -> IntArray:
    if not len(subject.collection) or subject.code.r < 2:
        raise Unsuitable(f"{subject.code} is decoded without subspaces")
    vectors: IntArray = np.sort(gf2.span(subject.collection.array[index]))
    if len(vectors) > _MOST_VECTORS:
        raise Unsuitable(f"a slide has room for cosets of {_MOST_VECTORS} positions at most")
    return vectors


def _unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _encode(subject: Subject) -> Exercise:
    code, z = subject.code, subject.position
    on = np.flatnonzero(code.message(subject.sent))
    if not 2 <= len(on) <= _MOST_ROWS:
        raise Unsuitable(f"it needs a message with 2 to {_MOST_ROWS} ones")
    shown, rows = block_of(z, code.n, 16), list[Row]()
    for index in on:
        name = monomial_name(int(monomials(code.m)[index]))
        bits = code.generator_matrix[index]
        rows.append(Row(name, tuple(bit_cell(bits[p], "" if rows else p) for p in shown)))
    total = (bit_cell(subject.sent[p], hidden=True) if p == z else Cell("") for p in shown)
    column, bit = code.generator_matrix[on, z], subject.sent[z]
    return Exercise(
        f"The message switches these rows on. What is the codeword's bit at position {z}?",
        [*rows, Row("codeword", tuple(total))],
        one(bit),
        f"It is {bit}",
        f"The codeword is the XOR of the rows. Column {z} gives {listing(column, ' ⊕ ')} = {bit}.",
        ("0", "1"),
    )


def _llr(subject: Subject) -> Exercise:
    z, noise = subject.position, subject.word.noise
    if noise and noise.channel != PLAIN_AWGN:
        raise Unsuitable("it needs the plain AWGN channel")
    variance = _PENCIL_VARIANCE
    if noise:
        variance = 1 / (2 * subject.code.rate * 10 ** (noise.ebn0_db / 10))
    llr = float(subject.word.llr[z])
    y = llr * variance / 2
    shown = round(llr, 1)  # y and σ² are shown rounded, so more decimals might not follow.
    equals = "=" if shown == llr else "≈"
    answer = number(shown, 1 if shown % 1 else 0)
    cells = Cell(plain(y), "y"), Cell(plain(variance), "σ²"), Cell(answer, "LLR", llr, hidden=True)
    return Exercise(
        f"Bit {z} arrives as the value y, in noise of variance σ². What is its LLR, 2y/σ²?",
        [Row("", cells)],
        llr,
        f"It is {answer}",
        f"2 · ({plain(y)}) / {plain(variance)} {equals} {answer}. The sign says "
        f"{int(llr < 0)}, and the size says how sure that is.",
        tolerance=0.06 + (0.01 + 0.005 * abs(llr)) / variance,
    )


def _errors(subject: Subject) -> Exercise:
    llr, sent = subject.word.llr, subject.sent
    wrong = np.flatnonzero(llr * (1 - 2.0 * sent) < 0).tolist()
    if not wrong:
        raise Unsuitable("this word has no errors")
    shown = block_of(subject.position if subject.position in wrong else wrong[0], len(llr))
    found = [z for z in shown if z in wrong]
    rows = (
        Row("sent", tuple(bit_cell(sent[z], f"bit {z}", choice=z) for z in shown)),
        Row("LLR", tuple(llr_cell(llr[z], choice=z) for z in shown)),
    )
    reasons = (f"Bit {z} was sent as {sent[z]}, but its LLR is {plain(llr[z])}." for z in found)
    return Exercise(
        "A positive LLR says 0, and a negative one says 1. Which of these bits arrived wrong?",
        wrapped(rows, 4),
        frozenset(found),
        bit_list(found, 8).capitalize(),
        " ".join(reasons),
        several=True,
    )


def _weakest(subject: Subject) -> Exercise:
    llr = subject.word.llr
    shown = block_of(subject.position, len(llr))
    z, second = sorted(shown, key=lambda p: abs(llr[p]))[:2]
    if plain(abs(llr[z])) == plain(abs(llr[second])):
        raise Unsuitable("two bits are equally unsure")
    return Exercise(
        "Here are the LLRs of some bits. Which bit is the receiver least sure of?",
        wrapped([Row("", tuple(llr_cell(llr[p], f"bit {p}", choice=p) for p in shown))], 4),
        one(z),
        f"Bit {z}",
        f"The sign says only 0 or 1. The size says how sure, and {plain(llr[z])} is the nearest "
        "to zero.",
    )


def _coset(subject: Subject) -> Exercise:
    z, m, name = subject.position, subject.code.m, subspace_name(subject.subspace)
    vectors = vectors_of(subject, subject.subspace)
    others = (z ^ vectors[1:]).tolist()
    n, order = subject.code.n, StableRng(z).uniform(subject.code.n)
    order[z ^ vectors] = -1
    shown = np.sort(np.argsort(order, kind="stable")[: n if n <= 16 else len(vectors) + 8]).tolist()
    cells = (Cell(f"{p:0{m}b}", str(p), choice=None if p == z else p, marked=p == z) for p in shown)
    steps = (_unbroken(f"{z:0{m}b} ⊕ {v:0{m}b} = {z ^ v:0{m}b} = {z ^ v}") for v in vectors[1:])
    return Exercise(
        f"Subspace {name} is {braces(f'{v:0{m}b}' for v in vectors)}. Which of "
        f"these positions {'are' if len(others) > 1 else 'is'} in one coset with position {z}?",
        wrapped([Row("", tuple(cells))], 4),
        frozenset(others),
        f"The coset is {braces(sorted([z, *others]))}",
        f"XOR position {z} with each vector of the subspace:\n{listing(steps, ',  ')}.",
        several=len(others) > 1,
        task=f"List the positions in the coset of {name} that holds position {z}.",
    )


def _xor(subject: Subject) -> Exercise:
    members = np.sort(subject.position ^ vectors_of(subject, subject.subspace))
    bits = subject.sent[members]
    total = int(bits.sum()) % 2
    return Exercise(
        "These bits of the codeword fold into one bit, their XOR. What is it?",
        [Row("bit", (*map(bit_cell, bits, members), bit_cell(total, "XOR", hidden=True)))],
        one(total),
        f"It is {total}",
        f"{listing(bits, ' ⊕ ')} = {total}: the XOR is 1 exactly if the number of 1s is odd.",
        ("0", "1"),
    )


def _shared(subject: Subject) -> Exercise:
    i, j, m = subject.subspace, subject.partner, subject.code.m
    if i == j:
        raise Unsuitable("it needs two different subspaces")
    both = [vectors_of(subject, index) for index in (i, j)]
    shared = np.intersect1d(both[0], both[1])
    bases = (subject.collection.array[index] for index in (i, j))
    spans = (
        f"{subspace_name(index)} is {braces(f'{v:0{m}b}' for v in vectors)}"
        for index, vectors in zip((i, j), both, strict=True)
    )
    return Exercise(
        "A subspace holds every XOR of its basis vectors, and the zero vector. How many vectors "
        "do these two share?",
        [
            *(
                Row(f"basis of {subspace_name(index)}", tuple(Cell(f"{v:0{m}b}") for v in basis))
                for index, basis in zip((i, j), bases, strict=True)
            ),
            Row("shared", (Cell(str(len(shared)), hidden=True),)),
        ],
        float(len(shared)),
        f"They share {count(len(shared), 'vector')}",
        f"{', and '.join(spans)}. Both hold {listing(f'{v:0{m}b}' for v in shared)}.",
    )


def _cancel(subject: Subject) -> Exercise:
    if len(subject.pair_errors) != 2:
        raise Unsuitable("it needs two errors, placed in the tab “A pair”")
    (a, b), m = subject.pair_errors, subject.code.m
    vectors, name = vectors_of(subject, subject.partner), subspace_name(subject.partner)
    cancel = a ^ b in vectors
    return Exercise(
        f"Positions {a} and {b} are both in error. Do the two errors cancel in {name}?",
        [
            Row("errors", tuple(Cell(f"{z:0{m}b}", str(z)) for z in (a, b))),
            Row(name, tuple(Cell(f"{v:0{m}b}") for v in vectors)),
        ],
        one(not cancel),
        "They cancel" if cancel else "They do not cancel",
        "Two positions share a coset exactly if their XOR is in the subspace. "
        f"{a:0{m}b} ⊕ {b:0{m}b} = {a ^ b:0{m}b}, which is {'' if cancel else 'not '}in {name}.",
        ("Yes", "No"),
    )


KINDS = {
    "encode": Kind("Choose: a bit of the codeword", _encode),
    "llr": Kind("Give a number: a bit's LLR", _llr),
    "errors": Kind("Click: the bits that arrived wrong", _errors),
    "weakest": Kind("Click: the least sure bit", _weakest),
    "coset": Kind("Click: a position's coset", _coset),
    "xor": Kind("Choose: the XOR of a coset's bits", _xor),
    "shared": Kind("Give a number: the vectors that two subspaces share", _shared),
    "cancel": Kind("Choose: whether two errors cancel", _cancel),
}
