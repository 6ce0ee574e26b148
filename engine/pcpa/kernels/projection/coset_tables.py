"""How the kernels find their way around a group of subspaces without storing every coset.

Both maps that they need are linear: from i = coset · 2^s + member to a position, and from a
position to its coset. A *frame* holds the maps' values at 0 and at the m unit vectors, for GROUP
subspaces side by side, and `fill_table` expands it to all n arguments.
"""

import numpy as np
from numpy.typing import NDArray

from pcpa import gf2
from pcpa.arrays import IntArray
from pcpa.kernels.jit import helper
from pcpa.kernels.vectors.intrinsics import Pointer, as_uint64, trailing_zeros

GROUP = 8
ROW = 2 * GROUP  # Positions for each subspace of the group, then message slots.

CosetTables = NDArray[np.uint16]


def pack(bases: IntArray, m: int) -> CosetTables:
    """The frames of a collection, shaped (groups, 1 + m, ROW)."""
    count, s = bases.shape
    reduced = gf2.echelon(bases[np.minimum(np.arange(count + -count % GROUP), count - 1)])
    free = gf2.complement(reduced, m)
    # A unit vector lies in the same coset as what remains once its pivot is cancelled.
    remainders = np.tile((1 << np.arange(m)).astype(np.uint16), (len(reduced), 1))
    for vector in reduced.T[:, :, None]:
        remainders ^= (remainders == gf2.leading_bit(vector)) * vector.astype(np.uint16)

    coset_maps = np.zeros((len(reduced), 1 + m, 2), np.uint16)
    coset_maps[:, 1 : 1 + s, 0] = reduced
    coset_maps[:, 1 + s :, 0] = free
    coset_maps[:, 0, 1] = np.arange(len(reduced)) % GROUP << (m - s)
    for k in range(m - s):
        coset_maps[:, 1:, 1] |= (remainders & free[:, k, None] != 0).astype(np.uint16) << k
    grouped = coset_maps.reshape(-1, GROUP, 1 + m, 2).transpose(0, 2, 3, 1)
    return np.ascontiguousarray(grouped).reshape(-1, 1 + m, ROW)


def empty_table(n: int) -> CosetTables:
    return np.empty((n, ROW), np.uint16)


@helper
def fill_table(frame: Pointer, m: int, table: Pointer) -> None:
    """Expand one frame, four entries to a machine word, in Gray-code order."""
    source, target = as_uint64(frame), as_uint64(table)
    a, b, c, d = source[0], source[1], source[2], source[3]
    target[0], target[1], target[2], target[3] = a, b, c, d
    for i in range(1, 1 << m):
        k, z = 4 * (trailing_zeros(i) + 1), 4 * (i ^ (i >> 1))
        a, b, c, d = a ^ source[k], b ^ source[k + 1], c ^ source[k + 2], d ^ source[k + 3]
        target[z], target[z + 1], target[z + 2], target[z + 3] = a, b, c, d
