"""What each dialect leaves alone, what is written into it, and how codes get there."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job import Status
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Code, CodeKind, Concern, Method, codes_of, plain
from tests.support.job_checks import check_job, inner, offer, shouted, written
from tests.support.job_samples import memoq, phrase, trados, trados_unit, unit, unit2, xliff1, xliff2


@pytest.fixture
def save(tmp_path):
    def write(text):
        path = tmp_path / "job.xlf"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


def targets(data):
    root = etree.fromstring(data, etree.XMLParser(strip_cdata=False))
    return [inner(target) for target in root.iterfind(".//{*}target") if _is_own(target)]


def _is_own(target):
    return etree.QName(target.getparent()).localname in ("trans-unit", "segment", "ignorable")


def backwards(segment):
    return shouted(segment)[::-1]


T = "<target>b</target>"


@pytest.mark.parametrize(
    ("job", "status", "is_open"),
    [
        (xliff1(unit("a")), "open", True),
        (xliff1(unit("a", "<target> </target>")), "open", True),
        (xliff1(unit("a", '<target state="new">a</target>')), "open", True),
        (xliff1(unit("a", '<target state="needs-translation">b</target>')), "draft", False),
        (xliff1(unit("a", "<target>a</target>")), "open", True),
        (xliff1(unit("a", '<target state="translated">a</target>')), "translated", False),
        (xliff1(unit("a", '<target state="translated">b</target>')), "translated", False),
        (
            xliff1(unit("a", '<target state="translated" state-qualifier="rejected-grammar">b</target>')),
            "rejected",
            False,
        ),
        (xliff1(unit("a", '<target state="final"/>')), "reviewed", False),
        (xliff1(unit("a", T, 'approved="yes"')), "reviewed", False),
        (xliff1(unit("a", f"<alt-trans>{T}</alt-trans>")), "open", True),
        (xliff1(f'<group translate="no">{unit("a")}</group>'), "open", False),
        (xliff1(unit("%#@n@", name="/k:dict/NSStringLocalizedFormatKey:dict/:string")), "open", False),
        (xliff2(unit2("a", "<target>a</target>", 'state="initial"')), "open", True),
        (xliff2(unit2("a", T)), "unmarked", False),
        (xliff2(unit2("a", "<target/>", 'state="reviewed"')), "reviewed", False),
        (xliff2(f'<group id="g" translate="no">{unit2("a")}</group>'), "open", False),
        (trados(trados_unit("a", "a", 'origin="source"')), "open", True),
        (trados(trados_unit("a", "", 'locked="true"', name="4 a")), "open", False),
        (trados(trados_unit("a", "b", 'conf="RejectedSignOff"')), "rejected", False),
        (trados(trados_unit("a", "b", 'conf="ApprovedSignOff"')), "reviewed", False),
        (
            memoq(unit("a", f"<target/><mq:minorversions>{T}</mq:minorversions>", 'mq:status="NotStarted"')),
            "open",
            True,
        ),
        (memoq(unit("a", "", 'mq:status="NotStarted" mq:locked="locked"')), "open", False),
        (memoq(unit("a", T, 'mq:status="Reviewer1Confirmed"')), "reviewed", False),
        (phrase(unit("a", "", 'm:confirmed="0" m:locked="true"')), "open", False),
        (phrase(unit("a", T, 'm:confirmed="2"')), "translated", False),
    ],
    ids=lambda value: "",
)
def test_states(save, job, status, is_open):
    (segment,) = read_job(save(job)).segments
    assert (segment.status, segment.is_open) == (status, is_open)


def test_a_standard_unit_gets_a_target_a_state_and_a_valid_match(save, shared):
    path = save(xliff1(unit('a <g id="7" ctype="bold">b</g>', "<note>n</note>")))
    data = written(path, warnings=(Concern("number", "1 < 2"),))
    assert check_job(shared, path.read_bytes(), data) == 1
    element = etree.fromstring(data).find(".//{*}trans-unit")
    assert [etree.QName(child).localname for child in element] == ["source", "target", "note", "alt-trans"]
    assert dict(element[1].attrib) == {"state": "needs-review-translation", "state-qualifier": "fuzzy-match"}
    assert dict(element[3].attrib) == {"match-quality": "80", "origin": "ebmt-cat"}
    assert inner(element[3][0]) == inner(element[0])
    fields = {context.get("context-type"): context.text for context in element[3][2]}
    expected = {"method": "repaired", "adaptability": "2", "similarity": "75", "examples": "7", "warning": "1 < 2"}
    assert fields.items() >= {(f"x-ebmt-{name}", value) for name, value in expected.items()}


@pytest.mark.parametrize(
    ("job", "element", "expected"),
    [
        (
            trados(trados_unit("a", name="4 a")),
            "seg",
            {"id": "4 a", "conf": "Draft", "origin": "mt", "origin-system": "ebmt-cat", "percent": "80"},
        ),
        (
            memoq(unit("a", "", 'mq:status="NotStarted"')),
            "trans-unit",
            {"id": "1", "status": "MachineTranslated", "percent": "80"},
        ),
        (
            phrase(unit("a", "", 'm:confirmed="0"')),
            "trans-unit",
            {"id": "1", "confirmed": "0", "score": "0.8", "trans-origin": "mt"},
        ),
    ],
    ids=["trados", "memoq", "phrase"],
)
def test_a_vendor_gets_its_own_marks_only(save, job, element, expected):
    data = written(save(job))
    found = etree.fromstring(data).find(f".//{{*}}{element}")
    assert {key.rpartition("}")[2]: value for key, value in found.items()} == expected
    assert b"alt-trans" not in data and b"state=" not in data


def test_an_unsegmented_trados_file_says_so(save):
    warnings = []
    assert read_job(save(trados(unit("a"))), warnings.append).segments == []
    assert "save it once" in warnings[0]


def test_xliff2_states_matches_and_language(save, shared):
    data = '<originalData><data id="d1">[x]</data><data id="d2">[y]</data></originalData>'
    body = f'<unit id="u">{data}<segment><source>a<ph id="s1" dataRef="d1"/></source></segment></unit>'
    path = save(xliff2(body, languages='srcLang="en"'))
    for method, confidence, state in ((Method.EXACT, 100, "translated"), (Method.ASSEMBLED, 40, "initial")):
        output = written(path, method=method, confidence=confidence)
        assert check_job(shared, path.read_bytes(), output) == 1
        root = etree.fromstring(output)
        segment, match = root.find(".//{*}segment"), root[0][0][0][0]
        assert (root.get("trgLang"), segment.get("state"), segment.get("id")) == ("de", state, "s2")
        assert segment.get("subState").startswith(f"ebmt:{method}")
        assert (match.get("ref"), match.get("matchQuality")) == ("#s2", str(confidence))
        assert [item.text for item in match.iter("{*}data")] == ["[x]"]


def seg(mid, text=""):
    return f'<mrk mtype="seg" mid="{mid}">{text}</mrk>'


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("", f"{seg(1, 'A.')} {seg(2, 'B.')}"),
        (f"<target>{seg(1, 'x')} {seg(2)}</target>", f"{seg(1, 'x')} {seg(2, 'B.')}"),
        (f"<target>{seg(1, 'x')}</target>", f"{seg(1, 'x')} {seg(2, 'B.')}"),
        (f"<target>{seg(2, 'y')}</target>", f"{seg(1, 'A.')} {seg(2, 'y')}"),
        ("<target>the whole unit</target>", "the whole unit"),
        ('<target state="new">a. b.</target>', "A. B."),
    ],
)
def test_each_segment_of_a_unit_is_decided_alone(save, target, expected):
    path = save(xliff1(unit("a. b.", f"<seg-source>{seg(1, 'a.')} {seg(2, 'b.')}</seg-source>{target}")))
    assert targets(written(path)) == [expected]


B, I = '<bpt id="1">b</bpt>', '<bpt id="2">i</bpt>'  # noqa: E741
END_B, END_I = '<ept id="1">/b</ept>', '<ept id="2">/i</ept>'


@pytest.mark.parametrize(
    ("job", "translate", "expected"),
    [
        (
            xliff1(unit('a<x id="1" xid="p"/>b<x id="1" xid="q"/>')),
            backwards,
            '<x id="1" xid="q"/>B<x id="1" xid="p"/>A',
        ),
        (xliff1(unit('a <mrk mtype="protected">keep</mrk>')), backwards, '<mrk mtype="protected">keep</mrk>A '),
        (xliff1(unit('<g id="1">a</g>b')), backwards, 'B<g id="1">A</g>'),
        (xliff1(unit('<g id="1">a</g>')), lambda _: ("x", Code(CodeKind.ALONE, "9")), 'x<g id="1"/>'),
        (xliff1(unit("<![CDATA[<b>a</b>]]>")), shouted, "<![CDATA[<B>A</B>]]>"),
        (xliff1(unit("a")), lambda _: ("<x/>\x03&",), "&lt;x/&gt;&amp;"),
        (xliff2(unit2("a")), lambda _: ("x\x03",), 'x<cp hex="0003"/>'),
        (memoq(unit(f"{B}{I}a{END_B}{END_I}", "", 'mq:status="NotStarted"')), shouted, f"{B}{I}A{END_I}{END_B}"),
        (xliff1(unit(f"{B}a{I}b{END_B}c{END_I}")), shouted, f"{B}A{I}B{END_B}C{END_I}"),
        (xliff1(unit(f"{B}a{I}b{END_B}c{END_I}")), backwards, f"{B}C{I}B{END_B}A{END_I}"),
        (phrase(unit("{b>a&lt;b} {1}", "", 'm:confirmed="0"')), shouted, "{b&gt;A&lt;b} {1}"),
        (phrase(unit("a", "", 'm:confirmed="0"')), lambda _: ("x{2}",), "x"),
        (
            xliff2(unit2('a <sm id="m" translate="no"/>keep<em startRef="m"/>')),
            backwards,
            '<sm id="m" translate="no"/>keep<em startRef="m"/>A ',
        ),
        (
            xliff2(unit2('<ph id="1" canReorder="firstNo"/>a<ph id="2" canReorder="no"/>b')),
            backwards,
            'B<ph id="1" canReorder="firstNo"/>A<ph id="2" canReorder="no"/>',
        ),
    ],
    ids=range(14),
)
def test_codes(save, job, translate, expected):
    assert targets(written(save(job), translate)) == [expected]


def test_angular_tags_are_pairs(save):
    source = '<x id="START_LINK_1"/>a<x id="INTERPOLATION"/><x id="CLOSE_LINK"/>'
    (segment,) = read_job(save(xliff1(unit(source)))).segments
    assert [code.kind for code in codes_of(segment.source)] == ["open", "alone", "close"]


def test_a_target_code_is_known_by_its_markup_when_it_was_renumbered(save):
    source, target = 'a<ph id="1">X</ph><ph id="2">Y</ph>', '<target>b<ph id="1">Y</ph><ph id="2">X</ph></target>'
    (segment,) = read_job(save(xliff1(unit(source, target)))).segments
    assert codes_of(segment.target) == codes_of(segment.source)[::-1]


def test_tracked_changes_are_read_as_accepted(save):
    target = 'a <mrk mtype="x-sdl-deleted">old</mrk><mrk mtype="x-sdl-added">new</mrk>'
    assert read_job(save(trados(trados_unit("s", target)))).segments[0].target == ("a new",)


def test_codes_that_span_segments_tie_them_and_leave_matches_valid(save, shared):
    parts = '<segment><source><sc id="1"/>a</source></segment><ignorable><source> </source></ignorable>'
    path = save(xliff2(f'<unit id="u">{parts}<segment><source>b<ec startRef="1"/></source></segment></unit>'))
    first, second = read_job(path).segments
    assert first.tie is second.tie is not None
    assert check_job(shared, path.read_bytes(), written(path)) == 2
    assert targets(written(path)) == ['<sc id="1"/>A', " ", 'B<ec startRef="1"/>']


@pytest.mark.parametrize("job", [xliff1(unit("a")), xliff2(unit2("a"))], ids=["1.2", "2.0"])
def test_a_second_run_replaces_our_match_and_keeps_the_record_of_a_target_that_stays(save, job):
    path = save(written(save(job), fill=False))
    assert read_job(path).segments[0].trace is None
    path = save(written(path))
    assert path.read_text().count('origin="ebmt-cat"') == 1
    again = read_job(path)
    path = save(again.write([offer(again.segments[0], ("other",), fill=False)]))
    (segment,) = read_job(path).segments
    assert (segment.untouched, segment.trace.target, segment.trace.examples) == (True, ("A",), ((7, "0000beef"),))


@pytest.mark.parametrize("source", ["文件 é", "<![CDATA[<b>文件 é</b>]]>"])
@pytest.mark.parametrize("encoding", ["GBK", "GB2312", "Shift_JIS", "EUC-KR", "Big5", "ISO-8859-1"])
def test_the_output_is_readable_in_the_encoding_that_it_declares(save, encoding, source):
    job = xliff1(unit(source)).replace("UTF-8", encoding).encode(encoding, "ignore")
    proposed = "<b>© € ① 똠 碁 镕 😀 页</b>"
    text = written(save(job), lambda _: (proposed,)).decode(encoding)
    assert f'encoding="{encoding}"' in text
    assert etree.fromstring(text.partition("?>")[2]).findtext(".//{*}target") == proposed


def test_new_elements_take_lines_of_their_own(save):
    job = xliff1('<trans-unit id="1">\n  <source>a</source>\n</trans-unit>').replace("\n", "\r\n")
    lines = written(save(job), record=False).decode().split("\r\n")
    assert lines[4] == "  <source>a</source>"
    assert lines[5].startswith("  <target ") and lines[6] == "</trans-unit>"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<tmx><body/></tmx>", "memory, not a job"),
        ("<html/>", "not XLIFF"),
        ("one\ttwo", "neither XLIFF nor PO"),
        (b"PK\x03\x04", "zip"),
        ("", "empty"),
    ],
)
def test_other_files_are_named_for_what_they_are(save, content, message):
    with pytest.raises(InputError, match=message):
        read_job(save(content))


def test_the_deepest_nesting_that_is_allowed_works(save):
    path = save(xliff1(unit('<g id="1">' * 249 + "a" + "</g>" * 249)))
    assert read_job(save(written(path))).segments[0].status is Status.DRAFT


def nestings(version):
    """Any inline content: elements within elements, with halves of pairs strewn among them."""
    pair, single, start, end = ("g", "x", "bx rid", "ex rid") if version == 1 else ("pc", "ph", "sc id", "ec startRef")
    leaves = st.sampled_from(["a", " b ", "&amp;", "ü\n", f'<{single} id="s"/>', "<!--c-->"]) | st.builds(
        '<{}="{}"/>'.format, st.sampled_from([start, end]), st.integers(1, 3)
    )
    inside = st.recursive(
        leaves, lambda more: st.lists(more, max_size=4).map(lambda c: f'<{pair} id="p">{"".join(c)}</{pair}>')
    )
    job = (lambda text: xliff1(unit(text))) if version == 1 else (lambda text: xliff2(unit2(text)))
    return st.lists(inside, max_size=6).map(lambda items: job("".join(items) + "z"))


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(nestings(1) | nestings(2), st.randoms(use_true_random=False))
def test_any_nesting_of_codes_comes_out_complete_and_well_nested(tmp_path_factory, job, random):
    path = tmp_path_factory.getbasetemp() / "nesting.xlf"
    path.write_text(job, encoding="utf-8")
    (segment,) = read_job(path).segments
    stack = []
    for code in codes_of(segment.source):
        if code.kind is CodeKind.OPEN:
            stack.append(code.id)
        elif code.kind is CodeKind.CLOSE:
            assert stack.pop() == code.id
    assert not stack and len(set(codes_of(segment.source))) == len(codes_of(segment.source))

    shuffled = tuple(random.sample(segment.source, len(segment.source)))
    unchanged, moved = written(path, lambda _: segment.source), written(path, lambda _: shuffled)
    source = etree.fromstring(job.encode()).find(".//{*}source")
    target = next(filter(_is_own, etree.fromstring(moved).iter("{*}target")))
    assert sorted((e.tag, e.items()) for e in source.iterdescendants("{*}*")) == sorted(
        (e.tag, e.items()) for e in target.iterdescendants("{*}*")
    )
    assert "".join(target.itertext()) == plain(shuffled)
    path.write_bytes(unchanged)
    assert plain(read_job(path).segments[0].target) == plain(segment.source)
    etree.strip_tags(source, etree.Comment)
    assert targets(unchanged) == [inner(source).replace('<g id="p"></g>', '<g id="p"/>')]
