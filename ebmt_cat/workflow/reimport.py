"""Learn from reviewed jobs: take the segments that a person stands behind, and judge the proposals they replaced."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.jobs.finished import Accept, Skip, examples_of, why_skipped
from ebmt_cat.formats.jobs.job import Job, JobSegment, segments_into
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import LanguagePair, Progress, no_progress
from ebmt_cat.store.records import Added, Review
from ebmt_cat.store.store import Store
from ebmt_cat.text.languages import checked, normalise
from ebmt_cat.workflow.extend import extend_memory
from ebmt_cat.workflow.feedback import Judgement, judge, verdicts
from ebmt_cat.workflow.outputs import refuse_overwriting


@dataclass
class Reimported:
    accepted: int = 0  # segments
    added: list[Added] = field(default_factory=list)  # for each job and pair of languages
    skipped: Counter[Skip] = field(default_factory=Counter)
    judgements: list[Judgement] = field(default_factory=list)


def reimport(
    paths: Sequence[Path],
    *,
    store: Path | None = None,
    tm: Path | None = None,
    accept: Accept = Accept.TRANSLATED,
    source_lang: str | None = None,
    target_lang: str | None = None,
    progress: Progress = no_progress,
    warn: Warn = ignore_warning,
) -> tuple[Reimported, list[tuple[Path, InputError]]]:
    """Add the jobs that can be read to a store or a TMX file, all at once, and return the errors of the others."""
    if store:
        Store(store).check_writable()
    elif tm and not tm.is_dir():  # a folder gets a more helpful refusal from `extend_memory`
        refuse_overwriting([tm], paths)
    result, reviews, failures = Reimported(), [], []
    for path in paths:
        try:
            job = read_job(path, warn)
            by_pair, skipped = _select(job, accept, source_lang, target_lang, warn)
        except InputError as error:
            failures.append((path, error))
            continue
        result.skipped += skipped
        for languages, segments in by_pair.items():
            judgements = judge(segments, languages, store, tm, progress)
            examples = [example for segment in segments for example in examples_of(segment, path.name)]
            moves = verdicts(judgements, languages, Store(store)) if store else []
            reviews.append(Review(path.name, languages, examples, moves))
            result.accepted += len(segments)
            result.judgements += judgements
    if reviews and store:
        result.added = Store(store).add_reviews(reviews)
    elif reviews and tm:
        result.added = extend_memory(tm, reviews, warn)
    return result, failures


def _select(
    job: Job, accept: Accept, source_lang: str | None, target_lang: str | None, warn: Warn
) -> tuple[dict[LanguagePair, list[JobSegment]], Counter[Skip]]:
    declared: defaultdict[LanguagePair, list[JobSegment]] = defaultdict(list)
    skipped: Counter[Skip] = Counter()
    for segment in segments_into(job, target_lang):
        if reason := why_skipped(segment, accept):
            skipped[reason] += 1
        else:
            declared[segment.languages].append(segment)
    by_pair: defaultdict[LanguagePair, list[JobSegment]] = defaultdict(list)
    for (source, target), segments in declared.items():
        if job.format == "PO" and not (source or source_lang):
            warn(f"{job.path}: its source is taken to be English; --source-lang says otherwise.")
            source = "en"
        by_pair[_languages(job.path, source_lang or source, target_lang or target)] += segments
    return by_pair, skipped


def _languages(path: Path, source: str, target: str) -> LanguagePair:
    for side, tag in (("source", source), ("target", target)):
        if not tag or (side == "target" and normalise(source) == normalise(target)):
            cause = f"the job names no {side} language" + (" other than its source language" if tag else "")
            raise InputError(cause, f"Give it with --{side}-lang.", path=path)
    try:
        return LanguagePair(checked(source), checked(target))
    except InputError as error:
        raise InputError(error.cause, "Give the languages with --source-lang and --target-lang.", path=path) from None
