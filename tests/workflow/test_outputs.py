"""No command's output costs an input, a store or somebody's work."""

import os
from pathlib import Path

import pytest

import ebmt_cat
from ebmt_cat.workflow.stores import import_memories
from tests.support.job_samples import job_in, unit, xliff1
from tests.support.memory_files import PAIRS, saved, tmx_of

SOURCE, TARGET = PAIRS[0]
ALIGN = "align documents a.txt b.txt --source-lang en --target-lang de"


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    import_memories([saved(Path("tms/client.tmx"), tmx_of(PAIRS))], Path("store"))
    saved(Path("tms/more.tsv"), "en\tde\nBrush\tPinsel\n")
    saved(Path("tms/table.csv"), "en,de\nLayer,Ebene\n")
    saved(Path("job.xlf"), job_in("1.2", [SOURCE]))
    saved(Path("a.txt"), SOURCE)
    saved(Path("b.txt"), TARGET)


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "pretranslate job.xlf --tm tms --write-tmx tms/client.tmx",
        "pretranslate job.xlf --tm tms -o tms/../tms/client.tmx",
        "pretranslate job.xlf --tm tms --review tms/more.tsv",
        "pretranslate job.xlf --tm tms --review both --write-tmx both",
        "pretranslate job.xlf --tm tms --review job.pretranslated.xlf",
        "pretranslate job.xlf --store store -o store/examples.sqlite",
        "pretranslate job.xlf --tm tms --write-tmx store/examples.sqlite-journal",
        "reimport job.xlf --tm job.xlf",
        "lexicon --tm tms -o tms/more.tsv",
        "links export --store store -o store/examples.sqlite",
        "export --store store -o store/examples.sqlite",
        "evaluate --tm tms -o tms/table.csv",
        "report job job.xlf --tm tms -o tms/table.csv",
        "report memory --tm tms --clean tms/client.tmx",
        f"{ALIGN} --tm tms -o tms/client.tmx",
        f"{ALIGN} --store store -o store/examples.sqlite",
    ],
)
def test_no_output_replaces_a_file_that_is_read_or_written(cli, command):
    before = files()
    outcome = cli(*command.split())
    assert outcome.code == 1 and "would replace" in outcome.err
    assert files() == before


def test_the_api_has_the_same_guard_and_sees_through_a_second_name():
    os.link("tms/client.tmx", "alias.tmx")
    with pytest.raises(ebmt_cat.InputError, match="would replace"):
        ebmt_cat.pretranslate("job.xlf", "tms", output="alias.tmx")


def test_omegats_folder_for_machine_output_can_be_written_again(cli):
    saved(Path("tm/client.tmx"), tmx_of(PAIRS))
    for _ in range(2):
        assert cli("pretranslate", "job.xlf", "--tm", "tm", "--write-tmx", "tm/mt/proposals.tmx").code == 0


@pytest.mark.parametrize(
    "command",
    [
        "pretranslate job.xlf --tm absent.tmx -o a.txt/out.xlf",
        "pretranslate job.xlf --tm absent.tmx --review a.txt/out.html",
        "pretranslate job.xlf --tm absent.tmx --write-tmx a.txt/out.tmx",
        "reimport absent.xlf --tm a.txt/out.tmx",
        "reimport absent.xlf --store a.txt/store",
        "import absent.tmx --store a.txt/store",
        "links import absent.tsv --store a.txt/store",
        "lexicon --tm absent.tmx -o a.txt/out.tsv",
        "links export --store absent -o a.txt/out.tsv",
        "export --store absent -o a.txt/out.tmx",
        "evaluate --tm absent.tmx -o a.txt/out.html",
        "report job job.xlf --tm absent.tmx -o a.txt/out.html",
        "report memory --tm absent.tmx --clean a.txt/out.tmx",
        "align words absent.txt b.txt -o a.txt/out",
    ],
)
def test_an_output_that_cannot_be_written_is_told_before_any_input_is_read(cli, command):
    outcome = cli(*command.split())
    assert outcome.code == 1 and "cannot write here" in outcome.err and "absent" not in outcome.err


@pytest.mark.parametrize(
    "earlier",
    [
        xliff1(unit(SOURCE, '<target state="final">Fenster & Tür</target>')),
        xliff1(unit("A sentence that the job has lost.", '<target state="final">Ein Satz.</target>')),
        xliff1(unit(SOURCE, '<target state="needs-review-translation">Mein Entwurf.</target>')),
        "Notes that are no job at all.",
    ],
    ids=["malformed", "other source", "draft", "other file"],
)
def test_an_earlier_output_with_work_in_it_is_copied_aside(cli, earlier):
    output = saved(Path("job.pretranslated.xlf"), earlier)
    output.chmod(0o600)
    outcome = cli("pretranslate", "job.xlf", "--tm", "tms")
    backup = Path("job.pretranslated.xlf.1.bak")
    assert backup.name in outcome.err and TARGET in output.read_text("utf-8")
    assert (backup.read_bytes(), backup.stat().st_mode) == (earlier.encode(), output.stat().st_mode)


def test_our_own_proposals_and_an_empty_file_are_not_copied_aside(cli):
    saved(Path("job.pretranslated.xlf"), "")
    for matches in (0, 1, 0):
        assert cli("pretranslate", "job.xlf", "--tm", "tms", "--matches", matches).code == 0
    assert not list(Path().glob("*.bak"))
