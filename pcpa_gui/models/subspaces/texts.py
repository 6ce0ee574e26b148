"""What the subspaces view says of its pictures, on screen and on paper."""

from pcpa.subspaces.collection import Collection, count_subspaces
from pcpa.subspaces.correlation import format_correlation, format_overlap
from pcpa.subspaces.pair import Pair
from pcpa_gui.models.formatting import braces
from pcpa_gui.models.subspaces.overlap import Correlations, Measurement
from pcpa_gui.models.subspaces.pairs import TRIALS

FREQUENCY = "p_ij is how often subspaces i and j both decode rightly, or both wrongly."


def total_overlap(collection: Collection, found: Correlations | None) -> str:
    size, total, bound = len(collection), collection.correlation, collection.correlation_bound
    text = f"**Total overlap r_S = {format_correlation(total)}**, with "
    text += f"{format_correlation(total - size)} off the diagonal.\n"
    if size == count_subspaces(collection.code):
        text += "These are all the subspaces, as CPA uses them."
    elif collection.code.r == 2:
        text += "For r = 2 no two overlap: all collections tie."
    elif total == bound:
        text += "That is the lower bound: **optimal**."
    else:
        text += f"The lower bound is {format_correlation(bound)}."
    if found and len(found.shown) < size:
        text += f" The matrices show the first {len(found.shown):,} of {size:,} subspaces."
    return text


def meeting(pair: Pair) -> str:
    return f"They share {braces(pair.shared, 4)} (framed)"


def outcome(pair: Pair, indices: tuple[int, int], errors: frozenset[int]) -> str:
    seen = [projection.any() for projection in pair.seen(errors)]
    if all(seen):
        return (
            "**Both projections see errors.** An error shows unless another one in its coset "
            "cancels it."
        )
    if any(seen):
        blind, seeing = indices[::-1] if seen[0] else indices
        return (
            f"The errors cancel for B_{blind + 1}, but **B_{seeing + 1} sees them**, and can help "
            "mend them."
        )
    if len(pair.shared) > 1:
        return (
            "**Hidden from both.** Where subspaces share a nonzero vector, two errors can be "
            "enough."
        )
    return "**Hidden from both**, but as these two share only 0, that takes at least four errors."


def theorem(s: int) -> str:
    return (
        "**The more two subspaces share, the more often they see the same**, and the less the "
        f"second one adds. With D shared vectors, counting 0, Theorem\u00a01 gives\n"
        f"P = ½ [1 + (1 − 2ε)^{{{2 ** (s + 1)} − 2D}}].\n"
        f"Each circle counts {TRIALS:,} random error patterns."
    )


def frequencies(found: Measurement, s: int) -> str:
    words = found.frequencies.words
    text = f"{FREQUENCY} After **{words:,} words** at {found.ebn0_db:g} dB, its mean is"
    for overlap, mean in found.frequencies.means.items():
        text += f"\n    **{mean:.3f}** where r_ij = {format_overlap(round(overlap * s), s)}"
    return text


def shade_ends(found: Measurement) -> list[str]:
    return [f"{found.range[0]:.3f}", f"≥ {found.range[1]:.3f}"]
