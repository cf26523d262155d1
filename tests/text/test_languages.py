from itertools import product
from string import ascii_lowercase

import langcodes
import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.text import languages


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        ("EN_gb", "en-GB"),
        (" DA-01 ", "da-01"),
        ("ZH-hant-tw", "zh-Hant-TW"),
        ("sr_RS@latin", "sr-Latn-RS"),
        ("pt_BR.UTF-8", "pt-BR"),
        ("zh-CHT", "zh-Hant"),
        ("", ""),
    ],
)
def test_normalise(tag, expected):
    assert languages.normalise(tag) == expected


@pytest.mark.parametrize(
    ("wanted", "available", "expected"),
    [
        ("en", ["de", "EN-GB"], "EN-GB"),
        ("da", ["DA-01"], "DA-01"),
        ("fr_ca", ["FR", "FR-FR", "FR-CA"], "FR-CA"),
        ("fr-BE", ["FR-FR", "FR"], "FR"),
        ("he", ["iw-IL"], "iw-IL"),
        ("nb-NO", ["nn-NO", "no"], "no"),
        ("zh-Hant", ["zh-CN", "zh-TW"], "zh-TW"),
        ("zh-TW", ["zh", "zh-CN"], None),
        ("sr-Latn", ["sr-Cyrl", "sr"], None),
        ("de", ["en", "", "*all*"], None),
    ],
)
def test_best_match_never_crosses_a_language_or_script(wanted, available, expected):
    assert languages.best_match(wanted, available) == expected


def test_a_language_name_is_not_a_tag():
    with pytest.raises(InputError, match="not a language tag"):
        languages.checked("German")


def test_a_language_of_two_letters_has_the_code_that_langcodes_gives_it():
    codes = ["".join(letters) for letters in product(ascii_lowercase, repeat=2) if letters != ("n", "o")]
    assert [languages.language_of(f"{code}-CH") for code in codes] == [langcodes.get(code).language for code in codes]
    assert languages.language_of("no") == "nb"
