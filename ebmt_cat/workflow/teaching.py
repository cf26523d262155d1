"""Teaches a long-lived memory. Once enough has been added, it is learned afresh while requests go on."""

import threading
from collections.abc import Sequence

from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.model import Example
from ebmt_cat.workflow.faults import describe_fault
from ebmt_cat.workflow.memory import Memory


class Teacher:
    """Threads can share one."""

    def __init__(self, memory: Memory, warn: Warn) -> None:
        self._memory = memory
        self._warn = warn
        self._relearning = threading.Lock()

    def teach(self, examples: Sequence[Example]) -> int:
        """Take confirmed translations, and return how many were news."""
        added = self._memory.learn(examples)
        if self._memory.engine.needs_relearning and self._relearning.acquire(blocking=False):
            threading.Thread(target=self._relearn, daemon=True).start()
        return added

    def _relearn(self) -> None:
        try:
            self._memory.relearn()
        except Exception as error:
            # The old engine knows every example and goes on serving. The lock stays held: a retry would fail too.
            self._warn(f"Learning afresh failed: {describe_fault(error)}")
        else:
            self._relearning.release()
