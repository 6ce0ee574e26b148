"""Calling a function in a process of its own, where a crash or a hang does no harm.

The child runs this file as a script. It imports nothing of ours, so that it starts quickly.
"""

import os
import pickle
import pkgutil
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

_POLL_SECONDS = 0.02


class ProcessEnded(Exception):
    """The child ended before it had answered. The argument is its exit status."""


class ChildProcess:
    """Serves one call at a time. It ends with this process, also in the middle of a call.

    `function` is a name such as `package.module:function`, and its module may be in `folder`. It
    gets a request, and a callback that sends progress to the caller.
    """

    def __init__(
        self,
        function: str,
        folder: Path | None = None,
        environment: Mapping[str, str] | None = None,
        stderr: int | None = None,
    ) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env=environment,
            # Ctrl-C is for the parent, which saves first. One option is POSIX's, one Windows'.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.pid = self._process.pid
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        _read_in_thread(self._process.stdout, self._replies, lambda: self._replies.put(b""))
        self._send(([*sys.path, str(folder)] if folder else sys.path, function))

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def memory_bytes(self) -> int:
        """With its own children: on Windows, a virtual environment's Python starts the real one."""
        import psutil

        with suppress(psutil.Error):
            process = psutil.Process(self.pid)
            return int(sum(each.memory_info().rss for each in (process, *process.children())))
        return 0

    def call(
        self,
        request: object,
        watch: Callable[[], None],
        progress: Callable[[Any], None] = lambda _: None,
    ) -> Any:
        """The function's result. `watch` is called meanwhile, and ends the child by raising."""
        try:
            self._send(request)
            while True:
                try:
                    reply = self._replies.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    pass
                else:
                    if not reply:
                        raise ProcessEnded(self._process.wait())
                    finished, value = pickle.loads(reply)
                    if finished:
                        return value
                    progress(value)
                watch()
        except BaseException:
            self.kill()
            raise

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()

    def _send(self, message: object) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # The process has ended, which `call` reports.
            _write(self._process.stdin, message)


def _write(stream: IO[bytes], message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.write(len(data).to_bytes(8))
    stream.write(data)
    stream.flush()


def _read_in_thread(
    stream: IO[bytes] | None, messages: queue.SimpleQueue[bytes], at_end: Callable[[], None]
) -> None:
    def read() -> None:
        assert stream is not None
        with stream, suppress(OSError, MemoryError, OverflowError):
            while size := int.from_bytes(stream.read(8)):
                if len(data := stream.read(size)) == size:
                    messages.put(data)
                del data
        at_end()

    threading.Thread(target=read, name="child-process-pipe", daemon=True).start()


def _serve() -> None:
    # The pipes move off the standard streams. Prints must not mix with the replies, and on
    # Windows a DLL cannot load while a thread waits on standard input (numpy/numpy#24290).
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2 if sys.stderr else nowhere, 1)
    sys.stdout = sys.stderr
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    _read_in_thread(incoming, requests, lambda: os._exit(0))
    sys.path[:], name = pickle.loads(requests.get())
    function = pkgutil.resolve_name(name)

    def progress(value: object) -> None:
        _write(outgoing, (False, value))

    while True:
        _write(outgoing, (True, function(pickle.loads(requests.get()), progress)))


if __name__ == "__main__":
    _serve()
