"""Learn from reviewed jobs: take the segments that a person stands behind, and judge the proposals they replaced.

A proposal of ours that nobody changed or confirmed is never learned, whatever is accepted.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.jobs import icu
from ebmt_cat.formats.jobs.job import Job, JobSegment, Status, check_of, has_text
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Code, Example, LanguagePair, Method, Progress, Segment, codes_of, no_progress
from ebmt_cat.store.records import Added, Review
from ebmt_cat.store.store import Store
from ebmt_cat.text.languages import checked, normalise
from ebmt_cat.workflow.extend import extend_memory
from ebmt_cat.workflow.feedback import Judgement, judge, verdicts
from ebmt_cat.workflow.outputs import refuse_overwriting


class Accept(StrEnum):
    REVIEWED = "reviewed"
    TRANSLATED = "translated"
    ALL = "all"


class Skip(StrEnum):
    """Why a segment was not learned."""

    EMPTY = "empty"
    LOCKED = "locked"
    REJECTED = "rejected"
    PROPOSAL = "proposal"  # ours, neither changed nor confirmed
    DRAFT = "draft"
    COPY = "copy"  # of the source, with no state of its own
    UNCONFIRMED = "unconfirmed"  # ours, and worked on, but its state does not show it
    UNMARKED = "unmarked"
    UNREVIEWED = "unreviewed"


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
            examples = [example for segment in segments for example in _examples(segment, path.name)]
            moves = verdicts(judgements, languages, Store(store)) if store else []
            reviews.append(Review(path.name, languages, examples, moves))
            result.accepted += len(segments)
            result.judgements += judgements
    if reviews and store:
        result.added = Store(store).add_reviews(reviews)
    elif reviews and tm:
        result.added = extend_memory(tm, reviews, warn)
    return result, failures


def why_skipped(segment: JobSegment, accept: Accept) -> Skip | None:
    status, everything = segment.status, accept is Accept.ALL
    copied = check_of(segment.source) == check_of(segment.target)
    if segment.locked and (copied or status not in (Status.TRANSLATED, Status.REVIEWED)):
        return Skip.LOCKED
    if segment.copied:
        return Skip.COPY
    if status is Status.OPEN or not has_text(segment.target):
        return Skip.EMPTY
    if status is Status.REJECTED:
        return Skip.REJECTED
    if segment.trace and segment.untouched:
        # Only an exact match is written as translated, so somebody has moved any other proposal there.
        if status is Status.TRANSLATED and segment.trace.method not in (Method.EXACT, None):
            return None if everything else Skip.UNCONFIRMED
        return Skip.PROPOSAL if segment.trace.check or status is not Status.DRAFT else Skip.DRAFT
    if status is Status.DRAFT:
        return Skip.DRAFT if not segment.edited else None if everything else Skip.UNCONFIRMED
    if status is Status.UNMARKED:
        return Skip.COPY if copied else None if everything else Skip.UNMARKED
    return Skip.UNREVIEWED if status is Status.TRANSLATED and accept is Accept.REVIEWED else None


def _select(
    job: Job, accept: Accept, source_lang: str | None, target_lang: str | None, warn: Warn
) -> tuple[dict[LanguagePair, list[JobSegment]], Counter[Skip]]:
    declared: defaultdict[LanguagePair, list[JobSegment]] = defaultdict(list)
    skipped: Counter[Skip] = Counter()
    for segment in job.segments:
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


def _examples(segment: JobSegment, origin: str) -> Iterator[Example]:
    """The segment and, for an ICU message, each pair of its texts."""
    yield Example(
        segment.source,
        segment.target,
        origin=origin,
        previous=segment.previous,
        following=segment.following,
        reviewed=True,
    )
    try:
        source = icu.parse(segment.source)
        target = icu.parse(segment.target) if source else None
    except icu.MalformedMessageError:
        return
    if source and target:
        for first, second in icu.paired(source, target):
            if has_text(first.text) and has_text(second.text):
                yield Example(first.text, _relinked(second.text, first.text), origin=origin, reviewed=True)


def _relinked(target: Segment, source: Segment) -> Segment:
    """A branch's target with the ids of its own source's codes, not those of the same codes in another branch."""
    free = codes_of(source)
    ids: dict[str, str] = {}

    def relink(code: Code) -> Code:
        if code.id not in ids:
            same = next((other for other in free if replace(other, id=code.id) == code), None)
            ids[code.id] = same.id if same else f"extra{code.id}"
            if same:
                free.remove(same)
        return replace(code, id=ids[code.id])

    return tuple(item if isinstance(item, str) else relink(item) for item in target)
