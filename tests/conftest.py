import os
import socket

import pytest
from hypothesis import settings

from pcpa.cli import main

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def closed_port():
    """A port on loopback that is held, but on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture
def pcpa_command(capsys, tmp_path, monkeypatch):
    """Run `pcpa` in a scratch folder; returns its status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as exit_:
            main(line.split() if isinstance(line, str) else line)
        return (exit_.value.code or 0, *capsys.readouterr())

    return run
