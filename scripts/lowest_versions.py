"""Run the tests with the lowest version of each dependency that pyproject.toml admits.

    python3.11 scripts/lowest_versions.py [--venv FOLDER] [pytest's arguments]

Use the lowest Python too, as old releases have no wheels for newer ones.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def lowest_requirements() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = [*project["dependencies"], *extras["cluster"], *extras["test"]]
    return [each.replace(">=", "==") for each in declared if not each.startswith(project["name"])]


def run_tests(folder: Path, pytest_arguments: list[str]) -> int:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "--quiet", "--no-compile", "--editable", ROOT]
    status = subprocess.call([*install, *lowest_requirements()])
    return status or subprocess.call([python, "-m", "pytest", *pytest_arguments], cwd=ROOT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("--venv", type=Path, help="keep the environment here, for the next run")
    options, pytest_arguments = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(run_tests((options.venv or Path(scratch)).resolve(), pytest_arguments))


if __name__ == "__main__":
    main()
