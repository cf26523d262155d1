"""A short pair that has slipped by a line is no safe match."""

import pytest

from ebmt_cat.model import FAULT_CONFIDENCE
from tests.support.engines import engine_of, example, propose, warnings_of, written

WORDS = {"immune": "Abwehr", "system": "System", "rarely": "selten"}


@pytest.mark.parametrize(
    ("target", "quality", "is_doubted"), [("selten", 0.7, True), ("selten", 0.9, False), ("System", 0.7, False)]
)
def test_a_pair_that_the_aligner_is_unsure_of_is_doubted_if_its_words_are_unrelated(target, quality, is_doubted):
    known = [example(f"{n} {old}", f"{n} {new}", "0-0 1-1") for old, new in WORDS.items() for n in range(12)]
    engine = engine_of(example("immune system", target), *known)
    engine.index.examples.filled["quality"][0] = quality
    proposal = propose(engine, "immune system")
    assert ("doubtful" in warnings_of(proposal)) == (proposal.confidence <= FAULT_CONFIDENCE) == is_doubted


def test_a_doubtful_pair_does_not_serve_its_source_with_another_end_mark():
    known = [example(f"{n} {old}", f"{n} {new}", "0-0 1-1") for old, new in WORDS.items() for n in range(12)]
    engine = engine_of(example("immune system", "selten"), *known)
    engine.index.examples.filled["quality"][0] = 0.7
    assert written(propose(engine, "immune system:")).lower().replace(" ", "") == "abwehrsystem:"


@pytest.mark.parametrize("ending", [".", " 7"])
@pytest.mark.parametrize(("quality", "is_doubted"), [(0.3, True), (0.9, False)])
def test_the_repair_of_a_doubtful_pair_is_doubted_too(ending, quality, is_doubted):
    source = "Wombats burrow beneath old fences"
    engine = engine_of(example(source, "Igel schlafen unter dichtem Laub", "0-0 1-1 2-2 3-3 4-4"))
    engine.index.examples.filled["quality"][0] = quality
    proposal = propose(engine, source + ending)
    assert written(proposal).startswith("Igel schlafen")
    assert ("doubtful" in warnings_of(proposal)) == (proposal.confidence <= FAULT_CONFIDENCE) == is_doubted
