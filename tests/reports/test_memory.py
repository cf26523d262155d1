import json
from dataclasses import replace

import pytest
from lxml import etree

from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import Code, CodeKind, Example, LanguagePair, Request, plain
from ebmt_cat.reports import faults
from ebmt_cat.reports.memory import memory_report
from ebmt_cat.reports.reuse import coverage_curve
from ebmt_cat.reports.units import units_of
from ebmt_cat.translate.engine import Engine

EN_DE = LanguagePair("en", "de")


def example(source, target, **more):
    return Example(*((side,) if isinstance(side, str) else side for side in (source, target)), **more)


def reported(examples):
    engine = Engine.learn([replace(unit, id=number) for number, unit in enumerate(examples, 1)], EN_DE)
    return memory_report(engine, "test")[0].as_json()


@pytest.fixture(scope="module")
def sample(samples):
    return list(read_memories([samples / "memory.tmx"], EN_DE))


def test_gaijins_measures_on_a_memory_counted_by_hand():
    report = reported(
        [
            example("Open the file", "Öffnen Sie die Datei"),  # _-det: open, the file
            example("Close the file", "Schließen Sie die Datei"),  # _-det: close, the file
            example("Open the window", "Öffnen Sie das Fenster"),  # _-det: open, the window
            example("The file in the window", "Die Datei im Fenster"),  # det-prep: the file, in the window
            example("Close", "Schließen"),  # _: close
        ]
    )
    assert report["structure_redundancy"] == 166.7  # 5 examples under 3 indexes
    assert report["single_example_indexes"] == 66.7  # 2 of the 3
    assert report["phrasal_redundancy"] == 180.0  # 9 occurrences of 5 phrases
    assert [(row["index"], row["examples"]) for row in report["templates"]] == [("_-det", 3)]
    assert [(row["phrase"], row["examples"]) for row in report["phrases"]] == [("the file", 3)]


def test_coverage_counted_by_hand():
    sources = [[1, 2, 3, 4], [5, 6], [1, 2, 3, 4, 9, 5], [5, 6], [4, 5]]
    assert coverage_curve(sources, [2, 3, 4]).rows == [[1, 50.0, 40.0, 40.0, 0.0], [2, 90.0, 60.0, 40.0, 33.3]]


def test_each_planted_fault_is_found_under_its_kind(sample):
    planted = {
        "wrong-language": [
            example(*["You can keep the layers of the drawing in a group."] * 2),
            example("Sie können die Ebene mit der Maske löschen.", "You can delete the layer with the mask."),
            example("You cannot open this file now.", "Vous ne pouvez pas ouvrir ce fichier maintenant."),
            example("You cannot close this file now.", "Сейчас этот файл никак нельзя закрыть."),
        ],
        "numbers": [example("The width of the page is 210 pixels.", "Die Breite der Seite beträgt 120 Pixel.")],
        "codes": [example('The group "%s" is locked.', "Die Gruppe ist gesperrt.")],
        "conflict": [replace(sample[3], target=(plain(sample[3].target).replace("enthält", "zeigt"),))],
        "near-duplicate": [example(plain(sample[4].source).rstrip("."), plain(sample[4].target).rstrip("."))],
        "duplicate": [sample[5]],
    }
    kinds = [kind for kind, examples in planted.items() for _ in examples]
    report = reported([*(unit for examples in planted.values() for unit in examples), *sample])
    found = {row["id"]: row["fault"] for row in report["findings"] if row["fault"] != "reproduced"}
    assert found == dict(enumerate(kinds, 1))
    remove, check, coverage = report["advice"]
    assert (remove["title"], check["title"]) == ("Remove 5 units.", "Check 3 units.")
    assert f"know {report['known_words']:.0f}% of the words" in coverage["text"]


def test_a_shifted_run_is_found_unless_a_person_confirmed_it(sample):
    moved = [replace(sample[place], target=sample[place + 1].target, reviewed=place == 1) for place in range(3)]
    report = reported([*moved, *sample[3:]])
    assert [row["id"] for row in report["findings"] if row["fault"] == "shifted"] == [1, 3]


@pytest.mark.parametrize(
    ("source", "target", "is_fault"),
    [
        ("1,000.5 kg", "1.000,5 kg", False),
        ("1000 units", "1 000 unités", False),
        ("on 2001-01-25", "am 25.1.2001", False),
        ("three files", "3 Dateien", False),
        ("page 12", "صفحة ١٢", False),
        ("take 0.05 mg", "nehmen Sie 0,5 mg", True),
        ("take 5 mg", "nehmen Sie 50 mg", True),
        ("take 0.5 mg", "nehmen Sie 5 mg", True),
        ("take 2.5 mg", "nehmen Sie 25 mg", True),
        ("after 30 days", "nach einigen Tagen", True),
    ],
)
def test_numbers(source, target, is_fault):
    assert bool(list(faults.mismatched_numbers(units_of([example(source, target)])))) == is_fault


def test_a_lost_tag_is_a_fault_and_a_numbered_placeholder_is_not():
    tag = Code(CodeKind.ALONE, "1")
    units = units_of([example(("Press ", tag), "Drücken"), example("%s of %d", "%2$d von %1$s")])
    assert [place for place, _ in faults.mismatched_codes(units)] == [0]


UNITS = """
<tu tuid="old" creationid="first"><tuv xml:lang="en"><seg>Zebra</seg></tuv><tuv xml:lang="de"><seg>Zebra!</seg></tuv>
<tuv xml:lang="fr"><seg>Zèbre</seg></tuv></tu>
<tu tuid="new" changedate="20260101T000000Z"><prop type="client">A &amp; B</prop>
<tuv xml:lang="en"><seg>Zebra</seg></tuv><tuv xml:lang="de"><seg>Zebra!</seg></tuv></tu>
<tu tuid="late copy"><tuv xml:lang="en"><seg>Zebra</seg></tuv><tuv xml:lang="de"><seg>Zebra!</seg></tuv></tu>
<tu tuid="French only"><tuv xml:lang="en"><seg>Yak</seg></tuv><tuv xml:lang="fr"><seg>Yack</seg></tuv></tu>
"""


@pytest.fixture
def memory(samples, tmp_path):
    text = (samples / "memory.tmx").read_text("utf-8").replace("</body>", f"{UNITS}</body>")
    (path := tmp_path / "memory.tmx").write_text(text.replace("UTF-8", "UTF-16"), "utf-16")
    return path


def test_cleaning_copies_units_as_they_are_and_leaves_the_original(cli, memory, sample, tmp_path):
    before = memory.read_bytes()
    outcome = cli("report", "memory", "--tm", memory, "--target-lang", "de", "--clean", tmp_path / "c.tmx", "--json")
    assert json.loads(outcome.out)["removed_examples"] == 2
    assert memory.read_bytes() == before
    kept, removed = (etree.parse(tmp_path / name) for name in ("c.tmx", "c.removed.tmx"))
    assert len(kept.findall(".//tu")) == len(sample) + 3
    assert kept.xpath("//tu/@tuid") == ["old", "new", "French only"]
    assert kept.xpath("//tu[@creationid='first']/tuv/@xml:lang") == ["en", "fr"]
    assert kept.xpath("//prop/text()") == ["A & B"]
    assert removed.xpath("//tu[starts-with(prop[@type='x-ebmt-removed'], 'duplicate')]/@tuid") == ["old", "late copy"]


def test_what_was_removed_as_reproduced_is_translated_the_same(cli, samples, tmp_path):
    cli("import", samples / "memory.tmx", "--store", tmp_path / "store")
    cli("report", "memory", "--store", tmp_path / "store", "--clean", tmp_path / "c.tmx", "--remove", "reproduced")
    removed = list(read_memories([tmp_path / "c.removed.tmx"], EN_DE))
    kept = list(read_memories([tmp_path / "c.tmx"], EN_DE))
    engine = Engine.learn([replace(unit, id=number) for number, unit in enumerate(kept, 1)], EN_DE)
    proposals = engine.translate_all([Request(unit.source) for unit in removed])
    assert not {unit.source for unit in kept} & {unit.source for unit in removed}
    assert sum(found.target == unit.target for found, unit in zip(proposals, removed, strict=True)) > len(removed) / 2


def test_the_page_leads_with_a_command_that_removes_what_it_says(cli, memory, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("report", "memory", "--tm", memory, "--target-lang", "de", "-o", "r.html")
    page = etree.HTML((tmp_path / "r.html").read_text("utf-8"))
    assert page.xpath("//section/@id")[:5] == ["advice", "faults", "findings", "coverage", "measures"]
    assert page.findtext(".//li/b") == "Remove 2 units."
    command = [memory if word == "MEMORY" else word for word in page.findtext(".//li/code").split()[1:]]
    assert json.loads(cli(*command, "--target-lang", "de", "--json").out)["removed_examples"] == 2


@pytest.mark.parametrize("kind", ["tags", "codes"])
def test_units_with_unequal_tags_are_removed_by_either_name(cli, tmp_path, kind):
    (tmp_path / "m.tsv").write_text("en\tde\nOpen %s\tÖffnen\nClose\tSchließen\n", "utf-8")
    flags = "--clean", tmp_path / "c.tmx", "--remove", kind, "--json"
    found = json.loads(cli("report", "memory", "--tm", tmp_path / "m.tsv", *flags).out)
    assert (found["removed_examples"], found["findings"][0]["fault"]) == (1, "codes")


def test_the_memory_is_never_the_cleaned_file(cli, memory):
    before = memory.read_bytes()
    assert cli("report", "memory", "--tm", memory, "--clean", memory).code == 1
    assert cli("report", "memory", "--tm", memory, "--clean", memory.with_stem("c"), "--remove", "ugly").code == 2
    assert memory.read_bytes() == before


def test_a_memory_of_one_unit_has_a_report(cli, tmp_path):
    (tmp_path / "m.tsv").write_text("en\tde\n42\t42\n")
    assert cli("report", "memory", "--tm", tmp_path / "m.tsv", "-o", tmp_path / "m.html").code == 0
    assert "too small to tell" in (tmp_path / "m.html").read_text("utf-8")
