"""The code, collection, decoder settings and word, with undo."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from pcpa.channels.base import DEFAULT_SEED
from pcpa.channels.registry import ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.sweep import Lists, combinations
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.scene import Scene
from pcpa.subspaces import editing
from pcpa.subspaces.collection import Collection, shortfall
from pcpa.subspaces.recipe import Recipe, parse_basis
from pcpa_gui.models.tasks import Task, TaskContext

DEFAULT_ADDRESS = Address(3.0, DEFAULT_SEED, 0)


class Change(QUndoCommand):
    def __init__(self, text: str, do: Callable[[], object], undo: Callable[[], object]) -> None:
        super().__init__(text)
        self._do, self._undo = do, undo

    def redo(self) -> None:
        self._do()

    def undo(self) -> None:
        self._undo()


class Setup(QObject):
    changed = Signal()
    collection_changed = Signal()
    progressed = Signal(float, float)
    """The optimiser's share of work done, and its best r_S."""

    def __init__(self, parent: QObject, scene: Scene) -> None:
        super().__init__(parent)
        self.scene = scene
        self.shown = scene.adopted()
        """The setup that the window shows and changes: during a replay, the curve's."""
        self.sweep: Lists = {}
        """The values that parameters run through when the setup is added as curves."""
        self.history = QUndoStack(self, undoLimit=200)
        self.building = Task(self)

    @property
    def collection(self) -> Collection:
        return self.shown.collection

    @property
    def code(self) -> ReedMuller:
        return self.shown.collection.code

    @property
    def recipe(self) -> Recipe | None:
        """How the collection was built, unless it was made by hand."""
        return Recipe.parse(self.collection.recipe) if self.collection.recipe else None

    @property
    def shortfall(self) -> str | None:
        return shortfall(self.collection, self.recipe) if self.recipe else None

    def reset(self, scene: Scene) -> None:
        self.history.clear()
        self.sweep = {}
        self.building.cancel()
        self.show(scene)

    def commit(self, text: str, scene: Scene) -> None:
        self.history.push(Change(text, partial(self.show, scene), partial(self.show, self.scene)))

    def configure(self, settings: DecoderSettings) -> None:
        if settings != self.shown.settings:
            self.commit("decoder settings", replace(self.shown, settings=settings))

    def set_sweep(self, lists: Lists) -> None:
        """The word is decoded with each list's first value. A list of one value is no sweep."""
        first, *_ = combinations(self.shown.settings, lists)
        self.configure(first)
        self.sweep = {name: values for name, values in lists.items() if len(values) > 1}
        self.changed.emit()

    def keep_replayed(self) -> None:
        self.commit("keep replayed setup", self.shown)

    def set_channel(self, channel: ChannelSettings) -> None:
        """A simulated word is sent again, with the same noise."""
        channel.build(self.code)
        if channel == self.shown.channel:
            return
        scene = replace(self.shown, channel=channel)

        def work(_: TaskContext) -> Word:
            if (address := scene.word.address) is None:
                return scene.word
            return Word.simulated(scene.collection.code, replace(address, channel=channel))

        self.building.start(work, lambda word: self.commit("channel", replace(scene, word=word)))

    def build(self, code: ReedMuller, recipe: Recipe) -> None:
        def make(job: TaskContext) -> Collection:
            def report(share: float, best: float) -> None:
                job.report(lambda: self.progressed.emit(share, best))

            if code.r == 1:
                return Collection.all(code)
            return Collection.from_recipe(code, recipe, report, job)

        self.adopt("new collection", make)

    def adopt(self, text: str, make: Callable[[TaskContext], Collection]) -> None:
        """Take a collection that is slow to come by. Another code brings a new word with it."""
        old_code, address = self.code, self.scene.word.address or DEFAULT_ADDRESS
        address = replace(address, channel=self.shown.channel)

        def work(job: TaskContext) -> tuple[Collection, Word | None]:
            collection = with_correlation(make(job))
            if collection.code == old_code:
                return collection, None
            return collection, Word.simulated(collection.code, replace(address, index=0))

        self.building.start(work, lambda result: self._use(text, *result))

    def remove(self, index: int) -> None:
        self._use("remove subspace", editing.removed(self.collection, index))

    def put(self, index: int, basis: str) -> None:
        """Replace a subspace, or append one. With no basis typed, one of little overlap is used."""
        vectors = parse_basis(basis, self.code.m) if basis.strip() else None
        text = "replace subspace" if index < len(self.collection) else "add subspace"
        self._use(text, editing.with_basis(self.collection, index, vectors))

    def _use(self, text: str, collection: Collection, word: Word | None = None) -> None:
        scene = replace(self.shown, settings=self.shown.settings.fitted_to(collection.code))
        self.commit(text, replace(scene, collection=collection, word=word or scene.word))

    def show(self, scene: Scene) -> None:
        """With no entry in the history."""
        old, self.scene, self.shown = self.shown, scene, scene.adopted()
        settings = self.shown.settings
        self.sweep = {  # A list ends when its parameter is given a value in any other way.
            name: values
            for name, values in self.sweep.items()
            if settings.kind == old.settings.kind
            and settings.texts.get(name) == old.settings.texts[name]
        }
        if self.shown.collection is not old.collection:
            self.building.cancel()
            self.collection_changed.emit()
        self.changed.emit()


def with_correlation(collection: Collection) -> Collection:
    """The collection with its r_S worked out, which is too slow for the GUI thread if large."""
    _ = collection.correlation
    return collection
