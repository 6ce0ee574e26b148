"""The menu bar, made from the window's and the views' actions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, get_args

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from pcpa_gui.models.presets import presets
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell import help as help_pages
from pcpa_gui.shell import type_size
from pcpa_gui.shell.documents import Documents, recent_files
from pcpa_gui.shell.lessons.commands import Lessons
from pcpa_gui.views.setup.view import SetupPanel
from pcpa_gui.views.simulate.view import SimulateView
from pcpa_gui.views.step.view import StepView
from pcpa_gui.views.subspaces.view import SubspacesView
from pcpa_gui.widgets import controls, theme

Key = QKeySequence.StandardKey
T = TypeVar("T")


@dataclass(frozen=True)
class Sources:
    """The parts of a window whose actions the menus list."""

    workspace: Workspace
    documents: Documents
    setup: SetupPanel
    subspaces: SubspacesView
    step: StepView
    simulate: SimulateView
    view_names: Mapping[str, str]
    import_curves: QAction
    presenting: Sequence[QAction]
    lessons: Lessons


def build(window: QMainWindow, sources: Sources) -> None:
    bar, act = window.menuBar(), partial(controls.action, window)
    documents, workspace = sources.documents, sources.workspace
    step, simulate, decoder = sources.step, sources.simulate, sources.setup.decoder

    recent = QMenu("Open &Recent", window)
    recent.aboutToShow.connect(partial(_list_recent, documents, recent))
    lessons = sources.lessons
    exports = [*step.exports, None, *sources.subspaces.exports, None, *simulate.exports]
    file_items = [
        act("&New", documents.new, [Key.New]),
        act("&Open…", documents.choose, [Key.Open]),
        recent.menuAction(),
        act("&Save", documents.save, [Key.Save]),
        act("Save &As…", documents.save_as, ["Ctrl+Shift+S"]),
        None,
        _submenu(window, "&Presets", [act(p.name, partial(workspace.apply, p)) for p in presets()]),
        sources.import_curves,
        decoder.load,
        decoder.reload,
        _submenu(window, "&Export", exports),
        None,
        act("&Close Window", window.close, ["Ctrl+W"]),
        act("&Quit", QApplication.closeAllWindows, ["Ctrl+Q"]),
    ]

    undo = workspace.setup.history.createUndoAction(window, "&Undo")
    redo = workspace.setup.history.createRedoAction(window, "&Redo")
    undo.setShortcut(Key.Undo)
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])

    views = [
        act(name, partial(workspace.selection.move, view=key), [f"Ctrl+{number}"])
        for number, (key, name) in enumerate(sources.view_names.items(), 1)
    ]
    simulation_items = [
        sources.setup.add_curve,
        _submenu(window, "A&dd", simulate.additions),
        *(None, simulate.start, simulate.stop, simulate.more, simulate.deeper, None),
        _submenu(window, "Selected &Curve", simulate.curves.commands),
    ]
    lesson_items = [
        *(*lessons.built_in, None, lessons.strip.clear, *lessons.strip.additions),
        _submenu(window, "Selected &Moment", lessons.strip.commands),
        *(None, lessons.forward, lessons.back, lessons.another_word, lessons.explore),
        *(lessons.edit, lessons.leave, None, lessons.web_page, *lessons.exports),
    ]
    help_items = [
        act("&Glossary", partial(help_pages.show_glossary, window), ["F1"]),
        act("&Keys", partial(help_pages.show_keys, window, bar), ["Ctrl+/"]),
        act("&About PCPA Explorer", partial(help_pages.show_about, window)),
    ]
    menus: dict[str, Sequence[QAction | None]] = {
        "&File": file_items,
        "&Edit": [undo, redo],
        "&View": [
            *views,
            None,
            step.show_menu.whole,
            *sources.presenting,
            _themes(window),
            _type_sizes(window),
        ],
        "&Word": step.word_commands,
        "&Play": step.commands,
        "&Simulation": simulation_items,
        "&Lesson": lesson_items,
        "&Help": help_items,
    }
    for title, items in menus.items():
        bar.addAction(_submenu(window, title, items))
        # The window holds them too, so that their keys work while the menu bar is hidden.
        window.addActions([item for item in items if item and item.shortcuts()])


def _submenu(window: QMainWindow, title: str, items: Sequence[QAction | None]) -> QAction:
    menu = QMenu(title, window)
    for item in items:
        if item is None:
            menu.addSeparator()
        else:
            menu.addAction(item)
    return menu.menuAction()


def _list_recent(documents: Documents, menu: QMenu) -> None:
    menu.clear()
    for path in recent_files():
        menu.addAction(
            controls.action(menu, str(path).replace("&", "&&"), partial(documents.open, path))
        )
    if menu.isEmpty():
        menu.addAction("No files yet").setEnabled(False)


def _themes(window: QMainWindow) -> QAction:
    def choose(choice: theme.Choice) -> None:
        QSettings().setValue("theme", choice)
        theme.apply(choice)

    titles = {choice: f"&{choice.title()}" for choice in get_args(theme.Choice)}
    return _one_of(window, "&Theme", titles, theme.remembered(), choose)


def _type_sizes(window: QMainWindow) -> QAction:
    return _one_of(window, "Type Si&ze", type_size.SCALES, type_size.remembered(), type_size.choose)


def _one_of(
    window: QMainWindow, title: str, titles: Mapping[T, str], now: T, choose: Callable[[T], None]
) -> QAction:
    group = QActionGroup(window)
    for choice, text in titles.items():
        action = group.addAction(controls.action(window, text, partial(choose, choice)))
        action.setCheckable(True)
        action.setChecked(choice == now)
    return _submenu(window, title, group.actions())
