"""The captions of the steps that round or saturate, and the word length of the others."""

import numpy as np

from pcpa.decoders.fixed_point import format_omega
from pcpa_gui.models.formatting import count, number, term
from pcpa_gui.steps.kinds.fixed_point.annotated import FixedTrace
from pcpa_gui.steps.kinds.projection import captions
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.page import Caption


def annotated_of(frame: Frame) -> FixedTrace:
    assert isinstance(frame.annotated, FixedTrace)
    return frame.annotated


def input_formula(annotated: FixedTrace, z: int) -> str:
    trace, losses = annotated.trace, annotated.losses(0)
    scaling = f"{number(trace.llr[z])} · {annotated.largest}/{trace.clip:g}"
    verb = "saturates at" if losses.saturated[z] else "rounds to"
    return f"{scaling} = {number(losses.unsaturated[z])}, which {verb} {number(trace.channel[z])}"


def received(frame: Frame) -> Caption:
    annotated, z = annotated_of(frame), frame.example
    trace, largest = annotated.trace, annotated.largest
    text = f"With **{trace.word_length} bits**, an LLR is an integer from −{largest} to {largest}, "
    text += f"where {largest} stands for {trace.clip:g}. Larger ones **saturate**, and the weakest "
    return text + "are **rounded to 0**.", f"L({z}):  {input_formula(annotated, z)}"


def peak(frame: Frame) -> Caption:
    text, formula = captions.peak(frame)
    if not frame.margin:
        text = f"Entries {frame.peak} and {frame.runner_up} of the **spectrum** are equally large. "
        text += f"With integers such a **tie** is common, and the lowest index wins: {frame.peak}."
    return text, formula


def update(frame: Frame, sentence: str) -> Caption:
    """`sentence` is that of floating point."""
    annotated, z, layer = annotated_of(frame), frame.example, frame.data.layers[-1]
    trace, omega = annotated.trace, format_omega(annotated.trace.weight)
    sentence = sentence.replace("scaled by ω,", f"times ω = {omega} and **rounded**,")
    formula = f"round({omega} · {term(layer.total[z])})"
    if method := frame.method("update"):
        old, channel = number(layer.llr_in[z]), number(trace.channel[z])
        formula = f"{method}(llr {old}, channel {channel}, votes {formula})"
    elif trace.kind == "soft":
        formula = f"{number(layer.llr_in[z])} + {formula}"
    formula += f" = {number(layer.updated[z])}"
    losses = annotated.losses(frame.updates_before + 1)
    if layer.updated[z] != layer.llr_out[z]:
        verb = "saturates at" if losses.saturated[z] else "rounds to"
        formula += f", which {verb} {number(layer.llr_out[z])}"
    if saturated := int(np.count_nonzero(losses.saturated)):
        sentence += f" **Saturated** at ±{annotated.largest}: {count(saturated, 'LLR')}."
    if wrong := int(np.count_nonzero((layer.llr_out == 0) & (annotated.sent_signs < 0))):
        sentence += f" An LLR of 0 counts as a 0, which is wrong for {count(wrong, 'bit')}."
    return sentence, f"L({z}):  {formula}"
