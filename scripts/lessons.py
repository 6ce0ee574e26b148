"""Rebuild the built-in lessons from scripts/course, and print how legible their slides are.

    .venv/bin/python scripts/lessons.py [NAME…] [--recount] [--pictures FOLDER]

Curves keep the counts of the last build, unless `--recount` is given. `--pictures` saves every
page, at both sizes that are measured.
"""

import argparse
import importlib
import os
import sys
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSizeF
from PySide6.QtWidgets import QApplication

from pcpa.cancel import Cancel
from pcpa.storage.workspace import Lesson, read_workspace, write_workspace
from pcpa_gui.models import resources
from pcpa_gui.models.lessons.prepared import prepare_all
from pcpa_gui.models.lessons.presses import Press, lesson_presses
from pcpa_gui.shell import application
from pcpa_gui.shell.lessons import handout
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.recording import Recording

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from scripts.course.builder import Builder  # noqa: E402

SIZES = {"slides": QSizeF(1280, 720), "full screen": QSizeF(1024, 768)}
MOST_DECIMALS, CALM_PAGES, LEAST_DIGIT = 48, 0.9, 0.04
"""Nine pages in ten have at most 48 decimal numbers, and the median digit is 4 % of the page."""
WORDS_A_MINUTE, LOOKING, ANSWERING = 180, 5, 10  # The last two are in seconds.


def path_of(name: str) -> Path:
    return ROOT / "resources" / "lessons" / f"{name}.pcpa"


def build(name: str, recount: bool = False) -> Lesson:
    builder = Builder()
    if path_of(name).exists() and not recount:
        builder.counted = [each.state for each in read_workspace(path_of(name)).lesson.moments]
    importlib.import_module(f"scripts.course.{name.replace('-', '_')}").write(builder)
    return Lesson(resources.LESSONS[name], tuple(builder.moments))


def presses_of(lesson: Lesson) -> list[tuple[int, Press]]:
    return list(lesson_presses(lesson, prepare_all(lesson, [], Cancel())))


def pages_of(title: str, presses: list[tuple[int, Press]]) -> dict[str, list[Recording]]:
    return {name: list(handout.slides(title, presses, size)) for name, size in SIZES.items()}


def legibility(pages: list[Recording], size: QSizeF) -> tuple[float, float]:
    """The share of pages with few enough numbers, and the median digit's share of the height.

    Every digit on every page counts, narration and footer included, by the height of its ink.
    """
    calm = sum(page.legibility().decimals <= MOST_DECIMALS for page in pages) / len(pages)
    whole = Recording([mark for page in pages for mark in page.marks], pages[0].theme)
    return calm, whole.legibility().digit_height / size.height()


def minutes(numbered: list[tuple[int, Press]]) -> float:
    """An estimate of the time that a student takes: to read, to look, and to answer."""
    presses = [press for _, press in numbered]
    texts = dict.fromkeys(text for press in presses for text in (press.title, press.narration))
    asked = sum(press.kind == "ask" for press in presses)
    seconds = LOOKING * len(presses) + ANSWERING * asked
    return sum(len(text.split()) for text in texts) / WORDS_A_MINUTE + seconds / 60


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(resources.LESSONS))
    parser.add_argument("--recount", action="store_true", help="simulate the curves again")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="save every page as PNG")
    options = parser.parse_args()
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application.prepare(QApplication([]))
    legible = True
    for name in options.names or resources.LESSONS:
        lesson = build(name, options.recount)
        write_workspace(path_of(name), replace(resources.opening_document(), lesson=lesson))
        presses = presses_of(lesson)
        questions = sum(bool(moment.question) for moment in lesson.moments)
        print(f"{name}: {questions} questions, about {minutes(presses):.1f} minutes")
        for medium, pages in pages_of(lesson.title, presses).items():
            legible &= _report(medium, pages)
            if options.pictures:
                options.pictures.mkdir(parents=True, exist_ok=True)
                width, height = SIZES[medium].toSize().toTuple()
                for number, page in enumerate(pages):
                    path = options.pictures / f"{name}-{width}-{number:02}.png"
                    render.to_image(page, width, height).save(str(path))
    sys.exit(0 if legible else "Some slides are not legible enough.")


def _report(medium: str, pages: list[Recording]) -> bool:
    """Print both figures and the pages that fall short. Returns whether both are reached."""
    size = SIZES[medium]
    calm, digit = legibility(pages, size)
    print(
        f"  {medium}: {len(pages)} pages, {calm:.0%} calm, median digit {digit:.1%} of the height"
    )
    found = dict(enumerate(page.legibility() for page in pages))
    crowded = [
        f"{i} ({each.decimals})" for i, each in found.items() if each.decimals > MOST_DECIMALS
    ]
    small = [
        f"{i} ({each.digit_height / size.height():.1%})"
        for i, each in found.items()
        if pages[i].panels and 0 < each.digit_height < LEAST_DIGIT * size.height()
    ]
    for name, listed in (("too many numbers", crowded), ("small digits", small)):
        if listed:
            print(f"    {name}: {', '.join(listed)}")
    return calm >= CALM_PAGES and digit >= LEAST_DIGIT


if __name__ == "__main__":
    main()
