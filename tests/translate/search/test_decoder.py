import numpy as np
import pytest

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.stages import alone
from ebmt_cat.translate.finish import confidence
from ebmt_cat.translate.lattice import arcs
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.search.ranking import ranking_of
from ebmt_cat.translate.search.settings import Network, saved_weights
from tests.support.engines import SAMPLE, decoded, engine_of, example, mixtures, passage_in, translate, with_settings


@pytest.fixture(scope="module")
def engine():
    return engine_of(*SAMPLE)


def test_a_decoding_outlives_the_next_search(engine):
    first = decoded(engine, passage_in(engine, "The mask cannot be deleted."))
    before = repr(first)
    decoded(engine, passage_in(engine, "Drag the slider to change the opacity of the brush."))
    assert repr(first) == before


def test_the_index_cannot_be_changed_through_its_view(engine):
    view = engine.view
    arrays = [*view.arrays, view.source_words.forms, view.spacing, view.chains, view.order_weights]
    assert not any(array.flags.writeable for array in arrays)
    with pytest.raises(AttributeError):
        view.source_words.number("airbrush")
    assert "airbrush" not in view.source_words.ids


def test_a_lattice_grows_for_arcs_that_do_not_fit():
    one, other = (arcs.Arc(i, i + 1, [arcs.ArcWord(i + 7, i + 7)] * 2, Feature.COPY) for i in range(2))
    lattice = arcs.with_arcs(arcs.with_arcs(arcs.new_lattice(1, 2), arcs.packed([one])), arcs.packed([other]))
    assert arcs.arcs_in(lattice)[["start", "first", "length"]].tolist() == [(0, 0, 2), (1, 2, 2)]
    assert lattice.words["key"].tolist() == [7, 7, 8, 8]


def test_the_longest_input_with_long_translations_is_written_whole():
    words = [f"w{a}{b}" for a in "abcdefghijklmnopqrst" for b in "abcdefghij"]
    assert len(words) == MAX_WORDS
    engine = engine_of(*(example(word, f"x{word} y{word} z{word}", "0-0 0-1 0-2") for word in words))
    weights = np.where(np.arange(len(Feature)) == Feature.WORDS, np.float32(1), np.float32(0))
    written = translate(with_settings(engine, weights=weights), " ".join(words)).split()
    assert sorted(written) == sorted(letter + word for word in words for letter in "xyz")


def test_a_new_input_of_the_network_counts_for_nothing_until_it_is_tuned():
    saved, inputs = saved_weights()["confidence"], np.linspace(0, 1, len(confidence.INPUTS), dtype=np.float32)
    old = Network.from_json(saved, confidence.INPUTS)
    new = Network.from_json(saved, ["something new", *confidence.INPUTS])
    assert new(np.insert(inputs, 0, 5)) == pytest.approx(old(inputs), abs=1e-5)


def test_a_second_search_of_a_passage_finds_what_a_first_would(engine):
    decoder = engine._decoder
    for text in mixtures(30):
        passage = passage_in(engine, text)
        groundwork = alone(decoder.groundwork(passage))
        first = decoder.decode(alone(decoder.task(groundwork))).candidate
        constraints = Constraints(rendered=frozenset([0]), banned=frozenset([first.words[-1].key]))
        tasks = [alone(decoder.task(own, 0, constraints)) for own in (groundwork, alone(decoder.groundwork(passage)))]
        again, afresh = (decoder.decode(task).candidate for task in tasks)
        assert (again.runs, again.score) == (afresh.runs, afresh.score)


def test_arcs_are_ranked_as_a_sort_would_rank_them():
    chance = np.random.default_rng(0)
    for size in (0, 1, 7, 300):
        rows = np.zeros(size, arcs.ARC)
        for field in ("start", "end", "needs", "estimate"):
            rows[field] = chance.integers(4, size=size)
        usable = np.flatnonzero(chance.random(size) < 0.8)
        runs = rows[["start", "end", "needs"]].tolist()
        wanted = sorted(usable.tolist(), key=lambda number: (runs[number], -rows["estimate"][number]))
        ranking = ranking_of(rows, usable, 4)
        assert ranking.arcs.tolist() == wanted
        assert ranking.run_ends.tolist() == [sum(runs[other] <= runs[own] for other in wanted) for own in wanted]
        assert ranking.starts.tolist() == [np.count_nonzero(rows["start"][usable] < i) for i in range(5)]
