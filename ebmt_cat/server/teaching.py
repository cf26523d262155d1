"""Teaches a long-lived memory one confirmed segment after another.

A correction must also reach similar segments, so the wording that it replaces loses weight for as long as the
process runs. Once enough has been added, the memory is learned afresh while requests go on.
"""

import threading
from collections.abc import Sequence
from dataclasses import replace

from ebmt_cat.formats.decoding import Warn
from ebmt_cat.model import INITIAL_FEEDBACK, Example, plain
from ebmt_cat.server.faults import describe_fault
from ebmt_cat.workflow.memory import Memory

# An example's weight is divided by its feedback, so a replaced wording counts for a tenth.
_REPLACED_FEEDBACK = 10 * INITIAL_FEEDBACK
_MOST_RIVALS = 20


class Teacher:
    """Threads can share one."""

    def __init__(self, memory: Memory, warn: Warn) -> None:
        self._memory = memory
        self._warn = warn
        self._teaching = threading.Lock()
        self._relearning = threading.Lock()
        self._replaced: set[int] = set()

    def teach(self, examples: Sequence[Example]) -> int:
        """Take confirmed translations, and return how many were news."""
        with self._teaching:
            added = self._memory.learn([replace(example, reviewed=True) for example in examples])
            wordings = {(plain(example.source), plain(example.target)) for example in examples}
            for example in examples if added else ():
                self._demote_rivals(example, wordings)
        if self._memory.engine.needs_relearning and self._relearning.acquire(blocking=False):
            threading.Thread(target=self._relearn, daemon=True).start()
        return added

    def _demote_rivals(self, confirmed: Example, wordings: set[tuple[str, str]]) -> None:
        """Lower the other translations of this source, but for those that were confirmed along with it."""
        engine, source = self._memory.engine, plain(confirmed.source)
        for rival in (match.example for match in engine.matches(confirmed.source, _MOST_RIVALS)):
            differs = plain(rival.source) == source and (source, plain(rival.target)) not in wordings
            # A translation confirmed between other neighbours is an alternative, not a mistake.
            same_place = (rival.previous, rival.following) == (confirmed.previous, confirmed.following)
            elsewhere = rival.reviewed and bool(rival.previous or rival.following) and not same_place
            if differs and not elsewhere:
                self._replaced.add(rival.id)
                engine.set_feedback(rival.id, _REPLACED_FEEDBACK)

    def _relearn(self) -> None:
        try:
            self._memory.relearn()
            with self._teaching:  # some were demoted after the new engine had read them
                for example_id in self._replaced:
                    self._memory.engine.set_feedback(example_id, _REPLACED_FEEDBACK)
        except Exception as error:
            # The old engine knows every example and goes on serving. The lock stays held: a retry would fail too.
            self._warn(f"Learning afresh failed: {describe_fault(error)}")
        else:
            self._relearning.release()
