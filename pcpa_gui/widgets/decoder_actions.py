"""Menu entries for decoders."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from pcpa.decoders.registry import DecoderSettings
from pcpa_gui.models.setup import Setup
from pcpa_gui.widgets import controls


def decoder_actions(
    parent: QObject,
    setup: Setup,
    text: str,
    choose: Callable[[DecoderSettings], object],
    kinds: Iterable[DecoderSettings],
) -> list[QAction]:
    """Each is listed only while its decoder applies to the code. `text` has {} for the title."""
    actions = {
        kind: controls.action(parent, text.format(kind.title), partial(choose, kind))
        for kind in kinds
    }

    def offer() -> None:
        for kind, action in actions.items():
            action.setVisible(not kind.misfit(setup.code))

    setup.collection_changed.connect(offer)
    offer()
    return list(actions.values())
