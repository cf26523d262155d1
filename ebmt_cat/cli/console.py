"""What commands write besides their results: warnings, errors and progress on stderr, and JSON on stdout."""

import json
import logging
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.progress

    from ebmt_cat.model import Progress

# Work that ends sooner shows no progress at all.
_QUIET_SECONDS = 0.5
# In a log, a stage is named only once it has taken this long.
_QUIET_LOG_SECONDS = 3.0
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def warn(message: str) -> None:
    print(f"Warning: {printable(message)}", file=sys.stderr)


def print_error(error: Exception) -> None:
    print(f"Error: {printable(str(error))}", file=sys.stderr)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr, flush=True)


def show_notices() -> None:
    """Print what the package logs, such as the reason for a long first start."""
    logger = logging.getLogger("ebmt_cat")
    if not logger.handlers:
        logger.addHandler(_Notices())
        logger.setLevel(logging.INFO)


def print_json(value: object) -> None:
    """Print a result as JSON; a path becomes a string."""
    print(json.dumps(value, ensure_ascii=False, indent=2, default=str))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def printable(text: str) -> str:
    """The text with control characters spelled out, so that a file's content cannot steer the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


@contextmanager
def progress_bars() -> Iterator["Progress"]:
    """A progress callback: a bar on a terminal, and elsewhere one line for each slow stage."""
    display = _Display()
    watcher = threading.Thread(target=display.watch, daemon=True)
    watcher.start()
    try:
        yield display.report
    finally:
        display.finished.set()
        watcher.join()


class _Display:
    """Draws from its own thread, so that a stage that reports once and then works for long is still shown."""

    def __init__(self) -> None:
        self.finished = threading.Event()
        self._latest = ("", 0, 0)
        self._stage_began = time.monotonic()

    def report(self, stage: str, done: int, total: int) -> None:
        if stage != self._latest[0]:
            self._stage_began = time.monotonic()
        self._latest = (stage, done, total)

    def watch(self) -> None:
        if self.finished.wait(_QUIET_SECONDS):
            return
        if sys.stderr.isatty():
            self._draw()
        else:
            self._log()

    def _log(self) -> None:
        named = {""}
        while not self.finished.wait(0.25):
            stage = self._latest[0]
            if stage not in named and time.monotonic() - self._stage_began > _QUIET_LOG_SECONDS:
                named.add(stage)
                print(f"{printable(stage)}...", file=sys.stderr, flush=True)

    def _draw(self) -> None:
        with _bar() as bar:
            shown, task = "", bar.add_task("", visible=False)
            while not self.finished.wait(0.1):
                stage, done, total = self._latest
                if stage != shown:
                    bar.remove_task(task)
                    shown, task = stage, bar.add_task(printable(stage), total=total or None)
                bar.update(task, completed=done, total=total or None, refresh=True)


def _bar() -> "rich.progress.Progress":
    from rich import console, progress

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
