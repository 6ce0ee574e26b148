"""Running any decoder from a task. Users' code never runs in the window's own process."""

from typing import Any

from pcpa.arrays import FloatArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.decoders.base import Outcome
from pcpa.simulation.backends.user_jobs import ChildProcesses
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.examples import BatchDecoder


class Decoding:
    def __init__(self) -> None:
        self._children = ChildProcesses()

    def decoder_of(self, experiment: Experiment) -> BatchDecoder:
        if experiment.settings.source:
            return _InChildProcess(experiment, self._children)
        decoder: BatchDecoder = experiment.decoder
        return decoder

    def trace(self, experiment: Experiment, llr: FloatArray, cancel: Cancel) -> Any:
        if experiment.settings.source:
            return _InChildProcess(experiment, self._children).call("trace", llr, cancel=cancel)
        return experiment.decoder.trace(llr, cancel=cancel)

    def close(self) -> None:
        self._children.close()


class _InChildProcess:
    def __init__(self, experiment: Experiment, children: ChildProcesses) -> None:
        self.code, self._experiment, self._children = experiment.code, experiment, children

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        outcome: Outcome = self.call("run", llr, Cancel(), cancel=cancel)
        return outcome

    def call(self, method: str, *arguments: object, cancel: Cancel) -> Any:
        try:
            return self._children.call(self._experiment, method, *arguments, cancel=cancel)
        except ValueError as error:  # The user's traceback follows the first line.
            raise ValueError(str(error).partition("\n")[0]) from None
