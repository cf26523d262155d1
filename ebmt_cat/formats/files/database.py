"""Open another program's SQLite database without changing it, locking it or leaving anything beside it.

A file on disk is read in place. One that is packed, or has a journal that SQLite must apply first, is copied into
a private folder that is removed afterwards.
"""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import MAX_UNPACKED_BYTES, Member
from ebmt_cat.formats.files.safe_xml import MAX_RECORD_BYTES

_JOURNALS = ("-journal", "-wal")


@contextmanager
def open_database(member: Member) -> Iterator[sqlite3.Connection]:
    """Text comes as bytes, so that one bad value stops nothing. SQLite's errors in the block become InputErrors."""
    path = member.path
    if path and path.stat().st_size > MAX_UNPACKED_BYTES:
        cause = f"the file is over the limit of {MAX_UNPACKED_BYTES >> 30} GB"
        raise InputError(cause, "Export it as TMX.", path=member.label)
    journals = _journals(path) if path else {}
    with ExitStack() as stack:
        if path and not journals:
            stack.enter_context(_unchanged(path))
            address = f"{_address(path)}?mode=ro&immutable=1"
        else:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ebmt-cat-"))
            address = _address(_copied(member, journals, Path(folder)))
        try:
            with closing(sqlite3.connect(address, uri=True, check_same_thread=False)) as database:
                database.text_factory = bytes
                database.execute("PRAGMA trusted_schema = OFF")
                database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_RECORD_BYTES)
                yield database
        except sqlite3.DataError:
            cause = f"a value in it is over the limit of {MAX_RECORD_BYTES >> 20} MB"
            raise InputError(cause, "Check that this is the right file.", path=member.label) from None
        except (sqlite3.Error, UnicodeDecodeError) as error:
            cause = f"the database is damaged or cut short ({error})"
            raise InputError(cause, "Get a new copy of it, or export it as TMX.", path=member.label) from None


def columns_of(database: sqlite3.Connection, table: str) -> set[str]:
    """Empty if there is no such table. A view does not count, as reading one could take for ever."""
    query = (
        "SELECT c.name FROM sqlite_master AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' AND t.name = ?"
    )
    return {name.decode(errors="replace") for (name,) in database.execute(query, [table])}


def _journals(path: Path) -> dict[str, Path]:
    beside = {ending: path.with_name(path.name + ending) for ending in _JOURNALS}
    return {ending: file for ending, file in beside.items() if file.is_file() and file.stat().st_size}


def _address(path: Path) -> str:
    """`Path.as_uri` would name the server of a Windows share as the host, which SQLite refuses."""
    name = path.absolute().as_posix()
    return "file://" + quote(os.fsencode(name if name.startswith("/") else f"/{name}"), safe="/:")


def _copied(member: Member, journals: dict[str, Path], folder: Path) -> Path:
    copy = folder / "database"
    try:
        with copy.open("wb") as output:
            shutil.copyfileobj(member.stream, output)
        for ending, journal in journals.items():
            shutil.copyfile(journal, f"{copy}{ending}")
    except OSError as error:
        cause = f"no working copy of it can be made ({error.strerror})"
        remedy = "Close the program that has it open, or make room in the temporary folder."
        raise InputError(cause, remedy, path=member.label) from None
    return copy


@contextmanager
def _unchanged(path: Path) -> Iterator[None]:
    """With no lock on the file, what was read is sound only if nothing wrote to it meanwhile."""
    before = path.stat()
    failure = None
    try:
        yield
    except InputError as error:
        failure = error
    after = path.stat()
    if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
        raise InputError("another program changed it while it was being read", "Try again.", path=path)
    if failure:
        raise failure
