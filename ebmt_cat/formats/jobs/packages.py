"""A Trados package (.sdlppx, .sdlrpx) or a memoQ .mqxlz: a zip whose work files together are one job.

It is read in memory, and no name in it is ever used as a path on disk. Only the work files that get a proposal are
written anew, with their sizes in a Trados project.
"""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from zipfile import ZipInfo

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Archive, Member, damaged_archive, is_hidden, is_readable, package_key
from ebmt_cat.formats.files.decoding import BLOCK_BYTES, MAX_FILE_BYTES, Warn
from ebmt_cat.formats.files.repacking import check_repackable, name_bytes, repacked
from ebmt_cat.formats.files.safe_xml import MAX_MARKUP, local_name, markup_count, parse_xml
from ebmt_cat.formats.jobs.job import JobSegment, Offer
from ebmt_cat.formats.jobs.trados_project import TradosProject, path_key
from ebmt_cat.formats.jobs.xliff1 import Xliff1Job
from ebmt_cat.model import Proposal

_ENCRYPTED = 1  # among an entry's flags
# A zip need not say how its names are encoded. Programs on Windows use the console's code page.
_NAME_CODECS = ("utf-8", "cp850", "cp852", "cp857", "cp866", "cp737", "cp775", "cp932", "gbk", "cp949", "cp950")
_TOO_LARGE_REMEDY = "Unpack it, and name its work files one at a time."


class Package:
    """The members of a package, by what they are for."""

    def __init__(self, data: bytes, label: str, warn: Warn) -> None:
        self._data, self._label = data, label
        self._archive = archive = Archive(io.BytesIO(data), label, len(data))
        self._key_entry = key_entry = _key_entry(archive, label)
        check_repackable(data, archive, label)
        self._project: TradosProject | None = None
        self._paths: dict[ZipInfo, str] = {}
        self.format = "memoQ package"
        self.work_files = {key_entry: ""}  # with the language that the package gives each
        self.memories: list[ZipInfo] = []
        if key_entry.filename.lower().endswith(".sdlproj"):
            self._read_project(TradosProject(self.read(key_entry), self.label_of(key_entry), warn), warn)

    def _read_project(self, project: TradosProject, warn: Warn) -> None:
        self._project = project
        self.format = "Trados return package" if project.is_return else "Trados package"
        paths = {entry: _path_in(project, entry) for entry in self._archive.entries}
        self._paths = {
            entry: path for entry, path in paths.items() if path in project.paths or not is_hidden(PurePosixPath(path))
        }
        self.memories = [entry for entry, path in self._paths.items() if project.is_memory(path)]
        languages = {entry: project.language_of_work_file(path) for entry, path in self._paths.items()}
        self.work_files = {entry: language for entry, language in languages.items() if language}
        if len({paths[entry] for entry in self.work_files}) < len(self.work_files):
            raise damaged_archive("two of its work files have one name", self._label)
        # A return package may hold only some of its project's files.
        if not project.is_return and (missing := sorted(project.work_files.keys() - paths.values())):
            warn(f"{self._label}: it lacks {len(missing)} of the files that its project lists, such as {missing[0]}.")

    def label_of(self, entry: ZipInfo) -> str:
        return f"{self._label}/{_name_of(entry)}"

    def read(self, entry: ZipInfo) -> bytes:
        if entry.file_size > MAX_FILE_BYTES:
            cause = f"the file is over the limit of {MAX_FILE_BYTES >> 20} MB"
            raise InputError(cause, "Ask for it to be split up.", path=self.label_of(entry))
        with self._archive.open(entry, self.label_of(entry)) as stream:
            return stream.read()

    def check_other_members(self) -> None:
        """Refuse a damaged package now, before somebody works in a copy that their tool will not open."""
        others = [entry for entry in self._archive.entries if entry not in self.work_files and is_readable(entry)]
        self._archive.budget.foresee(sum(entry.file_size for entry in others))
        for entry in others:
            with self._archive.open(entry, self.label_of(entry)) as stream:
                while stream.read(BLOCK_BYTES):
                    pass

    def open_memories(self) -> Iterator[Member]:
        for entry in self.memories:
            with self._archive.open(entry, self.label_of(entry)) as stream:
                yield Member(self.label_of(entry), PurePosixPath(_name_of(entry)).name, stream.peek(), stream)

    def with_work_files(self, contents: dict[ZipInfo, bytes]) -> bytes:
        if self._project and contents:
            sizes = {self._paths[entry]: len(content) for entry, content in contents.items()}
            contents = {**contents, self._key_entry: self._project.with_sizes(sizes)}
        return repacked(self._data, self._archive, contents)


class PackageJob:
    from_okapi = False  # whatever its work files say, Tikal cannot merge a package

    def __init__(self, path: Path, package: Package, warn: Warn) -> None:
        self.path = path
        self.format = package.format
        self.has_memory = bool(package.memories)
        self._package = package
        self._jobs = dict(self._read_work_files(warn))
        if not self._jobs:
            raise InputError("the package holds no file to translate", "Ask for a new one.", path=path)
        package.check_other_members()
        self.languages = next(iter(self._jobs.values())).languages
        self.has_matches = all(job.has_matches for job in self._jobs.values())
        self._entry_of = {segment: entry for entry, job in self._jobs.items() for segment in job.segments}
        self.segments = list(self._entry_of)

    def _read_work_files(self, warn: Warn) -> Iterator[tuple[ZipInfo, Xliff1Job]]:
        """They are all held at once, so together they have the limits of one job."""
        package = self._package
        if sum(entry.file_size for entry in package.work_files) > MAX_FILE_BYTES:
            cause = f"its work files unpack to more than the limit of {MAX_FILE_BYTES >> 20} MB"
            raise InputError(cause, _TOO_LARGE_REMEDY, path=self.path)
        contents = {entry: package.read(entry) for entry in package.work_files}
        if sum(map(markup_count, contents.values())) > MAX_MARKUP:
            cause = f"its work files have over {MAX_MARKUP:,} tags and attributes, the limit"
            raise InputError(cause, _TOO_LARGE_REMEDY, path=self.path)
        for entry, language in package.work_files.items():
            job = _work_file(contents.pop(entry), package.label_of(entry), warn)
            job.languages = job.languages._replace(target=job.languages.target or language)
            for segment in job.segments:
                segment.file = f"{_name_of(entry)}/{segment.file}"
                segment.languages = segment.languages._replace(target=segment.languages.target or language)
            yield entry, job

    def fit(self, segment: JobSegment, proposal: Proposal) -> tuple[Proposal, bool]:
        return self._jobs[self._entry_of[segment]].fit(segment, proposal)

    def write(self, offers: Sequence[Offer]) -> bytes:
        by_entry = defaultdict(list)
        for offer in offers:
            by_entry[self._entry_of[offer.segment]].append(offer)
        return self._package.with_work_files({entry: self._jobs[entry].write(own) for entry, own in by_entry.items()})


def _key_entry(archive: Archive, label: str) -> ZipInfo:
    entry = package_key(archive)
    if entry is None:
        remedy = "Unpack it and name the jobs in it; for a document, export XLIFF from your CAT tool."
        raise InputError("this is a zip archive, but no Trados or memoQ package", remedy, path=label)
    if any(other.flag_bits & _ENCRYPTED for other in archive.entries):
        raise InputError("the package is protected by a password", "Ask for a copy without one.", path=label)
    return entry


def _work_file(data: bytes, label: str, warn: Warn) -> Xliff1Job:
    document = parse_xml(data, label, warn)
    version = document.root.get("version", "1.2").strip()
    if local_name(document.root) != "xliff":
        raise InputError("this work file is not XLIFF", "Get a new copy of the package.", path=label)
    if not version.startswith("1."):
        cause = f"this work file is of an unknown version ({version[:20]})"
        raise InputError(cause, "Unpack the package and name the file itself.", path=label)
    return Xliff1Job(Path(label), document, warn)


def _name_of(entry: ZipInfo) -> str:
    return entry.filename.replace("\\", "/")


def _path_in(project: TradosProject, entry: ZipInfo) -> str:
    """The entry's path, in whichever encoding makes it one that the project lists."""
    paths = [path_key(entry.filename)]
    for codec in () if entry.filename.isascii() else _NAME_CODECS:
        with suppress(UnicodeDecodeError):
            paths.append(path_key(name_bytes(entry).decode(codec)))
    return next((path for path in paths if path in project.paths), paths[0])
