"""The store's SQLite file: opening it, its format version, transactions and backups.

The rollback journal is used rather than a write-ahead log, so that a store at rest is one file, which can be
copied, kept on a network drive or read from a read-only folder.
"""

import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import atomic_write, write_error

FILE_NAME = "examples.sqlite"
FORMAT = 2
_APPLICATION_ID = int.from_bytes(b"EBMT", "big")
# Long enough for another process to import a few million units.
_WAIT_SECONDS = 600


@contextmanager
def transaction(folder: Path, *, write: bool = False, create: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection on which all changes are kept or none. It waits for other processes."""
    path = folder / FILE_NAME
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file, and a store is a folder", "Give a memory file with --tm.", path=folder)
    if create:
        _make_folder(folder)
    elif not path.is_file():
        raise _no_store(folder)
    try:
        with closing(sqlite3.connect(path, timeout=1, isolation_level=None)) as connection:
            _begin(connection, write)
            _bring_up_to_date(connection, folder, write, create)
            yield connection
            if connection.in_transaction:
                connection.execute(f"PRAGMA busy_timeout = {1000 * _WAIT_SECONDS}")
                connection.execute("COMMIT")
    except sqlite3.DatabaseError as error:
        if isinstance(error, sqlite3.ProgrammingError):
            raise
        raise explained(error, folder) from None


def is_busy(folder: Path) -> bool:
    try:
        with closing(sqlite3.connect(folder / FILE_NAME, timeout=0)) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorname.startswith("SQLITE_BUSY")  # a transaction explains any other error
    return False


def belongs_to_store(path: Path) -> bool:
    """Whether a path names the database of a store, or the journal that SQLite keeps beside it."""
    file = Path(os.path.realpath(path))
    return file.name.lower() in (FILE_NAME, f"{FILE_NAME}-journal") and file.with_name(FILE_NAME).is_file()


def back_up(folder: Path, destination: Path) -> None:
    """Make `destination` a store that holds what this one does now, whole or not at all."""
    path = destination / FILE_NAME
    if path.exists():
        raise InputError("there is a store here already", "Name a new folder for the backup.", path=destination)
    # Beginning a transaction undoes what a killed command left half done, and keeps writers out of the file.
    with transaction(folder) as database:
        (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict.splitlines()[-1])
        _make_folder(destination)
        with (folder / FILE_NAME).open("rb") as original, atomic_write(path) as copy:
            shutil.copyfileobj(original, copy)


def explained(error: sqlite3.DatabaseError, folder: Path) -> InputError:
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        cause = "the disk is full or cannot be written to, so the store is unchanged"
        return InputError(cause, "Free some space and run the command again.", path=folder)
    if name.startswith("SQLITE_BUSY"):
        return InputError("another process is keeping the store busy", "Try again when it has finished.", path=folder)
    if name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")):
        return InputError(f"the store cannot be used ({error})", "Check the folder's permissions.", path=folder)
    remedy = "Restore it from a backup, or import your memories into a new store."
    return InputError(f"the store is damaged ({error})", remedy, path=folder / FILE_NAME)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(error, folder) from None


def _begin(connection: sqlite3.Connection, write: bool) -> None:
    # SQLite's own waiting cannot be interrupted by Ctrl+C, so it is done a second at a time.
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA secure_delete = ON")  # a removed import leaves no text in the file
            connection.execute("PRAGMA cache_size = -65536")
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            connection.execute("SELECT count(*) FROM sqlite_master").fetchone()
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            connection.rollback()


def _bring_up_to_date(connection: sqlite3.Connection, folder: Path, write: bool, create: bool) -> None:
    version, application, tables = (
        connection.execute(query).fetchone()[0]
        for query in ("PRAGMA user_version", "PRAGMA application_id", "SELECT count(*) FROM sqlite_master")
    )
    if tables and application != _APPLICATION_ID:
        raise InputError("this database is not an ebmt-cat store", "Choose another folder.", path=folder / FILE_NAME)
    if version > FORMAT:
        cause = (
            f"the store is in format {version}, from a later version of ebmt-cat; this one reads up to format {FORMAT}"
        )
        raise InputError(cause, "Upgrade ebmt-cat. The store is unchanged.", path=folder)
    if not tables and not create:  # its first import was killed
        raise _no_store(folder)
    if version == 1 and not write:
        # Reading never changes a store, which may be in a read-only folder. This view hides the older table.
        connection.execute("CREATE TEMP VIEW examples AS SELECT *, '' AS unit_key, '' AS plural FROM main.examples")
        return
    for step in range(version + 1, FORMAT + 1):
        statement = ""
        # executescript() would commit first, and the upgrade must be part of the transaction.
        for line in Path(__file__).with_name(f"format{step}.sql").read_text("utf-8").splitlines(keepends=True):
            statement += line
            if sqlite3.complete_statement(statement):
                connection.execute(statement)
                statement = ""
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {step}")


def _no_store(folder: Path) -> InputError:
    return InputError("there is no store here", "Make one with: ebmt-cat import MEMORY --store FOLDER", path=folder)
