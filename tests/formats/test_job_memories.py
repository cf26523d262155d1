"""Finished jobs as memories."""

import gzip
import json
from pathlib import Path

import pytest

from ebmt_cat import Translator
from ebmt_cat.errors import InputError
from ebmt_cat.model import codes_of
from ebmt_cat.workflow.memory_examples import read_examples
from tests.support.job_samples import job_in, memoq, phrase, trados, trados_unit, unit, unit2, xliff1, xliff2
from tests.support.memory_files import PAIRS, saved, texts, tmx_of
from tests.support.native_files import zipped
from tests.support.package_files import memory_bytes, mqxlz, sdlppx, wordfast

PAIR = ("Shut the tap.", "Drehen Sie den Hahn zu.")
SOURCE, TARGET = PAIR
PLAIN = f"<target>{TARGET}</target>"
DONE = unit(SOURCE, f'<target state="translated">{TARGET}</target>')
DRAFT = unit("Dry it.", '<target state="needs-review-translation">Entwurf.</target>', name="2")
TRADOS = trados(trados_unit(*PAIR, 'conf="Translated"') + trados_unit("Dry it.", "Entwurf.", 'conf="Draft"', "2"))
MEMOQ = memoq(unit(SOURCE, PLAIN, 'mq:status="ManuallyConfirmed"'))
FINISHED = {
    "a.xlf": xliff1(DONE + DRAFT),
    "a.xliff": xliff2(unit2(SOURCE, PLAIN, 'state="final"')),
    "a.sdlxliff": TRADOS,
    "a.mqxliff": MEMOQ,
    "a.mxliff": phrase(unit(SOURCE, PLAIN, 'm:confirmed="1"')),
    "a.txlf": wordfast(unit(SOURCE, PLAIN, 'gs4tr:editStatus="modified"')),
    "a.xlf.gz": gzip.compress(xliff1(DONE).encode()),
    "a.mqxlz": mqxlz(MEMOQ),
    "a.sdlrpx": sdlppx({"de/a.sdlxliff": TRADOS}, {"en-US/source.csv": "en,de\nNo,Nein"}),
}


def examples(path, source=None, target=None, warn=lambda _: None):
    return read_examples([path], None, source, target, warn)[1]


@pytest.mark.parametrize("name", FINISHED)
def test_the_confirmed_segments_are_a_memory_named_zipped_or_in_a_folder(tmp_path, name):
    named = saved(tmp_path / "folder" / name, FINISHED[name])
    renamed = saved(tmp_path / "renamed.zip", FINISHED[name])
    for path in (named, named.parent, renamed, saved(tmp_path / "all.zip", zipped({name: FINISHED[name]}))):
        assert texts(examples(path)) == [PAIR]


def test_a_package_gives_its_memory_too(tmp_path):
    package = sdlppx({"de/a.sdlxliff": TRADOS}, {"Tm/a.sdltm": memory_bytes(tmp_path, PAIRS[:1])})
    assert texts(examples(saved(tmp_path / "a.sdlppx", package), "en", "de")) == [PAIRS[0], PAIR]


def test_a_job_serves_the_other_direction_with_its_codes(tmp_path):
    job = xliff1(unit('<x id="a"/>Red<x id="b"/>', '<target state="final"><x id="b"/>Rot<x id="a"/></target>'))
    (example,) = examples(saved(tmp_path / "a.xlf", job), "de", "en")
    assert texts([example]) == [("Rot", "Red")]
    assert [code.id for code in codes_of(example.source + example.target)] == ["1", "2", "2", "1"]


@pytest.mark.parametrize(
    ("units", "cause"),
    [(unit(SOURCE), "1 not translated"), (unit(SOURCE, PLAIN), "--accept all"), (DRAFT, "--ignore-states")],
)
def test_a_job_with_nothing_confirmed_says_why(tmp_path, units, cause):
    with pytest.raises(InputError, match=cause):
        examples(saved(tmp_path / "a.xlf", xliff1(units)))


def test_a_job_in_other_languages_names_them(tmp_path):
    with pytest.raises(InputError, match="its languages are en, de"):
        examples(saved(tmp_path / "a.xlf", FINISHED["a.xlf"]), "en", "fr")


def test_a_missing_language_is_taken_as_the_wanted_one_only_for_a_file_that_was_named(tmp_path):
    path = saved(tmp_path / "a.xlf", xliff1(DONE, languages='source-language="en"'))
    saved(tmp_path / "b.tmx", tmx_of(PAIRS))
    warnings = []
    assert texts(examples(path, "en", "de", warnings.append)) == [PAIR] and "taken as en to de" in warnings[0]
    assert texts(examples(tmp_path, "en", "de")) == PAIRS


def test_bad_jobs_do_no_harm_in_a_folder_of_memories(tmp_path):
    saved(tmp_path / "a.tsv", "en\tde\nBrush\tPinsel\n")
    saved(tmp_path / "b.xlf", "<xliff>&")
    saved(tmp_path / "c.sdlppx", FINISHED["a.sdlrpx"][:-50])
    saved(tmp_path / "d.xlf", "Notes")
    assert texts(examples(tmp_path)) == [("Brush", "Pinsel")]


def test_import_and_pretranslate_take_a_finished_job(cli, tmp_path):
    finished = saved(tmp_path / "old.sdlrpx", FINISHED["a.sdlrpx"])
    imported = json.loads(cli("import", finished, "--store", tmp_path / "store", "--json").out)
    assert (imported["added"], imported["skipped"]) == (1, 1)
    job = saved(tmp_path / "job.xlf", job_in("1.2", [SOURCE]))
    assert json.loads(cli("pretranslate", job, "--tm", finished, "--json").out)["exact"] == 1


def test_a_confirmed_segment_wins_over_a_plain_memory(tmp_path):
    finished, memory = saved(tmp_path / "a.xlf", xliff1(DONE)), saved(tmp_path / "b.tmx", tmx_of([(SOURCE, "Zu!")]))
    assert Translator([finished, memory]).translate(SOURCE).target == (TARGET,)


@pytest.mark.parametrize("name", ["jobs", "jobs.zip"])
def test_finished_jobs_can_be_cleaned_into_a_tmx(cli, tmp_path, name):
    saved(tmp_path / "jobs/a.xlf", xliff1(DONE))
    saved(tmp_path / "jobs.zip", zipped({"a.xlf": xliff1(DONE)}))
    assert cli("report", "memory", "--tm", tmp_path / name, "--clean", tmp_path / "clean.tmx").code == 0
    assert texts(examples(tmp_path / "clean.tmx")) == [PAIR]


def test_an_output_can_lie_among_the_memories_until_it_is_one(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(Path("old.xlf"), xliff1(DONE))
    saved(Path("job.xlf"), job_in("1.2", [SOURCE]))
    for _ in range(2):
        assert cli("pretranslate", "job.xlf", "--tm", ".").code == 0
    assert "would replace" in cli("pretranslate", "job.xlf", "--tm", ".", "-o", "old.xlf").err
