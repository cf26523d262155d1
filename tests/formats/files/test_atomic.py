import errno
import os

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import atomic_write, write_text


def test_a_failure_leaves_the_earlier_file_and_nothing_else(tmp_path):
    path = tmp_path / "out.txt"
    write_text(path, "earlier")
    with pytest.raises(InputError, match="disk is full"), atomic_write(path) as stream:
        stream.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "earlier")]


def test_permissions_are_kept(tmp_path):
    path = tmp_path / "private.tmx"
    path.write_text("earlier")
    path.chmod(0o600)
    mode = path.stat().st_mode
    write_text(path, "später\r\n")
    assert (path.stat().st_mode, path.read_bytes()) == (mode, "später\r\n".encode())


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        write_text(tmp_path, "text")


def test_only_a_part_file_abandoned_long_ago_is_removed(tmp_path):
    old, fresh = tmp_path / ".out.txt.0123abcd.ebmt-part", tmp_path / ".out.txt.89abcdef.ebmt-part"
    old.touch()
    fresh.touch()
    os.utime(old, (0, 0))
    write_text(tmp_path / "out.txt", "text")
    assert (old.exists(), fresh.exists()) == (False, True)
