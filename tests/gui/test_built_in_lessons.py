"""The built-in lessons: their numbers are computed, and they are what their sources give."""

import ast
import re

import pytest

from pcpa_gui.models import resources
from scripts import lessons
from tests.support import ROOT

pytestmark = pytest.mark.parametrize("name", resources.LESSONS)


def written(moment):
    return moment.title, moment.caption, moment.later_captions, moment.play, moment.question


def test_no_decimal_or_large_number_is_typed(name):
    source = ROOT / "scripts" / "course" / f"{name.replace('-', '_')}.py"
    nodes = ast.walk(ast.parse(source.read_text(encoding="utf-8")))
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    prose = " ".join(text for text in texts if " " in text)
    assert re.findall(r"\d+\.\d+|\d,\d{3}", prose) == []


def test_the_stored_lesson_is_up_to_date(desktop, name):
    stored = resources.lesson_document(name).lesson
    assert stored.title == resources.LESSONS[name]
    assert list(map(written, stored.moments)) == list(map(written, lessons.build(name).moments))
    assert sum(bool(moment.question) for moment in stored.moments) >= 3


def test_it_is_legible_from_the_back_row_and_takes_at_most_ten_minutes(desktop, name):
    lesson = resources.lesson_document(name).lesson
    presses = lessons.presses_of(lesson)
    assert lessons.minutes(presses) <= 10
    for medium, pages in lessons.pages_of(lesson.title, presses).items():
        calm, digit = lessons.legibility(pages, lessons.SIZES[medium])
        assert calm >= 0.9, medium
        assert digit >= 0.04, medium
