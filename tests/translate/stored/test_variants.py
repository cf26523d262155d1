import pytest

from ebmt_cat.model import Method, plain
from ebmt_cat.text.surface import key_in
from tests.support.engines import SAMPLE, engine_of, example, propose, translate, written


@pytest.mark.parametrize(
    ("language", "stored", "source", "expected"),
    [
        ("de", ("&Open file", "Datei &öffnen"), "Open fi_le", "Datei _öffnen"),
        ("de", ("~Open file", "Datei ~öffnen"), "Open file", "Datei öffnen"),
        ("de", ("Open file", "Datei öffnen"), "Open &file", "Datei ö&ffnen"),
        ("de", ("Find & replace", "Suchen & ersetzen"), "Find & &replace", "Suchen & e&rsetzen"),
        ("ja", ("Open...", "開く..."), "&Open...", "開く(&O)..."),
        ("ja", ("&Open", "開く(&O)"), "O_pen", "開く(_P)"),
        ("ja", ("&Open", "開く(&O)"), "Open", "開く"),
        ("de", ("Size of %s", "Größe von %s"), "SIZE OF %s", "GRÖSSE VON %s"),
        ("de", ("Open file", "Datei öffnen"), "Open file…", "Datei öffnen…"),
        ("de", ("Open the file.", "Öffnen Sie die Datei."), "Open the file", "Öffnen Sie die Datei"),
        ("fr", ("File name", "Nom du fichier"), "File name:", "Nom du fichier\u00a0:"),
        ("fr", ("File name:", "Nom du fichier :"), "File name", "Nom du fichier"),
        ("ja", ("Open the file", "ファイルを開く"), "Open the file.", "ファイルを開く。"),
        ("es", ("Welcome", "Bienvenido"), "Welcome!", "¡Bienvenido!"),
        ("de", ("- Open file", "– Datei öffnen"), "• OPEN FILE:", "• DATEI ÖFFNEN:"),
        ("de", ("Open file", "Datei öffnen"), "<b0>Open file</b0>:", "<b0>Datei öffnen</b0>:"),
    ],
)
def test_a_small_difference_is_made_by_rule(language, stored, source, expected):
    proposal = propose(engine_of(example(*stored), languages=("en", language)), source)
    assert (written(proposal), proposal.method, proposal.confidence) == (expected, Method.REPAIRED, 95)
    assert "".join(part.text for part in proposal.parts) == plain(proposal.target)


@pytest.mark.parametrize(
    ("stored", "source"),
    [("Delete the file", "Delete the file?"), ("Enter filename", "Enter file_name"), ("5 mm", "5 MM")],
)
def test_a_question_or_another_fact_is_no_small_difference(stored, source):
    assert propose(engine_of(example(stored, stored + " x")), source).similarity < 99


@pytest.mark.parametrize(
    "text", ["R&D", "Tom&Jerry", "A & B", "a &amp; b", "max_wal_size", "~5 mg", "x?a=1&b=2", "A&&B"]
)
def test_what_is_no_key(text):
    assert key_in(text) is None


def test_a_new_label_is_translated_without_its_key_and_gets_one(engine):
    bare, keyed = (translate(engine, text) for text in ("Delete the palette", "Delete the pa&lette"))
    assert keyed.count("&") == 1 and keyed.replace("&", "") == bare


@pytest.mark.parametrize("name", ["max_age", "_id"])
def test_an_identifier_in_a_label_keeps_its_underscore(engine, name):
    assert name in translate(engine, f"Delete the {name} layer").split()


@pytest.mark.parametrize("source", ["(&F)", "Stop"])
def test_nothing_is_stripped_down_to_no_text(source):
    assert translate(engine_of(example("Stop!", "!")), source).strip()


def test_a_label_teaches_its_words_and_keeps_its_links():
    engine = engine_of(*SAMPLE, *(example(f"Spon&ge {n}", f"Sch&wamm {n}") for n in range(3)))
    assert "Schwamm" in translate(engine, "Select the sponge in the toolbar.")
    assert (3, 3) in engine.links(engine.last_id)  # the number, among the tokens as they are written


def test_an_underscore_within_a_name_is_no_key():
    assert not translate(engine_of(example("argtype", "Argumenttyp")), "arg_type").startswith(("_", "Argumen_"))
    assert translate(engine_of(example("pixels", "Pixel")), "_pixels") == "_Pixel"
