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

from ebmt_cat.time_left import Reading, first_of_stage, time_left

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
    """A progress callback: a bar on a terminal, and elsewhere one line for each slow stage. Both say the time left."""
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
        # The first and the latest reading of the present stage, replaced as one.
        self._readings = (Reading("", 0, 0, time.monotonic()),) * 2

    def report(self, stage: str, done: int, total: int) -> None:
        first, previous = self._readings
        latest = Reading(stage, done, total, time.monotonic())
        self._readings = first_of_stage(first, previous, latest), latest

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
            first, latest = self._readings
            if latest.stage not in named and time.monotonic() - first.seconds > _QUIET_LOG_SECONDS:
                named.add(latest.stage)
                print(f"{printable(latest.stage)}... {time_left(first, latest)}".rstrip(), file=sys.stderr, flush=True)

    def _draw(self) -> None:
        with _bar() as bar:
            shown, task = "", bar.add_task("", visible=False, timing="")
            while not self.finished.wait(0.1):
                first, latest = self._readings
                if latest.stage != shown:
                    bar.remove_task(task)
                    shown = latest.stage
                    task = bar.add_task(printable(shown), total=latest.total or None, timing="")
                timing = time_left(first, latest) or f"{time.monotonic() - first.seconds:.0f} s so far"
                bar.update(task, completed=latest.done, total=latest.total or None, timing=timing, refresh=True)


def _bar() -> "rich.progress.Progress":
    from rich import console, progress

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[timing]}", markup=False),
        console=console.Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
