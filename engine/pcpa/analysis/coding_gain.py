"""The Eb/N0 that a code and its decoder save, against sending the message bits as they are."""

from dataclasses import dataclass

from pcpa.analysis.crossing import Crossing, crossing
from pcpa.analysis.theory import uncoded_ebn0_db
from pcpa.simulation.curve import Curve


@dataclass(frozen=True)
class CodingGain:
    """Uncoded, a word is the same k message bits, and it is in error if any of them is."""

    wer: float
    coded: Crossing
    uncoded_db: float

    @property
    def db(self) -> float:
        return self.uncoded_db - self.coded.ebn0_db

    def text(self, margin: bool = False) -> str:
        """The uncoded rate is a formula, so the margin is that of the curve alone."""
        coded = self.coded
        spread = f" ± {coded.margin_db:.2f}" * margin
        doubt = ", in doubt" if coded.caution else " so far" * coded.provisional
        return f"{'≈ ' * coded.estimated}{self.db:.2f}{spread} dB{doubt}"


def coding_gain(curve: Curve, wer: float) -> CodingGain | None:
    """None unless the channel is plain AWGN and the curve crosses this WER."""
    experiment = curve.experiment
    coded = crossing(curve, wer) if experiment.channel.is_plain_awgn else None
    uncoded_db = uncoded_ebn0_db(experiment.code.k, wer)
    return None if coded is None or uncoded_db is None else CodingGain(wer, coded, uncoded_db)
