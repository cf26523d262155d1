"""A process that carries out the actions of one client.

Work is done apart from the server so that it can be cancelled at any moment, also inside a kernel or the compiler: the
process is killed. Stores, indexes and outputs are all written so that they survive that.
"""

import gc
import logging
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Literal

from ebmt_cat.browser.actions import ACTIONS, Order
from ebmt_cat.browser.clients import Client, Kind
from ebmt_cat.errors import InputError
from ebmt_cat.workflow.faults import describe_fault, machine_error

# The last of an action is "done", with its result, or "failed", with its errors.
Event = tuple[Literal["progress", "warning", "notice", "done", "failed"], Any]

_ENDED = "The work stopped unexpectedly, perhaps for lack of memory. Close other programs and try again."


class Worker:
    def __init__(self, client: Client, scratch: Path) -> None:
        """`scratch` is a folder for temporary files, which a killed process would otherwise leave behind."""
        self.client = client
        context = multiprocessing.get_context("spawn")  # a fork would copy the server's sockets and locks
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, client, scratch), daemon=True)
        self._process.start()
        theirs.close()

    def run(self, action: str, order: Order) -> Iterator[Event]:
        try:
            self._pipe.send((action, order))
            while True:
                event: Event = self._pipe.recv()
                yield event
                if event[0] in ("done", "failed"):
                    return
        except (EOFError, OSError):
            yield "failed", [_ENDED]

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def stop(self) -> None:
        """Any thread may call this. When it returns, the process holds no file."""
        self._process.kill()
        self._process.join()


class _Reporter(logging.Handler):
    """Sends events from any thread. Their text names files as the user does, without the folders that they are in."""

    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe
        self._sending = threading.Lock()
        self._names: dict[str, str] = {}

    def begin(self, order: Order) -> None:
        client = order.client
        kept = [file.path for kind in Kind for file in client.files(kind)]
        folders = [order.output, *(path.parent for path in (*order.files, *kept))]
        self._names = {f"{folder}{os.sep}": "" for folder in folders} | {str(client.store): client.name}

    def named(self, text: str) -> str:
        for path, name in self._names.items():
            text = text.replace(path, name)
        return text

    def send(self, event: Event) -> None:
        with self._sending:
            self._pipe.send(event)

    def progress(self, stage: str, done: int, total: int) -> None:
        self.send(("progress", (stage, done, total)))

    def warn(self, message: str) -> None:
        self.send(("warning", self.named(message)))

    def emit(self, record: logging.LogRecord) -> None:
        self.send(("notice", record.getMessage()))


def _serve(pipe: Connection, client: Client, scratch: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which stops this process
    threading.Thread(target=_end_with_server, daemon=True).start()
    os.environ.update(dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(scratch)), EBMT_CAT_CACHE=str(client.cache))
    tempfile.tempdir = str(scratch)
    gc.set_threshold(100_000)
    reporter = _Reporter(pipe)
    logging.getLogger("ebmt_cat").addHandler(reporter)
    logging.getLogger("ebmt_cat").setLevel(logging.INFO)
    with suppress(EOFError, OSError):
        while True:
            action, order = pipe.recv()
            reporter.send(_outcome(action, order, reporter))


def _outcome(action: str, order: Order, reporter: _Reporter) -> Event:
    try:
        reporter.begin(order)
        result = ACTIONS[action].run(order, reporter.progress, reporter.warn)
    except Exception as raised:
        errors = raised.exceptions if isinstance(raised, ExceptionGroup) else [raised]
        return "failed", list(dict.fromkeys(reporter.named(message_of(error)) for error in errors))
    return "done", {**result, "errors": [reporter.named(message) for message in result.get("errors", ())]}


def message_of(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError | MemoryError):
        return str(machine_error(error))
    return f"This is a fault in ebmt-cat. Please report it with these words: {describe_fault(error)}"


def _end_with_server() -> None:
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(1)
