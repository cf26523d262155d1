"""Messages in a row, with no stop between them. The memory is generated."""

import math
from itertools import pairwise, product

import pytest

from ebmt_cat.learn.trained.edges import edge_odds
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate import planning
from ebmt_cat.translate.stored import boundaries
from ebmt_cat.translate.stored.boundaries import Division
from ebmt_cat.translate.stored.covers import cuts_for
from tests.support.engines import engine_of, example, passage_in, propose, written

VERBS = {
    "open": "öffnen",
    "read": "lesen",
    "write": "schreiben",
    "close": "schließen",
    "find": "finden",
    "lock": "sperren",
}
KINDS = {"old": "alte", "new": "neue", "local": "lokale", "empty": "leere", "first": "erste", "last": "letzte"}
NOUNS = {"file": "Datei", "table": "Tabelle", "page": "Seite", "list": "Liste", "row": "Zeile", "column": "Spalte"}
FRAMES = {
    "could not {v} {k} {n}": "konnte {k} {n} nicht {v}",
    "failed to {v} {k} {n}": "Fehler: {k} {n} {v}",
    "trying to {v} {k} {n}": "Versuch, {k} {n} zu {v}",
    "please {v} {k} {n}": "bitte {k} {n} {v}",
    "never {v} {k} {n}": "nie {k} {n} {v}",
    "always {v} {k} {n}": "immer {k} {n} {v}",
}


@pytest.fixture(scope="module")
def messages():
    units = [
        example(source.format(v=v, k=k, n=n), target.format(v=VERBS[v], k=KINDS[k], n=NOUNS[n]))
        for (source, target), v, k, n in product(FRAMES.items(), VERBS, KINDS, NOUNS)
        if (k, n) != ("old", "page")
    ]
    return engine_of(*units, calibrate=False)


def pieces_of(engine, text):
    pieces = Pieces((text,))
    return [
        pieces.text(*span) for span in pairwise(cuts_for(engine.view, pieces, passage_in(engine, text).query).places)
    ]


def test_new_messages_in_a_row_are_translated_one_by_one(messages):
    sources = ["could not read old page", "trying to lock old page", "please close old page"]
    assert pieces_of(messages, " ".join(sources)) == sources
    proposal = propose(messages, " ".join(sources))
    assert written(proposal) == " ".join(written(propose(messages, source)) for source in sources)
    assert proposal.confidence <= 70


@pytest.mark.parametrize(
    "text",
    [
        "could not open old page or new table or last row",
        "could not read old page, trying to lock old page",
        "could not read (old page trying to lock old page)",
    ],
)
def test_words_that_run_on_are_not_cut(messages, text):
    assert pieces_of(messages, text) == [text]


def test_the_model_of_edges_knows_a_place_between_units_from_one_within(messages):
    words = passage_in(messages, "could not read old page please close old page never find old page").query.words
    assert [i for i, odds in enumerate(edge_odds(messages.view, words)) if i and odds > 0] == [5, 9]


def test_two_doubtful_places_of_one_segment_are_both_cut(messages, monkeypatch):
    monkeypatch.setattr(boundaries, "SURE_ODDS", math.inf)
    sources = ["could not read old page", "trying to lock old page", "please close old page"]
    assert pieces_of(messages, " ".join(sources)) == [" ".join(sources)]
    proposal = propose(messages, " ".join(sources))
    assert written(proposal) == " ".join(written(propose(messages, source)) for source in sources)


def test_a_small_memory_shows_no_boundaries(engine):
    text = "Select a new color Delete the old layer Save the new page"
    assert pieces_of(engine, text) == [text]


def test_a_doubtful_place_is_cut_if_that_raises_the_confidence(messages, monkeypatch):
    monkeypatch.setattr(boundaries, "SURE_ODDS", math.inf)
    sources = ["never read old page.", "Could not lock old page", "failed to find old page"]
    assert pieces_of(messages, " ".join(sources)) == [sources[0], " ".join(sources[1:])]
    proposal = propose(messages, " ".join(sources))
    assert written(proposal) == " ".join(written(propose(messages, source)) for source in sources)


def test_a_doubtful_place_is_left_whole_if_a_cut_lowers_the_confidence(messages, monkeypatch):
    monkeypatch.setattr(planning, "divisions_of", lambda _, pieces, __: [Division([0, 3, len(pieces.texts)], odds=0)])
    proposal = propose(messages, "never read old page. Could not lock old page")
    assert written(proposal).lower().endswith("konnte alte seite nicht sperren")
