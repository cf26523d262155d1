"""Where pre-translated jobs go, and the care that no input and no reviewed work is lost to any output."""

import os
import shutil
import sys
from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import atomic
from ebmt_cat.formats.files.containers import files_in, is_named_as_job, open_file
from ebmt_cat.formats.files.decoding import Warn, read_bytes
from ebmt_cat.formats.jobs.finished import Accept, why_skipped
from ebmt_cat.formats.jobs.job import Job, Offer, Status, check_of
from ebmt_cat.formats.jobs.job_files import OUTPUT_MARK, read_job
from ebmt_cat.formats.jobs.packages import PackageJob
from ebmt_cat.store.database import belongs_to_store

_NAMES_IGNORE_CASE = sys.platform in ("win32", "darwin")


def output_paths(jobs: Sequence[Path], output: Path | None, *, into_folder: bool = False) -> list[Path]:
    """A path for each job: beside it, the one named, or under its own name in the named folder."""
    if output is None:
        paths = [output_beside(job) for job in jobs]
    elif len(jobs) == 1 and not into_folder and not output.is_dir():
        return [output]
    elif output.exists() and not output.is_dir():
        raise InputError("several jobs cannot go into one file", "Give -o a folder, or leave it out.", path=output)
    else:
        paths = [output / _as_po(name) for name in _relative(jobs)]
        paths = [output_beside(path) if _same_file(path, job) else path for path, job in zip(paths, jobs, strict=True)]
    taken = {job.resolve() for job in jobs}
    for path in paths:
        if path.resolve() in taken:
            cause = "this would be the output of one job, and is also another job or its output"
            raise InputError(cause, "Give -o another folder, or name the jobs one at a time.", path=path)
        taken.add(path.resolve())
    return paths


def name_for_merging(job: Job, output: Path) -> str:
    """The name that the output lacks for Tikal, which finds `manual.docx` by the name `manual.docx.xlf`; or nothing."""
    document = job.path.stem.replace(OUTPUT_MARK, "")
    name = f"{document}.xlf"
    return name if job.from_okapi and "." in document and output.name != name else ""


def warn_of_misleading_name(job: Job, output: Path, warn: Warn) -> None:
    """A new ending makes a package neither XLIFF nor a return package."""
    if isinstance(job, PackageJob) and is_named_as_job(output) and output.suffix.lower() != job.path.suffix.lower():
        warn(f"{output} is a {job.format}, whatever its name says. Give it the ending {job.path.suffix} to open it.")


def refuse_overwriting(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Check all of a command's outputs, before its work starts.

    Each must be writable, and none may be another output, an input, a memory in an input folder, or any store's file.
    """
    named = {_identity(path) for path in inputs}
    read = {_identity(file) for path in inputs for file in _files_read(path)}
    written = set()
    remedy = "Choose another name for the output."
    for output in outputs:
        identity = _identity(output)
        if identity in named or (identity in read and not _is_unfinished_job(output)):
            raise InputError("writing this would replace a file that the command reads", remedy, path=output)
        if identity in written:
            raise InputError("writing this would replace another output of the command", remedy, path=output)
        if belongs_to_store(output):
            raise InputError("writing this would replace the store itself", remedy, path=output)
        written.add(identity)
    for output in outputs:
        atomic.check_writable(output)


def keep_reviewed_work(job: Job, offers: Sequence[Offer], output: Path, new: bytes, warn: Warn) -> None:
    """Copy aside the file that `new` is about to replace, if it holds somebody's work or cannot be understood."""
    if not output.is_file() or not output.stat().st_size or _same_file(output, job.path):
        return
    try:
        if read_bytes(output) == new:
            return
        worked = _count_worked(read_job(output), job, offers)
    except InputError:
        warn(f"{output} could not be read as a job, so a copy of it is kept as {_copy_aside(output).name}.")
        return
    if worked:
        backup = _copy_aside(output)
        warn(f"{output} had edited or confirmed segments ({worked}), so a copy of it is kept as {backup.name}.")


def _count_worked(earlier: Job, job: Job, offers: Sequence[Offer]) -> int:
    """The earlier output's targets that come neither from the job nor from a proposal."""
    known = {(check_of(segment.source, segment.target), segment.status) for segment in job.segments}
    known |= {(check, Status.DRAFT) for check, _ in known}  # filling one segment can mark its whole unit
    # With --matches 0, only its text tells a proposal of ours from a person's draft.
    known.update((check_of(offer.segment.source, offer.proposal.target), Status.DRAFT) for offer in offers)
    return sum(
        (segment.edited or segment.status is not Status.OPEN)
        and not (segment.untouched or (segment.copied and segment.status is Status.UNMARKED))
        and (check_of(segment.source, segment.target), segment.status) not in known
        for segment in earlier.segments
    )


def _copy_aside(output: Path) -> Path:
    backup = next(path for n in count(1) if not (path := output.with_name(f"{output.name}.{n}.bak")).exists())
    with open_file(output) as earlier, atomic.atomic_write(backup) as stream:
        shutil.copyfileobj(earlier, stream)
    with suppress(OSError):  # some network drives have no permissions to set
        shutil.copymode(output, backup)
    return backup


def _files_read(path: Path) -> list[Path]:
    try:
        return files_in(path, jobs=True)
    except InputError:  # a folder without memories, which its reader will report
        return []


def _is_unfinished_job(path: Path) -> bool:
    """Such a job, as an earlier run leaves it in a folder of memories, is no memory itself."""
    if not is_named_as_job(path):
        return False
    try:
        job = read_job(path)
    except InputError:
        return False
    if isinstance(job, PackageJob) and job.has_memory and not path.stem.endswith(OUTPUT_MARK):
        return False
    return all(why_skipped(segment, Accept.TRANSLATED) for segment in job.segments)


def _same_file(first: Path, second: Path) -> bool:
    return _identity(first) == _identity(second)


def _identity(path: Path) -> Hashable:
    """What all the names of one file have in common, whether or not it exists yet."""
    with suppress(OSError):
        status = path.stat()
        if status.st_ino:  # some network drives number no files
            return status.st_dev, status.st_ino
    name = os.path.realpath(path)
    return name.lower() if _NAMES_IGNORE_CASE else name


def output_beside(job: Path) -> Path:
    return _as_po(job.with_name(f"{job.stem}{OUTPUT_MARK}{job.suffix}"))


def _as_po(path: Path) -> Path:
    """A template that has been filled is a catalogue."""
    return path.with_suffix(".po") if path.suffix.lower() == ".pot" else path


def _relative(jobs: Sequence[Path]) -> list[Path]:
    whole = [job.parent.resolve() / job.name for job in jobs]
    try:
        root = os.path.commonpath([job.parent for job in whole])
    except ValueError:  # on different drives
        return [Path(job.name) for job in jobs]
    return [job.relative_to(root) for job in whole]
