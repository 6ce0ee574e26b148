"""Easing."""

import numpy as np

from pcpa.arrays import FloatArray


def ease(t: float, start: float = 0.0, end: float = 1.0) -> float:
    """Rise smoothly from 0 to 1 while t goes from `start` to `end`."""
    x = min(max((t - start) / (end - start), 0.0), 1.0)
    return x * x * (3 - 2 * x)


def in_turn(t: float, count: int, overlap: float = 0.55) -> FloatArray:
    """The eased progress of so many things that set off one after another."""
    x = np.clip((t - np.linspace(0, 1 - overlap, count)) / overlap, 0, 1)
    return np.ones(count) if t >= 1 else x * x * (3 - 2 * x)


def between(start: FloatArray, end: FloatArray, share: FloatArray | float) -> FloatArray:
    """Boxes part of the way, by one share or by one each."""
    boxes: FloatArray = start + (end - start) * np.reshape(share, (-1, 1))
    return boxes


def blend(start: FloatArray, end: FloatArray, share: FloatArray | float) -> FloatArray:
    """LLRs part of the way, exact at both ends, also where they are infinite."""
    low, high = (np.clip(values, -1e6, 1e6) for values in (start, end))
    return np.where(share <= 0, start, np.where(share >= 1, end, low + (high - low) * share))
