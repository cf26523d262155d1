"""Read any memory as a stream of examples.

It can be TMX, a Trados or Wordfast memory, PO, MO or a table; plain, gzipped, zipped or in a folder. Finished jobs are
read too by a caller that gives `read_job`, since their readers lie above this package.
"""

import re
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member, is_named_as_job, members_of
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.files.office import OFFICE_MARKS
from ebmt_cat.formats.files.safe_xml import root_name
from ebmt_cat.formats.memories.reading import Reading, Unit, Wanted
from ebmt_cat.formats.memories.table_memory import read_table_memory, read_workbook_memory
from ebmt_cat.formats.memories.tmx_reader import read_tmx
from ebmt_cat.formats.memories.trados_memory import read_trados_memory
from ebmt_cat.formats.memories.wordfast_memory import read_wordfast_memory
from ebmt_cat.model import Example, LanguagePair

# The languages of a memory are judged by its first units, so that a large one is not read twice.
_SURVEYED_UNITS = 1000
_MO_MARKS = (b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")
_PO_ENTRY = re.compile(r'(?:^|[\r\n])[ \t]*msgid[ \t]+"')

JobReader = Callable[[Member, Reading], Iterator[Unit]]


def read_memories(
    paths: Sequence[Path],
    languages: LanguagePair,
    warn: Warn = ignore_warning,
    *,
    allow_empty: bool = False,
    read_job: JobReader | None = None,
) -> Iterator[Example]:
    """The examples of one language pair, without ids. A memory that has none is an error, unless allowed."""
    for path in paths:
        reading = Reading(Wanted(*languages), warn)
        for _, example in read_units(path, reading, allow_empty=allow_empty, read_job=read_job):
            yield example


def read_units(
    path: Path, reading: Reading, *, allow_empty: bool = False, read_job: JobReader | None = None
) -> Generator[Unit, None, None]:
    """Every wanted pair of every unit. What was skipped is reported at the end."""
    empty = True
    for member in members_of(path, reading.warn, jobs=read_job is not None):
        read = read_job if read_job and _is_job(member) else read_member
        count = 0
        for count, unit in enumerate(read(member, reading), 1):  # noqa: B007
            yield unit
        empty = empty and not count
        if not count and member.label != str(path):
            reading.warn(f"{member.label}: nothing in it was of use{reading.wanted.phrase()}.")
    if empty and not allow_empty:
        raise nothing_usable(path, reading)
    reading.report(path)


def survey(paths: Iterable[Path], wanted: Wanted, read_job: JobReader | None = None) -> Counter[LanguagePair]:
    """The language pairs at the start of each memory, and how often each occurs."""
    found: Counter[LanguagePair] = Counter()
    for path in paths:
        with closing(read_units(path, Reading(wanted, ignore_warning), read_job=read_job)) as units:
            found.update(languages for languages, _ in islice(units, _SURVEYED_UNITS))
    return found


def nothing_usable(path: Path, reading: Reading) -> InputError:
    skipped = ", ".join(f"{count:,} {reason}" for reason, count in reading.skipped.items() if reason != reading.lacks())
    if skipped:
        return InputError(f"no unit in it can be used (skipped: {skipped})", "Give another memory.", path=path)
    if reading.tags:
        cause = f"it has no translations{reading.wanted.phrase()}; its languages are {', '.join(reading.tags)}"
        return InputError(cause, "Give another memory, or set --source-lang and --target-lang.", path=path)
    return InputError("the memory is empty", "Give one that holds translations.", path=path)


def _is_job(member: Member) -> bool:
    root = root_name(member.head).lower()
    # In a folder, whatever has a job's name and is no TMX goes to the job's reader, which only warns of a bad file.
    is_stray = not member.is_named and root != "tmx" and is_named_as_job(Path(member.name))
    return root == "xliff" or member.is_package or is_stray


def read_member(member: Member, reading: Reading) -> Iterator[Unit]:
    root = root_name(member.head).lower()
    suffix = Path(member.name).suffix.lower()
    start = member.start
    if root == "xliff":
        remedy = "To learn from a translated job, use reimport."
        raise InputError("this is an XLIFF job, not a translation memory", remedy, path=member.label)
    if root in ("martif", "tbx", "mtf"):
        raise InputError("this is a glossary, not a translation memory", "Give it with --glossary.", path=member.label)
    if member.is_database:
        return read_trados_memory(member, reading)
    if member.head.startswith(OFFICE_MARKS):
        return read_workbook_memory(member, reading)
    if member.is_wordfast_memory:
        return read_wordfast_memory(member, reading)
    if root not in ("", "tmx") and (start.startswith("<?xml") or suffix not in (".csv", ".tsv", ".txt")):
        cause = f"this is not a translation memory: its root element is <{root}>"
        raise InputError(cause, "Export the memory as TMX.", path=member.label)
    if root == "tmx" or start.startswith("<?xml"):
        return read_tmx(member, reading)
    if member.head.startswith(_MO_MARKS) or _PO_ENTRY.search(start):
        from ebmt_cat.formats.memories.gettext_memory import read_catalogue

        return read_catalogue(member, reading, compiled=member.head.startswith(_MO_MARKS))
    if suffix == ".tmx" and start:
        return read_tmx(member, reading)  # for the parser's account of what is wrong
    if suffix == ".sdltm":
        cause = "this is not a Trados memory, or it is damaged or encrypted"
        raise InputError(cause, "Get a new copy of it, or export it from Trados as TMX.", path=member.label)
    return read_table_memory(member, reading)
