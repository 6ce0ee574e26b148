"""What the picture says of the channel."""

from dataclasses import dataclass

import numpy as np

from pcpa.arrays import FloatArray
from pcpa.channels.axes import from_ebn0_db
from pcpa.channels.base import noise_sigma
from pcpa.code import ReedMuller
from pcpa.simulation.words.word import Word
from pcpa_gui.models.formatting import number, term


@dataclass(frozen=True, eq=False)
class ChannelOutput:
    label: str
    values: FloatArray
    """What arrived, on the scale of the ±1 that were sent."""
    sentence: str
    formula: str
    """How the LLR of one position comes about."""
    certainty: str = "which is small near 0, where the bit is in doubt"


def channel_output(code: ReedMuller, word: Word, z: int) -> ChannelOutput:
    llr = word.llr[z]
    if word.noise is None:
        sizes = np.abs(word.llr[np.isfinite(word.llr)])
        typical = (float(np.median(sizes)) if len(sizes) else 0) or 1
        return ChannelOutput(
            "L, scaled",
            np.clip(word.llr, -4 * typical, 4 * typical) / typical,
            "This word's noise level is unknown, so the dots show its LLRs in proportion.",
            f"L({z}) = ln p(y | 0) / p(y | 1) = {number(llr)}",
        )
    ebn0_db, channel = word.noise.ebn0_db, word.noise.channel
    sigma, level = noise_sigma(code, ebn0_db), f"At Eb/N0 = {ebn0_db:g} dB"
    y, noise = word.llr * sigma**2 / 2, f"Gaussian **noise** with σ = {number(sigma)}"
    quotient = f"2 · {term(y[z])} / {number(sigma**2, 3)} = {number(llr)}"
    if channel.kind == "bsc":
        p, sign = from_ebn0_db("crossover", code, ebn0_db), "−" if llr < 0 else "+"
        return ChannelOutput(
            "received y",
            np.sign(word.llr),
            f"{level} the binary symmetric channel **flips** each bit with probability "
            f"p = {p:.3g}.",
            f"L({z}) = y · ln((1 − p) / p) = {sign}ln({1 - p:.3g} / {p:.3g}) = {number(llr)}",
            "which here is equally sure of every bit",
        )
    if channel.kind == "rayleigh":
        text = (
            f"{level} each bit **fades** by a factor h that the receiver knows, and gets {noise}."
        )
        return ChannelOutput("h · y", y, text, f"L({z}) = 2hy / σ² = {quotient}")
    if channel.kind != "awgn":
        formula = (
            f"L({z}) = {number(llr)}"
            if channel.obstacle
            else (f"L({z}) = {channel.build(code).formula()} = {number(llr)}")
        )
        return ChannelOutput("L · σ² / 2", y, f"{level} it crosses {channel.name}.", formula)
    formula = f"L({z}) = 2y / σ² = {quotient}"
    if bits := channel.values["bits"]:
        text = f"{level} the channel adds {noise}, and y is **rounded** to {bits} bits."
        return ChannelOutput("rounded y", y, text, formula)
    return ChannelOutput("received y", y, f"{level} the channel adds {noise}.", formula)
