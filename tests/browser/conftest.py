import sqlite3
from contextlib import closing, contextmanager

import pytest

from ebmt_cat.store.database import FILE_NAME


@pytest.fixture
def data(tmp_path):
    """The folder in which the page keeps its clients."""
    return tmp_path / "data"


@pytest.fixture
def holding(data):
    """Read the only client's store for as long as a block lasts. An import then stops just short of its commit."""

    @contextmanager
    def hold():
        (path,) = data.glob(f"clients/*/store/{FILE_NAME}")
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("BEGIN")
            database.execute("SELECT count(*) FROM examples").fetchone()
            yield path.with_name(f"{FILE_NAME}-journal")

    return hold
