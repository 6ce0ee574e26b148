"""Records a lesson's presses for `player.js`: their words, keyframes, cells and questions."""

import html
import math
import re
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.storage import atomic
from pcpa.storage.workspace import Lesson
from pcpa_gui.models.formatting import listing, number
from pcpa_gui.models.lessons.prepared import Prepared, prepare_all
from pcpa_gui.models.lessons.presses import Press, lesson_presses
from pcpa_gui.models.lessons.questions.exercise import Exercise
from pcpa_gui.shell.lessons import slide
from pcpa_gui.shell.lessons.web import captions
from pcpa_gui.shell.lessons.web.display_list import DisplayList, rounded
from pcpa_gui.shell.lessons.web.document import document
from pcpa_gui.widgets import rich_text
from pcpa_gui.widgets.exporter import Parts
from pcpa_gui.widgets.painting.marks import ZOOMABLE, Target
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.recording import Hit, Recording
from pcpa_gui.widgets.theme import Theme

SIZES = (1100, 530, 26), (352, 395, 15)
"""Every picture is recorded for a screen and for a phone: its width, height and type size."""
MAX_PRESSES, MAX_BYTES = 500, 10_000_000

_KEYFRAMES = 500  # Shared among a lesson's steps. This bounds its size and the time to export it.
_MOST_KEYFRAMES_A_SECOND, _LEAST_KEYFRAMES = 15, 4
_MOST_CELLS = 4096  # The cells of a larger grid are too small to point at.
_LONGEST_DESCRIPTION = 800
_INVITATION = re.compile(
    r"(^|<br>|(?<=\.) )Click (?:(?!<br>).)*"
)  # Clicks work only in the window.


def page_parts(
    lesson: Lesson, ready: Sequence[Prepared], path: Path, report: Callable[[int, int], object]
) -> Parts:
    """`report` hears how many of how many presses are done."""
    prepared: list[Prepared] = []
    yield lambda job: prepared.extend(prepare_all(lesson, ready, job))
    presses, lines = list(lesson_presses(lesson, prepared)), DisplayList()
    if len(presses) > MAX_PRESSES:
        problem = f"has {len(presses):,} presses, and a web page holds {MAX_PRESSES}"
        raise _too_large(problem, Counter(moment for moment, _ in presses))
    seconds = sum(_seconds(press) for _, press in presses)
    rate = min(_KEYFRAMES / max(seconds, 1), _MOST_KEYFRAMES_A_SECOND)
    stored, sizes = [], Counter[int]()
    for done, (moment, press) in enumerate(presses, 1):
        before = lines.size
        pictures = yield from _pictures(press, lines, rate)
        stored.append({"moment": moment} | _words(press, lines) | pictures)
        if not lesson.title and len(lesson.moments) == 1 and (frame := press.frame):
            # A word's steps are one moment, so its stages stand in for moments in the contents.
            stored[-1] |= {"moment": frame.title, "title": rich_text.typeset(frame.title)}
        sizes[moment] += lines.size - before
        if 4 / 3 * lines.size > MAX_BYTES:  # In base64.
            problem = f"outgrows a web page's {MAX_BYTES / 1e6:g} MB at moment {moment}"
            raise _too_large(problem, sizes)
        report(done, len(presses))
    data = lines.finish({"presses": stored, "sizes": [size[:2] for size in SIZES]})
    title = lesson.title or lesson.moments[0].title
    yield lambda _: atomic.write_bytes(path, document(title, data, lines.characters))


def _too_large(problem: str, sizes: Counter[int]) -> ValueError:
    largest = sorted(moment for moment, _ in sizes.most_common(3))
    which = f"moment{'s' * (len(largest) > 1)} {listing(map(str, largest))}"
    return ValueError(
        f"this lesson {problem}. Split it in two, or play fewer steps, on a shorter code or with "
        f"fewer subspaces. Most room goes to {which}"
    )


def _seconds(press: Press) -> float:
    """How long it plays."""
    frame = press.frame if press.moment.play else None
    return frame.step.seconds / press.moment.state.place.speed if frame else 0.0


def _words(press: Press, lines: DisplayList) -> dict[str, Any]:
    words = {
        "title": captions.to_html(press.title),
        "narration": captions.to_html(press.narration) or rich_text.typeset(press.sentence),
        "formula": rich_text.typeset(press.formula),
    }
    lines.characters.update(*map(html.unescape, words.values()))
    asked = press.exercise if press.kind == "ask" else None
    timing = {"seconds": _seconds(press), "continues": press.step > 0}
    return words | timing | ({"question": _question(asked)} if asked else {})


def _question(exercise: Exercise) -> dict[str, Any]:
    labels = dict(enumerate(exercise.options))
    for cell in (cell for row in exercise.rows for cell in row.cells):
        if cell.choice is not None:
            told = (labels.get(cell.choice), cell.heading, "" if cell.hidden else cell.text)
            labels[cell.choice] = ", ".join(filter(None, told)) or f"Choice {cell.choice + 1}"
    answer, several = exercise.answer, exercise.several
    how = "Choose all that apply." if several else "Choose one."
    return {
        "answer": sorted(map(int, answer)) if isinstance(answer, frozenset) else float(answer),
        "tolerance": float(exercise.tolerance),
        "several": several,
        "how": "Your answer:" if exercise.form == "number" else how,
        "choices": {str(choice): label for choice, label in labels.items()},
    }


def _pictures(
    press: Press, lines: DisplayList, rate: float
) -> Generator[None, None, dict[str, Any]]:
    """Yields after each keyframe, of which there are about `rate` a second."""
    if not press.moment.picture and not press.in_question:
        return {"pictures": []}
    seconds, pictures, tips = _seconds(press), list[object](), dict[str, Any]()
    count = max(math.ceil(seconds * rate), _LEAST_KEYFRAMES) if seconds else 0
    # A whole position is the end of the step before, so the first keyframe lies just after it.
    positions = press.position - np.linspace(0, 0.999, count + 1)[::-1]
    for size in SIZES[::-1]:
        frames = []
        for position in positions.tolist():
            line, last = lines.add_picture(
                partial(_record, replace(press, position=position), size)
            )
            frames.append(line)
            yield
        pictures.insert(0, {"frames": frames, "cells": lines.add(_cells(last, tips))})
    tips = {name: tip for name, tip in tips.items() if tip[0]}
    lines.characters.update(*(tip for tip, _ in tips.values()))
    description = " ".join(text for text, _ in last.texts())[:_LONGEST_DESCRIPTION]
    return {"pictures": pictures, "tips": lines.add(tips), "description": description}


def _record(press: Press, size: tuple[int, int, int], colours: Theme) -> Recording:
    painter = Painter(size[2], colours, sharp=True)
    slide.draw_picture(painter, QRectF(0, 0, *size[:2]), press)
    return painter.recording()


def _cells(recording: Recording, tips: dict[str, Any]) -> list[list[Any]]:
    """Each cell's name and box. Its tip and its sources are added to `tips`."""
    cells = []
    for target, transform, _, clip in recording.shown:
        if not isinstance(target, Target) or target.name == ZOOMABLE or len(target) > _MOST_CELLS:
            continue
        boxes = np.reshape(rounded(transform.boxes(target.boxes())), (-1, 4)).tolist()
        for index, box in enumerate(boxes):
            hit = Hit(target, index, QRectF(*box))
            if clip is None or clip.intersects(hit.rect):
                cells.append([name := _name(*hit.cell), *box])
                if name not in tips:
                    tips[name] = _tip(hit), [_name(*cell) for cell in hit.sources]
    return cells


def _name(target: str, cell: int) -> str:
    return f"{target} {cell}"


def _tip(hit: Hit) -> str:
    tip = rich_text.typeset(hit.tip or ("" if hit.value is None else number(hit.value)))
    return _INVITATION.sub("", str(tip))
