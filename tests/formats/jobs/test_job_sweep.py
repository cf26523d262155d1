"""Every XLIFF file that other tools wrote, filled with proposals that move the codes about."""

import csv
import random
from copy import deepcopy
from pathlib import Path

import pytest
from lxml import etree

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job import Status
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Code, CodeKind, Example, Match, plain
from tests.support.job_checks import (
    check_job,
    lock_errors,
    offer,
    order_errors,
    prose,
    reference_errors,
    schema_errors,
    segment_pairs,
    skeleton,
    written,
)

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


NATIVE = sorted(path for pattern in ("*.sdlxliff", "*.txlf") for path in (FILES.parent / "native").rglob(pattern))


@pytest.mark.parametrize("path", [*(FILES / name for name in listed(True)), *NATIVE], ids=lambda path: path.name)
def test_a_partly_filled_file_loses_no_text_and_keeps_its_references_sound(shared, path, tmp_path):
    # Most of these files are translated already, so each is also tried without its targets.
    original = etree.fromstring(path.read_bytes())
    emptied = etree.fromstring(path.read_bytes())
    for target in emptied.xpath("//*[local-name()='trans-unit' or local-name()='segment']/*[local-name()='target']"):
        target.getparent().attrib.pop("state", "")
        target.getparent().remove(target)
    for old, parity in ((original, 0), (original, 1), (emptied, 0), (emptied, 1)):
        (tmp_path / "in").write_bytes(etree.tostring(old))
        job = read_job(tmp_path / "in")
        wanted = [segment for segment in job.segments if not (segment.locked or segment.final)]
        broken = {segment.tie for segment in wanted[1 - parity :: 2]} - {None}
        chosen = {segment for segment in wanted[parity::2] if segment.tie not in broken}
        data = job.write([offer(segment, scrambled(segment), fill=segment in chosen) for segment in wanted])
        (tmp_path / "out").write_bytes(data)
        new = etree.fromstring(data)

        bare_old, bare_new = without_trados_records(old), without_trados_records(new)
        assert skeleton(bare_new) == skeleton(bare_old)
        assert not schema_errors(shared, bare_new) - schema_errors(shared, bare_old)
        for errors in (reference_errors, order_errors, lock_errors):
            assert errors(new).keys() <= errors(old).keys()
        assert job.format.startswith("Trados") or not dropped_by_merging(new) - dropped_by_merging(old)
        before, after = (
            [segment for segment in segments if not segment.id.startswith("lockTU_")]
            for segments in (job.segments, read_job(tmp_path / "out").segments)
        )
        for was, now in zip(before, after, strict=True):
            assert now.source == was.source
            if was in chosen:
                assert plain(now.target).split() == plain(scrambled(was)).split()
            elif was.is_open:
                assert plain(now.target) in (plain(was.target), plain(was.source))
                assert now.is_open or now.copied
            else:
                assert plain(now.target) == plain(was.target) or not was.target


def without_trados_records(root):
    """Filling a Trados job may add lock units and the states of segments."""
    root = deepcopy(root)
    for unit in root.xpath("//*[starts-with(@id, 'lockTU_') or local-name()='seg-defs']"):
        unit.getparent().remove(unit)
    return root


def dropped_by_merging(root):
    """The places of the segments that have no text in a unit whose target has some."""
    pairs = [(source, target) for source, target, _ in segment_pairs(root)]
    units = [next(source.iterancestors("{*}trans-unit", "{*}unit")) for source, _ in pairs]
    begun = {unit for unit, (_, target) in zip(units, pairs, strict=True) if prose(target)}
    return {n for n, (source, target) in enumerate(pairs) if units[n] in begun and prose(source) and not prose(target)}
