import errno
import os
import subprocess
import sys

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import atomic_write, check_writable, write_text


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


def test_the_part_file_of_a_killed_process_goes_at_the_next_write(tmp_path):
    script = (
        "import os, sys; from pathlib import Path; from ebmt_cat.formats.files.atomic import atomic_write\n"
        "with atomic_write(Path(sys.argv[1])) as stream: stream.write(b'secret'); stream.flush(); os._exit(9)"
    )
    path = tmp_path / "out.txt"
    subprocess.run([sys.executable, "-c", script, path])
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"secret"]
    write_text(path, "text")
    assert list(tmp_path.iterdir()) == [path]


def test_a_part_file_that_is_being_written_stays(tmp_path):
    path = tmp_path / "out.txt"
    with atomic_write(path) as stream:
        stream.write(b"slow")
        stream.flush()
        write_text(path, "quick")
    assert path.read_text() == "slow"


def test_an_empty_part_file_goes_only_when_it_is_old(tmp_path):
    old, fresh = tmp_path / ".out.txt.0123abcd.ebmt-part", tmp_path / ".out.txt.89abcdef.ebmt-part"
    old.touch()
    fresh.touch()
    os.utime(old, (0, 0))
    write_text(tmp_path / "out.txt", "text")
    assert (old.exists(), fresh.exists()) == (False, True)


def test_checking_a_place_leaves_nothing_there(tmp_path):
    check_writable(tmp_path / "new" / "folder" / "out.txt")
    assert not list(tmp_path.iterdir())


def test_checking_finds_a_read_only_file_and_a_folder(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="is a folder"):
        check_writable(tmp_path)
    write_text(tmp_path / "out.txt", "text")
    monkeypatch.setattr(os, "access", lambda *_: False)  # an administrator may write anywhere
    with pytest.raises(InputError, match="read-only"):
        check_writable(tmp_path / "out.txt")
