"""Each curve's Eb/N0 at one WER and its gap to a chosen curve, in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pcpa.analysis.crossing import Crossing, crossing
from pcpa.analysis.overlay import Overlay
from pcpa.channels.axes import convert
from pcpa.simulation.curve import Curve


@dataclass(frozen=True)
class Readout:
    crossing: Crossing | None
    ebn0: str
    gap: str = ""
    fhts: str = ""


def readouts(
    curves: Sequence[Curve], wer: float, reference: int, overlays: Sequence[Overlay] = ()
) -> list[Readout]:
    """One for each curve, then one for each overlay. An overlay has no counts, so no margin.

    What rests on splitting begins with ≈, and ends with any caution on its points.
    """
    codes = {curve.experiment.code for curve in curves if curve.visible}
    code_rate = codes.pop().rate if len(codes) == 1 else None
    outcomes = [crossing(curve, wer) or _why_not(curve, wer) for curve in curves]
    outcomes += [_overlay_crossing(overlay, wer, code_rate) for overlay in overlays]
    base = outcomes[reference] if 0 <= reference < len(outcomes) else None
    results = []
    for found in outcomes:
        if isinstance(found, str):
            results.append(Readout(None, found))
            continue
        ebn0, gap = f"{found.ebn0_db:.2f} ± {found.margin_db:.2f} dB", ""
        if math.isnan(found.margin_db):
            ebn0 = f"{found.ebn0_db:.2f} dB"
        if found.estimated:
            ebn0 = f"≈ {ebn0}"
        if found.provisional:
            ebn0 += " so far"
        if found.caution:
            ebn0 += f", {found.caution}"
        if isinstance(base, Crossing) and found is not base:
            gap = _format_gap(*found.gap_to(base))
            if found.estimated or base.estimated:
                gap = f"≈ {gap}"
            if found.caution or base.caution:  # The gap may be too large or too small.
                gap += ", in doubt"
        results.append(Readout(found, ebn0, gap, f"{found.fhts:,.0f}" if found.fhts else ""))
    return results


def _overlay_crossing(overlay: Overlay, wer: float, code_rate: float | None) -> Crossing | str:
    """Its crossing, interpolated as a curve's is, or words in place of one."""
    in_ebn0 = overlay.places("ebn0", code_rate)
    places = in_ebn0 or overlay.places("esn0", None) or []
    points = sorted((x, rate) for x, rate in zip(places, overlay.wer, strict=True) if rate)
    for (left, high), (right, low) in pairwise(points):
        if high >= wer >= low and high > low:
            x = left + (right - left) * math.log(high / wer) / math.log(high / low)
            if in_ebn0:
                return Crossing(x, math.nan, 0, False)
            if overlay.axis == "crossover":
                return f"p = {convert(x, 'esn0', 'crossover', 1):.3g}"
            return f"Es/N0 = {x:.2f} dB"
    if not points:
        return "has no WER above 0"
    if all(rate > wer for _, rate in points):
        return "needs higher Eb/N0"
    return "needs lower Eb/N0" if all(rate < wer for _, rate in points) else "does not fall there"


def _format_gap(gap_db: float, margin_db: float) -> str:
    """
    >>> _format_gap(0.111, 0.031), _format_gap(0.0464, 0.004)
    ('+0.11 ± 0.03 dB', '+0.046 ± 0.004 dB')
    """
    if math.isnan(margin_db):
        return f"{gap_db:+.2f} dB"
    decimals = 3 if margin_db < 0.015 else 2
    return f"{gap_db:+.{decimals}f} ± {margin_db:.{decimals}f} dB"


def _why_not(curve: Curve, wer: float) -> str:
    if not all(point.total_reason for point in curve.all_points):
        return "not reached yet"
    rates = [estimate.total.wer for estimate in curve.estimates if estimate.has_rate]
    if not rates and not curve.points:
        return "has no rate"
    # A point with no errors says nothing against an estimate.
    rates += [point.total.wer for point in curve.points if point.total.word_errors or not rates]
    if all(rate > wer for rate in rates):
        return "needs higher Eb/N0"
    return "needs lower Eb/N0" if all(rate < wer for rate in rates) else "needs more errors"
