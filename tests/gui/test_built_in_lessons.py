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


def test_nine_pages_in_ten_have_few_numbers(desktop, name):
    for medium, pages in lessons.pages_of(resources.lesson_document(name).lesson).items():
        calm, _ = lessons.legibility(pages, lessons.SIZES[medium])
        assert calm >= lessons.CALM_PAGES, medium
