"""Choosing which curves a figure draws, and what its legend calls them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from pcpa.analysis.overlay import Overlay
from pcpa.plotting.cost_data import cost_data, plot_against
from pcpa.plotting.plot_data import PlotData, plot_data
from pcpa.simulation.curve import Curve
from pcpa.storage.plot_options import PlotOptions


def choose_curves(
    curves: Sequence[Curve], overlays: Sequence[Overlay], keys: Iterable[int | str] | None
) -> tuple[list[Curve], list[Overlay]]:
    """Those that the keys stand for, in the keys' order. With no keys, all of them."""
    named: list[Curve | Overlay] = [*curves, *overlays]
    if keys is None:
        return list(curves), list(overlays)
    names = [each.name for each in named]
    found = [named[i] for i in dict.fromkeys(i for key in keys for i in _matching(names, key))]
    return (
        [replace(each, visible=True) for each in found if isinstance(each, Curve)],
        [each for each in found if isinstance(each, Overlay)],
    )


def figure_data(
    curves: Sequence[Curve],
    overlays: Sequence[Overlay],
    options: PlotOptions,
    against: str | None,
    names: Sequence[str] | Mapping[str, str],
) -> PlotData:
    """The error-rate plot, or with `against` the plot against that parameter or cost."""
    if against is None:
        if options.cost_ebn0_db is not None:
            raise ValueError("the WER at one Eb/N0 needs something to be plotted against")
        return _with_names(plot_data(curves, overlays, options), names)
    references = options.union, options.ml_bound, options.cited, options.uncoded
    if options.measure != "wer" or any(references):
        raise ValueError(f"a plot against {against} takes neither the BER nor reference lines")
    data = cost_data(curves, plot_against(curves, against, options)).plot
    imported = (f"“{each.name}” is imported, so it is not drawn" for each in overlays)
    return _with_names(replace(data, remarks=(*data.remarks, *imported)), names)


def _matching(names: list[str], key: int | str) -> list[int]:
    """The places that a number from 1, a whole name, or a pattern with `*` stands for."""
    text, places = str(key).strip().lower(), range(len(names))
    found = (
        [i for i in places if names[i] == key]
        or [i for i in places if str(i + 1) == text]
        or [i for i in places if fnmatchcase(names[i].lower(), text)]
    )
    if not found:
        listed = "; ".join(f"{number}: {name}" for number, name in enumerate(names[:30], 1))
        raise ValueError(f"no curve is {key!r}. Give a number, a name or a * pattern of {listed}")
    return found


def _with_names(data: PlotData, names: Sequence[str] | Mapping[str, str]) -> PlotData:
    """The legend's entries renamed: in their order, or from old name to new."""
    old = [series.name for series in data.legend]
    if isinstance(names, Mapping):
        if unknown := [name for name in names if name not in old]:
            raise ValueError(f"the legend has no {unknown[0]!r}; it has {'; '.join(old)}")
        names = [names.get(name, "") for name in old]
    if len(names) > len(old):
        raise ValueError(f"there are {len(names)} names for a legend of {'; '.join(old)}")
    new = {(s.name, s.style): name for s, name in zip(data.legend, names, strict=False) if name}
    series = (replace(s, name=new.get((s.name, s.style), s.name)) for s in data.series)
    return replace(data, series=tuple(series))
