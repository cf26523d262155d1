"""Jobs whose states or languages mislead, and the reference material's inputs that once failed."""

import json
import shutil
from pathlib import Path

import pytest

from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import plain
from tests.support.job_samples import unit, xliff1
from tests.support.memory_files import PAIRS, read, saved, texts, tmx_of

SOURCE, TARGET = PAIRS[0]
OUTPUT = Path("job.pretranslated.xlf")


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(Path("mine.tmx"), tmx_of(PAIRS))


def targets():
    return [plain(segment.target) for segment in read_job(OUTPUT).segments]


def test_a_text_that_may_be_a_translation_stays_and_the_match_is_offered(cli):
    job = saved(Path("job.xlf"), xliff1(unit(SOURCE, '<target state="needs-translation">Datei auf!</target>')))
    outcome = cli("pretranslate", job, "--tm", "mine.tmx")
    assert "1  marked as untranslated" in outcome.out and "already translated" not in outcome.out
    assert targets() == ["Datei auf!"] and f"{TARGET}</target>" in OUTPUT.read_text("utf-8")
    assert cli("pretranslate", job, "--tm", "mine.tmx", "--overwrite").code == 0
    assert targets() == [TARGET]


def test_ignoring_states_takes_drafts_but_no_marker_copy_rejection_or_proposal(cli):
    states = [("new", "Eins"), ("needs-l10n", "Zwei"), ("new", "TODO"), ("needs-l10n", "Word 3"), ("rejected", "Vier")]
    units = [unit(f"Word {n}", f'<target state="{s}">{text}</target>', name=n) for n, (s, text) in enumerate(states)]
    saved(Path("job.xlf"), xliff1("".join(units) + unit(SOURCE, name="last")))
    assert cli("pretranslate", "job.xlf", "--tm", "mine.tmx", "--min-confidence", 100).code == 0
    assert "--ignore-states" in cli("reimport", OUTPUT, "--tm", "learned.tmx", "--accept", "all").out
    assert cli("reimport", OUTPUT, "--tm", "learned.tmx", "--ignore-states").code == 0
    assert texts(read(Path("learned.tmx"))) == [("Word 0", "Eins"), ("Word 1", "Zwei")]
    assert cli("reimport", OUTPUT, "--tm", "learned.tmx", "--ignore-states", "--accept", "reviewed").code == 2


@pytest.mark.parametrize(("target", "warned"), [("EN", True), ("de", False)])
def test_a_job_into_its_own_language_is_warned_of(cli, target, warned):
    job = saved(Path("job.xlf"), xliff1(unit(SOURCE), languages=f'source-language="en" target-language="{target}"'))
    outcome = cli("pretranslate", job, "--tm", "mine.tmx")
    assert ("target language is its source language, en. It was translated into de" in outcome.err) == warned
    assert targets() == [TARGET]


@pytest.fixture
def case(shared, cli):
    """Run a case's own command on a copy of its files."""

    def run(name, *more):
        shutil.copytree(shared / "cases" / "inputs" / name, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
        command = Path("EXPECTED.md").read_text("utf-8").split("`")[1]
        outcome = cli(*command.split()[1:], *more)
        assert outcome.code == 0
        return outcome

    return run


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("needs-translation-marker", ""),
        ("one-bad-unit-refuses-tmx", 'must be written "&amp;"'),
        ("wordfast-memory-misread", ""),
        ("wpml-source-copies", ""),
    ],
)
def test_a_case_gets_its_exact_match(case, name, warning):
    outcome = case(name, "--json")
    counts = json.loads(outcome.out)
    assert counts["exact"] >= 1 and counts["kept"] == 0 and warning in outcome.err


def test_the_case_of_a_workbook_glossary(case):
    case("xlsx-glossary-refused", "--min-confidence", 0)
    terms = read(Path("glossary.xlsx"))
    assert any(plain(term.target) in target for term in terms for target in targets())


def test_the_case_of_a_tool_that_sets_no_states(case):
    assert "--ignore-states" in case("reimport-state-new").out
    assert json.loads(case("reimport-state-new", "--ignore-states", "--json").out)["added"] == 2
