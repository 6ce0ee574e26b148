"""Retake the manual's pictures from the real window.

xvfb-run -s "-screen 0 1920x1080x24" .venv/bin/python scripts/pictures.py [--rm37]

`--rm37` also redraws the paper's figure of RM(3,7), which takes some minutes.
"""

import sys
from pathlib import Path

from PySide6.QtGui import QCursor

from pcpa.plotting.figures import write_rate_figure
from pcpa.plotting.layout import FigureOptions
from pcpa_gui.launcher import exit_now
from pcpa_gui.shell.driver import Driver
from pcpa_gui.views.step.export import gif_export
from pcpa_gui.views.step.export.image_export import render_frame
from pcpa_gui.widgets import theme

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "pictures"
GIF_SIZE = (800, 520)
WIDE = FigureOptions(columns=2)


def main() -> None:
    driver = Driver(1280, 720)
    window, workspace, playback = driver.window, driver.workspace, driver.workspace.playback

    def take(name: str) -> None:
        driver.settle()
        driver.wait(0.4)
        window.grab().save(str(FOLDER / f"{name}.png"))

    QCursor.setPos(1919, 1079)
    theme.apply("light")
    workspace.selection.move(bit=14, focus="auto")
    driver.settle()
    opening, timeline = playback.frame(), playback.timeline
    assert opening is not None
    assert timeline is not None
    gif = gif_export.Gif()
    first = [step for step in timeline.steps[-timeline.start :] if step.iteration == 0]
    later = [s for s in timeline.steps if s.iteration and s.kind in ("update", "decide")]
    for frame, seconds in gif_export.gif_frames(opening, [*first, *later], speed=1.25):
        gif.add(render_frame(frame, *GIF_SIZE), seconds)
    gif.write(FOLDER / "decoding.gif")

    workspace.selection.move(focus="")
    window.step.pages.setCurrentWidget(window.step.bit)
    playback.seek(timeline.end_of("update", 0))
    take("step")

    driver.apply("Paper's claim")
    driver.settle()
    assert playback.timeline is not None
    playback.seek(playback.timeline.end_of("tally", 0))
    take("compare")

    driver.apply("Fig. 3")
    take("subspaces")

    driver.apply("error floor")
    driver.until(lambda: not workspace.simulation.running)
    write_rate_figure(FOLDER / "floor.png", workspace.simulation.plot_data(), WIDE)
    theme.apply("dark")
    window.simulate.tables.setCurrentWidget(window.simulate.readout)
    take("simulate")

    if "--rm37" in sys.argv:
        driver.apply("Fig. 5")
        driver.until(lambda: not workspace.simulation.running)
        write_rate_figure(FOLDER / "rm37.png", workspace.simulation.plot_data(), WIDE)
    driver.close()
    exit_now(0)


if __name__ == "__main__":
    main()
