"""Keys, restrictions and background memories, through the commands."""

import json

import pytest
from lxml import etree

from ebmt_cat import Translator, plain
from ebmt_cat.formats.jobs.job import key_of_unit
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import Example, LanguagePair
from tests.support.job_samples import xliff1

RULE = "nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);"
HEADER = (
    f'msgid ""\nmsgstr ""\n"Language: pl\\n"\n"Plural-Forms: {RULE}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n'
)
ENTRIES = [
    'msgctxt "verb"\nmsgid "Post"\nmsgstr "{}"\n',
    'msgctxt "noun"\nmsgid "Post"\nmsgstr "{}"\n',
    'msgid "%d cat"\nmsgid_plural "%d cats"\nmsgstr[0] "{}"\nmsgstr[1] "{}"\nmsgstr[2] "{}"\n',
]
TARGETS = ["Opublikuj", "Wpis", "%d kot", "%d koty", "%d kotów"]


def memory_of(path, pairs):
    write_tmx(path, [(LanguagePair("en", "de"), Example((a,), (b,))) for a, b in pairs.items()])
    return path


@pytest.mark.parametrize("route", ["po", "store", "export", "reimport"])
def test_keys_and_plural_forms_survive_every_route(cli, tmp_path, route):
    old, job, store, tmx = (tmp_path / name for name in ("old.po", "job.po", "store", "m.tmx"))
    old.write_text("\n".join([HEADER, *ENTRIES]).format(*TARGETS), "utf-8")
    job.write_text("\n".join([HEADER, *ENTRIES[::-1]]).format(*[""] * 5), "utf-8")  # other neighbours
    if route == "reimport":
        assert cli("reimport", old, "--tm", tmx).code == 0
    elif route != "po":
        assert cli("import", old, "--store", store).code == cli("export", "--store", store, "-o", tmx).code == 0
    cli("pretranslate", job, *{"po": ("--tm", old), "store": ("--store", store)}.get(route, ("--tm", tmx)))
    segments = read_job(tmp_path / "job.pretranslated.po").segments
    assert [plain(segment.target) for segment in segments] == [*TARGETS[2:], "Wpis", "Opublikuj"]
    assert {segment.status for segment in segments} == {"translated"}


def test_a_new_key_is_added_to_a_tmx_that_has_the_translation_without_it(cli, tmp_path):
    tmx, job = memory_of(tmp_path / "m.tmx", {"Post": "Senden"}), tmp_path / "a.xlf"
    unit = '<trans-unit id="1" resname="send"><source>Post</source><target state="final">Senden</target></trans-unit>'
    job.write_text(xliff1(unit), "utf-8")
    for _ in range(2):
        cli("reimport", job, "--tm", tmx)
        assert tmx.read_text("utf-8").count('"x-ebmt-key">send<') == 1


@pytest.mark.parametrize(
    ("unit_id", "is_key"),
    [("menu.file.open", True), ("IDS_OPEN", True), ("17", False), ("tu3", False), ("NFDBB2FA9-tu1", False),
     ("unit-4", False), ("9fbe0c1a-dead-4eef-8abc-0123456789ab", False)],
)  # fmt: skip
def test_only_a_meaningful_id_is_a_key(unit_id, is_key):
    assert key_of_unit(None, unit_id) == (unit_id if is_key else "")


def in_xliff2(unit, file=""):
    spaces = {"slr": "sizerestriction", "val": "validation"}
    declared = "".join(f' xmlns:{key}="urn:oasis:names:tc:xliff:{name}:2.0"' for key, name in spaces.items())
    head = f'<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0"{declared} version="2.0" srcLang="en" trgLang="de">'
    return f'{head}<file id="f">{file}<unit id="1"{unit}<segment><source>Size</source></segment></unit></file></xliff>'


def in_xliff1(attributes):
    return xliff1(f'<group {attributes}><trans-unit id="1"><source>Size</source></trans-unit></group>')


def rule(attributes):
    return f"<val:validation><val:rule {attributes}/></val:validation>"


@pytest.mark.parametrize(
    ("job", "fits"),
    [
        (in_xliff1('maxwidth="5" size-unit="char"'), True),
        (in_xliff1('maxwidth="4" size-unit="char"'), False),
        (in_xliff1('maxbytes="6"'), False),
        (in_xliff1('minwidth="40" maxwidth="80"'), True),
        (in_xliff2(' slr:sizeRestriction="6,*">'), False),
        (in_xliff2(' slr:storageRestriction="7">', '<slr:profiles storageProfile="xliff:utf8"/>'), True),
        (in_xliff2(' slr:storageRestriction="7">', '<slr:profiles storageProfile="xliff:utf16"/>'), False),
        (in_xliff2(">", rule('endsWith=":"')), False),
        (in_xliff2(">", rule('endsWith=":" existsInSource="yes"')), True),
        (in_xliff2(">" + rule('endsWith=":" disabled="yes"'), rule('endsWith=":"')), True),
        (in_xliff2(">" + rule('isNotPresent="GRÖ" caseSensitive="no"')), False),
    ],
)
def test_a_target_that_breaks_a_restriction_is_only_offered(cli, tmp_path, job, fits):
    (tmp_path / "a.xlf").write_text(job, "utf-8")
    outcome = cli(
        "pretranslate", tmp_path / "a.xlf", "--tm", memory_of(tmp_path / "m.tmx", {"Size": "Größe"}), "--json"
    )
    counts = json.loads(outcome.out)
    assert (counts["exact"], counts["offered"]) == (fits, not fits)
    assert ("x-ebmt-warning" in (tmp_path / "a.pretranslated.xlf").read_text("utf-8")) != fits


class TestBackground:
    GENERAL = {
        "Select the brush in the toolbar.": "Nehmen Sie die Bürste aus der Leiste.",
        "Select the palette in the toolbar.": "Nehmen Sie die Farbtafel aus der Leiste.",
        "Parking is free on Sundays.": "Sonntags ist das Parken kostenlos.",
    } | {f"{n} nozzle": f"{n} Düse" for n in range(1, 9)}

    @pytest.fixture
    def general(self, tmp_path):
        return memory_of(tmp_path / "general.tmx", self.GENERAL)

    @pytest.fixture
    def translator(self, samples, general):
        return Translator(samples / "memory.tmx", background=general)

    @pytest.mark.parametrize("word", ["brush", "palette"])
    def test_it_never_outvotes_the_client(self, translator, samples, word):
        source = f"Select the {word} in the toolbar."
        assert translator.translate(source) == Translator(samples / "memory.tmx").translate(source)

    def test_its_exact_match_fills_a_gap_with_a_penalty(self, translator):
        proposal = translator.translate("Parking is free on Sundays.")
        assert (plain(proposal.target), proposal.confidence) == ("Sonntags ist das Parken kostenlos.", 85)
        assert proposal.memories == ("general.tmx",)

    def test_its_weak_assembly_does_not_replace_the_client_s(self, translator, samples):
        source = "Sundays free parking wobble"
        assert translator.translate(source).target == Translator(samples / "memory.tmx").translate(source).target

    def test_it_supplies_a_word_that_the_client_lacks(self, translator):
        proposal = translator.translate("Select the nozzle in the toolbar.")
        assert " Düse in der Werkzeugleiste." in plain(proposal.target)
        assert (proposal.memories, proposal.warnings) == (("memory.tmx", "general.tmx"), ())

    def test_a_job_names_the_memory_and_its_review_finds_the_example(self, cli, samples, general, tmp_path):
        job, page = tmp_path / "a.xlf", tmp_path / "r.html"
        job.write_text(xliff1('<trans-unit id="1"><source>Parking is free on Sundays.</source></trans-unit>'), "utf-8")
        cli("pretranslate", job, "--tm", samples / "memory.tmx", "--background", general, "--review", page)
        names = etree.parse(tmp_path / "a.pretranslated.xlf").xpath("//*[@context-type='x-ebmt-memory']/text()")
        assert names == ["general.tmx"] and '"from":"general.tmx"' in page.read_text("utf-8").replace(" ", "")

    def test_it_is_never_overwritten(self, cli, samples, general):
        outcome = cli(
            "pretranslate", samples / "job.xlf", "--tm", samples / "memory.tmx", "--background", general, "-o", general
        )
        assert outcome.code == 1 and "Sonntags" in general.read_text("utf-8")
