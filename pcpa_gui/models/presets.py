"""Ready-made settings, among them the paper's figures."""

from dataclasses import dataclass, field, replace
from functools import cache

import msgspec

from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.command import parse_decoder, parse_sweep
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Plan
from pcpa.subspaces.collection import Collection
from pcpa.subspaces.recipe import Recipe
from pcpa_gui.models import resources
from pcpa_gui.models.setup import with_correlation


@dataclass(frozen=True)
class Preset:
    name: str
    code: ReedMuller
    collection: str
    word: Address
    settings: DecoderSettings = field(default_factory=DecoderSettings)
    place: ViewState = field(default_factory=ViewState)
    curves: tuple[str, ...] = ()
    """As after `--decoder`."""
    plan: Plan = field(default_factory=Plan)
    plot: PlotOptions = field(default_factory=PlotOptions)
    channels: tuple[str, ...] = (PLAIN_AWGN.label,)
    """As after `--channel`. Each of the curves runs on each of these."""
    deeper: bool = False
    """Whether splitting carries the curves on."""
    second: str = ""
    """The decoder to compare with, as after `--decoder`."""

    def build(self) -> tuple[Scene, list[Experiment]]:
        collection = with_correlation(
            Collection.from_recipe(self.code, Recipe.parse(self.collection))
        )
        opening = resources.opening_document()
        stored = (opening.collection.code, opening.word.address) == (self.code, self.word)
        word = opening.word if stored else Word.simulated(self.code, self.word)
        second = parse_decoder(self.second, self.code) if self.second else None
        scene = Scene(collection, self.settings, word, second=second)
        decoders = [each for text in self.curves for each in parse_sweep(text, self.code)]
        channels = [ChannelSettings.parse(text) for text in self.channels]
        return scene, [replace(each, channel=channel) for each in decoders for channel in channels]


@cache
def presets() -> tuple[Preset, ...]:
    return msgspec.convert(resources.read_toml("presets.toml")["preset"], tuple[Preset, ...])
