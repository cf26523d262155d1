"""`ebmt-cat pretranslate`, with the real engine and the sample memory."""

import json
import shutil
import socket

import pytest
from lxml import etree
from translate.storage import pypo, xliff

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, Example, LanguagePair, plain
from ebmt_cat.workflow.pretranslate import Pretranslator, Settings
from tests.formats.jobs.test_job_sweep import FILES, listed
from tests.support.job_checks import check_job, inner, text
from tests.support.job_samples import confirm, job_in, po, unit, unit2, xliff1, xliff2

PAIRS = {
    "Open the file.": "Öffnen Sie die Datei.",
    "Close the file.": "Schließen Sie die Datei.",
    "Open the palette.": "Öffnen Sie die Palette.",
    "one layer": "eine Ebene",
    "no layers": "keine Ebenen",
    "{n, plural, one {# brush} other {# brushes}}": "{n, plural, =0 {kein Pinsel} other {# Pinsel}}",
}
EXACT, NEW = "Open the file.", "Close the palette."


def memory_of(path, pairs, target="de"):
    write_tmx(path, [(LanguagePair("en", target), Example((a,), (b,))) for a, b in pairs.items()])
    return path


@pytest.fixture
def memory(tmp_path):
    return memory_of(tmp_path / "memory.tmx", PAIRS)


@pytest.fixture
def run(cli, tmp_path, memory):
    """Pre-translate a job given as text; the outcome gains the output's `root` and `targets`."""

    def pretranslate(job, *options):
        (tmp_path / "job.xlf").write_bytes(job if isinstance(job, bytes) else job.encode())
        outcome = cli("pretranslate", tmp_path / "job.xlf", "--tm", memory, *options)
        if (output := tmp_path / "job.pretranslated.xlf").exists():
            outcome.root = etree.parse(output).getroot()
            outcome.targets = [plain(segment.target) for segment in read_job(output).segments]
        return outcome

    return pretranslate


def test_the_sample_job(cli, samples, shared, tmp_path):
    job = shutil.copy(samples / "job.xlf", tmp_path)
    options = ["--glossary", samples / "glossary.tsv", "--matches", 3, "--min-confidence", 0, "--json"]
    outcome = cli("pretranslate", job, "--tm", samples / "memory.tmx", *options)
    counts, output = json.loads(outcome.out), tmp_path / "job.pretranslated.xlf"
    assert counts["exact"] and counts["repaired"] and counts["assembled"] and not counts["open"]
    filled = check_job(shared, (samples / "job.xlf").read_bytes(), output.read_bytes())
    assert filled == counts["segments"] - counts["kept"] - counts["locked"]
    assert len(xliff.xlifffile.parsestring(output.read_bytes()).units) == counts["segments"]


def test_the_summary_counts_every_segment(run, tmp_path):
    units = unit(EXACT) + unit(NEW, name="2") + unit("a", "<target>b</target>", name="3")
    outcome = run(xliff1(units + unit("a", "", 'translate="no"', "4")), "--min-confidence", 100)
    summary = " ".join(outcome.out.split())
    for part in ("4 segments", "1 exact", "1 left open", "1 already translated", "1 locked", "as a match: 1"):
        assert part in summary
    assert str(tmp_path / "job.pretranslated.xlf") in outcome.out
    assert outcome.targets == [PAIRS[EXACT], "", "b", ""]
    assert text(outcome.root.findall(".//{*}alt-trans/{*}target")[1]) == "Schließen Sie die Palette."


@pytest.mark.parametrize("job", [xliff1(unit(NEW)), xliff2(unit2(NEW))], ids=["1.2", "2.0"])
@pytest.mark.parametrize("matches", [0, 1, 3])
def test_matches(run, shared, job, matches):
    outcome = run(job, "--min-confidence", 0, "--matches", matches)
    sources = [text(match.find("{*}source")) for match in outcome.root.iter("{*}alt-trans", "{*}match")]
    assert len(sources) == matches and sources[:1] in ([], [NEW]) and set(sources[1:]) <= set(PAIRS)
    assert check_job(shared, job.encode(), etree.tostring(outcome.root)) == 1


def test_overwrite_spares_what_is_locked_or_signed_off(run):
    states = ["", 'state="translated"', 'state="final"']
    units = "".join(unit(EXACT, f"<target {state}>x</target>", name=str(n)) for n, state in enumerate(states))
    job = xliff1(units + unit(EXACT, "<target>x</target>", 'translate="no"', "9"))
    assert run(job).targets == ["x"] * 4
    assert run(job, "--overwrite").targets == [PAIRS[EXACT], PAIRS[EXACT], "x", "x"]


def test_edge_space_and_outer_codes_are_the_jobs_own(run):
    outcome = run(xliff1(unit(f'<x id="5"/> <g id="6">{EXACT}</g>\n') + unit('<x id="1"/>', name="2")))
    targets = [inner(target) for target in outcome.root.iterfind(".//{*}trans-unit/{*}target")]
    assert targets == [f'<x id="5"/> <g id="6">{PAIRS[EXACT]}</g>\n', '<x id="1"/>']


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_job_in_any_encoding_gives_the_same_targets(run, codec):
    job = xliff1(unit(EXACT) + unit("Open the café.", name="2"))
    saved = "\r\n" + job.replace("UTF-8", codec.removesuffix("-sig").removesuffix("-be")).replace("\n", "\r\n")
    assert run(saved.encode(codec), "--min-confidence", 0).targets == run(job, "--min-confidence", 0).targets


@pytest.mark.parametrize("declared", ['source-language="EN_gb"', 'source-language="en" target-language="en"'])
def test_a_missing_target_language_comes_from_the_memory(run, declared):
    outcome = run(xliff1(unit(EXACT), languages=declared))
    assert (outcome.targets, outcome.root[0].get("target-language")) == ([PAIRS[EXACT]], "de")


def test_a_file_in_languages_that_the_memory_lacks_is_left_alone(run):
    other = f'</file><file original="b" source-language="en" target-language="fr"><body>{unit(EXACT)}</body></file>'
    outcome = run(xliff1(unit(EXACT)).replace("</file>", other))
    assert outcome.targets == [PAIRS[EXACT], ""] and "to fr were left alone" in outcome.err


def test_an_over_long_segment_is_left_open_and_the_job_goes_on(run):
    outcome = run(job_in("1.2", ["word " * MAX_SEGMENT_CHARACTERS, EXACT]), "--min-confidence", 0)
    assert (outcome.code, outcome.targets) == (0, ["", PAIRS[EXACT]])
    assert "segment 1 was left" in outcome.err


def test_icu_messages(run):
    whole = "{n, plural, one {# brush} other {# brushes}}"
    outcome = run(job_in("1.2", ["{n, plural, =0 {no layers} other {one layer}}", whole, "{n, plural, one {a}"]))
    assert outcome.targets == ["{n, plural, =0 {keine Ebenen} other {eine Ebene}}", PAIRS[whole], ""]
    assert "malformed" in outcome.err


@pytest.mark.parametrize("text", ["Open the zebra.", "{n, plural, one {one layer} other {Open the zebra.}}"])
def test_the_match_says_which_words_to_check(run, text):
    outcome = run(job_in("1.2", [text]), "--min-confidence", 0)
    (field,) = outcome.root.xpath("//*[@context-type='x-ebmt-unsure']/text()")
    marked = [outcome.targets[0][slice(*map(int, span.split("-")))] for span in field.split()]
    assert any("zebra" in words for words in marked) and not any("Ebene" in words for words in marked)


def test_plural_forms_are_filled_together_or_not_at_all(cli, memory, tmp_path):
    entry = 'msgid "one layer"\nmsgid_plural "{}"\nmsgstr[0] ""\nmsgstr[1] ""\n\n'
    (tmp_path / "a.pot").write_text(po(entry.format("no layers") + 'msgctxt "b"\n' + entry.format("zebras"), ""))
    assert cli("pretranslate", tmp_path / "a.pot", "--tm", memory, "--min-confidence", 100).code == 0
    catalogue = pypo.pofile.parsefile(str(tmp_path / "a.pretranslated.po"))
    assert [entry.target.strings for entry in catalogue.unit_iter()] == [["eine Ebene", "keine Ebenen"], ["", ""]]


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (xliff1(unit("a & b")), "line 4"),
        (xliff1(unit(EXACT), languages='source-language="en" target-language="fr"'), "de"),
        ("<tmx/>", "--tm"),
    ],
    ids=["malformed", "languages", "swapped"],
)
def test_bad_input_gets_one_error_and_leaves_earlier_output_whole(run, tmp_path, job, message):
    run(xliff1(unit(EXACT)))
    earlier = (tmp_path / "job.pretranslated.xlf").read_bytes()
    outcome = run(job)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1) and message in outcome.err
    assert (tmp_path / "job.pretranslated.xlf").read_bytes() == earlier


def test_a_missing_job_and_an_empty_memory(cli, run, memory, tmp_path):
    assert "no such file" in cli("pretranslate", tmp_path / "absent.xlf", "--tm", memory).err
    memory_of(memory, {})
    outcome = run(xliff1(unit(EXACT)))
    assert outcome.code == 1 and "memory.tmx" in outcome.err
    assert not list(tmp_path.glob("*pretranslated*"))


def test_in_a_folder_one_bad_job_is_reported_and_the_rest_are_done(cli, memory, tmp_path):
    folder = tmp_path / "jobs"
    (folder / "sub").mkdir(parents=True)
    for name, content in {
        "a.xlf": "<xliff",
        "b.po": job_in("po", [EXACT]),
        "sub/c.mxliff": job_in("phrase", [EXACT]),
    }.items():
        (folder / name).write_text(content)
    for options in ([], [], ["-o", tmp_path / "out"]):
        outcome = cli("pretranslate", folder, "--tm", memory, "--json", *options)
        result = json.loads(outcome.out)
        assert (outcome.code, result["exact"], len(result["jobs"]), len(result["failed"])) == (1, 2, 2, 1)
    assert (folder / "sub" / "c.pretranslated.mxliff").exists() and (tmp_path / "out" / "sub" / "c.mxliff").exists()


@pytest.mark.parametrize(
    ("option", "name"), [("-o", "memory.tmx"), ("--write-tmx", "memory.tmx"), ("--review", "job.xlf")]
)
def test_no_output_replaces_another_input(run, memory, tmp_path, option, name):
    before = memory.read_bytes()
    assert run(xliff1(unit(EXACT)), option, tmp_path / name).code == 1
    assert (memory.read_bytes(), (tmp_path / "job.xlf").read_text()) == (before, xliff1(unit(EXACT)))


def test_o_may_name_the_job_itself(run, tmp_path):
    run(xliff1(unit(EXACT)), "-o", tmp_path / "job.xlf")
    assert plain(read_job(tmp_path / "job.xlf").segments[0].target) == PAIRS[EXACT]


@pytest.mark.parametrize("dialect", ["1.2", "2.0", "trados"])
def test_work_done_in_an_earlier_output_is_kept(run, tmp_path, dialect):
    job, output = job_in(dialect, [EXACT]), tmp_path / "job.pretranslated.xlf"
    run(job)
    run(job)
    assert not list(tmp_path.glob("*.bak"))
    confirm(dialect, output, {0: "Mein Text."})
    reviewed = output.read_bytes()
    assert "1.bak" in run(job).err
    assert output.with_name(output.name + ".1.bak").read_bytes() == reviewed


def test_the_tmx_for_omegat_and_the_review_page(run, tmp_path):
    job = xliff1(unit(f'<g id="4">{EXACT}</g>') + unit("zebras", name="2"))
    assert run(job, "--write-tmx", tmp_path / "mt.tmx", "--review", tmp_path / "review.html").code == 0
    written = [seg.text for seg in etree.parse(tmp_path / "mt.tmx").iter("seg")]
    assert written == [f"<g0>{EXACT}</g0>", f"<g0>{PAIRS[EXACT]}</g0>"]
    assert "zebras" in (tmp_path / "review.html").read_text("utf-8")


def test_nothing_opens_a_socket(run, monkeypatch):
    monkeypatch.delattr(socket, "socket")
    job = xliff1(unit(EXACT)).replace("<xliff", '<!DOCTYPE xliff SYSTEM "absent.dtd"><xliff')
    assert run(job).targets == [PAIRS[EXACT]]


def test_every_file_of_other_tools_goes_through_the_engine(shared, samples, tmp_path):
    settings = Settings(
        [samples / "memory.tmx"], source_lang="en", target_lang="de", min_confidence=0, matches=2, jobs=1
    )
    pretranslator, output = Pretranslator(settings), tmp_path / "out"
    for name in listed(True):
        output.unlink(missing_ok=True)
        result = pretranslator.run(FILES / name, output)
        assert not any(row.segment.is_open and not row.filled for row in result.rows), name
        # A source copy may be filled with the same words, when the memory knows none of them.
        filled = [row.proposal.target != row.segment.target for row in result.rows if row.filled]
        assert sum(filled) <= check_job(shared, (FILES / name).read_bytes(), output.read_bytes()) <= len(filled)
    refused = 0
    for name in listed(False):
        try:
            pretranslator.run(FILES / name, output)
        except InputError:
            refused += 1
    assert refused <= 5  # the ill-formed ones


def test_an_adaptability_threshold_fills_only_what_meets_it(samples):
    def filled(least):
        settings = Settings([samples / "memory.tmx"], min_confidence=0, min_adaptability=least)
        rows = Pretranslator(settings).run(samples / "job.xlf", None).rows
        return [row.proposal.adaptability for row in rows if row.filled]

    assert min(filled(0)) == 0
    assert min(filled(2)) >= 2
    assert len(filled(0)) > len(filled(2)) > 2
