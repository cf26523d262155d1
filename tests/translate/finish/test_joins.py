"""The spaces and capitals beside a word that has a new neighbour. The sentences are model-written."""

import pytest

from ebmt_cat.learn.index.vocabulary import UNKNOWN
from ebmt_cat.model import Origin
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.finish.drafts import DraftWord
from ebmt_cat.translate.finish.writing import written
from ebmt_cat.translate.lattice.arcs import NONE
from tests.support.engines import engine_of, example, passage_in, translate

HYPHENS = example("pop-up", "Pop-up"), example("add-on add-in", "Add-on Add-in"), example("file-name", "Datei-Name")


def joined(engine, source, target, links, kept=()):
    """The text of words that all meet anew. Those at the places `kept` are of the first example."""
    ids, words = engine.view.target_words.ids, []
    for j, (text, link) in enumerate(zip(target.split(), links, strict=True)):
        origin, number = (Origin.KEPT, 0) if j in kept else (Origin.FRAGMENT, NONE)
        words.append(DraftWord(text, ids.get(text, UNKNOWN), NONE, 0, link, False, origin, number, (0, 0)))
    placed, _ = written(engine.view, take_apart((source,)), passage_in(engine, source).query.words, words, [0])
    return "".join(word.gap + word.text for word in placed)


def test_a_kept_dash_keeps_its_spaces_in_a_memory_full_of_hyphens():
    engine = engine_of(example("size is required", "Größe - erforderlich"), *HYPHENS)
    assert joined(engine, "file is name", "Datei - Name", [0, 1, 2], kept=[1]) == "Datei - Name"
    assert joined(engine, "file is name", "Datei - Name", [0, 1, 2]) == "Datei-Name"


def test_a_kept_hyphen_joins_a_new_word_but_no_conjunction():
    dashes = [example("x", "Ende - Menü - Ansicht - und - Bild")] * 3
    engine = engine_of(example("the View menu", "das Ansicht-Menü"), *dashes)
    assert joined(engine, "End menu", "Ende - Menü", [0, NONE, 1], kept=[1]) == "Ende-Menü"
    assert joined(engine, "End and", "Ende - und", [0, NONE, 1], kept=[1]) == "Ende- und"


@pytest.mark.parametrize(("source", "expected"), [("- the size", "- Größe"), ("-(size)", "-Größe")])
def test_a_leading_dash_is_spaced_as_in_the_source(source, expected):
    assert joined(engine_of(*HYPHENS, example("x", "Datei-Größe")), source, "- Größe", [0, 2]) == expected


def test_a_colon_is_set_off_after_a_word_that_the_memory_has_only_before_a_stop():
    stops = [example("the gradient.", "le dégradé.")] * 30
    engine = engine_of(*stops, *[example("name:", "nom :")] * 3, example("size:", "taille:"), languages=("en", "fr"))
    assert joined(engine, "gradient:", "dégradé :", [0, 1]) == "dégradé :"


@pytest.mark.parametrize(
    ("source", "expected"), [("Tools - Import", "Outils - Importer"), ("Tools - import", "Outils - importer")]
)
def test_a_step_of_a_menu_path_has_the_capital_of_its_source(source, expected):
    stored = example("To import a - b", "Pour importer a - b"), example("Tools", "Outils")
    assert joined(engine_of(*stored, languages=("en", "fr")), source, "Outils - importer", [0, 1, 2], [2]) == expected


def test_the_title_of_an_assembled_heading_has_a_capital_as_in_the_nearest_example():
    stored = example("Article 4 Scope", "4 artikla Soveltamisala", "0-1 1-0 2-2"), example("of notice", "on ilmoitus")
    engine = engine_of(*stored, languages=("en", "fi"))
    assert joined(engine, "Article 9 Notice", "9 artikla ilmoitus", [1, 0, 2]) == "9 artikla Ilmoitus"
    sentence = "Article 9 Notice applies to all of the others"
    assert joined(engine, sentence, "9 artikla ilmoitus", [1, 0, 2]) == "9 artikla ilmoitus"


def test_a_function_with_a_short_name_keeps_its_capitals():
    engine = engine_of(example("the cell (x)", "la cellule (x)"), languages=("en", "fr"))
    assert joined(engine, "the CELL(x)", "la cellule ( x )", range(5)) == "la CELLULE(x)"
    assert joined(engine, "the CELL(x)", "la cellule ( x )", [1, 1, 2, 3, 4]) == "la CELLULE(x)"


def substances(case, language="de"):
    names = "alfatinib", "betatinib", "gammatinib"
    units = [example(f"It contains {name}.", f"Es enthält {case(name)}.", "0-0 1-1 2-2 3-3") for name in names]
    return engine_of(*units, languages=("en", language))


def test_an_unknown_noun_has_a_capital_in_german_if_the_memory_gives_its_like_one():
    assert translate(substances(str.title), "It contains deltatinib.") == "Es enthält Deltatinib."
    assert translate(substances(str.lower), "It contains deltatinib.") == "Es enthält deltatinib."
    assert translate(substances(str.title, "nl"), "It contains deltatinib.") == "Es enthält deltatinib."


@pytest.mark.parametrize("words", ["nothing", '"deltatinib"', "deltatinib tablets"])
def test_an_unknown_word_that_may_be_no_noun_is_left_as_it_is(words):
    assert words.split()[0].strip('"') in translate(substances(str.title), f"It contains {words}.")
