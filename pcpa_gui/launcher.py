"""`pcpa-gui`: checks that Qt can start, says what to install if not, and opens the window."""

import argparse
import ctypes
import os
import re
import signal
import sys
from pathlib import Path
from typing import NoReturn

import pcpa
from pcpa_gui.display import DISPLAY_SETTINGS, has_display

_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 "
    "libxcb-icccm4 libxcb-keysyms1 libxcb-shape0"
)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("pcpa-gui", description="See and measure PCPA decoding.")
    parser.add_argument(
        "workspace",
        nargs="?",
        type=Path,
        metavar="WORKSPACE",
        help="a workspace, or a results file to follow",
    )
    parser.add_argument("--version", action="version", version=f"PCPA Explorer {pcpa.__version__}")
    handout = parser.add_argument_group("a handout or a web page, which opens no window")
    handout.add_argument(
        "--pdf", type=Path, metavar="FILE", help="write the workspace's lesson to this file"
    )
    handout.add_argument(
        "--html", type=Path, metavar="FILE", help="write it as one web page that needs no network"
    )
    handout.add_argument(
        "--paper", choices=("slides", "a4"), help="16:9 slides (the default), or two steps a page"
    )
    handout.add_argument(
        "--word", action="store_true", help="write the word's steps, as when there is no lesson"
    )
    homework = parser.add_argument_group("homework, which needs no display either")
    homework.add_argument(
        "--worksheet",
        type=Path,
        metavar="FILE",
        help="write the lesson's questions to this PDF, and their key beside it",
    )
    homework.add_argument(
        "--copies", type=int, metavar="N", help="so many, each with its own numbers (default: 1)"
    )
    homework.add_argument(
        "--seed", type=int, metavar="N", help="the same seed gives the same sheets (default: 1)"
    )
    options = parser.parse_args(arguments)
    writes = [flag for flag in ("pdf", "html", "worksheet") if getattr(options, flag)]
    if writes and not options.workspace:
        parser.error(f"--{writes[0]} needs a WORKSPACE")
    if (options.copies, options.seed) != (None, None) and not options.worksheet:
        parser.error("--copies and --seed need --worksheet")
    if (options.paper or (options.word and not options.html)) and not options.pdf:
        parser.error("--paper and --word need --pdf")

    if writes:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    elif not has_display():
        _exit_with_reason(
            "there is no display. Start it from a desktop, connect with `ssh -X`, or install Xvfb "
            "(`sudo apt install xvfb`) and use `xvfb-run`. `pcpa simulate` needs no display."
        )
    try:
        from PySide6.QtCore import QMessageLogContext, QSettings, QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        _exit_with_reason(_missing(str(error)))

    def explain_failure(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:  # Qt aborts as soon as this returns.
            _exit_with_reason(_platform_problem())

    qInstallMessageHandler(explain_failure)
    qt = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)

    if writes:
        _write_files(options)

    from pcpa_gui.shell import application

    application.prepare(qt)
    application.FaultReporter(qt).install()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Like a kill: the autosave stays.
    application.launch(options.workspace)
    status = qt.exec()
    QSettings().sync()
    exit_now(status)


def _write_files(options: argparse.Namespace) -> NoReturn:
    from pcpa_gui.models.formatting import count
    from pcpa_gui.shell.lessons import export

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # A file is written whole, or not at all.
    source = options.workspace
    try:
        if target := options.pdf:
            pages = export.write_handout(source, target, options.paper or "slides", options.word)
            print(f"Wrote {count(pages, 'page')} to {target}")
        if target := options.html:
            export.write_web_page(source, target, options.word, _show_progress)
            print(f"Wrote a web page of {target.stat().st_size / 1e6:.1f} MB to {target}")
        if target := options.worksheet:
            copies, seed = (1 if each is None else each for each in (options.copies, options.seed))
            export.write_worksheets(source, target, copies, seed)
            print(
                f"Wrote {count(copies, 'sheet')} to {target}, with the key {export.key_of(target)}"
            )
    except ValueError as error:
        print(f"pcpa-gui: {error}", file=sys.stderr)
        exit_now(1)
    exit_now(0)


def _show_progress(done: int, total: int) -> None:
    """A terminal gets one line that changes, and a log gets a line for each quarter."""
    text = f"Recorded {done} of {total} presses"
    if sys.stderr.isatty():
        print(f"\r{text}", end="\n" * (done == total), file=sys.stderr, flush=True)
    elif 4 * done // total > 4 * (done - 1) // total:
        print(text, file=sys.stderr)


def _platform_problem() -> str:
    import PySide6

    for plugin in Path(PySide6.__file__).parent.glob("Qt/plugins/platforms/libqxcb.so"):
        try:
            ctypes.CDLL(str(plugin))
        except OSError as error:
            return _missing(str(error))
    settings = ", ".join(
        f"{name}={os.environ[name]}" for name in DISPLAY_SETTINGS if name in os.environ
    )
    return f"Qt cannot open the display ({settings}). Start it from a desktop, or with `xvfb-run`."


def _missing(error: str) -> str:
    if not (library := re.search(r"lib[\w.+-]+\.so[\d.]*", error)):
        return f"Qt cannot be loaded ({error}). Install it with `pip install PySide6-Essentials`."
    return (
        f"Qt needs the system library {library[0]}. On Debian or Ubuntu, this installs all that "
        f"it needs:\n\n    sudo apt install {_PACKAGES}\n"
    )


def _exit_with_reason(reason: str) -> NoReturn:
    print(f"PCPA Explorer cannot start: {reason}", file=sys.stderr)
    exit_now(1)


def exit_now(status: int) -> NoReturn:
    """End the process now. A thread that is still compiling could hold it up for seconds."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(status)
