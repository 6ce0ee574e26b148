"""Soft PCPA: our extension of the paper."""

from dataclasses import dataclass, replace
from typing import Annotated, ClassVar

import numpy as np

from pcpa.arrays import FloatArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.base import Outcome, hard_decision
from pcpa.decoders.collapsed import PCPA
from pcpa.decoders.settings import (
    RULE,
    SCALE,
    SCALE_HINT,
    Bits,
    Clip,
    EarlyStop,
    Iterations,
    RuleChoice,
)
from pcpa.decoders.staged import Result, layer_ends
from pcpa.decoders.trace import Kind
from pcpa.limits import MAX_SUBSPACES
from pcpa.parameters import Hint
from pcpa.subspaces.collection import Collection

Scale = Annotated[float, replace(SCALE_HINT, note="From 1 to 2 is best.")]
Layers = Annotated[
    int,
    Hint(
        "Layers",
        "The subspaces vote in so many groups, and the LLRs are updated after each.",
        low=1,
        high=MAX_SUBSPACES,
        advanced=True,
    ),
]

_ITERATIONS, _LAYERS = 12, 4


@dataclass(init=False, eq=False)
class SoftPCPA(PCPA):
    """Our extension of the paper: PCPA with soft verdicts, kept LLRs and layers.

    The collection S is split, in its order, into layers, which work in turn. A layer projects as
    PCPA does, to p(T). Each first-order codeword c then has the score ½ Σ (−1)^c(T) p(T), and a
    coset's *verdict* is best(scores with c(T) = 0) − best(scores with c(T) = 1) − p(T), where
    *best* is log-sum-exp under the exact rule and the maximum under min-sum. A position's vote is
    the box-plus of its coset's verdict and the coset's other bits. ω times the sum of the layer's
    votes is *added* to the LLRs.

    The ideas are known from belief-propagation CPA and from layered decoding. Only their use with
    a pruned collection is ours. A subclass may override the stages, as for `PCPA`; all but
    `choose` then see one layer's subspaces at a time.

    Parameters
    ----------
    code
        The code.
    collection
        The subspaces S, of dimension r − 1, for the same code.
    iterations
        The most passes over the collection, from 1 to 100.
    scale
        The weight of the votes is ω = scale/|S|. From 0.001 to 1,000.
    rule
        `"exact"`, or `"min-sum"`: the least size, with the product of the signs.
    early_stop
        Whether a word is finished as soon as a layer leaves a codeword.
    clip
        If given, every LLR is limited to ± this at the start of each layer.
    bits
        If given, from 2 to 8, decode in bit-true fixed point, as for `PCPA`.
    layers
        The number of layers, as for `numpy.array_split`. Any beyond |S| are empty, and left out.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller`, `collection` is no `Collection` for it, or a parameter is
        out of range.

    References
    ----------
    M. Lian, C. Häger and H. D. Pfister, "Decoding Reed-Muller codes using redundant code
    constraints", IEEE International Symposium on Information Theory, 2020.

    D. E. Hocevar, "A reduced complexity decoder architecture via layered decoding of LDPC codes",
    IEEE Workshop on Signal Processing Systems, 2004.

    Examples
    --------
    >>> code = ReedMuller(3, 5)
    >>> decoder = SoftPCPA(code, Collection.lowest_correlation(code, size=9))
    >>> int(decoder.decode([-1.0] + [4.0] * 31).sum())
    0
    """

    title = "Soft PCPA"
    _kind: ClassVar[Kind] = "soft"

    iterations: Iterations = _ITERATIONS
    scale: Scale = SCALE
    layers: Layers = _LAYERS

    def __init__(
        self,
        code: ReedMuller,
        collection: Collection,
        iterations: Iterations = _ITERATIONS,
        scale: Scale = SCALE,
        rule: RuleChoice = RULE,
        early_stop: EarlyStop = True,
        clip: Clip = None,
        bits: Bits = None,
        layers: Layers = _LAYERS,
    ) -> None:
        self.layers = layers
        super().__init__(code, collection, iterations, scale, rule, early_stop, clip, bits)

    def _run_kernel(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        last, iterations, fhts = self._decode(llr, cancel)
        return Outcome(hard_decision(last), iterations, fhts)

    def _soft_kernel(self, llr: LlrArray) -> FloatArray:
        return self._decode(llr, Cancel()).llr.astype(np.float64)

    def _decode(self, llr: LlrArray, cancel: Cancel) -> Result:
        """By the kernel, and by the stages for the words that are beyond its reach."""
        from pcpa.kernels.projection import paths, soft

        min_sum, ends = (
            self._arithmetic.rule == "min-sum",
            layer_ends(len(self.collection), self.layers),
        )
        last, extreme = paths.screen(llr, min_sum, self.clip)
        used = soft.decode(
            last, self._coset_maps, ends, self.code.r, min_sum, paths.finite_clip(self.clip),
            self._weight, self.iterations, self.early_stop, cancel,
        )  # fmt: skip
        passes, layer = np.divmod(used - 1, len(ends) - 1)
        subspaces = passes * ends[-1] + np.array(ends)[layer + 1]
        result = Result(last, passes + 1, 2 * subspaces)
        if (others := extreme | (used == soft.OUT_OF_REACH)).any():
            result = result._replace(llr=last.astype(np.float64))
            by_stages = self._loop(compiled=True).run(llr[others], cancel)
            for whole, values in zip(result, by_stages, strict=True):
                whole[others] = values
        return result

    @property
    def _layers(self) -> int:
        return self.layers
