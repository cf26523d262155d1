"""Finished jobs and packages as memories. `read_finished_job` is what the readers of memories take as `read_job`.

A job gives the examples that `reimport` learns from it by default. A package gives its own memories too.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import ZIP_MARKS, Member
from ebmt_cat.formats.files.decoding import ignore_warning
from ebmt_cat.formats.jobs.finished import Accept, Skip, examples_of, why_skipped
from ebmt_cat.formats.jobs.job import Job, JobSegment
from ebmt_cat.formats.jobs.job_files import parse_job
from ebmt_cat.formats.jobs.packages import Package, PackageJob
from ebmt_cat.formats.memories.code_pairs import renumbered
from ebmt_cat.formats.memories.reader import read_member
from ebmt_cat.formats.memories.reading import Reading, Unit
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.text.languages import is_language_tag, normalise

_REASONS = {
    Skip.EMPTY: "not translated",
    Skip.LOCKED: "locked",
    Skip.REJECTED: "rejected",
    Skip.PROPOSAL: "proposed and never confirmed",
    Skip.DRAFT: "marked as draft or new (`reimport --ignore-states` takes those)",
    Skip.COPY: "copied from the source",
    Skip.UNCONFIRMED: "edited but not confirmed (`reimport --accept all` takes those)",
    Skip.UNMARKED: "with no state (`reimport --accept all` takes those)",
}


def read_finished_job(member: Member, reading: Reading) -> Iterator[Unit]:
    try:
        data = member.read_whole()
        if data.startswith(ZIP_MARKS):
            package = Package(data, member.label, reading.warn)
            yield from _memories_of(package, reading)
            job: Job = PackageJob(Path(member.label), package, reading.warn)
        else:
            job = parse_job(data, Path(member.label), reading.warn)
        yield from _units(job, member, reading)
    except InputError as error:
        if member.is_named:
            raise
        # It may only happen to lie among the memories, and must not cost the user those.
        reading.warn(str(error))


def read_package_memories(member: Member, reading: Reading) -> Iterator[Unit]:
    """The memories alone, for the package that is being translated: its segments must not match themselves."""
    return _memories_of(Package(member.read_whole(), member.label, ignore_warning), reading)


def _memories_of(package: Package, reading: Reading) -> Iterator[Unit]:
    for memory in package.open_memories():
        yield from read_member(memory, reading)


def _units(job: Job, member: Member, reading: Reading) -> Iterator[Unit]:
    by_pair: defaultdict[LanguagePair, list[JobSegment]] = defaultdict(list)
    for segment in job.segments:
        by_pair[segment.languages].append(segment)
    for declared, segments in by_pair.items():
        reasons = {segment: why_skipped(segment, Accept.TRANSLATED) for segment in segments}
        accepted = [segment for segment in segments if not reasons[segment]]
        choices = reading.choose(_languages(declared, member, reading)) if accepted else []
        if accepted and not choices:
            continue  # it is in other languages, which says more than its states do
        for reason in filter(None, reasons.values()):
            reading.skip(_REASONS[reason], member.label)
        for languages, source_side, _ in choices:
            for example in (example for segment in accepted for example in examples_of(segment, member.name)):
                yield languages, renumbered(_reversed(example) if source_side else example)


def _languages(declared: LanguagePair, member: Member, reading: Reading) -> LanguagePair:
    """A language that the job does not name is the wanted one, but only if the user chose this very file."""
    source, target = (normalise(tag) if is_language_tag(tag) else "" for tag in declared)
    if source and target and source != target:
        return LanguagePair(source, target)
    side = "target" if source else "source"
    taken = LanguagePair(
        source or reading.wanted.source or "", target if target and not source else reading.wanted.target or ""
    )
    if not (member.is_named and all(taken)):
        remedy = f"Name the file itself, and give --{side}-lang."
        raise InputError(f"the job names no {side} language of its own", remedy, path=member.label)
    reading.warn(f"{member.label}: it names no {side} language of its own, so it was taken as {' to '.join(taken)}.")
    return taken


def _reversed(example: Example) -> Example:
    """Its neighbours are in the other language, and nobody confirmed it in this direction."""
    return Example(example.target, example.source, origin=example.origin)
