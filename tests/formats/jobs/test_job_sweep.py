"""Every XLIFF file that other tools wrote, filled with proposals that move the codes about."""

import csv
import random
from pathlib import Path

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job import Status
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Code, CodeKind, Example, Match
from tests.support.job_checks import check_job, written

FILES = Path(__file__).resolve().parents[4] / "shared" / "formats" / "files"
BOLD = (Code(CodeKind.OPEN, "b"), "near", Code(CodeKind.CLOSE, "b"), Code(CodeKind.ALONE, "b"))
NEAREST = (Match(Example(BOLD, BOLD, 3), 60),)


def listed(wanted):
    if not FILES.is_dir():
        return []
    with (FILES / "MANIFEST.tsv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["kind"] != "tmx"]
    return [
        row["path"] for row in rows if (row["wellformed"] == "yes" and "oasis-invalid" not in row["path"]) == wanted
    ]


def scrambled(segment):
    items = [item.upper() + "·" if isinstance(item, str) else item for item in segment.source]
    random.Random(segment.id).shuffle(items)
    return tuple(items)


@pytest.mark.parametrize("name", listed(True))
def test_a_well_formed_file_is_filled_and_otherwise_unchanged(shared, name, tmp_path):
    data = written(FILES / name, scrambled, nearest=NEAREST)
    filled = check_job(shared, (FILES / name).read_bytes(), data)
    (tmp_path / "out").write_bytes(data)
    before, after = read_job(FILES / name).segments, read_job(tmp_path / "out").segments
    assert filled == sum(segment.is_open for segment in before)
    assert [segment.source for segment in before] == [segment.source for segment in after]
    assert all(
        now.status is Status.DRAFT and now.untouched for was, now in zip(before, after, strict=True) if was.is_open
    )


@pytest.mark.parametrize("name", listed(False))
def test_an_invalid_file_works_or_gets_a_clear_error(name, tmp_path):
    try:
        data = written(FILES / name, scrambled, nearest=NEAREST)
    except InputError as error:
        assert error.line and error.remedy
    else:
        (tmp_path / "out").write_bytes(data)
        assert not any(segment.is_open for segment in read_job(tmp_path / "out").segments)
