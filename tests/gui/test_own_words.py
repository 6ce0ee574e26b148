"""Opening one's own bits, quantised values and raw binary files."""

import numpy as np
import pytest

from pcpa_gui.models.documents import opening
from tests.gui.test_import_export import IMPORTS, WordDialog, open_file


@pytest.mark.parametrize(
    "name", ["packed_bits", "bits_in_fours", "bits_with_name", "bits_with_erasures"]
)
def test_bits_are_told_from_curves(name):
    assert isinstance(opening.read_any(IMPORTS / f"{name}.txt"), opening.LlrFile)


def test_raw_numbers_and_levels_give_the_same_word(user):
    open_file(user, IMPORTS / "raw_float32.f32")
    dialog = user.dialog(WordDialog)
    assert dialog.dtype.isVisible()
    assert dialog.dtype.currentText() == "float32"
    user.push("OK", dialog)
    raw = user.workspace.setup.scene.word.llr
    assert raw.tolist() == np.fromfile(IMPORTS / "raw_float32.f32", "<f4")[:32].tolist()
    open_file(user, IMPORTS / "unsigned_soft_bytes.txt")
    dialog = user.dialog(WordDialog)
    assert "say so under “The values are”" in dialog.problem.plain
    user.choose(dialog.meaning, "to 255")
    assert not dialog.problem.plain
    user.push("OK", dialog)
    levels = user.workspace.setup.scene.word.llr
    assert levels is not raw
    assert (np.sign(levels) == np.sign(raw)).all()
