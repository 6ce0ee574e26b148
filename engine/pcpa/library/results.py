"""`pcpa.Results` and `pcpa.load_results`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from pcpa.simulation.curve import Curve
from pcpa.simulation.joining import join
from pcpa.simulation.sweep import sweep_names
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.result_cells import rows_of
from pcpa.storage.results import read_results, write_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


class Results:
    """Error-rate curves, as `simulate` and `load_results` return them.

    Examples:
        >>> import pcpa
        >>> decoder = pcpa.CPA(pcpa.ReedMuller(3, 5))
        >>> results = pcpa.simulate(decoder, [3, 4], errors=20, progress=False)
        >>> results
        <Results: CPA (2 points)>
        >>> row = results.rows[0]
        >>> row["wer_low"] < row["wer"] == 20 / row["words"] < row["wer_high"]
        True
    """

    def __init__(self, curves: Iterable[Curve]) -> None:
        self._curves = list(curves)

    def __repr__(self) -> str:
        curves = ", ".join(f"{c.name} ({len(c.all_points)} points)" for c in self._curves)
        return f"<Results: {curves}>"

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each curve and point, which `pandas.DataFrame` takes.

        The keys are the columns of a results file. Numbers are numbers, an empty cell is None,
        and `failed_words` is a tuple of indices for `transmit`. A point that pools several seeds
        has their summed counts, and no `seed` or `failed_words`. A row whose `method` is
        `"splitting"` has `wer`, `wer_low` and `wer_high`, and no counts.

        Examples:
            >>> import pcpa
            >>> results = pcpa.simulate(pcpa.AED(pcpa.ReedMuller(3, 5)), [3, 4], progress=False)
            >>> [(row["ebn0_db"], row["word_errors"]) for row in results.rows]
            [(3.0, 100), (4.0, 100)]
        """
        numbered = enumerate(self._curves, 1)
        return [row for number, curve in numbered for row in rows_of(curve, number, pool=True)]

    def plot(
        self,
        path: PathLike | None = None,
        *,
        ber: bool = False,
        union: bool = False,
        ml_bound: bool = False,
        cited: bool = False,
        uncoded: bool = False,
        against: str | None = None,
        at_wer: float = PlotOptions.target_wer,
        at_ebn0: float | None = None,
        curves: Iterable[int | str] | None = None,
        names: Sequence[str] | Mapping[str, str] = (),
    ) -> "Figure":
        """Draw the curves against Eb/N0, as the command `pcpa plot` does.

        Arguments:
            path: A `.pdf`, `.svg` or `.png` file to write the figure to.
            ber: Draw the bit error rate among the code bits, instead of the word error rate.
            union: Add the union bound's first term, A_d·Q(√(2·d·R·Eb/N0)).
            ml_bound: Add the share of words on which ML decoding is known to fail too.
            cited: Add published ML results, where the program has them for the code.
            uncoded: Add uncoded BPSK.
            against: Draw one point for each curve instead, against a parameter of the decoders,
                or against `"fhts"`, `"time"`, `"size"` or `"correlation"`.
            at_wer: With `against`, each point is the Eb/N0 that this WER needs.
            at_ebn0: With `against`, each point is the WER at this Eb/N0 in dB instead.
            curves: Draw only these, in this order. Each is a number from 1, a name, or a
                pattern such as `"PCPA*"`.
            names: The legend's entries in their order, or a dict from old names to new ones.

        Returns:
            A matplotlib figure, which Jupyter shows and which can be changed and saved.

        Raises:
            ValueError: If no point has counts yet, `against` or a curve is unknown, or the file
                cannot be written.

        Examples:
            >>> import pcpa
            >>> results = pcpa.simulate(pcpa.AED(pcpa.ReedMuller(3, 5)), [3, 4], progress=False)
            >>> results.plot(ml_bound=True).axes[0].get_ylabel()
            'Word error rate'
        """
        from pcpa.plotting import figures
        from pcpa.plotting.choosing import choose_curves, figure_data

        measure: Literal["wer", "ber"] = "ber" if ber else "wer"
        options = PlotOptions(
            measure, union, ml_bound, cited, uncoded, at_wer, cost_ebn0_db=at_ebn0
        )
        keys = [curves] if isinstance(curves, int | str) else curves
        drawn, _ = choose_curves(self._curves, (), keys)
        by_value = sweep_names(curve.experiment for curve in drawn)
        drawn = [
            replace(c, name=by_value[c.experiment]) if c.name == c.experiment.name else c
            for c in drawn
        ]
        if isinstance(names, Mapping):  # A curve may be given by the name that its rows have.
            own = {each.name: name for each, name in by_value.items() if against is None}
            names = {own.get(old, old): new for old, new in names.items()}
        data = figure_data(
            drawn, (), options, against, [names] if isinstance(names, str) else names
        )
        if path is not None:
            figures.write_rate_figure(Path(path), data)
        figure: Figure = figures.rate_figure(data)
        return figure

    def save(self, path: PathLike) -> None:
        """Write a results file, which the commands, the window and `load_results` open.

        Arguments:
            path: The CSV file. It is replaced in one step, so a failure leaves the old one whole.

        Raises:
            ValueError: If the file cannot be written.

        Examples:
            >>> import tempfile, pcpa
            >>> results = pcpa.simulate(pcpa.AED(pcpa.ReedMuller(3, 5)), [3, 4], progress=False)
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     results.save(f"{folder}/aed.csv")
            ...     load_results(f"{folder}/aed.csv")
            <Results: AED (2 points)>
        """
        write_results(Path(path), self._curves)


def load_results(*paths: PathLike | Iterable[PathLike]) -> Results:
    """Read results files of any release, and join their curves. No decoder's code is run.

    The points of one decoder, code and channel make one curve, whichever files hold them. Counts
    of different seeds are added up. Runs of one seed share their first words, so only the longest
    counts.

    Arguments:
        paths: One or more files, or lists of them, such as `Path().glob("job-*.csv")`.

    Returns:
        The curves, in the order in which they first appear.

    Raises:
        ValueError: If a file cannot be read or is no results file. The message names the line.

    Examples:
        >>> import pathlib, tempfile, pcpa
        >>> decoder, folder = pcpa.CPA(pcpa.ReedMuller(3, 5)), tempfile.TemporaryDirectory()
        >>> files = {seed: pathlib.Path(folder.name, f"{seed}.csv") for seed in (1, 2)}
        >>> for seed, file in files.items():
        ...     _ = pcpa.simulate(decoder, 3, errors=20, seed=seed, out=file, progress=False)
        >>> [row["word_errors"] for row in load_results(files.values()).rows]
        [40]
        >>> folder.cleanup()
    """
    lists = ([each] if isinstance(each, str | os.PathLike) else each for each in paths)
    if not (files := [Path(path) for listed in lists for path in listed]):
        raise ValueError("load_results needs at least one file")
    return Results(read_joined(files))


def read_joined(paths: Iterable[Path]) -> list[Curve]:
    return join(curve for path in paths for curve in read_results(path))
