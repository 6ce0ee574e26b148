"""First-order codes, and the FHT's, Reed's and Plotkin's steps, in the window."""

import numpy as np

from pcpa import ReedMuller
from pcpa.storage.workspace import read_workspace, write_workspace
from tests import reference
from tests.gui.user import Sight


def first_order(user, m):
    user.type(user.window.setup.order, "1")
    user.type(user.window.setup.m, str(m))
    assert user.workspace.setup.code == ReedMuller(1, m)


def test_choosing_order_1_gives_a_setup_that_works_and_the_rest_says_why(user, tmp_path):
    setup = user.window.setup
    user.view("Subspaces")
    first_order(user, 4)
    assert setup.decoder.kind.currentText() == "FHT"
    assert not setup.size_box.isVisible()
    assert user.window.subspaces.note.isVisible()
    user.choose(setup.decoder.kind, "RPA")
    assert "one FHT already decodes it" in setup.decoder.problem.text()
    assert setup.decoder.kind.currentText() == "FHT"

    user.view("Step through")
    user.go_to("peak")
    llr = user.workspace.setup.scene.word.llr
    assert Sight(user.window.step.canvas).shows("spectrum", reference.first_order(llr)[0])
    write_workspace(tmp_path / "w.pcpa", user.workspace.document())
    assert (
        read_workspace(tmp_path / "w.pcpa").experiment() == user.workspace.snapshot().experiment()
    )

    user.type(setup.order, "2")
    assert setup.decoder.kind.currentText() == "PCPA"
    assert setup.size_box.isVisible()
    assert len(user.workspace.setup.collection) == 9
    user.choose(setup.decoder.kind, "Reed")
    assert not setup.size_box.isVisible()


def test_a_word_of_bits_shows_what_was_changed(user):
    first_order(user, 4)
    user.workspace.words.take(np.array([3 - 6.0 * int(bit) for bit in "0101101001011011"]))
    user.settle()
    user.go_to("decide")
    sight = Sight(user.window.step.canvas)
    assert "".join(sight.cells("decision")) == "0101101001011010"
    assert "1 changed (framed)" in sight
