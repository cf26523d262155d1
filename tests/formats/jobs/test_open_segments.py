"""What is left open keeps its text and its place, and is never taken for a translation."""

import json

import pytest
from lxml import etree

from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import plain
from tests.support.job_checks import offer, shouted, written
from tests.support.job_samples import memoq, po, unit, unit2, xliff1, xliff2
from tests.support.memory_files import read, saved, texts, tmx_of

KNOWN, TRANSLATION, STRANGE = "Open the file.", "Öffnen Sie die Datei.", "Otters juggle pebbles."


def marks(*segments):
    return " ".join(f'<mrk mtype="seg" mid="{mid}">{text}</mrk>' for mid, text in enumerate(segments))


def divided(target, attributes=""):
    return unit(f"{KNOWN} {STRANGE}", f"<seg-source>{marks(KNOWN, STRANGE)}</seg-source>{target}", attributes)


def two_segments(target=""):
    first, second = f"<source>{KNOWN}</source>", f"<source>{STRANGE}</source>{target}"
    space = "<ignorable><source> </source></ignorable>"
    return xliff2(f'<unit id="u"><segment>{first}</segment>{space}<segment>{second}</segment></unit>')


PARTLY_KNOWN = {
    "no target": xliff1(divided("")),
    "empty target": xliff1(divided("<target/>")),
    "empty marks": xliff1(divided(f"<target>{marks('', '')}</target>")),
    "stateless copies": xliff1(divided(f"<target>{marks(KNOWN, STRANGE)}</target>")),
    "new copies": xliff1(divided(f'<target state="new">{marks(KNOWN, STRANGE)}</target>')),
    "memoQ": memoq(divided("<target/>", 'mq:status="NotStarted"')),
    "2.0": two_segments(),
    "2.0, empty target": two_segments("<target/>"),
}


@pytest.fixture
def pretranslate(cli, tmp_path):
    memory = saved(tmp_path / "memory.tmx", tmx_of([(KNOWN, TRANSLATION)]))

    def run(job, *options):
        return cli("pretranslate", saved(tmp_path / "a.docx.xlf", job), "--tm", memory, *options)

    return run


@pytest.fixture
def output(tmp_path):
    return tmp_path / "a.docx.pretranslated.xlf"


def merged(path):
    targets = etree.parse(path).xpath("//*[local-name()='target'][not(ancestor::*[@origin])]")
    return "".join(text for target in targets for text in target.itertext())


@pytest.mark.parametrize("matches", [0, 1])
@pytest.mark.parametrize("name", PARTLY_KNOWN)
def test_the_open_segment_of_a_partly_filled_unit_keeps_its_source(pretranslate, output, name, matches):
    pretranslate(PARTLY_KNOWN[name], "--matches", matches)
    assert merged(output) == f"{TRANSLATION} {STRANGE}"
    assert [segment.is_open for segment in read_job(output).segments] == [False, True]


@pytest.mark.parametrize("state", ["needs-review-translation", "translated", "final"])
def test_confirming_the_unit_does_not_make_a_translation_of_the_copy(cli, pretranslate, output, tmp_path, state):
    pretranslate(PARTLY_KNOWN["no target"])
    saved(output, output.read_text("utf-8").replace("needs-review-translation", state).replace("Sie die", "wir die", 1))
    outcome = cli("reimport", output, "--tm", tmp_path / "new.tmx", "--accept", "all", "--json")
    assert json.loads(outcome.out)["skip_reasons"] == {"copy": 1}
    assert texts(read(tmp_path / "new.tmx")) == [(KNOWN, "Öffnen wir die Datei.")]


@pytest.mark.parametrize("name", ["no target", "2.0"])
def test_a_translation_typed_over_the_copy_is_not_lost_to_a_second_run(pretranslate, output, name):
    pretranslate(PARTLY_KNOWN[name], "--matches", 0)
    before, _, after = output.read_text("utf-8").rpartition(STRANGE)
    saved(output, f"{before}Otter jonglieren.{after}")
    assert "1.bak" in pretranslate(PARTLY_KNOWN[name]).err


def test_a_kept_segment_in_a_filled_unit_is_not_mistaken_for_new_work(pretranslate):
    job = xliff1(divided(f"<target>{marks('', 'Otter jonglieren.')}</target>"))
    pretranslate(job)
    assert pretranslate(job, "--matches", 0).err == ""


@pytest.mark.parametrize(("language", "learned"), [("de", ["OK"]), ("en_GB", ["OK", STRANGE])])
def test_a_po_sentence_left_in_the_source_language_is_not_learned(cli, tmp_path, language, learned):
    job = saved(tmp_path / "a.po", po("".join(f'msgid "{s}"\nmsgstr "{s}"\n\n' for s in ("OK", STRANGE)), language))
    cli("reimport", job, "--tm", tmp_path / "new.tmx")
    assert [source for source, _ in texts(read(tmp_path / "new.tmx", ("en", language.replace("_", "-"))))] == learned


@pytest.mark.parametrize(("job", "one"), [(xliff1, unit), (xliff2, unit2)])
def test_stateless_copies_are_open_only_where_they_are_most_of_the_job(pretranslate, output, job, one):
    def with_targets(*targets):
        return job("".join(one(KNOWN, f"<target>{text}</target>", name=str(n)) for n, text in enumerate(targets)))

    counts = json.loads(pretranslate(with_targets(KNOWN, KNOWN, "Auf."), "--json").out)
    assert (counts["exact"], counts["kept"], counts["copies"]) == (2, 1, 0)
    summary = " ".join(pretranslate(with_targets(KNOWN, "Zu.", "Auf.")).out.split())
    assert "2 already translated 1 copies of the source" in summary and "--overwrite" in summary
    assert plain(read_job(output).segments[0].target) == KNOWN


def test_a_job_from_tikal_is_told_how_to_merge(pretranslate, tmp_path):
    job = PARTLY_KNOWN["stateless copies"]
    assert "tikal -m" not in pretranslate(job).out
    job = job.replace("<file ", '<file xmlns:okp="okapi-framework:xliff-extensions" okp:inputEncoding="UTF-8" ')
    assert 'tikal -m "a.docx.xlf" -sl en -tl de' in pretranslate(job).out
    assert json.loads(pretranslate(job, "--json").out)["jobs"][0]["merge_as"] == "a.docx.xlf"
    assert "tikal -m" not in pretranslate(job, "-o", tmp_path / "a.docx.xlf").out


@pytest.mark.parametrize(
    ("given", "expected"),
    [([2, None], ["2", "1"]), ([None, None, 1], ["3", None, "1"]), ([3, 4, None, None], ["3", "4", "1", "2"])],
)
def test_a_new_target_takes_a_free_place_in_the_order(tmp_path, given, expected):
    targets = [f'<target order="{order}">b</target>' if order else "" for order in given]
    segments = "".join(f"<segment><source>a</source>{target}</segment>" for target in targets)
    path = saved(tmp_path / "job.xlf", xliff2(f'<unit id="u">{segments}</unit>'))
    root = etree.fromstring(written(path))
    assert [target.get("order") for target in root.iterfind(".//{*}segment/{*}target")] == expected


def test_a_code_that_another_target_holds_is_not_copied_again(tmp_path):
    parts = ['a</source><target>b<ph id="1"/></target>', 'c<ph id="1"/></source>', "d</source>"]
    segments = "".join(f"<segment><source>{part}</segment>" for part in parts)
    job = read_job(saved(tmp_path / "job.xlf", xliff2(f'<unit id="u">{segments}</unit>')))
    root = etree.fromstring(job.write([offer(job.segments[2], shouted(job.segments[2]))]))
    assert len(root.findall(".//{*}segment/{*}target/{*}ph")) == 1
