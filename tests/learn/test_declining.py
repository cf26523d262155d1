"""Paradigms by the declension tables. The sentences are model-written."""

import numba
import numpy as np
import pytest

from ebmt_cat.learn.paradigms import relatives
from ebmt_cat.learn.trained.concord import BEFORE, LAST_NOUN, NEXT_NOUN, PEER, PEERS, SUBJECT, find_peers
from ebmt_cat.translate.lattice.backoff import Backoff
from tests.support.engines import SAMPLE, engine_of, example

RUSSIAN = [
    ("open the new table", "открыть новую таблицу"),
    ("the table is empty", "таблица пуста"),
    ("work with the table", "работать с таблицей"),
    ("open the new scheme", "открыть новую схему"),
    ("the scheme is empty", "схема пуста"),
    ("work with the scheme", "работать со схемой"),
    ("access to the server", "доступ к серверу"),
    ("work with the server", "работать с сервером"),
    ("open the server", "открыть сервер"),
    ("access to the index", "доступ к индексу"),
    ("work with the index", "работать с индексом"),
    ("open the new command", "открыть новую команду"),
    ("access to the cursor", "доступ к курсору"),
    ("a random value", "случайное значение"),
    *[(f"default {number}", f"по умолчанию {number}") for number in range(12)],
]


@pytest.fixture(scope="module")
def russian():
    return engine_of(*(example(*pair) for pair in RUSSIAN), languages=("en", "ru"))


@numba.njit
def compiled_find_peers(words, place, peers):
    find_peers(words, place, peers)


def forms_of(engine, word):
    words = engine.view.target_words
    return {words.texts[other] for other in relatives(words, words.ids[word])}


def test_a_word_seen_once_gets_its_other_forms(russian):
    assert {"случайный", "случайного", "случайные"} <= forms_of(russian, "случайное")
    assert {"значения", "значением", "значениях"} <= forms_of(russian, "значение")


def test_what_stands_before_a_word_settles_its_gender(russian):
    command, cursor = forms_of(russian, "команду"), forms_of(russian, "курсору")
    assert "командом" not in command and "команда" in command
    assert "курсорой" not in cursor and "курсора" in cursor


def test_a_frequent_word_with_one_form_gets_no_other(russian):
    assert not forms_of(russian, "умолчанию")


def test_the_search_is_offered_only_the_forms_that_were_seen(russian):
    words, backoff = russian.view.target_words, Backoff(russian.view)
    assert {words.texts[form] for form in backoff.other_forms(words.ids["таблица"])} == {"таблицу", "таблицей"}
    assert words.ids["таблицы"] in backoff.all_forms(words.ids["таблица"])


def test_a_form_that_was_made_is_in_no_lexicon(russian):
    assert "случайного" not in {entry.target for entry in russian.lexicon()}


@pytest.mark.parametrize(
    ("sentence", "place", "peer", "expected"),
    [
        ("новую таблицу", 1, BEFORE, "новую"),
        ("новую к таблицу", 2, BEFORE, None),
        ("таблица с сервером новую", 3, SUBJECT, "таблица"),
        ("таблица , сервером новую", 3, SUBJECT, None),
        ("таблица с сервером новую", 3, LAST_NOUN, "сервером"),
        ("новую случайное таблицей", 0, NEXT_NOUN, "таблицей"),
        ("новую сервером - таблицей", 0, NEXT_NOUN, "таблицей"),
        ("новую к таблицей", 0, NEXT_NOUN, None),
    ],
)
def test_the_words_to_agree_with(russian, sentence, place, peer, expected):
    words, peers = russian.view.target_words, np.zeros(PEERS, PEER)
    compiled_find_peers(words.look_up(sentence.split()), place, peers)
    if expected:
        assert peers["cells"][peer] & words.look_up([expected])["cells"][0]
    else:
        assert not peers["cells"][peer]


@pytest.mark.parametrize(("noun", "agreeing", "clashing"), [("Filter", "den", "das"), ("Bild", "das", "den")])
def test_a_small_memory_s_articles_give_a_noun_its_gender(noun, agreeing, clashing):
    own, right, wrong = engine_of(*SAMPLE).view.target_words.look_up([noun, agreeing, clashing])["cells"].tolist()
    assert own & right and not own & wrong
