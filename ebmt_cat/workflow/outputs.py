"""Where pre-translated jobs go, and the care that no input and no reviewed work is lost to them."""

import os
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import atomic
from ebmt_cat.formats.files.decoding import Warn, read_bytes
from ebmt_cat.formats.jobs.job import Job, Status, check_of
from ebmt_cat.formats.jobs.job_files import OUTPUT_MARK, read_job


def output_paths(jobs: Sequence[Path], output: Path | None, *, into_folder: bool = False) -> list[Path]:
    """A path for each job: beside it, the one named, or under its own name in the named folder."""
    if output is None:
        paths = [_marked(job) for job in jobs]
    elif len(jobs) == 1 and not into_folder and not output.is_dir():
        return [output]
    elif output.exists() and not output.is_dir():
        raise InputError("several jobs cannot go into one file", "Give -o a folder, or leave it out.", path=output)
    else:
        paths = [output / _as_po(name) for name in _relative(jobs)]
        paths = [_marked(path) if same_file(path, job) else path for path, job in zip(paths, jobs, strict=True)]
    taken = {job.resolve() for job in jobs}
    for path in paths:
        if path.resolve() in taken:
            cause = "this would be the output of one job, and is also another job or its output"
            raise InputError(cause, "Give -o another folder, or name the jobs one at a time.", path=path)
        taken.add(path.resolve())
    return paths


def refuse_overwriting(outputs: Sequence[Path], others: Sequence[Path]) -> None:
    for output in outputs:
        if any(same_file(output, other) for other in others):
            cause = "writing this would replace another file that the command names"
            raise InputError(cause, "Choose another name for the output.", path=output)


def same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()


def keep_reviewed_work(job: Job, output: Path, new: bytes, warn: Warn) -> None:
    """Copy an earlier output aside if somebody has edited or confirmed segments in it."""
    if not output.is_file() or same_file(output, job.path):
        return
    try:
        if read_bytes(output) == new:
            return
        earlier = read_job(output)
    except InputError:
        return
    given = {(check_of(segment.source, segment.target), segment.status) for segment in job.segments}
    sources = {segment.source for segment in job.segments}
    worked = sum(
        (segment.edited or segment.status not in (Status.OPEN, Status.DRAFT))
        and not segment.untouched
        and (segment.source in sources or segment.trace is not None)
        and (check_of(segment.source, segment.target), segment.status) not in given
        for segment in earlier.segments
    )
    if worked:
        backup = next(path for n in count(1) if not (path := output.with_name(f"{output.name}.{n}.bak")).exists())
        atomic.write_bytes(backup, read_bytes(output))
        warn(f"{output} had edited or confirmed segments ({worked}), so a copy of it is kept as {backup.name}.")


def _marked(job: Path) -> Path:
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
