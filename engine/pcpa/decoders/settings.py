"""The parameters that several built-in decoders share, with their defaults."""

from dataclasses import replace
from typing import Annotated

from pcpa.decoders.rules import Rule
from pcpa.limits import MAX_ITERATIONS
from pcpa.parameters import Hint

Iterations = Annotated[
    int, Hint("T_max", "The most iterations.", low=1, high=MAX_ITERATIONS, in_name="T={}")
]
SCALE_HINT = Hint(
    "Scale ω·|S|", "Votes are weighted by ω = scale/|S|.", 1e-3, 1e3, 0.5, advanced=True
)
Scale = Annotated[float, replace(SCALE_HINT, note="For r ≥ 4, 32 is better.")]
RuleChoice = Annotated[
    Rule,
    Hint(
        "Rule",
        "How LLRs combine into the LLR of an XOR. exact: 2 atanh of the product of tanh(L/2). "
        "min-sum: the least size, with the product of the signs.",
        in_name="{}",
    ),
]
EarlyStop = Annotated[
    bool,
    Hint("Stop early at a codeword", "Finish once an iteration leaves a codeword.", advanced=True),
]
Clip = Annotated[
    float | None,
    Hint(
        "Clip LLRs at ±",
        "Limit the size of every LLR at the start of each iteration, as hardware does. "
        "With Bits, it is the LLR that the largest integer stands for, by default 8. "
        "Release 1.0 always clipped the exact rule at 15.",
        low=1e-3,
        high=1e30,
        step=1,
        advanced=True,
    ),
]
Bits = Annotated[
    int | None,
    Hint(
        "Bits",
        "Decode in bit-true fixed point, with LLRs of so many bits. The rule is then min-sum, and "
        "ω is rounded to a power of two.",
        low=2,
        high=8,
        advanced=True,
    ),
]

ITERATIONS = 3
SCALE = 2.0
RULE: Rule = "exact"
