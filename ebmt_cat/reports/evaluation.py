"""Try the engine on a user's own memory: learn without some units, translate those, and compare with their targets."""

from collections.abc import Sequence
from statistics import StatisticsError, correlation
from typing import NamedTuple

from ebmt_cat.errors import InputError
from ebmt_cat.model import (
    FAULT_CONFIDENCE,
    MAX_SEGMENT_CHARACTERS,
    Example,
    LanguagePair,
    Method,
    Progress,
    Proposal,
    Request,
    Term,
    no_progress,
    plain,
)
from ebmt_cat.reports.layout import Chart, Column, Figure, Report, Table, Value
from ebmt_cat.text.measures import (
    CONFIDENCE_BANDS,
    MATCH_BANDS,
    band_of,
    edit_units,
    edits_between,
    percent,
    share_unedited,
)
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.held_back import held_back
from ebmt_cat.translate.options import Options

MOST_HELD_BACK = 1000
LEAST_EXAMPLES = 20
# With fewer new segments than this the figures are rough, and no threshold is recommended.
ENOUGH_SEGMENTS = 50
# Editing is taken to beat typing afresh while it takes at most this many edits for each word of the translation:
# a proposal must also be read, and its faults found.
BREAK_EVEN = 0.6
THRESHOLDS = range(0, 100, 10)


class Trial(NamedTuple):
    """The outcome for one held-back unit."""

    similarity: int
    exact: bool
    confidence: int
    words: int  # of the person's translation
    match_edits: int
    edits: int
    kept: float  # the share of the proposal that needed no edit, out of 100


def evaluate(
    examples: Sequence[Example],
    languages: LanguagePair,
    subject: str,
    *,
    glossary: tuple[Term, ...] = (),
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Hold back a tenth of the examples, at most `MOST_HELD_BACK`. Their ids must rise."""
    if len(examples) < LEAST_EXAMPLES:
        cause = f"the memory has {len(examples)} units, and an evaluation needs at least {LEAST_EXAMPLES}"
        raise InputError(cause, "Give a larger memory.")
    places = set(held_back(len(examples), min(len(examples) // 10, MOST_HELD_BACK)))
    rest = (example for place, example in enumerate(examples) if place not in places)
    engine = Engine.learn(rest, languages, jobs=jobs, progress=progress)
    held = [examples[place] for place in sorted(places)]
    held = [unit for unit in held if len(plain(unit.source) + plain(unit.target)) <= MAX_SEGMENT_CHARACTERS]
    requests = [Request(unit.source, unit.previous, unit.following) for unit in held]
    proposals = engine.translate_all(requests, Options(glossary), jobs=jobs, progress=progress)
    return evaluation_report(list(map(trial_of, held, proposals)), len(engine), subject)


def trial_of(unit: Example, proposal: Proposal) -> Trial:
    reference, text = plain(unit.target), plain(proposal.target)
    nearest = max(proposal.matches, key=lambda match: match.similarity, default=None)
    words = edit_units(reference)
    return Trial(
        proposal.similarity,
        proposal.method is Method.EXACT,
        proposal.confidence,
        len(words),
        edits_between(edit_units(plain(nearest.example.target) if nearest else ""), words),
        edits_between(edit_units(text), words),
        100 * share_unedited(text, reference),
    )


def recommended_threshold(new: Sequence[Trial]) -> int | None:
    """The multiple of 5 that saves the most work and fills no known fault, or None with too little to go by."""
    if len(new) < ENOUGH_SEGMENTS:
        return None
    return max(
        range(100, FAULT_CONFIDENCE, -5),
        key=lambda least: sum(BREAK_EVEN * trial.words - trial.edits for trial in new if trial.confidence >= least),
    )


def evaluation_report(trials: Sequence[Trial], learned: int, subject: str) -> Report:
    new = [trial for trial in trials if not trial.exact]
    *_, before, after, saved, _, _ = _band_row("", new)
    tenths = [[trial for trial in new if min(trial.confidence // 10, 9) == tenth] for tenth in range(10)]
    error = sum(abs(sum(trial.confidence - trial.kept for trial in tenth)) for tenth in tenths)
    try:
        pearson = round(correlation([trial.confidence for trial in new], [trial.kept for trial in new]), 2)
    except StatisticsError:
        pearson = None
    figures = [
        Figure("learned", "Units learned", learned),
        Figure("held_back", "Units held back", len(trials)),
        Figure("match_edit_rate", "Edits per 100 new words, from the fuzzy match", before),
        Figure("edit_rate", "Edits per 100 new words, from the proposal", after),
        Figure("edits_saved", "Edits saved", saved, "%"),
        Figure("correlation", "Confidence: correlation with the share kept", pearson, headline=False),
        Figure("calibration_error", "Confidence: mean error, in points", round(error / len(new), 1) if new else None),
        Figure("recommended_min_confidence", "Recommended fill threshold", recommended_threshold(new), "%"),
    ]
    remarks = []
    if len(new) < ENOUGH_SEGMENTS:
        remarks.append(f"Only {len(new)} held-back units were new: the figures are rough and give no threshold.")
    return Report("Evaluation", subject, figures, [_by_band(trials), _calibration(new), _thresholds(new)], remarks)


def _band_row(band: str, trials: Sequence[Trial]) -> list[Value]:
    words = sum(trial.words for trial in trials)
    before, after = sum(trial.match_edits for trial in trials), sum(trial.edits for trial in trials)
    return [
        band,
        len(trials),
        percent(before, words),
        percent(after, words),
        percent(before - after, before),
        percent(sum(trial.edits < trial.match_edits for trial in trials), len(trials)),
        percent(sum(trial.edits > trial.match_edits for trial in trials), len(trials)),
    ]


def _by_band(trials: Sequence[Trial]) -> Table:
    names = ["100" if trial.exact else band_of(trial.similarity, MATCH_BANDS) for trial in trials]
    return Table(
        "bands",
        "Edits per 100 words, by match",
        "The insertions, deletions and substitutions that turn the fuzzy match, or the proposal, into "
        "the translation that the memory holds. A good translation in other words counts as edits too.",
        (
            Column("band", "Match"),
            Column("segments", "Segments"),
            Column("match_edit_rate", "From the match"),
            Column("edit_rate", "From the proposal"),
            Column("edits_saved", "Saved", "%"),
            Column("better", "Made better", "%"),
            Column("worse", "Made worse", "%"),
        ),
        [
            _band_row(band, [trial for trial, name in zip(trials, names, strict=True) if name == band])
            for band in ["100", *MATCH_BANDS]
        ],
        Chart(("match_edit_rate", "edit_rate")),
        brief=True,
    )


def _calibration(new: Sequence[Trial]) -> Table:
    rows: list[list[Value]] = []
    for band in CONFIDENCE_BANDS:
        if inside := [trial for trial in new if band_of(trial.confidence, CONFIDENCE_BANDS) == band]:
            claimed, kept = sum(trial.confidence for trial in inside), sum(trial.kept for trial in inside)
            rows.append([band, len(inside), percent(claimed, 100 * len(inside)), percent(kept, 100 * len(inside))])
    return Table(
        "confidence",
        "How well confidence holds",
        "The share of a new segment's proposal that was expected to need no edit, and the share that needed none.",
        (
            Column("band", "Confidence"),
            Column("segments", "Segments"),
            Column("claimed", "Expected to need no edit", "%"),
            Column("kept", "Needed no edit", "%"),
        ),
        rows,
        Chart(("claimed", "kept")),
        brief=True,
    )


def _thresholds(new: Sequence[Trial]) -> Table:
    rows: list[list[Value]] = []
    for least in THRESHOLDS:
        filled = [trial for trial in new if trial.confidence >= least]
        poor = sum(trial.edits > BREAK_EVEN * trial.words for trial in filled)
        rate = percent(sum(trial.edits for trial in filled), sum(trial.words for trial in filled))
        rows.append([least, percent(len(filled), len(new)), rate, percent(poor, len(filled))])
    return Table(
        "thresholds",
        "What each threshold would fill",
        f"A proposal is counted as poor when it needs more than {BREAK_EVEN:.0%} as many edits as its translation "
        "has words. The recommended threshold saves the most work on that assumption. Set it with --min-confidence.",
        (
            Column("min_confidence", "Threshold"),
            Column("filled", "New segments filled", "%"),
            Column("edit_rate", "Edits per 100 words"),
            Column("poor", "Poor among those", "%"),
        ),
        rows,
        Chart(("filled", "poor"), lines=True),
    )
