"""The progress display of a run: a live table in a terminal or in Jupyter, or lines in a log."""

import io
import time
from typing import Any, Self

from rich.console import Console
from rich.live import Live
from rich.table import Table
from rich.text import Text

from pcpa.analysis import report
from pcpa.analysis.forecast import forecast
from pcpa.simulation.scheduling.runner import Runner

_LOG_SECONDS = 10.0
_JUPYTER_SECONDS = 0.5
_WIDE_COLUMNS = 150
_NARROW_BELOW = 130


class Progress:
    """Outside Jupyter it writes to standard error. It always ends with the whole table."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._console = Console(stderr=True, highlight=False)
        self._live: Live | None = None
        self._cell: Any = None
        self._shown, self._status = time.monotonic(), ""
        if not self._console.is_terminal or self._console.is_jupyter:
            self._console.width = _WIDE_COLUMNS

    def __enter__(self) -> Self:
        if self._console.is_jupyter:
            from IPython.display import display

            self._cell = display(self._cell_content(), raw=True, display_id=True)
        elif self._console.is_terminal:
            self._live = Live(
                console=self._console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()
        if self._cell:
            self._cell.update(self._cell_content(), raw=True)
        else:
            self._console.print(self._table())

    def update(self) -> None:
        elapsed, status = time.monotonic() - self._shown, self._runner.backend.status
        if self._live:
            self._live.update(self._table(), refresh=True)
        elif self._cell and elapsed > _JUPYTER_SECONDS:
            self._shown = time.monotonic()
            self._cell.update(self._cell_content(), raw=True)
        elif not self._cell and (status != self._status or (elapsed > _LOG_SECONDS and not status)):
            self._shown, self._status = time.monotonic(), status
            self._console.print(Text(status or self._summary()))

    def _summary(self) -> str:
        runner = self._runner
        found = forecast(list(runner.curves().values()), runner.backend.threads)
        return f"{found.share:.0%}: {found}".replace("%", " %", 1)

    def _cell_content(self) -> dict[str, str]:
        text = io.StringIO()
        Console(file=text, width=_WIDE_COLUMNS, force_jupyter=False).print(self._table())
        return {"text/plain": text.getvalue()}

    def _table(self) -> Table:
        runner, curves = self._runner, list(self._runner.curves().values())
        running = report.running_points(curves) if runner.running else []
        narrow = self._console.width < _NARROW_BELOW
        hidden = {"95 % interval", "Iterations"} if narrow else set()
        table = Table("Curve", "Eb/N0", box=None, pad_edge=False, collapse_padding=narrow)
        for heading in report.HEADINGS:
            if heading not in hidden:
                table.add_column(heading, justify="left" if heading == "State" else "right")
        for curve in curves:
            for point in curve.all_points:
                cells = report.cells(curve, point, running, runner.backend.threads)
                shown = [c for c, h in zip(cells, report.HEADINGS, strict=True) if h not in hidden]
                table.add_row(*map(Text, (curve.name, f"{point.ebn0_db:g}", *shown)))
        if runner.running:
            starting = "Starting; the first run compiles the kernels…" if runner.warming_up else ""
            table.caption = Text(runner.backend.status or starting or self._summary())
        return table
