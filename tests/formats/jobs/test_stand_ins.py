"""Targets whose state says that nobody has begun on them, and Wordfast's states."""

import pytest

from ebmt_cat.formats.jobs.job import Status
from ebmt_cat.formats.jobs.job_files import read_job
from tests.support.job_checks import written
from tests.support.job_samples import unit, unit2, xliff1, xliff2
from tests.support.memory_files import saved
from tests.support.package_files import wordfast

MARKERS = ["[NOT TRANSLATED]", "[NAB: NOT TRANSLATED]", "(untranslated)", "TODO", "???", "__Save", "TODO: Save"]
TRANSLATIONS = ["Speichern", "[Speichern]", "Todo", "Not translated", "Save as", "Save!", "SPEICHERN"]


def segments(tmp_path, content):
    return read_job(saved(tmp_path / "job.xlf", content)).segments


def waiting(source, text, name="1"):
    return unit(source, f'<target state="needs-translation">{text}</target>', name=name)


@pytest.mark.parametrize("text", MARKERS + TRANSLATIONS)
def test_a_marker_is_open_and_any_other_text_is_kept(tmp_path, text):
    for job in (xliff1(waiting("Save", text)), xliff2(unit2("Save", f"<target>{text}</target>", 'state="initial"'))):
        (segment,) = segments(tmp_path, job)
        assert (segment.is_open, segment.unstarted) == (text in MARKERS, text in TRANSLATIONS)


@pytest.mark.parametrize("state", ["", 'state="translated"', 'state="needs-review-translation"'])
def test_under_another_state_a_marker_is_a_translation(tmp_path, state):
    (segment,) = segments(tmp_path, xliff1(unit("Aufgaben", f"<target {state}>TODO</target>")))
    assert not segment.is_open


@pytest.mark.parametrize(("same", "others", "opened"), [(4, 1, 4), (3, 0, 0), (4, 4, 0)])
def test_one_text_for_most_sources_is_a_marker(tmp_path, same, others, opened):
    texts = ["noch offen"] * same + [f"Satz {number}" for number in range(others)]
    job = xliff1("".join(waiting(f"Sentence {number}", text, number) for number, text in enumerate(texts)))
    assert sum(segment.is_open for segment in segments(tmp_path, job)) == opened


@pytest.mark.parametrize(
    ("attributes", "target", "status", "locked"),
    [
        ('gs4tr:editStatus="modified"', "<target>b</target>", Status.TRANSLATED, False),
        ('gs4tr:editStatus="modified"', '<target state="needs-review-translation">b</target>', Status.DRAFT, False),
        ('gs4tr:editStatus="leveraged"', "<target>b</target>", Status.UNMARKED, False),
        ('gs4tr:locked="true"', "", Status.OPEN, True),
        ("", '<target gs4tr:locked="true"/>', Status.OPEN, True),
    ],
)
def test_wordfast_states(tmp_path, attributes, target, status, locked):
    (segment,) = segments(tmp_path, wordfast(unit("a", target, attributes)))
    assert (segment.status, segment.locked) == (status, locked)


def test_a_wordfast_proposal_is_a_draft_with_its_score(tmp_path):
    target = '<target state="needs-translation" gs4tr:score="-1"/><gs4tr:ws pos="after"> </gs4tr:ws>'
    output = written(saved(tmp_path / "job.txlf", wordfast(unit("a", target, 'gs4tr:editStatus="modified"'))))
    assert b'gs4tr:score="80"' in output and b'<gs4tr:ws pos="after"> </gs4tr:ws>' in output
    (segment,) = segments(tmp_path, output)
    assert segment.status is Status.DRAFT and segment.untouched
