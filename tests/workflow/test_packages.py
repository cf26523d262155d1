"""Packages through whole commands: their own memories, their languages, and the care for what they replace."""

import json
import tempfile
from pathlib import Path

import pytest

import ebmt_cat
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import plain
from tests.support.job_samples import job_in, trados, trados_unit
from tests.support.memory_files import PAIRS, read, saved, texts, tmx_of
from tests.support.native_files import zipped
from tests.support.package_files import PROJECT, changed_members, members, memory_bytes, mqxlz, sdlppx, work_file

SOURCE, TARGET = PAIRS[0]
GERMAN, FRENCH = "de-DE/a.sdlxliff", "fr-FR/a.sdlxliff"
FILES = {GERMAN: work_file([SOURCE]), FRENCH: work_file([SOURCE], "fr-FR")}
JOB, OUTPUT = Path("job.sdlppx"), Path("job.pretranslated.sdlppx")


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(JOB, with_memory(PAIRS))
    saved(Path("mine.tmx"), tmx_of([(SOURCE, "Meine Datei.")]))


def with_memory(pairs, files=FILES, **settings):
    others = {"Tm/Client TM.sdltm": memory_bytes(Path(), pairs), "en-US/prices.csv": f"en,de\n{SOURCE},Preis"}
    return sdlppx(files, others, **settings)


def targets(path):
    return [plain(segment.target) for segment in read_job(Path(path)).segments]


def confirmed(data, text):
    content = members(data)
    content[GERMAN] = content[GERMAN].replace(TARGET.encode(), text.encode()).replace(b'"Draft"', b'"Translated"')
    return zipped(content)


def test_the_package_alone_is_a_whole_command_and_leaves_nothing_unpacked(cli, tmp_path, monkeypatch):
    (private := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(private))
    outcome = cli("pretranslate", JOB)
    assert outcome.code == 0 and "Trados package, en-US to de-DE, fr-FR" in outcome.out and "Tikal" not in outcome.out
    assert "from en-US to fr-FR were left alone" in outcome.err
    assert targets(OUTPUT) == [TARGET, ""]
    assert changed_members(JOB.read_bytes(), OUTPUT.read_bytes()) == [PROJECT, GERMAN]
    assert sorted(path.name for path in tmp_path.rglob("*")) == [OUTPUT.name, JOB.name, "mine.tmx", "temporary"]


def test_the_api_and_the_report_use_its_memory_too(cli):
    assert targets(ebmt_cat.pretranslate(JOB)) == [TARGET, ""]
    report = json.loads(cli("report", "job", JOB, "--target-lang", "de", "--json").out)
    assert report["segments"] == 1
    assert sum(row["segments"] for row in report["bands"] if row["band"] in ("context", "100")) == 1


def test_its_own_translations_are_no_matches_for_a_quote(cli):
    done = trados(trados_unit("Quite unrelated words", "Ganz andere Wörter", 'conf="Translated"'))
    saved(JOB, with_memory(PAIRS, {GERMAN: done}))
    report = json.loads(cli("report", "job", JOB, "--json").out)
    assert [row["band"] for row in report["bands"] if row["segments"]] == ["no match"]


def test_one_packages_memory_never_serves_another_job(cli):
    saved(Path("jobs/a.sdlppx"), with_memory([(SOURCE, "Erster Kunde.")]))
    saved(Path("jobs/b.sdlppx"), with_memory([(SOURCE, "Zweiter Kunde.")]))
    saved(Path("jobs/c.sdlppx"), sdlppx(FILES))
    outcome = cli("pretranslate", "jobs", "-o", "out")
    assert outcome.code == 1 and "c.sdlppx: the package holds no memory" in outcome.err
    assert [targets(f"out/{name}.sdlppx")[0] for name in "ab"] == ["Erster Kunde.", "Zweiter Kunde."]


def test_each_language_takes_the_memory_that_has_it(cli):
    saved(Path("french.tmx"), tmx_of([(SOURCE, "Ouvrez le fichier.")], ("en", "fr")))
    assert (
        "french.tmx: it has no translations from en-US to de-DE" in cli("pretranslate", JOB, "--tm", "french.tmx").err
    )
    assert targets(OUTPUT) == [TARGET, "Ouvrez le fichier."]
    saved(JOB, sdlppx(FILES))
    assert cli("pretranslate", JOB, "--tm", "french.tmx", "--tm", "mine.tmx").code == 0
    assert targets(OUTPUT) == ["Meine Datei.", "Ouvrez le fichier."]


def test_a_target_language_chooses_among_the_work_files(cli):
    assert cli("pretranslate", JOB, "--target-lang", "de").code == 0
    assert targets(OUTPUT) == [TARGET, ""]
    outcome = cli("pretranslate", JOB, "--target-lang", "it")
    assert outcome.code == 1 and "one of de-DE, fr-FR" in outcome.err


def test_a_memory_that_the_project_switches_off_is_not_used(cli):
    item = '<MainTranslationProviderItem Uri="sdltm.file:///Tm/Client%20TM.sdltm" Enabled="false"/>'
    saved(JOB, with_memory(PAIRS, more=f"<CascadeEntryItem>{item}</CascadeEntryItem>"))
    assert "holds no memory" in cli("pretranslate", JOB).err


def test_a_damaged_memory_stops_the_job_only_if_there_is_no_other(cli):
    saved(JOB, sdlppx({GERMAN: FILES[GERMAN]}, {"Tm/client.sdltm": "garbage"}))
    alone = cli("pretranslate", JOB)
    assert alone.code == 1 and "client.sdltm: the package's memory cannot be used" in alone.err and not OUTPUT.exists()
    assert "memory was left out" in cli("pretranslate", JOB, "--tm", "mine.tmx").err
    assert targets(OUTPUT) == ["Meine Datei."]


def test_any_other_job_still_needs_a_memory(cli):
    assert cli("pretranslate", saved(Path("job.xlf"), job_in("1.2", [SOURCE]))).code == 2


def test_a_memoq_package_goes_the_same_way(cli):
    saved(Path("job.mqxlz"), mqxlz(job_in("memoq", [SOURCE])))
    assert cli("pretranslate", "job.mqxlz", "--tm", "mine.tmx").code == 0
    assert targets("job.pretranslated.mqxlz") == ["Meine Datei."]


def test_only_an_earlier_output_with_work_in_it_is_copied_aside(cli):
    for _ in range(2):
        assert cli("pretranslate", JOB).code == 0
    assert not list(Path().glob("*.bak"))
    reviewed = saved(OUTPUT, confirmed(OUTPUT.read_bytes(), "Meine Arbeit.")).read_bytes()
    assert "a copy of it is kept" in cli("pretranslate", JOB).err
    assert Path(f"{OUTPUT}.1.bak").read_bytes() == reviewed


@pytest.mark.parametrize(
    "flags", ["--review job.sdlppx", "--write-tmx job.sdlppx", "--tm old -o old/a.sdlppx", "--tm mine.tmx -o mine.tmx"]
)
def test_no_output_replaces_the_package_or_a_memory(cli, flags):
    saved(Path("old/a.sdlppx"), JOB.read_bytes())
    outcome = cli("pretranslate", JOB, *flags.split())
    assert outcome.code == 1 and "would replace" in outcome.err


def test_a_package_can_replace_itself_and_another_ending_is_warned_of(cli):
    assert "whatever its name says" in cli("pretranslate", JOB, "-o", "job.sdlrpx").err
    assert cli("pretranslate", JOB, "-o", JOB).code == 0
    assert targets(JOB) == [TARGET, ""]


def test_a_return_package_is_reimported(cli):
    saved(JOB, with_memory(PAIRS, kind="ReturnPackage"))
    saved(Path("back/job.sdlrpx"), confirmed(ebmt_cat.pretranslate(JOB).read_bytes(), "Meine Arbeit."))
    assert cli("reimport", OUTPUT, "back", "--tm", "learned.tmx").code == 0
    assert texts(read(Path("learned.tmx"))) == [(SOURCE, "Meine Arbeit.")]
