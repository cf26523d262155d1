"""PO as a job."""

import pytest
from translate.storage import pypo

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Method
from tests.support.job_checks import offer, shouted, written
from tests.support.job_samples import po

DONE = '#,  c-format\n#: b.c:2\n#. odd order\nmsgid "done"\nmsgstr ""\n"fer"\n"tig ü"\n\n\n'
DONE += '#~ msgid "old"\n#~ msgstr "alt"\n'
OPEN = '# a remark\n#: a.c:1\n#, c-format\nmsgctxt "menu"\nmsgid "a \\"b\\"\\n"\nmsgstr ""\n\n'
PLURAL = 'msgid "one file"\nmsgid_plural "%d files"\nmsgstr[0] ""\nmsgstr[1] ""\n'


def entries(data):
    return list(pypo.pofile.parsestring(data).unit_iter())


@pytest.fixture
def path(tmp_path):
    return tmp_path / "job.po"


@pytest.mark.parametrize(("charset", "newline"), [("UTF-8", "\n"), ("UTF-8", "\r\n"), ("ISO-8859-1", "\n")])
def test_only_the_filled_entry_changes(path, charset, newline):
    def saved(text):
        return text.replace("UTF-8", charset).replace("\n", newline).encode(charset)

    path.write_bytes(saved(po(OPEN + DONE)))
    data = written(path, lambda _: ('Ä "B"',))
    assert data.startswith(saved(po("# a remark\n"))) and data.endswith(saved("\n\n" + DONE))
    entry = entries(data.decode(charset).replace(charset, "UTF-8").encode())[0]
    assert (entry.target, entry.getcontext(), entry.isfuzzy()) == ('Ä "B"\n', "menu", True)
    assert entry.hastypecomment("c-format")


@pytest.mark.parametrize(("proposed", "expected"), [("x", "x\n"), ("\nx\n", "x\n"), ("x\n\n", "x\n\n")])
def test_line_breaks_at_the_edges_agree_with_the_source(path, proposed, expected):
    path.write_text(po(OPEN))
    assert entries(written(path, lambda _: (proposed,)))[0].target == expected


def test_with_nothing_to_fill_the_file_is_the_same(path):
    path.write_bytes(po(DONE).encode("utf-8-sig"))
    assert written(path) == path.read_bytes()


def test_text_that_the_charset_lacks_turns_the_file_into_utf8(path):
    path.write_bytes(po(OPEN + DONE).replace("UTF-8", "ISO-8859-1").encode("latin-1"))
    assert [entry.target for entry in entries(written(path, lambda _: ("Я",)))] == ["Я\n", "fertig ü"]


@pytest.mark.parametrize(
    ("method", "confidence", "record", "fuzzy"),
    [(Method.EXACT, 100, True, False), (Method.EXACT, 100, False, True), (Method.EXACT, 90, True, True)],
)
def test_only_a_certain_match_that_can_be_known_again_is_not_fuzzy(path, method, confidence, record, fuzzy):
    path.write_text(po(OPEN))
    path.write_bytes(written(path, method=method, confidence=confidence, record=record))
    assert entries(path.read_bytes())[0].isfuzzy() == fuzzy
    assert read_job(path).segments[0].untouched == record


@pytest.mark.parametrize(
    ("language", "forms"),
    [
        ("ja", ["%D FILES"]),
        ("ar", ["%D FILES", "ONE FILE"] + ["%D FILES"] * 4),
        ("de", ["ONE FILE", "%D FILES"]),
        ("ru", ["ONE FILE"] + ["%D FILES"] * 2),
    ],
)
def test_a_template_gets_the_plural_forms_and_header_of_its_language(path, language, forms):
    path.write_text(po(PLURAL, "", "nplurals=INTEGER; plural=EXPRESSION;").replace("UTF-8", "CHARSET"))
    job = read_job(path, target_lang=language)
    for segment in job.segments:
        segment.languages = segment.languages._replace(target=language)
    data = job.write([offer(segment, shouted(segment)) for segment in job.segments])
    header = pypo.pofile.parsestring(data).parseheader()
    assert entries(data)[0].target.strings == forms
    assert header["Language"] == language and header["Content-Type"].endswith("UTF-8")
    assert header["Plural-Forms"].startswith(f"nplurals={len(forms)};")


def test_a_weak_proposal_is_a_comment_that_cannot_break_out(path):
    path.write_text(po(OPEN))
    for _ in range(2):
        path.write_bytes(written(path, lambda _: ('x\nmsgid "y"',), fill=False))
    (entry,) = entries(path.read_bytes())
    assert entry.target == "" and entry.getnotes().count('suggestion: x msgid "y"') == 1


def test_a_syntax_error_names_its_line(path):
    path.write_text(po('msgid "a"\nmsgstr "b\n'))
    with pytest.raises(InputError, match="line 8"):
        read_job(path)
