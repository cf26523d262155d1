from collections import Counter

import pytest

from ebmt_cat.text.markers import MARKER_CLASSES, are_contrasted, induce_markers, markers_follow, markers_for

LISTED = ["en", "de", "fr", "es", "it", "pt", "nl", "sv", "pl", "cs", "ru", "fi", "ja", "zh"]


@pytest.mark.parametrize("language", LISTED)
def test_a_list_has_every_class_in_lower_case(language):
    markers = markers_for(language)
    assert set(markers.values()) == set(MARKER_CLASSES)
    assert all(word == word.lower() for word in markers)


@pytest.mark.parametrize(
    ("tag", "word", "name"),
    [
        ("en-US", "n't", "neg"),
        ("pt_BR", "pelo", "prep"),
        ("FR", "l'", "det"),
        ("zh-Hant-TW", "沒有", "neg"),
        ("deu", "und", "conj"),
        ("sv_SE.UTF-8", "alla", "quant"),
    ],
)
def test_any_spelling_of_a_tag_finds_its_list(tag, word, name):
    assert markers_for(tag)[word] == name


@pytest.mark.parametrize("tag", ["hu", "", "../en", "fil"])
def test_an_unlisted_language_has_no_markers(tag):
    assert markers_for(tag) == {}


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [("may", "must", True), ("may", "can", False), ("unknown", "known", True), ("to", "into", False)],
)
def test_words_contrast_only_across_senses(one, other, expected):
    assert are_contrasted(one, other, "en-GB") == expected


def test_particles_follow_in_japanese_only_among_the_listed():
    assert [language for language in LISTED if markers_follow(f"{language}-XX")] == ["ja"]


def test_induced_markers_are_the_short_frequent_words():
    nouns = ["dokumentum", "beállítás", "nyomtató", "táblázat", "bekezdés", "könyvtár"]
    counts = Counter({"a": 40, "az": 20, "és": 12, "ok": 1, "12": 50, ",": 90} | dict.fromkeys(nouns, 30))
    assert set(induce_markers(counts)) == {"a", "az", "és"}
    assert induce_markers({}) == {}
