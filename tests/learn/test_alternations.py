"""Paradigms are joined by the changes of ending that others show."""

import pytest

from ebmt_cat.learn.alternations import joined_by_endings, parted_by_endings

ADJECTIVES = [[stem, f"{stem}e"] for stem in ("grand", "petit", "vert", "lourd", "fort", "haut", "court", "rond")]


def joined(paradigms, most_forms=12):
    texts = [word for members in paradigms for word in members]
    numbered = [[texts.index(word) for word in members] for members in paradigms]
    return [{texts[word] for word in members} for members in joined_by_endings(numbered, texts, most_forms)]


def test_a_regular_change_joins_whole_paradigms():
    found = joined([*ADJECTIVES, ["suivant", "suivants"], ["suivante"]])
    assert found == [*map(set, ADJECTIVES), {"suivant", "suivants", "suivante"}]


@pytest.mark.parametrize(
    ("others", "pair"),
    [(ADJECTIVES[:2], ["suivant", "suivante"]), (ADJECTIVES, ["porte", "porter"]), (ADJECTIVES, ["sal", "sale"])],
    ids=["seen too seldom", "another change", "too short"],
)
def test_no_other_change_does(others, pair):
    assert {pair[0]} in joined([*others, *([word] for word in pair)])


def test_a_paradigm_does_not_outgrow_its_limit():
    assert {"suivante"} in joined([*ADJECTIVES, ["suivant", "suivants"], ["suivante"]], most_forms=2)


def test_a_word_that_only_looks_like_a_form_is_parted_from_the_real_ones():
    paradigms = [*ADJECTIVES, ["phosphat", "phosphatase", "phosphate"], ["aspartam", "aspartat"]]
    texts = [word for members in paradigms for word in members]
    parts = parted_by_endings([[texts.index(word) for word in members] for members in paradigms], texts)
    expected = [*map(set, ADJECTIVES), {"phosphat", "phosphate"}, {"phosphatase"}, {"aspartam"}, {"aspartat"}]
    assert [{texts[word] for word in members} for members in parts] == expected
