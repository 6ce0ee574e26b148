import pytest


@pytest.fixture
def saved(tmp_path):
    """Write text to a file named f.txt, and return its path."""

    def saved(text, encoding="utf-8"):
        (tmp_path / "f.txt").write_bytes(text.encode(encoding))
        return tmp_path / "f.txt"

    return saved
