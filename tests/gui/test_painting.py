"""The painter's recordings: what they show, what they tell of a point, and how panels move."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtWidgets import QToolTip

from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.canvas import Canvas
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import Panel, Placed, arrange, draw_panels

pytestmark = pytest.mark.usefixtures("qapp")
LLR = np.array([1.25, -2.5, 3.75, -0.5])
AREA = QRectF(0, 0, 800, 400)


class Row(Panel):
    size = (14, 3)

    def __init__(self, name):
        self.name = name

    def draw(self, painter, rect):
        grid = Grid.filling(rect, 1, 4)
        painter.cells(grid, LLR)
        painter.errors(grid.boxes(np.array([1])))
        painter.target(self.name, grid, "cell {}".format, lambda i: (self.name, i), LLR)


def record(placed, *glide):
    painter = Painter(12)
    draw_panels(painter, placed, *glide)
    return painter.recording()


def centre(recording, cell):
    return QRectF(*recording.boxes([cell])[0]).center()


def test_a_point_gives_its_cells_identity_value_and_colour():
    recording = record(arrange([Row("a"), Row("b")], AREA))
    point = centre(recording, ("b", 2))
    hit = recording.hit(point)
    assert (hit.cell, hit.value, hit.tip, hit.click) == (("b", 2), 3.75, "cell 2", ("b", 2))
    assert recording.panel_at(point) == "b"
    corner = hit.rect.bottomLeft().toPoint() + QPoint(4, -4)
    assert render.to_image(recording, 800, 400).pixelColor(corner) == recording.theme.colour(3.75)


def test_digits_grow_with_their_cells_and_context_loses_them():
    small, large = (
        record([Placed(Row("a"), QRectF(0, 0, 200 * k, 30 * k), 12)]).legibility() for k in (1, 4)
    )
    assert small.decimals == large.decimals == 4
    assert large.digit_height > 3.8 * small.digit_height
    recording = record(arrange([Row("a"), Row("b")], AREA, dimmed={"a"}))
    assert recording.legibility().decimals == 4
    assert recording.hit(centre(recording, ("a", 0))).tip == "cell 0"


@pytest.mark.parametrize(("width", "height", "stacked"), [(1600, 200, False), (360, 600, True)])
def test_panels_take_the_arrangement_with_the_largest_type(width, height, stacked):
    area = QRectF(10, 20, width, height)
    first, second = arrange([Row("a"), Row("b")], area)
    assert (second.rect.y() > first.rect.y()) == stacked
    assert not first.rect.intersects(second.rect)
    assert area.contains(first.rect | second.rect)
    assert first.unit == pytest.approx(width / (14 if stacked else 29))


def test_a_glide_carries_a_panel_from_one_place_to_the_other():
    before, after = arrange([Row("a"), Row("b")], AREA), arrange([Row("b")], AREA)
    start, middle, end = (record(after, before, share).panels for share in (0, 0.5, 1))
    assert start == {each.panel.name: each.rect for each in before}
    assert end == {"b": after[0].rect}
    assert middle["b"].y() == pytest.approx((start["b"].y() + end["b"].y()) / 2)


def test_a_canvas_shows_tips_and_reports_clicks(qtbot):
    class Rows(Canvas):
        def draw(self, painter):
            draw_panels(painter, arrange([Row("a"), Row("b")], QRectF(self.rect())))

    canvas = Rows("Rows")
    qtbot.addWidget(canvas)
    canvas.resize(600, 300)
    with qtbot.waitExposed(canvas):
        canvas.show()
    point = centre(canvas.recording(), ("b", 3)).toPoint()
    qtbot.mouseMove(canvas, point)
    qtbot.waitUntil(lambda: "cell 3" in QToolTip.text())
    with qtbot.waitSignal(canvas.clicked) as clicked:
        qtbot.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=point)
    with qtbot.waitSignal(canvas.panel_double_clicked) as focused:
        qtbot.mouseDClick(canvas, Qt.MouseButton.LeftButton, pos=point)
    assert (clicked.args, focused.args) == ([("b", 3)], ["b"])
    assert canvas.describe(QPointF(-5, -5)) == ""
