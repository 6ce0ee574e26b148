"""What a lesson's file is written with. It defines `write(lesson)`, which adds the moments:

    word = Example(ReedMuller(3, 5), "pcpa:9", ebn0_db=3.0, index=21377)
    vote = word.iteration().votes[0, 14]
    lesson.text("Why vote?", "One subspace is not enough, so we ask $|S|$ of them.")
    lesson.play(
        word,
        "Ask the others",
        vote=f"The others in its coset give bit 14 a vote of {number(vote)}.",
        return_="The votes go back to their positions.",
        ask="vote-sign",
        bit=14,
    )

Every number in a caption is computed, from the example or the curves. Aim for at most 220
characters a press, which is three lines.
"""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from pcpa.analysis.crossing import crossing
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.library import run
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.words.word import Address, Word
from pcpa.storage import step_names
from pcpa.storage.command import parse_decoder
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.question import CHOICE, Question
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Moment, Plan, Snapshot
from pcpa.subspaces.collection import Collection, usual_collection
from pcpa_gui.models.lessons import mathematics
from pcpa_gui.models.lessons.prepared import prepare
from pcpa_gui.models.step.animation import Animation

_PLACE = {each.name for each in fields(ViewState)}


def pencil_word(sent: str, sizes: list[int]) -> Word:
    """A codeword, received with LLRs of these sizes. A negative size makes an error."""
    bits = np.array(list(sent), np.uint8)
    return Word(np.array(sizes) * (1 - 2.0 * bits), bits)


class Example:
    """A word and its decoder. `decoder` and `second` are written as after `--decoder`.

    The word is number `index` of seed 1, unless a `word` is given. A `collection` replaces the
    decoder's own. `second` is what the topic `compare` sets beside it.
    """

    def __init__(
        self,
        code: ReedMuller,
        decoder: str,
        ebn0_db: float = 3.0,
        index: int = 0,
        *,
        word: Word | None = None,
        collection: Collection | None = None,
        second: str = "",
    ) -> None:
        experiment = parse_decoder(decoder, code)
        self.code, self.word = code, word or Word.simulated(code, Address(ebn0_db, 1, index))
        collection = collection or experiment.collection
        if collection is None:  # The decoder takes none, but the view Subspaces shows one.
            everything = experiment.settings.kind == "cpa"
            collection = Collection.all(code) if everything else usual_collection(code)
        self.collection = collection
        other = parse_decoder(second, code) if second else None
        self.state = Snapshot(self.collection, experiment.settings, self.word, second=other)

    @cached_property
    def animation(self) -> Animation:
        return Animation.build(self.state.scene, ViewState(), Cancel())

    @property
    def trace(self) -> Any:
        return self.animation.annotated.trace

    def iteration(self, number: int = 0) -> Any:
        return self.trace.iterations[number]

    @property
    def errors(self) -> list[int]:
        """The positions that were received wrong."""
        return [z for z, bit in enumerate(self.word.sent) if (self.word.llr[z] < 0) != bit]


@dataclass(frozen=True)
class Curves:
    state: Snapshot

    def __getitem__(self, index: int) -> Curve:
        return self.state.curves[index]

    def named(self, names: list[str]) -> "Curves":
        pairs = zip(self.state.curves, names, strict=True)
        return Curves(replace(self.state, curves=tuple(replace(c, name=name) for c, name in pairs)))

    def gap(self, worse: int, better: int, wer: float) -> float:
        """In dB, between two of the curves."""
        return crossing(self[worse], wer).ebn0_db - crossing(self[better], wer).ebn0_db


def choice(
    prompt: str, options: list[str], right: str, working: str, pictured: bool = False
) -> Question:
    """With options of your own, one of which is `right`. If `pictured`, the step before stays."""
    return Question(CHOICE, prompt, tuple(options), options.index(right), working, pictured)


@dataclass
class Builder:
    """`ask` is a kind of question, a `Question` with your own wording, or a `choice`.

    `place` takes the fields of `ViewState`, such as `bit`, `subspace`, `opened` and `focus`.
    """

    counted: list[Snapshot] = field(default_factory=list)
    """States of the last build, whose curves need not be simulated again."""
    moments: list[Moment] = field(default_factory=list)

    def text(self, title: str, text: str, ask: Question | None = None) -> None:
        """A slide of text alone. With a question and no text, only the question is shown."""
        blank = Example(ReedMuller(2, 3), "cpa").state
        state = replace(self.moments[-1].state if self.moments else blank, curves=(), overlays=())
        self._add(Moment(title, text, replace(state, place=ViewState()), picture=False), ask)

    def play(
        self,
        example: Example,
        title: str,
        narration: dict[str, str] | None = None,
        /,
        *,
        iteration: int = 0,
        formula: bool = False,
        ask: str | Question | None = None,
        **steps_and_place: Any,
    ) -> None:
        """Play from the first step that is given a narration to the last, one for each press.

        Name a step by a keyword, such as `merge="…"` or `return_="…"`, or in `narration`, such as
        `{"butterfly:0:1": "…"}`. A step that is given none, or "", keeps the narration before it.
        """
        named = {key: steps_and_place.pop(key) for key in _PLACE & set(steps_and_place)}
        place = ViewState(**{"focus": "auto", **named})
        timeline = example.animation.timeline(place)
        names = [step.name for step in timeline.steps]

        def found(key: str) -> int:
            kind = key.rstrip("_").replace("_", "-")
            for name in (step_names.name(kind, iteration), kind):
                if name in names:
                    return names.index(name)
            raise ValueError(f"“{title}” has no step {kind}. It has: {', '.join(names)}")

        texts = {found(key): text for key, text in {**(narration or {}), **steps_and_place}.items()}
        first, last = min(texts), max(texts)
        caption, *later = (texts.get(index, "") for index in range(first, last + 1))
        state = replace(example.state, place=replace(place, step=names[last]))
        moment = Moment(title, caption, state, (names[first], names[last]), formula=formula)
        self._add(replace(moment, later_captions=tuple(later) if any(later) else ()), ask)

    def show(
        self,
        subject: Example | Curves,
        title: str,
        caption: str,
        *,
        ask: str | Question | None = None,
        frequency: tuple[float, int] | None = None,
        **place: Any,
    ) -> None:
        """One still picture. Of curves it is their plot, and of an example its subspaces."""
        view = "simulate" if isinstance(subject, Curves) else "subspaces"
        state = replace(subject.state, place=ViewState(**{"view": view, "focus": "auto", **place}))
        self._add(Moment(title, caption, state, frequency=frequency), ask)

    def curves(
        self, example: Example, decoders: list[str], ebn0: str, stop: StopRule, **plot: Any
    ) -> Curves:
        """Simulate these decoders on the example's code. `plot` takes `PlotOptions`' fields."""
        code, plan = example.code, Plan(ebn0, stop)
        experiments = [parse_decoder(text, code).checked() for text in decoders]
        for state in self.counted:
            if state.plan == plan and [curve.experiment for curve in state.curves] == experiments:
                curves = state.curves
                break
        else:
            planned = run.plan_curves(experiments, plan.points(code), stop, None)
            curves = run.run_curves(planned, run.make_backend(None, None), None, False).curves
        options = PlotOptions(**plot)
        return Curves(replace(example.state, curves=tuple(curves), plan=plan, plot=options))

    def _add(self, moment: Moment, ask: str | Question | None) -> None:
        question = Question(ask) if isinstance(ask, str) else ask
        moment = replace(moment, question=question)
        texts = moment.title, moment.caption, *moment.later_captions
        if question:
            texts += question.prompt, question.working, *question.options
            if reason := prepare(replace(moment, frequency=None), [], Cancel()).unasked:
                raise ValueError(f"“{moment.title}” cannot ask {question.kind}: {reason}")
        if bad := mathematics.bad_formulas("\n".join(texts)):
            raise ValueError(f"“{moment.title}” has mathematics that cannot be typeset: {bad[0]}")
        self.moments.append(moment)
