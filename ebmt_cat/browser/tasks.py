"""The work that the page has asked for. It belongs to the server, so it goes on when the page is reloaded.

Tasks wait for each other, in the order in which they came. Searches have a queue of their own, and their process is
kept, so that they answer at once even while a job is being translated.
"""

import secrets
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from ebmt_cat.browser.actions import ACTIONS, Choices, Order, Result
from ebmt_cat.browser.clients import PRIVATE, Client
from ebmt_cat.browser.worker import Event, Worker, message_of
from ebmt_cat.time_left import Reading, first_of_stage, time_left

MOST_WARNINGS = 100
_NO_STAGE = Reading("", 0, 0, 0.0)


class State(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


@dataclass
class Task:
    action: str
    order: Order
    state: State = State.WAITING
    readings: tuple[Reading, Reading] = (_NO_STAGE, _NO_STAGE)  # the first and the latest of its present stage
    notice: str = ""
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    result: Result | None = None
    is_cancelled: bool = False
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def id(self) -> str:
        return self.order.output.name

    def replaces(self, old: "Task") -> bool:
        """What went wrong with a change to the memory stays in view until that change is tried again."""
        if not old.ended.is_set():
            return False
        panel, old_panel = ACTIONS[self.action].panel, ACTIONS[old.action].panel
        if old_panel != "memory":
            return panel == old_panel
        return self.action == old.action or not (old.errors or old.warnings or old.action == "export")

    def note(self, event: Event) -> None:
        kind, value = event
        if kind == "progress":
            name, done, total = value
            latest = Reading(name, done, total, time.monotonic())
            self.readings = first_of_stage(*self.readings, latest), latest
        elif kind == "warning":
            self.warnings.append(value)
        elif kind == "notice":
            self.notice = value
        elif kind == "done":
            self.result, self.errors = value, value.pop("errors")
        elif not self.is_cancelled:
            self.errors = value

    def end(self) -> None:
        """Delete its uploads and, unless it succeeded, whatever it has written."""
        for folder in {path.parent for path in self.order.files}:
            shutil.rmtree(folder, ignore_errors=True)
        if self.result is None:
            shutil.rmtree(self.order.output, ignore_errors=True)
        self.state = State.DONE if self.result is not None else State.CANCELLED if self.is_cancelled else State.FAILED
        self.ended.set()

    def as_json(self) -> dict[str, Any]:
        (first, latest), unlisted = self.readings, len(self.warnings) - MOST_WARNINGS
        return {
            "id": self.id,
            "client": self.order.client.id,
            "action": self.action,
            "panel": ACTIONS[self.action].panel,
            "files": [path.name for path in self.order.files],
            "state": self.state,
            "stage": latest.stage,
            "done": latest.done,
            "total": latest.total,
            "time_left": time_left(first, latest),
            "notice": self.notice,
            "warnings": self.warnings[:MOST_WARNINGS] + [f"And {unlisted:,} more."] * (unlisted > 0),
            "errors": self.errors,
            "result": self.result,
        }


class _Queue:
    """Runs tasks one after another."""

    def __init__(self, scratch: Path, *, keeps_worker: bool) -> None:
        self._scratch = scratch
        self._keeps_worker = keeps_worker
        self._thread = ThreadPoolExecutor(1)
        self._lock = threading.RLock()
        self._worker: Worker | None = None

    def add(self, task: Task) -> None:
        self._thread.submit(self._run, task)

    def cancel(self, task: Task) -> None:
        with self._lock:
            task.is_cancelled = True
            if task.state is State.WAITING:
                task.end()
            elif task.state is State.RUNNING:
                self.stop_worker()
        task.ended.wait()

    def stop_worker(self) -> None:
        with self._lock:
            if self._worker:
                self._worker.stop()
                self._worker = None
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _run(self, task: Task) -> None:
        with self._lock:
            if task.is_cancelled:
                return
            task.state = State.RUNNING
        try:
            if worker := self._worker_for(task):
                for event in worker.run(task.action, task.order):
                    task.note(event)
        except Exception as error:  # such as when no process can be started
            task.errors = [message_of(error)]
        finally:
            with self._lock:
                if not self._keeps_worker:
                    self.stop_worker()
                task.end()

    def _worker_for(self, task: Task) -> Worker | None:
        with self._lock:
            if task.is_cancelled:
                return None
            if not (self._worker and self._worker.client == task.order.client and self._worker.is_alive()):
                self.stop_worker()
                self._scratch.mkdir(PRIVATE, exist_ok=True)
                self._worker = Worker(task.order.client, self._scratch)
            return self._worker


class Tasks:
    """Threads can share it."""

    def __init__(self, run: Path) -> None:
        self._run = run
        self._tasks: dict[str, Task] = {}
        self._lock = threading.RLock()
        self._work = _Queue(run / "work", keeps_worker=False)
        self._searches = _Queue(run / "searches", keeps_worker=True)

    def all(self) -> list[Task]:
        return list(self._tasks.copy().values())

    def find(self, task_id: str) -> Task | None:
        return self._tasks.get(task_id)

    def start(self, action: str, client: Client, choices: Choices, files: tuple[Path, ...]) -> Task:
        task = Task(action, Order(client, choices, files, self._run / secrets.token_hex(4)))
        task.order.output.mkdir(PRIVATE)
        with self._lock:
            for old in filter(task.replaces, self._of(client)):
                self.forget(old)
            if ACTIONS[action].changes_store:
                self._stop_searching()
            self._tasks[task.id] = task
            self._queue_of(task).add(task)
        return task

    def cancel(self, task: Task) -> None:
        """When this returns, the task has ended. One that was just finishing may still be done."""
        self._queue_of(task).cancel(task)

    def forget(self, task: Task) -> None:
        """Cancel a task, and delete its results."""
        self.cancel(task)
        self._tasks.pop(task.id, None)
        shutil.rmtree(task.order.output, ignore_errors=True)

    def forget_all(self, client: Client | None = None) -> None:
        """Those of one client, or of all."""
        with self._lock:
            for task in reversed(self._of(client) if client else self.all()):  # so that none starts meanwhile
                self.forget(task)
            self._stop_searching()

    def _of(self, client: Client) -> list[Task]:
        return [task for task in self.all() if task.order.client.id == client.id]

    def _stop_searching(self) -> None:
        """The process has an index open, which on Windows could then not be deleted."""
        for task in reversed(self.all()):
            if self._queue_of(task) is self._searches:
                self.forget(task)
        self._searches.stop_worker()

    def _queue_of(self, task: Task) -> _Queue:
        return self._searches if task.action == "search" else self._work
