"""Numbers as people type them, key by key."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QAbstractSpinBox, QToolTip


def field(user, name):
    boxes = user.window.findChildren(QAbstractSpinBox)
    (box,) = [each for each in boxes if each.isVisible() and name in each.accessibleName()]
    return box


@pytest.fixture(params=["en_US", "de_DE"])
def locale(request):
    QLocale.setDefault(QLocale(request.param))
    yield
    QLocale.setDefault(QLocale.system())


def test_a_decimal_comma_is_a_decimal_point_in_any_locale(locale, user):
    box = field(user, "Eb/N0")
    for text, value in {"2,5": 2.5, "3.5": 3.5, "-,5": -0.5, "1,25 db": 1.25, "1e1": 10}.items():
        user.type(box, text)
        assert user.workspace.snapshot().word.address.ebn0_db == value
        assert box.text() == f"{value} dB"


def test_what_does_not_fit_is_explained_and_loses_no_digit(user):
    box = field(user, "Eb/N0")
    user.type(box, "50")
    assert box.text() == "40 dB"
    assert "is not from -20 to 40" in QToolTip.text()
    user.type(box, "2x5")
    assert box.text() == "40 dB"
    assert "is not a number" in QToolTip.text()


@pytest.mark.parametrize("name", ["Number of subspaces", "Number of the word"])
def test_a_whole_number_is_never_made_of_a_decimals_digits(user, name):
    box = field(user, name)
    before = box.text()
    for text in ("2,5", "2.5"):
        user.type(box, text)
        assert box.text() == before
        assert "is not a whole number" in QToolTip.text()
    user.type(box, "1e1")
    assert box.text() == "10"


def test_the_scale_takes_a_decimal_comma(user):
    user.push("Channel and more")
    user.type(user.window.setup.decoder.parameters.fields["scale"], "0,5")
    assert user.workspace.snapshot().settings.values["scale"] == 0.5
