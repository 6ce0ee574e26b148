"""Questions about the steps of Plotkin's recursion and of Reed's decoder."""

from collections.abc import Iterable

import numpy as np

from pcpa.arrays import BitArray, IntArray
from pcpa.code import monomials
from pcpa.decoders.textbook.plotkin import Node, PlotkinTrace
from pcpa.decoders.textbook.reed import ReedTrace, Round
from pcpa_gui.models.formatting import braces, count, listing, monomial_name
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
    llr_row,
    one,
    plain,
    sum_text,
    wrapped,
)

_MOST_CELLS, _MOST_CHECKS = 8, 4  # What a slide has room for.


def _bits(values: Iterable[int]) -> str:
    return listing(map(int, values), "", 16)


def _bit_row(label: str, bits: BitArray, headings: Iterable[object] = ()) -> Row:
    return Row(label, tuple(map(bit_cell, bits, list(headings) or [""] * len(bits))))


def _hidden_bits(label: str, bits: BitArray, headings: Iterable[object] = ()) -> Row:
    """Bits to be found, of which the student chooses the ones."""
    names = list(headings) or [""] * len(bits)
    return Row(
        label, tuple(bit_cell(b, names[i], hidden=True, choice=i) for i, b in enumerate(bits))
    )


def _ones(bits: BitArray) -> frozenset[int]:
    if not bits.any():
        raise Unsuitable("the answer has no 1 to choose")
    return frozenset(np.flatnonzero(bits).tolist())


def _node(subject: Subject, *kinds: str) -> Node:
    """The node of the moment's step, or else the first of one of these kinds."""
    if not isinstance(subject.trace, PlotkinTrace):
        raise Unsuitable("it needs the decoder Plotkin")
    nodes = list(subject.trace.root.walk())
    for node in (*nodes[subject.part : subject.part + 1], *nodes):
        if node.kind in kinds:
            return node
    raise Unsuitable(f"the tree of {subject.code} has no such step")


def _column(subject: Subject, node: Node) -> tuple[int, range, list[Row]]:
    """The place in the halves that is asked about, those shown with it, and the halves."""
    left, right = node.llr.reshape(2, -1)
    z = subject.position % len(left)
    shown = block_of(z, len(left), 4)
    return z, shown, [llr_row("left", left[shown], shown), llr_row("right", right[shown])]


def _asked(label: str, value: float, z: int, shown: range) -> Row:
    return Row(label, tuple(llr_cell(value, hidden=True) if p == z else Cell("") for p in shown))


def _combine(subject: Subject) -> Exercise:
    node = _node(subject, "split")
    z, shown, rows = _column(subject, node)
    (left, right), value = node.llr.reshape(2, -1)[:, z], float(node.children[0].llr[z])
    return Exercise(
        "v is the XOR of the halves. The rule min-sum gives its LLR: + if their signs are alike "
        f"and − if not, with the lesser of their sizes. What is it in column {z}?",
        [*rows, _asked("v", value, z, shown)],
        value,
        f"It is {plain(value)}",
        f"The signs of {plain(left)} and {plain(right)} {'differ' if value < 0 else 'are alike'}, "
        f"and the lesser size is {plain(abs(value))}.",
    )


def _add(subject: Subject) -> Exercise:
    node = _node(subject, "split")
    (v, u), (z, shown, rows) = node.children, _column(subject, node)
    (left, right), value = node.llr.reshape(2, -1)[:, z], float(u.llr[z])
    turned = "u's opposite, and its sign is turned" if v.bits[z] else "u as it is"
    return Exercise(
        "The left half shows u. So does the right half, once its sign is turned where v is 1. "
        f"The two LLRs then add. What is u's LLR in column {z}?",
        [*rows, _bit_row("v", v.bits[shown]), _asked("u", value, z, shown)],
        value,
        f"It is {plain(value)}",
        f"v is {v.bits[z]} there, so the right half shows {turned}: "
        f"{sum_text([left, -right if v.bits[z] else right], value)}.",
    )


def _parity(subject: Subject) -> Exercise:
    node = _node(subject, "parity")
    flipped, sizes = np.flatnonzero(node.bits != (node.llr < 0)), np.sort(np.abs(node.llr))
    if len(node.llr) > _MOST_CELLS:
        raise Unsuitable(f"a slide has room for {_MOST_CELLS} LLRs at most")
    if not len(flipped) or plain(sizes[0]) == plain(sizes[1]):
        raise Unsuitable("it needs an odd number of ones, and one bit that is the least sure")
    z = int(flipped[0])
    return Exercise(
        "A negative LLR says 1. This word must have an even number of ones, so one of these signs "
        "is wrong. Which bit is best flipped?",
        wrapped([Row("", tuple(llr_cell(x, i, choice=i) for i, x in enumerate(node.llr)))], 4),
        one(z),
        f"Bit {z}",
        f"Any one flip makes the number of ones even. The least sure LLR, {plain(node.llr[z])}, is "
        f"the likeliest to be wrong, which gives {_bits(node.bits)}.",
    )


def _join(subject: Subject) -> Exercise:
    node = _node(subject, "split")
    (v, u), half = node.children, len(node.bits) // 2
    if half > _MOST_CELLS:
        raise Unsuitable(f"a slide has room for halves of {_MOST_CELLS} bits at most")
    right = node.bits[half:]
    return Exercise(
        "The codeword's left half is u, and its right half is the XOR of u and v. In which "
        "columns does the right half have a 1?",
        [_bit_row("u", u.bits, range(half)), _bit_row("v", v.bits), _hidden_bits("right", right)],
        _ones(right),
        f"The right half is {_bits(right)}",
        f"{_bits(u.bits)} XOR {_bits(v.bits)} is {_bits(right)}, so the word is "
        f"{_bits(node.bits)}.",
        several=True,
    )


def _whole_tree(subject: Subject) -> Exercise:
    root = _node(subject, "split")
    if (subject.code.r, subject.code.m) != (1, 3):
        raise Unsuitable("only RM(1,3) is small enough to be decoded on one slide")
    v, u = root.children
    sizes, flipped = np.sort(np.abs(u.llr)), np.flatnonzero(u.bits != (u.llr < 0))
    if not v.llr.sum() or not sizes[0] or (len(flipped) and sizes[0] == sizes[1]):
        raise Unsuitable("the decoder meets a tie")
    mended = f"bit {flipped[0]} flips, so " if len(flipped) else "the ones are even, so "
    return Exercise(
        "Decode this word (u | u ⊕ v) on paper. v is 0000 or 1111, as the sum of its LLRs says. If "
        "u has an odd number of ones, flip its least sure bit. Where is the codeword 1?",
        [llr_row("LLR", root.llr, range(8)), _hidden_bits("bit", root.bits)],
        _ones(root.bits),
        f"The codeword is {_bits(root.bits)}",
        f"v's LLRs add to {sum_text(v.llr, v.llr.sum())}, so v = {_bits(v.bits)}. "
        f"u's are left {'−' if v.bits[0] else '+'} right = {listing(map(plain, u.llr))}: {mended}"
        f"u = {_bits(u.bits)}.",
        several=True,
    )


def _round(subject: Subject) -> tuple[Round, int, str]:
    """The round of the moment's step, its chosen monomial, and that one's name."""
    if not isinstance(subject.trace, ReedTrace):
        raise Unsuitable("it needs the decoder Reed")
    found = subject.trace.rounds[min(subject.part, subject.code.r - 1)]
    if not found.signs.all():
        raise Unsuitable("this word has erasures")
    chosen = min(subject.subspace, len(found.masks) - 1)
    return found, chosen, monomial_name(int(found.masks[chosen]))


def _as_bits(signs: IntArray) -> BitArray:
    return (signs < 0).astype(np.uint8)


def _check(subject: Subject) -> Exercise:
    (found, chosen, name), z, m = _round(subject), subject.position, subject.code.m
    if m > 4:
        raise Unsuitable("a slide has room for 16 positions at most")
    members = next(check for check in found.partitions[chosen] if z in check).tolist()
    variables = listing(
        (monomial_name(1 << i) for i in range(m) if found.masks[chosen] >> i & 1), " and "
    )
    order = "".join(monomial_name(1 << i) for i in reversed(range(m)))
    cells = (
        Cell(f"{p:0{m}b}", str(p), choice=None if p == z else p, marked=p == z)
        for p in range(1 << m)
    )
    return Exercise(
        f"The positions of a check on {name} differ only in {variables}. Here they are in binary, "
        f"{order}. Which {'are' if found.degree > 1 else 'is'} in one check with position {z}?",
        wrapped([Row("", tuple(cells))], 4),
        frozenset(members) - {z},
        f"The check is {braces(members)}",
        f"Keep the other digits of {z:0{m}b}, and let {variables} take every value: "
        f"{listing(f'{p:0{m}b}' for p in members)}.",
        several=len(members) > 2,
    )


def _majority(subject: Subject) -> Exercise:
    found, chosen, name = _round(subject)
    checks, votes, margin = found.partitions[chosen], found.checks[chosen], found.margins[chosen]
    if max(checks.shape) > _MOST_CHECKS:
        raise Unsuitable(f"a slide has room for {_MOST_CHECKS} checks of {_MOST_CHECKS} bits")
    rows = [_bit_row("", _as_bits(found.signs[members])) for members in checks.T]
    rows.append(Row("XOR", tuple(bit_cell(bit, hidden=True) for bit in _as_bits(votes))))
    return Exercise(
        f"Each column holds the bits of one check on {name}, and votes with their XOR. What does "
        "the majority say?",
        rows,
        one(int(margin < 0) if margin else 2),
        f"It says {int(margin < 0)}" if margin else "It is a tie",
        f"An XOR is 1 if its column has an odd number of ones, so the votes are "
        f"{listing(_as_bits(votes))}.",
        ("0", "1", "A tie"),
    )


def _whole_message(subject: Subject) -> Exercise:
    found, code = _round(subject)[0], subject.code
    if (code.r, code.m) != (1, 3):
        raise Unsuitable("only RM(1,3) is small enough to be decoded on one slide")
    last, message = subject.trace.rounds[1], subject.trace.message
    if not (found.margins.all() and last.margins.all()):
        raise Unsuitable("the decoder meets a tie")
    names = [monomial_name(int(mask)) for mask in monomials(3)[:4]]
    votes = (
        f"{name} gets {count(int((row < 0).sum()), 'vote')} of 4"
        for name, row in zip(names[1:], found.checks, strict=True)
    )
    return Exercise(
        "Decode this word on paper. Its positions are z₃z₂z₁. Vote on the rows z₁, z₂ and z₃, and "
        "XOR the winners onto the word. Then vote on the row of all ones. Which rows were sent?",
        [
            *(
                Row("bit", tuple(bit_cell(int(found.signs[z] < 0), f"{z:03b}") for z in half))
                for half in (range(4), range(4, 8))
            ),
            _hidden_bits("sent?", message, ["all ones", *names[1:]]),
        ],
        _ones(message),
        f"The word is {listing((names[i] for i in sorted(_ones(message))), ' ⊕ ')}",
        f"{listing(votes)}. The winners XOR to {_bits(found.terms)}, and that XOR the word is "
        f"{_bits(last.signs < 0)}, which is mostly {'ones' if message[0] else 'zeros'}.",
        several=True,
    )


KINDS = {
    "plotkin-v": Kind("Plotkin: an LLR of v", _combine),
    "plotkin-u": Kind("Plotkin: an LLR of u", _add),
    "plotkin-parity": Kind("Plotkin: the bit that a parity check flips", _parity),
    "plotkin-join": Kind("Plotkin: the right half, from u and v", _join),
    "plotkin-word": Kind("Plotkin: a whole word of RM(1,3)", _whole_tree),
    "reed-check": Kind("Reed: a position's check", _check),
    "reed-majority": Kind("Reed: what the checks vote", _majority),
    "reed-message": Kind("Reed: a whole message of RM(1,3)", _whole_message),
}
