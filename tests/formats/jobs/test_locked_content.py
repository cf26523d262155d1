"""In a Trados job, each lock unit is used exactly once."""

import pytest
from lxml import etree

from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import codes_of
from tests.support.job_checks import lock_errors, offer, text, written
from tests.support.job_samples import trados, unit
from tests.support.memory_files import saved


def lock(number):
    return f'<x id="locked{number}" xid="lockTU_{number}"/>'


def job(locked, segment, target, outside=""):
    units = "".join(unit(content, "", 'translate="no"', f"lockTU_{number}") for number, content in locked.items())
    parts = f'<seg-source><mrk mtype="seg" mid="1">{segment}</mrk>{outside}</seg-source>{target}'
    return trados(units + unit("a", f'{parts}<sdl:seg-defs><sdl:seg id="1"/></sdl:seg-defs>'))


def target(content):
    return f'<target><mrk mtype="seg" mid="1">{content}</mrk></target>'


def locked_in_target(data):
    root = etree.fromstring(data)
    units = {element.get("id"): element for element in root.iter("{*}trans-unit")}
    return [(code.get("id"), text(units[code.get("xid")])) for code in root.iterfind(".//{*}target//{*}x[@xid]")]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (job({1: "One"}, f"a{lock(1)}", target("")), [("locked2", "One")]),
        (job({1: "One", 2: "Two"}, f"a{lock(1)}", "", lock(2)), [("locked3", "One"), ("locked4", "Two")]),
        (
            job({1: "One", 2: "Two", 3: "One", 4: "Two"}, f"{lock(1)}a{lock(2)}", target(f"{lock(3)}a{lock(4)}")),
            [("locked4", "Two"), ("locked3", "One")],
        ),
        (job({1: "One", 2: "Stale"}, f"a{lock(1)}", target(f"a{lock(2)}")), [("locked3", "One")]),
        (job({1: "Inner", 2: f"Outer{lock(1)}"}, f"a{lock(2)}", target("")), [("locked3", "Outer")]),
    ],
    ids=["empty", "outside the segment", "its own", "one too many", "nested"],
)
def test_the_target_has_lock_units_of_its_own(tmp_path, content, expected):
    path = saved(tmp_path / "job.sdlxliff", content)
    data = written(path, lambda segment: segment.source[::-1])
    assert not lock_errors(etree.fromstring(data))
    assert locked_in_target(data) == expected
    assert data == written(path, lambda segment: segment.source[::-1])
    segment = read_job(saved(path, data)).segments[-1]
    assert codes_of(segment.target) == codes_of(segment.source)[::-1]


def test_redoing_studios_own_file_adds_no_unit(shared):
    path = shared / "formats/native/sdlxliff_locked/locktu_fr-en.sdlxliff"
    real = read_job(path)
    data = real.write([offer(segment, segment.source) for segment in real.segments if not segment.locked])
    assert not lock_errors(etree.fromstring(data))
    assert data.count(b"lockTU_") == path.read_bytes().count(b"lockTU_")
    assert locked_in_target(data) == locked_in_target(path.read_bytes())
