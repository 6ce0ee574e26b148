"""A lesson's web page, driven in Chromium by keys, mouse and touch."""

import io
import shutil
from base64 import b64decode
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from PySide6.QtCore import QRectF

from pcpa.cancel import Cancel
from pcpa.storage.question import Question
from pcpa.storage.workspace import Lesson, Moment, write_workspace
from pcpa_gui.models import resources
from pcpa_gui.models.lessons.prepared import prepare_all
from pcpa_gui.models.lessons.presses import lesson_presses
from pcpa_gui.shell.lessons import export, slide
from pcpa_gui.shell.lessons.web import captions
from pcpa_gui.shell.lessons.web import page as web_page
from pcpa_gui.widgets import theme
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.painter import Painter

HOSTILE = "</script><img src=x onerror=alert(1)> <!-- &amp; $title"
PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
STILL = {"reduced_motion": "reduce"}
WORD, GATHER, MERGE, COSET, NUMBER, MATRIX, PLOT = 2, 3, 4, 5, 7, 9, 10  # Numbers of presses.


@pytest.fixture(scope="module")
def lesson(prepared):
    """Of the opening word, in which bit 7 has the LLR −1.45 and shares a coset with 4, 12, 15."""
    state = resources.opening_document()

    def at(**place):
        return replace(state, place=replace(state.place, focus="auto", **place))

    moments = (
        Moment(HOSTILE, rf"{HOSTILE}, $2^{{m-r}}$ and $\text{{<b>}}$", state, picture=False),
        Moment("The word", "What arrived", at()),
        Moment("Projecting", "", at(), ("gather", "merge"), formula=True),
        Moment("Secret", "", at(bit=7), picture=False, question=Question("coset")),
        Moment("Secret", "", at(bit=7), picture=False, question=Question("llr")),
        Moment("Overlaps", "", replace(state, place=replace(at(view="subspaces").place, focus=""))),
        Moment("Theorem 1", "", at(view="subspaces", panel="theorem")),
    )
    return Lesson(HOSTILE, moments)


def export_page(lesson, folder):
    write_workspace(folder / "a.pcpa", replace(resources.opening_document(), lesson=lesson))
    export.write_web_page(folder / "a.pcpa", folder / "a.html", False, lambda *_: None)
    return folder / "a.html"


@pytest.fixture(scope="module")
def visit(lesson, tmp_path_factory):
    """Opens the page at a press. Afterwards, nothing has been fetched and nothing has failed."""
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    address = export_page(lesson, tmp_path_factory.mktemp("web")).as_uri()

    @contextmanager
    def opened(press, **device):
        with browser.new_context(**device) as context:
            page, heard = context.new_page(), []
            for event in ("console", "pageerror", "dialog"):
                page.on(event, lambda sign: heard.append(sign))
            page.on("request", lambda asked: asked.url == address or heard.append(asked))
            page.goto(f"{address}#{press}")
            page.wait_for_selector("#place:not(:empty)")
            yield page
            assert heard == []

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        expect.set_options(timeout=60_000)
        yield opened
        browser.close()


def recorded(lesson, number, size, scheme="light"):
    _, press = list(lesson_presses(lesson, prepare_all(lesson, [], Cancel())))[number - 1]
    painter = Painter(size[2], theme.named(scheme), sharp=True)
    slide.draw_picture(painter, QRectF(0, 0, *size[:2]), press)
    return painter.recording()


def centre(page, recording, size, cell):
    frame, (x, y, width, height) = page.locator("canvas").bounding_box(), recording.boxes([cell])[0]
    scale = frame["width"] / size[0]
    return frame["x"] + scale * (x + width / 2), frame["y"] + scale * (y + height / 2)


def is_at(page, press):
    expect(page.locator("#place")).to_have_text(f"{press} / {PLOT}")
    return page.evaluate("location.hash") == f"#{press}"


def test_keys_the_address_and_the_contents_lead_through_it_and_text_stays_text(visit):
    with visit("nonsense", **STILL) as page:
        assert page.title() == page.inner_text("#title") == HOSTILE
        assert page.inner_text("#narration").startswith(HOSTILE)
        assert page.locator("math msup").text_content() == "2m−r"
        assert page.locator("img, #narration b").count() == 0
        for key, press in [("ArrowRight", 2), (" ", 3), ("PageDown", 4), ("ArrowLeft", 3)]:
            page.keyboard.press(key)
            assert is_at(page, press)
        page.keyboard.press("End")
        assert is_at(page, PLOT)
        page.evaluate("location.hash = '#7'")
        assert is_at(page, 7)
        page.get_by_label("Contents").first.press("Enter")
        listed = page.locator("#moments a").all_inner_texts()
        assert listed[1:5] == ["The word", "Projecting", "Predict", "Predict"]
        page.get_by_role("link", name="Projecting").press("Enter")
        assert is_at(page, GATHER)


def test_a_cell_tells_its_value_to_the_mouse_and_to_the_keyboard(visit, lesson):
    size = web_page.SIZES[0]
    with visit(WORD, **STILL) as page:
        page.mouse.move(*centre(page, recorded(lesson, WORD, size), size, ("word", 7)))
        expect(page.locator("#tip")).to_contain_text("Bit 7 (00111): L = −1.45")
        assert "Click" not in page.inner_text("#tip")
        page.mouse.move(0, 0)
        for key in ("Tab", "ArrowRight", "ArrowDown"):
            page.keyboard.press(key)
        expect(page.locator("#tip")).to_contain_text("Bit 9 ")
        assert is_at(page, WORD)


def test_a_phone_taps_and_swipes(visit, lesson):
    size = web_page.SIZES[1]
    with visit(WORD, **PHONE, **STILL) as page:
        page.touchscreen.tap(*centre(page, recorded(lesson, WORD, size), size, ("word", 7)))
        expect(page.locator("#tip")).to_contain_text("L = −1.45")
        screen = page.context.new_cdp_session(page)
        for start, end, press in [(300, 100, GATHER), (100, 300, WORD)]:
            for kind, xs in [("Start", [start]), ("Move", [200]), ("Move", [end]), ("End", [])]:
                touch = {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": 350} for x in xs]}
                screen.send("Input.dispatchTouchEvent", touch)
            assert is_at(page, press)
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_questions_are_marked_and_give_nothing_away_before(visit):
    with visit(COSET, **STILL) as page:
        assert "Secret" not in page.inner_text("body")
        cells = page.locator("#choices button")
        labels = [cell.get_attribute("aria-label") for cell in cells.all()]
        right = [labels.index(f"{position}, {position:05b}") for position in (4, 12, 15)]
        other = min(set(range(len(labels))) - set(right))
        for chosen, verdict, wrong in [(right, "Right.", 0), ([right[0], other], "Not quite.", 1)]:
            for index in chosen:
                cells.nth(index).press(" ")
            page.get_by_role("button", name="Check").click()
            expect(page.locator("#title")).to_contain_text(verdict)
            assert page.locator("#choices .wrong").count() == wrong
            page.keyboard.press("PageUp")
        page.evaluate(f"location.hash = '#{NUMBER}'")
        assert is_at(page, NUMBER)
        assert "1.45" not in page.locator("main").aria_snapshot()
        for typed, verdict in [("-1,5", "Right."), ("1.45", "Not 1.45."), ("x", "Predict")]:
            page.get_by_label("Your answer").fill(typed)
            page.keyboard.press("Enter")
            expect(page.locator("#title")).to_contain_text(verdict)
            page.keyboard.press("PageUp")


def test_steps_play_and_panels_glide_unless_motion_is_reduced(visit):
    for device, moves in (({}, True), (STILL, False)):
        with visit(WORD, **device) as page:
            page.clock.install(time=0)
            page.clock.pause_at(60)
            for _ in (GATHER, MERGE):
                page.keyboard.press("ArrowRight")
                pictures = set()
                for milliseconds in (200, 300, 300, 9000):
                    page.clock.fast_forward(milliseconds)
                    pictures.add(page.evaluate("document.querySelector('canvas').toDataURL()"))
                assert len(pictures) == (4 if moves else 1)


@pytest.mark.parametrize(("scheme", "device", "size"), [("light", {}, 0), ("dark", PHONE, 1)])
def test_its_pictures_are_the_windows(visit, lesson, scheme, device, size):
    size = web_page.SIZES[size]
    with visit(1, color_scheme=scheme, **device, **STILL) as page:
        for press in (WORD, MERGE, COSET, MATRIX, PLOT):
            page.evaluate(f"location.hash = '#{press}'")
            assert is_at(page, press)
            recording = recorded(lesson, press, size, scheme)
            drawn = render.to_image(recording, *size[:2])
            window = Image.frombytes("RGB", size[:2], bytes(drawn.constBits()), "raw", "BGRX")
            data = page.evaluate("document.querySelector('canvas').toDataURL()").partition(",")[2]
            shown = Image.open(io.BytesIO(b64decode(data)))
            backed = Image.new("RGB", shown.size, recording.theme.base.name())
            backed.paste(shown, mask=shown)
            # Averaging over blocks forgives the two programs' ways of smoothing edges.
            blocks = size[0] // 12, size[1] // 12
            ours, theirs = (np.array(i.resize(blocks, Image.BOX), int) for i in (window, backed))
            assert np.abs(ours - theirs).max() < 45
            assert np.abs(ours - theirs).mean() < 2


def test_a_formula_can_bring_no_markup():
    assert "<b>" not in captions.to_html(r"$\text{<b>}$ $a<b>c$")
    assert "href" not in captions._mathml(r"\href{javascript:alert(1)}{x}")


@pytest.mark.parametrize(
    ("limit", "words"), [("MAX_PRESSES", "has 10 presses"), ("MAX_BYTES", "MB")]
)
def test_a_lesson_that_is_too_large_is_told_what_to_cut(
    lesson, tmp_path, monkeypatch, limit, words
):
    monkeypatch.setattr(web_page, limit, 1)
    with pytest.raises(ValueError, match=f"{words}.*Split it in two.*Most room goes to moment"):
        export_page(lesson, tmp_path)
    assert not (tmp_path / "a.html").exists()


def test_with_no_lesson_the_menu_exports_the_words_steps(user, tmp_path, monkeypatch):
    monkeypatch.setattr(web_page, "_KEYFRAMES", 1)
    monkeypatch.setattr(web_page, "_LEAST_KEYFRAMES", 0)
    user.type(user.window.setup.m, "4")
    user.menu("The Lesson as a Web Page")
    user.name_file(tmp_path / "word.html")
    user.until((tmp_path / "word.html").exists)
    assert "<title>A word of RM(3,4)</title>" in (tmp_path / "word.html").read_text("utf-8")
