"""Agreement, compounds and capitals. The sentences are model-written."""

import math
from dataclasses import replace
from functools import partial
from itertools import product

import pytest

from ebmt_cat.learn.index.vocabulary import UNKNOWN
from ebmt_cat.model import Origin, Term, unsure_words
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.finish import form_choices
from ebmt_cat.translate.finish.capitals import cased
from ebmt_cat.translate.finish.compounds import with_compounds
from ebmt_cat.translate.finish.doubts import doubts_of, signals_of
from ebmt_cat.translate.finish.drafts import DraftWord, draft_of
from ebmt_cat.translate.finish.form_choices import choices_of
from ebmt_cat.translate.finish.inflection import Breadth, Paths, inflected
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.comparison import Comparison
from ebmt_cat.translate.lattice.features import FormFeature
from ebmt_cat.translate.search.rescoring.names import OF_TARGET
from ebmt_cat.translate.search.settings import shipped
from tests.support.engines import (
    SAMPLE,
    decoded,
    engine_of,
    example,
    passage_in,
    propose,
    translate,
    with_settings,
    written,
)

# Each noun in the nominative and the dative.
NOUNS = {
    "table": ("таблица", "таблице"),
    "schema": ("схема", "схеме"),
    "command": ("команда", "команде"),
    "group": ("группа", "группе"),
    "server": ("сервер", "серверу"),
    "index": ("индекс", "индексу"),
    "trigger": ("триггер", "триггеру"),
    "cursor": ("курсор", "курсору"),
}


STATES = {"is locked": "заблокирован", "was saved": "сохранен", "is ready": "готов"}


@pytest.fixture(scope="module")
def russian():
    """The last noun of each gender is never seen with the last state, nor with access."""
    units = []
    for (word, (nominative, dative)), number in product(NOUNS.items(), range(5)):
        is_last, ending = word in ("group", "cursor"), "а" * nominative.endswith("а")
        for state, adjective in list(STATES.items())[: len(STATES) - is_last]:
            units.append(example(f"{word} {state} ({number})", f"{nominative} {adjective}{ending} ({number})"))
        units.append(example(f"connect to {word} ({number})", f"подключиться к {dative} ({number})"))
        if not is_last:
            units.append(example(f"permission denied for {word} ({number})", f"нет доступа к {dative} ({number})"))
    return engine_of(*units, languages=("en", "ru"))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("permission denied for group", "нет доступа к группе"),
        ("permission denied for cursor", "нет доступа к курсору"),
        ("group is ready", "группа готова"),
        ("cursor is ready", "курсор готов"),
    ],
)
def test_a_new_word_takes_its_case_and_its_neighbours_follow(russian, source, expected):
    assert translate(russian, f"{source} (7)") == f"{expected} (7)"


@pytest.fixture(scope="module")
def with_adjectives():
    """The last adjective is seen only with feminine nouns."""
    adjectives = {"new": "нов", "temporary": "временн", "local": "локальн", "system": "системн", "spare": "резервн"}
    units = []
    for (word, (nominative, dative)), (adjective, stem) in product(NOUNS.items(), adjectives.items()):
        first, second = ("ая", "ой") if nominative.endswith("а") else ("ый", "ому")
        if adjective != "spare" or first == "ая":
            units.append(example(f"the {adjective} {word} is here", f"{stem}{first} {nominative} здесь"))
            units.append(example(f"connect to the {adjective} {word}", f"подключиться к {stem}{second} {dative}"))
    return engine_of(*units * 2, languages=("en", "ru"))


@pytest.mark.parametrize(
    ("source", "expected", "made"),
    [
        ("connect to the spare server", "подключиться к резервному серверу", "резервному"),
        ("the spare index is here", "резервный индекс здесь", "резервный"),
    ],
)
def test_a_form_that_the_memory_never_had_is_made_and_marked(with_adjectives, source, expected, made):
    proposal = propose(with_adjectives, source)
    assert (written(proposal), proposal.warnings) == (expected, ())
    assert made in unsure_words(proposal)
    assert [note.kind for note in proposal.notes if made in note.message] == ["guess"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Enter a name for the filter.", "Geben Sie einen Namen für den Filter ein."),
        (
            "The list shows the name and the resolution of the image.",
            "Die Liste zeigt den Namen und die Auflösung des Bildes.",
        ),
    ],
)
def test_an_article_follows_the_noun_that_comes_into_the_slot(engine, source, expected):
    assert translate(engine, source) == expected


@pytest.mark.parametrize("dropped", range(0, 300, 25))
def test_a_small_memory_s_network_does_not_overrule_a_phrase_that_it_has(dropped):
    engine = engine_of(*SAMPLE[:dropped], *SAMPLE[dropped + 1 :])
    assert "Deckkraft des Pinsels" in translate(engine, "Drag the slider to change the opacity of the brush.")


def mended(mend, engine, source, texts):
    """What a step makes of a draft with these words, each put in by the search for the source word in its place."""
    draft = draft_of(engine.view, decoded(engine, passage_in(engine, source)))
    ids = engine.view.target_words.ids
    words = [DraftWord(text, ids[text], NONE, 0, i, False, Origin.FRAGMENT, NONE, (i, i + 1)) for i, text in texts]
    return " ".join(word.text for word in mend(replace(draft, words=words, template=None)).words)


@pytest.mark.parametrize(
    ("source", "wrong", "right"),
    [
        ("connect to group", "подключиться к группа", "подключиться к группе"),
        ("schema is ready", "схема . готов", "схема готова"),
    ],
)
def test_a_wrong_form_is_mended_and_a_right_one_left(russian, source, wrong, right):
    inflect = partial(inflected, russian.view, Backoff(russian.view), shipped().form_weights)
    texts = [(i, text) for i, text in enumerate(wrong.split()) if text != "."]
    assert mended(inflect, russian, source, texts) == right
    assert mended(inflect, russian, source, zip((i for i, _ in texts), right.split(), strict=True)) == right


@pytest.mark.parametrize("source", ["permission denied for group (7)", "cursor is ready (7)", "connect to table (7)"])
def test_the_beam_finds_the_best_of_all_the_forms(russian, source):
    view, weights = russian.view, shipped().form_weights
    choices = choices_of(view, Backoff(view), draft_of(view, decoded(russian, passage_in(russian, source))))
    every = set(product(*(row["forms"][: row["size"]].tolist() for row in choices.rows[:-1])))
    paths = Paths(view, choices, weights, Breadth(paths=len(every), margin=math.inf))
    scores = {tuple(paths.forms(rank)): paths.features(rank) @ weights for rank in range(paths.count)}
    assert len(every) > 1
    assert scores.keys() == every
    assert tuple(Paths(view, choices, weights, Breadth()).forms(0)) == max(scores, key=scores.get)


def test_rescoring_sees_the_form_that_a_word_could_take(russian):
    decoder, texts = russian._decoder, russian.view.target_words.texts
    signals = {}
    for own in decoder.described(decoder.free_task(passage_in(russian, "permission denied for group (7)"))):
        words = [texts[word.key] for word in own.candidate.words]
        if words[:3] == ["нет", "доступа", "к"] and words[4:5] == ["("]:
            signals[words[3]] = dict(zip(OF_TARGET, own.target[3].tolist(), strict=True))
            assert own.target[0, OF_TARGET.index("inflects")] == 0
    right, wrong = signals["группе"], signals["группа"]
    assert (right["mended"], wrong["mended"]) == (0, 1)
    assert right["form_doubt"] < 0.5 < wrong["form_doubt"]
    assert right["form_doubt"] == right["mended_doubt"] == pytest.approx(wrong["mended_doubt"])


def test_in_a_large_memory_the_classes_judge_only_a_kept_article_or_one_before_a_new_word(engine, monkeypatch):
    view, source = engine.view, "the contrast"
    draft = draft_of(view, decoded(engine, passage_in(engine, source)))

    def is_judged(origin, noun):
        ids = view.target_words.ids
        words = [
            DraftWord(text, ids.get(text, UNKNOWN), NONE, 0, i, False, origin, NONE, (i, i + 1))
            for i, text in enumerate(("die", noun))
        ]
        choices = choices_of(view, Backoff(view), replace(draft, words=words, template=None))
        return choices.features[0, :, FormFeature.CLASS].any()

    assert is_judged(Origin.FRAGMENT, "Kontrast")
    monkeypatch.setattr(form_choices, "WELL_TRAINED", len(view))
    assert not is_judged(Origin.FRAGMENT, "Kontrast")
    assert is_judged(Origin.KEPT, "Kontrast")
    assert is_judged(Origin.FRAGMENT, "Sprühpistole")


def test_the_gender_of_a_glossary_term_is_told_by_its_ending(engine):
    source, glossary = "Select the airbrush in the toolbar.", (Term("airbrush", "Sprühpistole"),)
    proposal = propose(engine, source, glossary=glossary)
    assert written(proposal) == "Wählen Sie die Sprühpistole in der Werkzeugleiste."
    assert [part.text.strip() for part in proposal.parts if part.origin is Origin.INFLECTED] == ["die"]
    assert translate(with_settings(engine, agreement=False), source, glossary=glossary) != written(proposal)


def test_a_changed_number_changes_no_other_word(engine):
    numbered = [item for item in SAMPLE if len(item.source) == 1 and " 300 " in item.source[0]]
    assert numbered
    for item, number in product(numbered, ("72", "600")):
        assert translate(engine, item.source[0].replace("300", number)) == item.target[0].replace("300", number)


@pytest.fixture(scope="module")
def compounding():
    return engine_of(
        *SAMPLE,
        example("Open the layer list.", "Öffnen Sie die Ebenenliste.", "0-0 1-2 2-3 3-3 4-4"),
        example("Open the list.", "Öffnen Sie die Liste.", "0-0 1-2 2-3 3-4"),
    )


def test_two_nouns_are_joined_as_the_memory_joins_the_first(compounding):
    proposal = propose(compounding, "Open the layer palette.")
    assert written(proposal) == "Öffnen Sie die Ebenenpalette."
    assert (proposal.warnings, "Ebenenpalette" in " ".join(unsure_words(proposal))) == ((), True)
    assert [note.kind for note in proposal.notes] == ["guess"]


@pytest.mark.parametrize(
    ("source", "texts", "expected"),
    [
        ("layer list", ["Ebenenliste", "Liste"], "Ebenenliste"),
        ("layer list list", ["Ebenenliste", "Liste"], "Ebenenliste Liste"),
        ("layer list at the end of the list", ["Ebenenliste", "Liste"], "Ebenenliste"),
        ("active list", ["aktive", "Liste"], "aktive Liste"),
    ],
)
def test_a_part_of_a_compound_is_not_doubled_unless_the_source_repeats_it(compounding, source, texts, expected):
    assert mended(partial(with_compounds, compounding.view), compounding, source, enumerate(texts)) == expected


def test_a_name_that_the_example_has_apart_from_its_noun_is_not_joined_to_it():
    engine = engine_of(
        *SAMPLE,
        example("Open the layer list.", "Öffnen Sie die Ebenenliste.", "0-0 1-2 2-3 3-3 4-4"),
        example("Now hide the layer sky.", "Verbergen Sie nun die Ebene Himmel.", "0-2 1-0 2-3 3-4 4-5 5-6"),
    )
    assert translate(engine, "Now hide the layer palette.") == "Verbergen Sie nun die Ebene Palette."


def test_a_word_between_two_slots_belongs_to_neither():
    view = engine_of(example("use the key K.", "Die Taste K verwenden.", "1-0 2-1 3-2 4-4")).view
    forms = view.source_words.look_up(["use", "the", "key", "L", "!"])
    comparison = Comparison(view, 0, forms["key"].tolist(), forms, frozenset())
    assert comparison.runs(comparison.edits) == [[[2]], [[4]]]


def test_a_noun_within_tags_is_not_joined_to_the_next(compounding):
    assert "Ebenenpalette" not in translate(compounding, "Open the <b0>layer</b0> palette.")


def test_a_new_label_in_a_menu_path_takes_the_capital_of_the_others():
    engine = engine_of(
        *SAMPLE,
        example("Use Layer → Rotate for this.", "Nutzen Sie dafür Ebene → Drehen.", "0-0 1-3 2-4 3-5 5-2 6-6"),
        example("You can shrink it.", "Sie können es schrumpfen.", "0-0 1-1 2-3 3-2 4-4"),
    )
    assert translate(engine, "Use Layer → Shrink for this.") == "Nutzen Sie dafür Ebene → Schrumpfen."


def test_a_letter_that_only_the_target_underlines_does_not_cut_its_word():
    engine = engine_of(*SAMPLE, example("Choose the mode.", "Wählen Sie den <u0>M</u0>odus."))
    assert translate(engine, "Select the mode.") == "Wählen Sie den Modus."
    assert "odus" not in engine.view.target_words.ids
    assert max(j for _, j in engine.links(engine.last_id)) == 5


def test_a_sign_between_two_items_keeps_its_spaces_before_a_new_word():
    units = [example(f"{n} layer/brush", f"{n} Ebene/Pinsel", "0-0 1-1 2-2 3-3") for n in range(9)]
    engine = engine_of(
        *units, example("Set the main color / size", "Setze die Hauptfarbe / Größe", "0-0 1-1 2-2 3-2 4-3 5-4")
    )
    assert translate(engine, "Set the main color / brush") == "Setze die Hauptfarbe / Pinsel"


def test_a_word_in_capitals_that_is_its_own_translation_keeps_them():
    units = [example(f"Open {n} sql files", f"Öffne {n} sql Dateien", "0-0 1-1 2-2 3-3") for n in range(9)]
    assert translate(with_settings(engine_of(*units), templates=False), "Open SQL files") == "Öffne SQL Dateien"


def test_an_item_of_a_list_starts_in_small_letters_if_its_example_does():
    stored = example("2. Name of the red wine;", "2) punaisen viinin nimi;", "0-0 1-1 2-4 5-2 6-3 7-5")
    engine = engine_of(stored, example("beer", "oluen", "0-0"), languages=("en", "fi"))
    assert translate(engine, "3. Name of the red beer;") == "3) punaisen oluen nimi;"


def with_capitals(engine, source, texts):
    """How some new words are written, given with the positions of their sources."""
    parted, ids = take_apart((source,)), engine.view.target_words.ids
    words = [DraftWord(text, ids[text], NONE, 0, i, False, Origin.FRAGMENT, NONE, (i, i + 1)) for i, text in texts]
    return " ".join(cased(engine.view, parted, engine.view.source_words.look_up(parted.texts), words, []))


@pytest.mark.parametrize(("name", "expected"), [("Zentrix", "Zentrix"), ("LCh", "LCh"), ("Normal", "normal")])
def test_a_name_keeps_the_capitals_that_it_has_in_the_source(name, expected):
    engine = engine_of(example("Zentrix is normal in LCh.", "Zentrix ist normal mit lch."))
    assert with_capitals(engine, f"In {name}", [(0, "mit"), (1, name.lower())]) == f"Mit {expected}"


def test_the_first_word_has_a_capital_though_the_mark_before_its_source_is_gone(engine):
    assert with_capitals(engine, '" Open the list', [(1, "öffnen")]) == "Öffnen"


@pytest.mark.parametrize(("source", "expected"), [("Use k .", "Nutze k"), ("Use k axis", "Nutze K")])
def test_a_single_letter_keeps_its_case_unless_it_is_part_of_a_term(source, expected):
    engine = engine_of(example("Use K axis", "Nutze K Achse"), example("Use it", "Jetzt nutze es"))
    assert with_capitals(engine, source, [(0, "nutze"), (1, "K")]) == expected


def test_a_form_that_does_not_agree_is_doubted_more(russian):
    (checked,) = russian.search(("permission denied for group (7)",)).passages
    place = checked.pairing.texts.index("группе")
    assert 0.5 < checked.draft.words[place].form_chance < 1

    def doubt(chance):
        words = [
            word._replace(form_chance=chance) if j == place else word for j, word in enumerate(checked.draft.words)
        ]
        return doubts_of(signals_of(russian.view, replace(checked.draft, words=words), checked.pairing))[place]

    assert doubt(0.01) > doubt(0.99)
