"""Agreement, compounds and capitals. The sentences are model-written."""

from itertools import product

import pytest

from ebmt_cat.model import Origin, Term, unsure_words
from tests.support.engines import SAMPLE, engine_of, example, propose, translate, with_settings, written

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


@pytest.fixture(scope="module")
def russian():
    """The last noun of each gender is seen in the dative in one frame alone."""
    units = []
    for word, (nominative, dative) in NOUNS.items():
        ending = "а" * nominative.endswith("а")
        frames = [
            ("is locked", "заблокирован"),
            ("was removed", "удалён" if not ending else "удален"),
            ("is ready", "готов"),
        ]
        units += [
            example(f"{word} {verb}", f"{nominative} {short}{ending}")
            for verb, short in frames[: 3 - (word in ("group", "cursor"))]
        ]
        units.append(example(f"no connection to {word}", f"нет подключения к {dative}"))
        if word not in ("group", "cursor"):
            units.append(example(f"permission denied for {word}", f"нет доступа к {dative}"))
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
    assert translate(russian, source) == expected


def test_an_article_follows_the_noun_that_comes_into_the_slot(engine):
    source = "Enter a name for the filter."
    proposal = propose(engine, source)
    assert written(proposal) == "Geben Sie einen Namen für den Filter ein."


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


def test_a_part_of_a_compound_is_not_doubled():
    engine = engine_of(
        *SAMPLE,
        example("Show the original", "Das Originalbild zeigen", "0-2 1-0 2-1"),
        example("Hide the original", "Das Originalbild verbergen", "0-2 1-0 2-1"),
    )
    assert translate(with_settings(engine, compounds=False), "Show the original image").lower().count("bild") == 2
    assert translate(engine, "Show the original image") == "Das Originalbild zeigen"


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
