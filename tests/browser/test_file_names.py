from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ebmt_cat.browser.file_names import MOST_BYTES, distinct, safe_name


@pytest.mark.parametrize(
    ("name", "elsewhere", "on_windows"),
    [
        ("仕事 (1).docx.xlf", "仕事 (1).docx.xlf", "仕事 (1).docx.xlf"),
        ("../../job.xlf", ".._.._job.xlf", ".._.._job.xlf"),
        ("C:\\job.xlf:x", "C:_job.xlf:x", "C__job.xlf_x"),
        ("<b>?.po", "<b>?.po", "_b__.po"),
        ("con.tmx.gz", "con.tmx.gz", "_con.tmx.gz"),
        ("COM¹ .xlf", "COM¹ .xlf", "_COM¹ .xlf"),
        ("console.xlf", "console.xlf", "console.xlf"),
        ("a\0\n\ud800.po. ", "a___.po", "a___.po"),
        ("..", "file", "file"),
        ("x" * 300 + ".tmx.gz", "x" * 133 + ".tmx.gz", "x" * 133 + ".tmx.gz"),
    ],
    ids=ascii,
)
def test_a_name_changes_only_as_far_as_the_system_needs(name, elsewhere, on_windows):
    assert (safe_name(name, windows=False), safe_name(name, windows=True)) == (elsewhere, on_windows)


@given(st.text(st.sampled_from("./\\: a語🎨\0"), max_size=300))
def test_any_name_becomes_one_short_part_of_a_path(name):
    for path, windows in ((PurePosixPath, False), (PureWindowsPath, True)):
        safe = safe_name(name, windows=windows)
        assert (path("folder") / safe).parts == ("folder", safe) and safe != ".." and len(safe.encode()) <= MOST_BYTES


def test_names_that_repeat_are_numbered():
    assert distinct(["a.tmx.gz", "A.tmx.gz", "a (2).tmx.gz"]) == ["a.tmx.gz", "A (2).tmx.gz", "a (2) (2).tmx.gz"]
