"""Find jobs, and open each by what it holds rather than by its name."""

import re
import zipfile
from collections.abc import Sequence
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import PACKAGE_SUFFIXES, ZIP_MARKS, is_named_as_job
from ebmt_cat.formats.files.decoding import Encoding, Warn, ignore_warning, marked_encoding, read_bytes
from ebmt_cat.formats.files.safe_xml import local_name, parse_xml, root_name
from ebmt_cat.formats.jobs.job import Job
from ebmt_cat.formats.jobs.packages import Package, PackageJob
from ebmt_cat.formats.jobs.xliff1 import Xliff1Job
from ebmt_cat.formats.jobs.xliff2 import Xliff2Job

OUTPUT_MARK = ".pretranslated"
_PO_SUFFIXES = (".po", ".pot")
_PO_ENTRY = re.compile(r'(?:\A|[\r\n])msgid[ \t]*"')


def _jobs_in(folder: Path) -> list[Path]:
    """The job files in a folder and below it, apart from hidden ones."""
    found = sorted(
        path
        for path in folder.rglob("*")
        if (is_named_as_job(path) or path.suffix.lower() in _PO_SUFFIXES)
        and path.is_file()
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )
    if not found:
        cause = "the folder holds no XLIFF or PO file, and no package"
        raise InputError(cause, "Name the job files themselves.", path=folder)
    return found


def find_jobs(paths: Sequence[Path], *, outputs: bool = False, without: Path | None = None) -> list[Path]:
    """Each named file, and the jobs in each named folder, once.

    In a folder, the subfolder `without` is passed over, and so is earlier output, unless `outputs` is set.
    """
    found: dict[Path, Path] = {}
    for path in paths:
        inside = _jobs_in(path) if path.is_dir() else [path]
        wanted = [
            job
            for job in inside
            if (outputs or not job.stem.endswith(OUTPUT_MARK))
            and not (without and without.resolve() != path.resolve() and without.resolve() in job.resolve().parents)
        ]
        for job in wanted or inside:
            found.setdefault(job.resolve(), job)
    return list(found.values())


def may_bring_memory(path: Path) -> bool:
    """Whether it looks like a package, or is a folder that holds one."""
    if path.is_dir():
        return any(file.suffix.lower() in PACKAGE_SUFFIXES for file in path.rglob("*"))
    return path.suffix.lower() in PACKAGE_SUFFIXES or (path.is_file() and zipfile.is_zipfile(path))


def read_job(path: Path, warn: Warn = ignore_warning, *, target_lang: str = "") -> Job:
    """`target_lang` matters only to a PO template, whose number of plural forms depends on it."""
    return parse_job(read_bytes(path), path, warn, target_lang=target_lang)


def parse_job(data: bytes, path: Path, warn: Warn, *, target_lang: str = "") -> Job:
    name = root_name(data)
    if name == "tmx" or data.startswith(b"\x1f\x8b"):
        cause = "this is a translation memory, not a job" if name else "this is a compressed memory or file, not a job"
        raise InputError(cause, "Name the job first, and give the memory with --tm.", path=path)
    if data.startswith(ZIP_MARKS):
        return PackageJob(path, Package(data, str(path), warn), warn)
    if not name and path.suffix.lower() in PACKAGE_SUFFIXES:
        raise InputError("this is not a package, or it is damaged or encrypted", "Get a new copy of it.", path=path)
    if not name:
        encoding = marked_encoding(data) or Encoding("latin-1")
        start = data[len(encoding.bom) : 2**20].decode(encoding.name, "replace")
        if _PO_ENTRY.search(start):
            from ebmt_cat.formats.jobs.po_job import PoJob  # translate-toolkit is slow to import

            return PoJob(path, data, warn, target_lang)
        if start.strip() and not start.lstrip().startswith("<"):
            raise InputError("this is neither XLIFF nor PO", "Export the job as XLIFF from your CAT tool.", path=path)
    document = parse_xml(data, path, warn)
    root = document.root
    if local_name(root) != "xliff":
        cause = f"its root is <{local_name(root)}>, so it is not XLIFF"
        raise InputError(cause, "Export the job as XLIFF from your CAT tool.", path=path, line=root.sourceline)  # type: ignore[arg-type]
    if ":document:2." in root.tag or (":document:1." not in root.tag and root.get("version", "").startswith("2")):
        return Xliff2Job(path, document)
    return Xliff1Job(path, document, warn)
