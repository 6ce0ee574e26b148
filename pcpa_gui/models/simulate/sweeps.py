"""Families of collections, to be run side by side."""

import numpy as np

from pcpa.cancel import Cancel
from pcpa.subspaces.collection import Collection, count_subspaces, usual_size
from pcpa.subspaces.recipe import Recipe

_CORRELATION_STEPS = 10


def by_size(current: Collection, cancel: Cancel) -> list[Collection]:
    """Low-overlap collections from a quarter of the usual size to eight times it."""
    code = current.code
    sizes = {min(usual_size(code) * k // 4, count_subspaces(code)) for k in (1, 2, 4, 8, 16, 32)}
    return [Collection.from_recipe(code, Recipe(size=size), None, cancel) for size in sorted(sizes)]


def by_correlation(current: Collection, cancel: Cancel) -> list[Collection]:
    """Collections of the current size, from the lowest r_S that is found to the highest."""
    code, size = current.code, len(current)

    def nearest(target: float) -> Collection:
        return Collection.from_recipe(code, Recipe("target", size, target), None, cancel)

    lowest, highest = (
        Collection.from_recipe(code, Recipe(size=size), None, cancel),
        nearest(size**2),
    )
    if lowest.correlation == highest.correlation:
        raise ValueError(
            f"all collections of {size:,} subspaces for {code} have the same overlap, so there is "
            "nothing to sweep. Choose a code of order 3 or more, and fewer than all subspaces"
        )
    # Closer together at the low end, where the collections that one would use are.
    targets = np.geomspace(lowest.correlation, highest.correlation, _CORRELATION_STEPS)[1:-1]
    between = [nearest(target) for target in np.unique(targets.round()).tolist()]
    found = {each.correlation: each for each in (*between, highest, lowest)}
    return [found[correlation] for correlation in sorted(found)]
