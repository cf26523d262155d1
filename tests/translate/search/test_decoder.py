import numpy as np
import pytest

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.translate.finish import confidence
from ebmt_cat.translate.lattice import arcs
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.search.settings import Network, saved_weights, shipped
from tests.support.engines import SAMPLE, engine_of, example, mixtures, passage_in, translate, with_settings


@pytest.fixture(scope="module")
def engine():
    return engine_of(*SAMPLE)


def test_a_decoding_outlives_the_next_search(engine):
    decoder = Decoder(engine.view, shipped())
    first = decoder.decode(passage_in(engine, "The mask cannot be deleted."))
    before = repr(first)
    decoder.decode(passage_in(engine, "Drag the slider to change the opacity of the brush."))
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
    lattice = arcs.with_arcs(arcs.with_arcs(arcs.new_lattice(1, 2), [one]), [other])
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
        constraints = Constraints(
            rendered=frozenset([0]), banned=frozenset([decoder.decode(passage).candidate.words[-1].key])
        )
        again, afresh = (decoder.decode(own, 0, constraints).candidate for own in (passage, passage_in(engine, text)))
        assert (again.runs, again.score) == (afresh.runs, afresh.score)
