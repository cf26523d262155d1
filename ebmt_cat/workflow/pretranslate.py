"""Pre-translate jobs: choose the segments, ask the engine, decide what is filled and what is only offered."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import atomic
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.jobs.job import Job, JobSegment, Offer, Status, check_of, segments_into
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.formats.jobs.packages import PackageJob
from ebmt_cat.model import (
    DEFAULT_MIN_CONFIDENCE,
    Example,
    LanguagePair,
    Method,
    Progress,
    Proposal,
    no_progress,
)
from ebmt_cat.text.languages import compatible, normalise
from ebmt_cat.workflow.outputs import keep_reviewed_work, name_for_merging, warn_of_misleading_name
from ebmt_cat.workflow.proposals import propose, restricted

if TYPE_CHECKING:
    from ebmt_cat.translate.layers import Layers
    from ebmt_cat.translate.options import Options

_MAX_SEGMENT_WARNINGS = 10  # for one job; the rest are counted


@dataclass(frozen=True, slots=True)
class Settings:
    """The options of `ebmt-cat pretranslate`."""

    tms: Sequence[Path] = ()
    store: Path | None = None
    glossaries: Sequence[Path] = ()
    classes: Path | None = None
    source_lang: str | None = None
    target_lang: str | None = None
    min_confidence: int = DEFAULT_MIN_CONFIDENCE
    min_adaptability: int = 0
    matches: int = 1
    overwrite: bool = False
    jobs: int | None = None
    backgrounds: Sequence[Path] = ()
    # The glossaries and backgrounds that are for one pair of languages. A job in another does without them.
    only_for: Mapping[Path, LanguagePair] = field(default_factory=dict)

    def serving(self, paths: Sequence[Path], languages: LanguagePair) -> list[Path]:
        """Those of the files that may be used for these languages. One that is not known yet fits any."""

        def fits(pair: LanguagePair) -> bool:
            return all(not wanted or compatible(wanted, own) for wanted, own in zip(languages, pair, strict=True))

        return [path for path in paths if fits(self.only_for.get(path, languages))]


class Outcome(StrEnum):
    """What became of a segment. The first four were filled, by the method of that name."""

    EXACT = "exact"
    FUZZY = "fuzzy"
    REPAIRED = "repaired"
    ASSEMBLED = "assembled"
    OPEN = "open"
    KEPT = "kept"  # it had a target already
    LOCKED = "locked"


@dataclass(frozen=True, slots=True)
class Row:
    segment: JobSegment
    outcome: Outcome
    languages: LanguagePair
    proposal: Proposal | None = None  # None if none was sought
    offered: bool = False  # not filled in, but recorded as a match
    example: Callable[[int], Example] | None = None  # finds the proposal's examples by id

    @property
    def filled(self) -> bool:
        return self.outcome not in (Outcome.OPEN, Outcome.KEPT, Outcome.LOCKED)


@dataclass(frozen=True, slots=True)
class JobResult:
    path: Path
    output: Path | None
    format: str
    languages: LanguagePair
    rows: list[Row]
    merge_as: str = ""  # the name that Tikal needs the output to have, if it has another
    own_memory: bool = False  # it is a package whose memory was used, so its examples' ids are not those of other jobs

    def counts(self) -> dict[str, int]:
        outcomes = Counter(row.outcome for row in self.rows)
        return {
            "segments": len(self.rows),
            **{outcome.value: outcomes[outcome] for outcome in Outcome},
            "copies": sum(
                row.outcome is Outcome.KEPT and row.segment.copied and not row.segment.final for row in self.rows
            ),
            "unstarted": sum(row.outcome is Outcome.KEPT and row.segment.unstarted for row in self.rows),
            "offered": sum(row.offered for row in self.rows),
            "warnings": sum(bool(row.filled and row.proposal and row.proposal.warnings) for row in self.rows),
        }


class _Need(NamedTuple):
    """What a job asks of the memories."""

    languages: LanguagePair
    package: Path | None  # the job itself, if it brings a memory
    any_may_serve: bool  # a memory that lacks the languages may be meant for another part of the job


@dataclass(frozen=True, slots=True)
class _Translator:
    engine: Layers
    options: Options
    check: Callable[[int], str]  # of an example, by its id


@dataclass
class Pretranslator:
    """Pre-translates any number of jobs, opening the memory once for each pair of languages.

    A package's own memory serves that package alone.
    """

    settings: Settings
    progress: Progress = no_progress
    warn: Warn = ignore_warning
    _translators: dict[_Need, _Translator | InputError] = field(default_factory=dict, init=False)

    def run(self, path: Path, output: Path | None) -> JobResult:
        """Write the job to `output`, whole or not at all. With None, only say what would be written."""
        job = read_job(path, self.warn)
        if not (self.settings.tms or self.settings.store or self._package_with_memory(job)):
            cause = "the package holds no memory" if isinstance(job, PackageJob) else "no memory was given"
            raise InputError(cause, "Name one with --tm FILE or --store DIR.", path=path)
        if job.format == "PO" and not job.languages.target:
            job = read_job(path, target_lang=self._translator(job, job.languages).engine.languages.target)
        segments = segments_into(job, self.settings.target_lang)
        by_pair: dict[LanguagePair, list[JobSegment]] = {} if segments else {job.languages: []}
        for segment in segments:
            by_pair.setdefault(segment.languages, []).append(segment)
        translators = self._open_all(job, list(by_pair))
        rows: dict[JobSegment, Row] = {}
        offers: list[Offer] = []
        for declared, translator in translators.items():
            languages = self._languages(declared, translator)
            wanted = [segment for segment in by_pair[declared] if self._wants(job, segment)]
            proposals = propose(
                translator.engine, wanted, translator.options, jobs=self.settings.jobs, progress=self.progress
            )
            decided = self._decide(job, wanted, proposals, languages, translator)
            offers += [offer for offer in decided if offer.fill or offer.record]
            rows.update((offer.segment, _row(offer, translator.engine)) for offer in decided)
        used = {declared: self._languages(declared, translator) for declared, translator in translators.items()}
        ordered = [
            rows.get(segment) or Row(segment, _untranslated(segment), used.get(segment.languages, segment.languages))
            for segment in segments
        ]
        self._warn_of_refusals(path, ordered)
        if output is not None:
            data = job.write(offers)
            keep_reviewed_work(job, offers, output, data, self.warn)
            atomic.write_bytes(output, data)
            warn_of_misleading_name(job, output, self.warn)
        merge_as = name_for_merging(job, output) if output else ""
        first = next(iter(used.values()))
        return JobResult(path, output, job.format, first, ordered, merge_as, bool(self._package_with_memory(job)))

    def run_all(
        self, paths: Sequence[Path], outputs: Sequence[Path | None]
    ) -> tuple[list[JobResult], list[tuple[Path, InputError]]]:
        """Do the jobs that can be done, and return the errors of the others."""
        results, failures = [], []
        for path, output in zip(paths, outputs, strict=True):
            try:
                results.append(self.run(path, output))
            except InputError as error:
                failures.append((path, error))
        return results, failures

    def _package_with_memory(self, job: Job) -> Path | None:
        """The job's own path, if it brings a memory that the user has not already named."""
        is_named = any(path.resolve() == job.path.resolve() for path in self.settings.tms)
        return job.path if isinstance(job, PackageJob) and job.has_memory and not is_named else None

    def _wants(self, job: Job, segment: JobSegment) -> bool:
        """The text of an unstarted segment may be a person's, so a proposal is only offered beside it."""
        return self._may_fill(segment) or (segment.unstarted and job.has_matches and not segment.locked)

    def _may_fill(self, segment: JobSegment) -> bool:
        return segment.is_open or (self.settings.overwrite and not (segment.locked or segment.final))

    def _open_all(self, job: Job, pairs: list[LanguagePair]) -> dict[LanguagePair, _Translator]:
        """A translator for each pair that the memory has. It must have one of them."""
        opened, errors = {}, []
        for declared in pairs:
            try:
                opened[declared] = self._translator(job, declared)
            except InputError as error:
                errors.append((declared, error))
        if not opened:
            raise errors[0][1]
        for declared, failure in errors:
            self.warn(
                f"{job.path}: its segments from {declared.source} to {declared.target} were left alone: {failure}"
            )
        for declared, translator in opened.items():
            self._warn_of_languages(job.path, declared, self._languages(declared, translator))
        return opened

    def _warn_of_languages(self, path: Path, declared: LanguagePair, used: LanguagePair) -> None:
        for ours, theirs in zip(self._wanted(declared), _meant(declared), strict=True):
            if theirs and not compatible(ours, theirs):
                self.warn(f"{path}: the job says {theirs}, but was treated as {ours}, as you asked.")
        if declared.target and not _meant(declared).target:
            why = "as you asked" if self.settings.target_lang else "as in the memory; --target-lang says otherwise"
            self.warn(
                f"{path}: its target language is its source language, {declared.source}. "
                f"It was translated into {used.target}, {why}."
            )

    def _wanted(self, declared: LanguagePair) -> LanguagePair:
        source, target = _meant(declared)
        return LanguagePair(self.settings.source_lang or source, self.settings.target_lang or target)

    def _languages(self, declared: LanguagePair, translator: _Translator) -> LanguagePair:
        wanted, found = self._wanted(declared), translator.engine.languages
        return LanguagePair(wanted.source or found.source, wanted.target or found.target)

    def _translator(self, job: Job, declared: LanguagePair) -> _Translator:
        package = self._package_with_memory(job)
        is_multilingual = any(segment.languages != declared for segment in job.segments)
        need = _Need(self._wanted(declared), package, is_multilingual or package is not None)
        if need not in self._translators:
            try:
                self._translators[need] = self._open(need)
            except InputError as error:
                self._translators[need] = error
        found = self._translators[need]
        if isinstance(found, InputError):
            raise found
        return found

    def _open(self, need: _Need) -> _Translator:
        # The engine is slow to import, and a bad job is reported without it.
        from ebmt_cat.formats.terms.glossary import read_glossaries
        from ebmt_cat.translate.options import Options
        from ebmt_cat.workflow.memory import open_memory

        settings = self.settings
        engine = open_memory(
            settings.tms,
            settings.store,
            source_lang=need.languages.source or None,
            target_lang=need.languages.target or None,
            classes=settings.classes,
            jobs=settings.jobs,
            progress=self.progress,
            warn=self.warn,
            any_may_serve=need.any_may_serve,
            package=need.package,
            backgrounds=settings.serving(settings.backgrounds, need.languages),
        ).layers
        glossaries = settings.serving(settings.glossaries, engine.languages)
        glossary = read_glossaries(glossaries, engine.languages, self.warn)
        options = Options(glossary, settings.min_adaptability, max(1, settings.matches))

        @cache
        def check(example_id: int) -> str:
            example = engine.example(example_id)
            return check_of(example.source, example.target)

        return _Translator(engine, options, check)

    def _decide(
        self,
        job: Job,
        segments: list[JobSegment],
        proposals: list[Proposal],
        languages: LanguagePair,
        translator: _Translator,
    ) -> list[Offer]:
        settings = self.settings
        checked = restricted(job.segments, dict(zip(segments, proposals, strict=True)))
        fitted = [job.fit(segment, checked[segment]) for segment in segments]
        good = [
            valid
            and self._may_fill(segment)
            and p.method is not Method.NONE
            and p.confidence >= settings.min_confidence
            and p.adaptability >= settings.min_adaptability
            for segment, (p, valid) in zip(segments, fitted, strict=True)
        ]
        broken = {segment.tie for segment, passes in zip(segments, good, strict=True) if not passes} - {None}
        offers = []
        for segment, (proposal, _), passes in zip(segments, fitted, good, strict=True):
            fill = passes and segment.tie not in broken
            record = settings.matches > 0 and (fill or (job.has_matches and _is_useful(segment, proposal)))
            # Only the first example gets feedback, so only it needs a check.
            used = enumerate(proposal.example_ids if record else ())
            examples = tuple((number, "" if place else translator.check(number)) for place, number in used)
            # An exact match is its own nearest example.
            nearest = proposal.matches[proposal.method is Method.EXACT :][: max(0, settings.matches - 1)]
            offers.append(Offer(segment, proposal, languages, fill, record, examples, nearest))
        return offers

    def _warn_of_refusals(self, path: Path, rows: list[Row]) -> None:
        refused = [(row.segment, row.proposal) for row in rows if row.proposal and row.proposal.method is Method.NONE]
        for segment, proposal in refused[:_MAX_SEGMENT_WARNINGS]:
            reason = " ".join(concern.message for concern in proposal.warnings)
            self.warn(f"{path}: segment {segment.id} was left as it is. {reason}")
        if len(refused) > _MAX_SEGMENT_WARNINGS:
            self.warn(f"{path}: so were {len(refused) - _MAX_SEGMENT_WARNINGS} more segments.")


def _meant(declared: LanguagePair) -> LanguagePair:
    """A template, as Xcode exports it, names its source language as the target too."""
    source, target = (normalise(tag) for tag in declared)
    return LanguagePair(source, "" if target == source else target)


def _is_useful(segment: JobSegment, proposal: Proposal) -> bool:
    """A proposal that only passes the source through is no help."""
    return proposal.method is Method.EXACT or (
        proposal.method is not Method.NONE and check_of(proposal.target) != check_of(segment.source)
    )


def _untranslated(segment: JobSegment) -> Outcome:
    if segment.locked:
        return Outcome.LOCKED
    return Outcome.OPEN if segment.status is Status.OPEN else Outcome.KEPT


def _row(offer: Offer, engine: Layers) -> Row:
    outcome = Outcome(offer.proposal.method.value) if offer.fill else _untranslated(offer.segment)
    return Row(offer.segment, outcome, offer.languages, offer.proposal, offer.record and not offer.fill, engine.example)
