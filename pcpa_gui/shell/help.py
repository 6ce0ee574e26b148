"""The glossary, the list of keys and the About box."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMenu, QMenuBar, QTextBrowser, QWidget

import pcpa
from pcpa_gui.models import resources
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.rich_text import literal, typeset

_ABOUT = f"""<h2>PCPA Explorer {pcpa.__version__}</h2>
<p>See and measure Pruned Collapsed Projection-Aggregation decoding of Reed-Muller codes.</p>
<p>The decoder is from Qin Huang and Bin Zhang, <i>Pruned Collapsed Projection-Aggregation Decoding
of Reed-Muller Codes</i>, Beihang University. This program is independent of them.</p>
<p>RPA is by Min Ye and Emmanuel Abbe, arXiv:1902.01470. The ML results for RM(3,7) are by
S. Scholl and M. Helmling, <i>Database of Channel Codes and ML Simulation Results</i>, University
of Kaiserslautern, 2015.</p>
<p>Built with Qt for Python, NumPy, numba and Material Design Icons.</p>"""


def show_about(parent: QWidget) -> None:
    _show(parent, "About PCPA Explorer", _ABOUT, 24)


def show_glossary(parent: QWidget) -> None:
    entries = resources.read_toml("glossary.toml").items()
    _show(parent, "Glossary", _table((typeset(term), typeset(text)) for term, text in entries), 42)


def show_keys(parent: QWidget, menus: QMenuBar) -> None:
    """Read from the menus, so that the list cannot fall behind."""
    text = ""
    for heading in menus.actions():
        keyed = [action for action in _below(heading) if action.shortcuts()]
        text += f"<h3>{heading.iconText()}</h3>" + _table(
            (_keys(a), literal(a.iconText())) for a in keyed
        )
    _show(parent, "Keys", text, 42)


def _below(action: QAction) -> list[QAction]:
    menu = action.menu()
    return (
        [each for child in menu.actions() for each in _below(child)]
        if isinstance(menu, QMenu)
        else [action]
    )


def _keys(action: QAction) -> str:
    keys = (key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts()[:2])
    return literal(" or ".join(keys))


def _table(rows: Iterable[tuple[str, str]]) -> str:
    cells = "".join(
        f"<tr><td width=27%><b>{key}</b></td><td>{text}</td></tr>" for key, text in rows
    )
    return f"<table width=100% cellpadding=3>{cells}</table>"


def _show(parent: QWidget, title: str, markup: str, lines: int) -> None:
    """Not modal, so that it can stay open beside the work."""
    dialog, browser = QDialog(parent), QTextBrowser()
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    browser.setAccessibleName(title)
    browser.setHtml(markup)
    browser.document().setDocumentMargin(10)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(controls.column(browser, buttons, margin=8))
    unit = parent.fontInfo().pixelSize()
    dialog.resize(46 * unit, min(lines * unit, parent.height()))
    dialog.show()
