"""Numbers and lists as the application writes them."""

import math
from collections.abc import Iterable
from itertools import islice
from numbers import Integral


def number(value: float, decimals: int = 2) -> str:
    """With a real minus sign, and never rounded to a false zero. An integer type has no decimals.

    >>> number(-0.456), number(1234.5), number(3e-7), number(-math.inf), number(-3)
    ('−0.46', '1234.50', '3.0e−7', '−∞', '−3')
    """
    if isinstance(value, Integral):
        return str(value).replace("-", "−")
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    if 10**-decimals <= abs(value) < 1e5:
        return f"{value:.{decimals}f}".replace("-", "−")
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}".replace("-", "−")


def factor(value: float) -> str:
    """A tanh. Near ±1 it gets more decimals, since atanh magnifies them.

    >>> factor(0.4219), factor(-0.9613), factor(0.99984)
    ('0.42', '−0.961', '0.9998')
    """
    return number(value, 2 + int(abs(value) > 0.9) + int(abs(value) > 0.99))


def term(value: float) -> str:
    """A number that follows an operator."""
    return f"({number(value)})" if value < 0 else number(value)


def short(value: float, decimals: int) -> str:
    """At most 3 + `decimals` characters, for a cell.

    >>> [short(x, 1) for x in (-2.34, -12.3, -2667.0, 1e30, -0.001, 0.0)]
    ['−2.3', '−12', '−3k', '>1M', '−0.0', '0']
    """
    size, sign = abs(value), "−" if value < 0 else ""
    if size == 0 or size == math.inf:
        return number(value)
    if size >= 999_500:
        return "−1M" if sign else ">1M"
    if size >= 999.5:
        return f"{sign}{size / 1000:.0f}k"
    return f"{sign}{size:.{max(decimals - (size >= 9.95) - (size >= 99.5), 0)}f}"


def monomial_name(mask: int) -> str:
    """
    >>> monomial_name(0), monomial_name(0b101)
    ('1', 'z₁z₃')
    """
    return "".join(f"z{subscript(i + 1)}" for i in range(mask.bit_length()) if mask >> i & 1) or "1"


def listing(items: Iterable[object], separator: str = ", ", most: int = 8) -> str:
    texts = [str(item) for item in items]
    return separator.join(texts if len(texts) <= most else [*texts[: most - 1], "…"])


def signed_sum(values: Iterable[float], most: int = 8) -> str:
    """
    >>> signed_sum([-1.5, 2.0, -0.25]), signed_sum([1, 2, 3], most=2)
    ('−1.50 + 2.00 − 0.25', '1 …')
    """
    first, *rest = islice(values, most + 1)
    terms = (f"{'−' if value < 0 else '+'} {number(abs(value))}" for value in rest)
    return listing([number(first), *terms], " ", most)


def braces(items: Iterable[object], most: int = 8) -> str:
    return "{" + listing(items, most=most) + "}"


def binary(vectors: Iterable[int], m: int) -> list[str]:
    return [f"{vector:0{m}b}" for vector in vectors]


def basis_text(vectors: Iterable[int], m: int) -> str:
    return f"basis {listing(binary(vectors, m))}"


def subscript(number: int) -> str:
    """In plain text, for where there are too many to typeset."""
    return "".join("₀₁₂₃₄₅₆₇₈₉"[int(digit)] for digit in str(number))


def coset_name(number: int) -> str:
    return f"T{subscript(number)}"


def percent(share: float) -> str:
    """
    >>> percent(0.31), percent(0.004), percent(2e-9), percent(0.99999), percent(0)
    ('31 %', '0.4 %', '<0.1 %', '>99.9 %', '0 %')
    """
    if 0 < share < 0.001:
        return "<0.1 %"
    if 0.999 < share < 1:
        return ">99.9 %"
    whole = share in (0, 1) or 0.1 <= share <= 0.9
    return f"{100 * share:.{0 if whole else 1}f} %"


def bit_list(bits: Iterable[int], most: int = 5) -> str:
    """
    >>> bit_list([7]), bit_list([7, 12]), bit_list(range(9), 3)
    ('bit 7', 'bits 7, 12', 'bits 0, 1 and 7 more')
    """
    positions = list(bits)
    if len(positions) > most:
        return f"bits {listing(positions[: most - 1])} and {len(positions) - most + 1} more"
    return f"{'bit' if len(positions) == 1 else 'bits'} {listing(positions, most=most)}"


def count(amount: int, noun: str) -> str:
    """
    >>> count(1, "error"), count(0, "error"), count(2667, "vote")
    ('1 error', 'no errors', '2,667 votes')
    """
    if amount == 1:
        return f"1 {noun}"
    return f"{amount:,} {noun}s" if amount else f"no {noun}s"


def sentence(message: str) -> str:
    """One of the library's error messages, made to stand alone. File names keep their case."""
    first = message.split(" ", 1)[0]
    text = message[0].upper() + message[1:] if first.isalpha() and len(message) > 1 else message
    return text if text.endswith((".", "?")) else text + "."


def one_in(rate: float) -> str:
    """
    >>> one_in(2.26e-11), one_in(3.1e-4), one_in(7e-19)
    ('about 1 word in 44 billion', 'about 1 word in 3,200', 'about 1 word in 1.4e18')
    """
    words = float(f"{1 / rate:.2g}")
    if words >= 1e15:
        return f"about 1 word in {words:.1e}".replace("+", "")
    for size, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if words >= size:
            return f"about 1 word in {words / size:g} {name}"
    return f"about 1 word in {words:,g}"
