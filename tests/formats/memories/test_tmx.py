import gzip
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from translate.storage.tmx import tmxfile

from ebmt_cat.errors import InputError
from ebmt_cat.formats.memories import tmx_extension
from ebmt_cat.formats.memories.code_pairs import renumbered
from ebmt_cat.formats.memories.reader import read_units
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import Code, CodeKind, Example, codes_of
from ebmt_cat.store.records import Review
from ebmt_cat.workflow.extend import extend_memory
from tests.support.memory_files import EN_DE, PAIRS, read, saved, texts, tmx, tmx_of, tu


def shown(segment):
    shapes = {CodeKind.OPEN: "[{}:", CodeKind.CLOSE: ":{}]", CodeKind.ALONE: "({})"}
    return "".join(item if isinstance(item, str) else shapes[item.kind].format(item.id) for item in segment)


def pair(i, text, markup="", x=""):
    return f'<bpt i="{i}" {x and f"x={x!r}"}>{markup}</bpt>{text}<ept i="{i}"/>'


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        (pair(1, "a", x="7") + pair(2, "b", x="8"), pair(1, "B", x="8") + pair(2, "A", x="7"), "[2:B:2][1:A:1]"),
        (pair(1, "a", "b") + pair(2, "b", "u"), pair(1, "B", "u") + pair(2, "A", "b"), "[2:B:2][1:A:1]"),
        (pair(1, "a") + pair(2, "b"), pair(2, "B") + pair(1, "A"), "[2:B:2][1:A:1]"),
        ("a<ph>one</ph>", "A<ph>eins</ph>", "A(1)"),
        ('a<ph x="1"/>', 'A<ph x="2"/>', "A(2)"),
        ('<ph x="1"/>a<ph x="1"/>', '<ph x="1"/>A<ph x="1"/>', "(1)A(2)"),
        ("a", "<ut>{\\b </ut>A<ut>}</ut>", "(1)A(2)"),
        ("a", '<it pos="begin">b</it>A<ept i="4"/><bpt i="4"/>', "(1)A(2)(3)"),
        ("<hi>a<hi>b</hi></hi>", "<hi>A<hi>B</hi>C</hi>", "[1:A[2:B:2]C:1]"),
        ("a", '<bpt i="1"/>A<bpt i="2"/>B<ept i="1"/>C<ept i="2"/>', "[1:A[2:B:1]C:2]"),
        ("a<ph>x<sub>note</sub></ph>", "A<ph>x<sub>Fußnote</sub></ph>B", "A(1)B"),
    ],
)
def test_target_codes_get_the_ids_of_their_source_codes(tmp_path, source, target, expected):
    (example,) = read(saved(tmp_path / "m.tmx", tmx(tu(("en", source), ("de", target)))))
    assert shown(example.target) == expected


@pytest.mark.parametrize(("tool", "expected"), [("OmegaT", "(2) [1:B:1] < c"), ("other", "<x1/> <g0>B</g0> < c")])
def test_escaped_tags_are_codes_in_omegat_files_only(tmp_path, tool, expected):
    path = saved(tmp_path / "m.tmx", tmx_of([("<g0>b</g0><x1/>", "<x1/> <g0>B</g0> < c")], tool=tool))
    assert shown(read(path)[0].target) == expected


def test_neighbours_dates_and_skipped_units(tmp_path):
    units = [
        tu(
            ("de", "Eins"),
            ("en", "One"),
            attributes=' creationdate="20200101T000000Z" changedate="2021-03-04T05:06:07Z"',
        ),
        tu(("en", "Two"), ("de", " ")),
        tu(("en", "Three"), ("de", "Drei")),
        tu(("en", "Four")),
        tu(("fr", "Cinq"), ("de", "Fünf")),
    ]
    path, warnings = saved(tmp_path / "m.tmx", tmx(*units, srclang="ja")), []
    assert read(path, warnings=warnings) == [
        Example(("One",), ("Eins",), origin="m.tmx", date="20210304T050607Z", following="Two"),
        Example(("Three",), ("Drei",), origin="m.tmx", previous="Two"),
    ]
    assert warnings == [
        f"{path}, line 6: skipped 1 unit with an empty source or target.",
        f"{path}, line 8: skipped 2 units without both en and de, of which this is the first.",
    ]


def test_the_exact_tag_is_taken_else_the_same_language_with_a_warning(tmp_path):
    unit = tu(("EN-GB", "colour"), ("en_us", "color"), ("FR-FR", "France"), ("FR-CA", "Canada"), ("DA-01", "farve"))
    path, warnings = saved(tmp_path / "m.tmx", tmx(unit)), []
    assert texts(read(path, ("en-US", "fr-CA"), warnings)) == [("color", "Canada")]
    assert texts(read(path, ("en", "en-GB"))) == [("color", "colour")]
    assert texts(read(path, ("en-GB", "da"), warnings)) == [("colour", "farve")]
    assert warnings == [f"{path}: took da-01 for da."]
    with pytest.raises(InputError, match="its languages are en-GB, en-US, fr-FR, fr-CA, da-01"):
        read(path)


def test_another_region_ranks_below_the_wanted_one(tmp_path):
    path = saved(
        tmp_path / "m.tmx", tmx(tu(("en", "file"), ("pt-BR", "arquivo")), tu(("en", "file"), ("pt-PT", "ficheiro")))
    )
    brazil, portugal = read(path, ("en", "pt-BR"))
    assert brazil.feedback > portugal.feedback


def test_every_real_memory_is_read_and_survives_a_round_trip(shared, tmp_path):
    dtd = etree.DTD(str(shared / "formats/schemas/tmx/tmx14.dtd"))
    refused = []
    for path in sorted((shared / "formats/files").rglob("*.tmx")):
        try:
            units = list(read_units(path, Reading(Wanted(), print)))
        except InputError:
            refused.append(path.name)
            continue
        units = [(languages, replace(example, id=1)) for languages, example in units]
        write_tmx(tmp_path / "out.tmx", units)
        assert dtd.validate(etree.parse(tmp_path / "out.tmx")), path
        again = read_units(tmp_path / "out.tmx", Reading(Wanted(), print))
        assert [(languages, replace(example, id=1)) for languages, example in again] == units, path
    assert refused == ["okapi-confusion.tmx", "empty.tmx", "ProjectTM.tmx"]  # one language; no units; no units


TEXT = st.text(st.characters(codec="utf-8") | st.sampled_from("<&>%41\r\n\t\v\"'"), max_size=8)
MARKUP = st.text('<>&"b \n', max_size=4)
CODE = st.builds(Code, st.sampled_from(CodeKind), st.sampled_from("abc"), MARKUP, MARKUP)
SEGMENT = st.lists(TEXT | CODE, max_size=6).map(lambda items: (*items, "x"))


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.builds(
        Example,
        SEGMENT,
        SEGMENT,
        id=st.just(1),
        origin=TEXT.filter(bool),
        date=st.sampled_from(["", "20260131T120000Z"]),
        previous=TEXT,
        following=TEXT,
        reviewed=st.booleans(),
        feedback=st.integers(-9, -1),
        links=st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99)), max_size=3).map(tuple),
    )
)
def test_any_example_survives_writing_and_reading(tmp_path_factory, example):
    path = tmp_path_factory.getbasetemp() / "round-trip.tmx"
    write_tmx(path, [(EN_DE, example)])
    (back,) = read(path)
    assert replace(back, id=1) == renumbered(example)
    assert texts([back]) == texts([example])
    assert [code.data for code in codes_of(back.target)] == [code.data for code in codes_of(example.target)]


def test_drafts_have_omegat_tags_and_are_never_learned(tmp_path):
    bold, end, icon = Code(CodeKind.OPEN, "b"), Code(CodeKind.CLOSE, "b"), Code(CodeKind.ALONE, "i")
    path = tmp_path / "drafts.tmx"
    write_tmx(path, [(EN_DE, Example((bold, "Save", end, icon), (icon, bold, "Sichern", end)))], drafts=True)
    (unit,) = tmxfile.parsefile(str(path)).units
    assert (unit.source, unit.target) == ("<g0>Save</g0><x1/>", "<x1/><g0>Sichern</g0>")
    with pytest.raises(InputError, match="drafted by ebmt-cat"):
        read(path)


def review(*pairs):
    return [Review("job.xlf", EN_DE, [Example((source,), (target,)) for source, target in pairs])]


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "UTF-16BE", "windows-1252"])
@pytest.mark.parametrize("packed", [False, True])
def test_extending_keeps_every_byte(tmp_path, encoding, packed):
    text = tmx_of(PAIRS, encoding=encoding).replace("<body>", "<body><!-- </body> --><?keep me?>") + "<!-- </body> -->"
    before = text.replace("\n", "\r\n").encode(encoding)
    path = saved(tmp_path / "m.tmx", gzip.compress(before) if packed else before)
    extend_memory(path, review(("Japan", "日本 ß")))
    after = gzip.decompress(path.read_bytes()) if packed else path.read_bytes()
    end = len("</body>\r\n</tmx>\r\n<!-- </body> -->") * (2 if "16" in encoding else 1)
    assert after.startswith(before[:-end]) and after.endswith(before[-end:])
    assert texts(read(path)) == [*PAIRS, ("Japan", "日本 ß")]


@pytest.mark.parametrize("content", [None, "", tmx().replace("<body>\n</body>", "<body />")])
def test_extending_starts_a_missing_or_empty_memory(tmp_path, content):
    path = tmp_path / "m.tmx" if content is None else saved(tmp_path / "m.tmx", content)
    extend_memory(path, review(*PAIRS))
    assert texts(read(path)) == PAIRS


def test_extending_adds_only_what_changes_the_answer(tmp_path):
    path = saved(tmp_path / "m.tmx", tmx_of([("Open", "Öffnen")]))
    steps = ["Öffnen", "Offen", "Offen", "Öffnen", "Öffnen"]
    results = [extend_memory(path, review(("Open", target)))[0] for target in steps]
    assert [(r.added, r.confirmed, r.duplicates) for r in results] == [
        (0, 0, 1),
        (1, 0, 0),
        (0, 0, 1),
        (0, 1, 0),
        (0, 0, 1),
    ]
    assert [target for _, target in texts(read(path))] == ["Öffnen", "Offen", "Öffnen"]


@pytest.mark.parametrize("content", [tmx_of(PAIRS)[:-30], "en,de\nOpen,Öffnen\n"])
def test_a_file_that_is_not_a_whole_tmx_is_not_extended(tmp_path, content):
    path = saved(tmp_path / "m.tmx", content)
    with pytest.raises(InputError):
        extend_memory(path, review(("New", "Neu")))
    assert path.read_bytes() == content.encode()


def test_what_another_program_saves_meanwhile_is_not_overwritten(tmp_path, monkeypatch):
    path = saved(tmp_path / "m.tmx", tmx_of(PAIRS[:1]))
    monkeypatch.setattr(tmx_extension, "properties_of", lambda example: saved(path, tmx_of(PAIRS)) and {})
    with pytest.raises(InputError, match="another program changed it"):
        extend_memory(path, review(("New", "Neu")))
    assert texts(read(path)) == PAIRS and list(tmp_path.iterdir()) == [path]
