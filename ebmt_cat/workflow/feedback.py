"""What reviewers made of our proposals: how much they changed, and what that says of the examples behind them.

Feedback follows "Word alignment by analogy", section 5: an example's parameter falls by one when a proposal that
used it had to be changed, and recovers by one, up to its initial value, when one stood. There the outcome is a
corrected word alignment; here it is a corrected translation. Only the example that was matched or repaired is
judged: an edit does not show which of an assembled proposal's many examples was at fault.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job import JobSegment, Trace, check_of
from ebmt_cat.model import LanguagePair, Method, Progress, plain
from ebmt_cat.store.records import Verdict
from ebmt_cat.store.store import Store
from ebmt_cat.text.measures import CONFIDENCE_BANDS, band_of, edit_units, edits_between, percent
from ebmt_cat.workflow.proposals import propose


@dataclass(frozen=True, slots=True)
class Judgement:
    """A proposal beside the target that a person settled on."""

    segment: JobSegment
    method: Method
    confidence: int
    examples: tuple[tuple[int, str], ...]
    changed: bool
    edits: int
    words: int  # of the final target


def judge(
    segments: Sequence[JobSegment], languages: LanguagePair, store: Path | None, tm: Path | None, progress: Progress
) -> list[Judgement]:
    """A judgement for each accepted segment whose proposal is recorded, or can be made again."""
    traces = {segment: segment.trace for segment in segments if segment.trace}
    if vague := [segment for segment, trace in traces.items() if trace.target is None and trace.confidence is not None]:
        traces.update(_recalled(vague, languages, store, tm, progress))
    judgements = []
    for segment, trace in traces.items():
        if trace.target is not None and trace.method is not None and trace.confidence is not None:
            final = edit_units(plain(segment.target))
            changed = trace.check != check_of(segment.target)
            edits = edits_between(edit_units(plain(trace.target)), final) if changed else 0
            judgements.append(
                Judgement(segment, trace.method, trace.confidence, trace.examples, changed, edits, len(final))
            )
    return judgements


def verdicts(judgements: Iterable[Judgement], languages: LanguagePair, store: Store) -> list[Verdict]:
    """The moves of feedback. An id counts only if the store holds the same text under it: the job may have been
    pre-translated from another memory."""

    @cache
    def check(example_id: int) -> str | None:
        example = store.example(example_id, languages)
        return check_of(example.source, example.target) if example else None

    if not store.exists():
        return []
    return [
        Verdict(example_id, judgement.changed, _occasion(judgement))
        for judgement in judgements
        if judgement.method is not Method.ASSEMBLED
        for example_id, recorded in judgement.examples[:1]
        if check(example_id) == recorded
    ]


def by_method(judgements: Sequence[Judgement]) -> dict[str, dict[str, float | None]]:
    return _table(judgements, list(Method), lambda judgement: judgement.method)


def by_confidence(judgements: Sequence[Judgement]) -> dict[str, dict[str, float | None]]:
    return _table(judgements, list(CONFIDENCE_BANDS), lambda judgement: band_of(judgement.confidence, CONFIDENCE_BANDS))


def _table(
    judgements: Sequence[Judgement], names: Sequence[str], name_of: Callable[[Judgement], str]
) -> dict[str, dict[str, float | None]]:
    table: dict[str, dict[str, float | None]] = {}
    for name in names:
        if group := [judgement for judgement in judgements if name_of(judgement) == name]:
            edits, words = sum(judgement.edits for judgement in group), sum(judgement.words for judgement in group)
            table[str(name)] = {
                "segments": len(group),
                "changed": sum(judgement.changed for judgement in group),
                "edits": edits,
                "words": words,
                "edit_rate": percent(edits, words),
            }
    return table


def _occasion(judgement: Judgement) -> str:
    """What makes this review of this segment the same one when it is imported again."""
    segment = judgement.segment
    return "\n".join([segment.file, segment.id, check_of(segment.source, segment.target), str(judgement.confidence)])


def _recalled(
    segments: Sequence[JobSegment], languages: LanguagePair, store: Path | None, tm: Path | None, progress: Progress
) -> dict[JobSegment, Trace]:
    """The vendors' formats and PO keep a proposal's confidence but not its text, so it is made again from the
    memory. It counts only if it agrees with what was kept."""
    from ebmt_cat.translate.options import Options
    from ebmt_cat.workflow.memory import open_memory

    try:
        memory = open_memory(
            [tm] if tm else [], store, source_lang=languages.source, target_lang=languages.target, progress=progress
        )
    except InputError:  # there is no memory yet; any other fault is reported when it is written to
        return {}
    engine, recalled = memory.layers, {}
    for segment, proposal in zip(segments, propose(engine, segments, Options(), progress=progress), strict=True):
        kept, check = segment.trace, check_of(proposal.target)
        if kept and kept.confidence == proposal.confidence and kept.check in ("", check):
            used = [engine.example(example_id) for example_id in proposal.example_ids]
            examples = tuple((example.id, check_of(example.source, example.target)) for example in used)
            recalled[segment] = Trace(proposal.confidence, proposal.method, check, proposal.target, examples)
    return recalled
