"""Running any decoder from a task. Users' code never runs in the window's own process."""

import numpy as np

from pcpa.arrays import LlrArray
from pcpa.cancel import Cancel
from pcpa.decoders.base import Outcome
from pcpa.decoders.user.checked import UserCodeError
from pcpa.simulation.backends.child_process import ChildProcesses
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.examples import BatchDecoder
from pcpa.simulation.words.word import DecodeWord


class Decoding:
    def __init__(self) -> None:
        self._children = ChildProcesses()

    def decoder_of(self, experiment: Experiment) -> BatchDecoder:
        if experiment.settings.source:
            return _InChildProcess(experiment, self._children)
        decoder: BatchDecoder = experiment.decoder
        return decoder

    def close(self) -> None:
        self._children.close()


class _InChildProcess:
    def __init__(self, experiment: Experiment, children: ChildProcesses) -> None:
        self.code, self._experiment, self._children = experiment.code, experiment, children

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        """Each word counts as one iteration and no FHT, as only the decisions come back."""
        try:
            bits = self._children.run(DecodeWord(self._experiment, llr), cancel)
        except UserCodeError as error:
            bits = error
        if isinstance(bits, Exception):
            raise ValueError(str(bits).partition("\n")[0])
        return Outcome(bits, np.ones(len(llr), np.int64), np.zeros(len(llr), np.int64))
