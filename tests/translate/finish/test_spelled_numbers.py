"""A number that an example has in words. The sentences are model-written."""

import pytest

from ebmt_cat.model import FAULT_CONFIDENCE
from tests.support.engines import SAMPLE, engine_of, example, propose, written


@pytest.fixture(scope="module")
def ordinals():
    return engine_of(
        *SAMPLE,
        example(
            "The licence ends on the 16th day after the notice.",
            "Die Lizenz endet am sechzehnten Tag nach der Mitteilung.",
        ),
        example("The trial ends on the 16th day after the start.", "Der Test endet am sechzehnten Tag nach dem Start."),
        example("The 16th copy is free.", "Die sechzehnte Kopie ist kostenlos."),
    )


@pytest.mark.parametrize(
    "source",
    ["The licence ends on the 30th day after the notice.", "The 30th copy is free.", "The 30th layer is free."],
)
def test_the_word_goes_with_its_number(ordinals, source):
    proposal = propose(ordinals, source)
    assert "sechzehn" not in written(proposal) or proposal.confidence <= FAULT_CONFIDENCE


def test_a_number_is_not_given_in_words_and_in_digits(ordinals):
    text = written(propose(ordinals, "The licence ends on the 16th day after the start."))
    assert ("16" in text) != ("sechzehnten" in text)
