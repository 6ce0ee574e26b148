"""What pointing at a counted point or an estimate tells."""

from pcpa.analysis.cautions import cautions
from pcpa.analysis.report import rate
from pcpa.analysis.theory import ml_floor
from pcpa.channels.base import esn0_db, noise_sigma
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.splitting.estimate import Estimate
from pcpa_gui.models.formatting import count, number, sentence
from pcpa_gui.widgets import rich_text


def describe_point(curve: Curve, point: Point | Estimate, gesture: str) -> str:
    code, x = curve.experiment.code, point.ebn0_db
    lines = [
        f"Eb/N0 = {x:g} dB,  Es/N0 = {number(esn0_db(code, x))} dB,  σ = {noise_sigma(code, x):.4f}"
    ]
    lines += _counted(curve, point) if isinstance(point, Point) else _estimated(curve, point)
    if point.total.failures and gesture:
        lines.append(f"{gesture} to replay a failure")
    text = rich_text.typeset("\n".join(lines))
    return f"<b>{rich_text.literal(curve.name)}</b>, {code}<br>{text}"


def _counted(curve: Curve, point: Point) -> list[str]:
    counts = point.total
    if not counts.words:
        return []
    ber = counts.per_word(counts.bit_errors / curve.experiment.code.n)
    errors = f"{counts.word_errors:,} errors in {counts.words:,} words"
    if counts.ml_errors:
        errors += f"; ML too fails on at least {counts.ml_errors:,}"
    return [f"WER {rate(counts.wer)},  BER {rate(ber)}", errors]


def _estimated(curve: Curve, estimate: Estimate) -> list[str]:
    total, lines = estimate.total, []
    if estimate.has_rate:
        low, high = total.interval
        lines.append(f"WER ≈ {rate(total.wer)},  95 % interval {rate(low)} to {rate(high)}")
    lines.append(
        f"Estimated by splitting: {count(len(total.wers), 'replica')}, "
        f"{total.decodings:,} words decoded"
    )
    if estimate.has_rate and (check := total.mean_check):
        share = max(1 - check.unchecked / total.wer, 0)
        lines.append(f"Importance sampling checks {100 * share:.0f} % of it")
    if curve.experiment.channel.is_plain_awgn:
        floor = ml_floor(curve.experiment.code, estimate.ebn0_db)
        lines.append(f"The ML floor, which no decoder can beat, is {rate(floor)}")
    if caution := cautions(curve).get(estimate.ebn0_db):
        lines.append(sentence(str(caution)))
    return lines
