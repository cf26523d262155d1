"""A large memory is aligned shard by shard while it is read."""

import pytest

from ebmt_cat.align.words.aligner import QUICK_ROUNDS, ROUNDS, align
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.reading import early_alignment
from ebmt_cat.learn.reading.encoding import Encoder
from ebmt_cat.model import no_progress
from tests.support.engines import ENGLISH_GERMAN, SAMPLE, engine_of

FULL_CELLS = 2000


@pytest.fixture(autouse=True)
def _small_shards(monkeypatch):
    monkeypatch.setattr(early_alignment, "FULL_CELLS", FULL_CELLS)


def encoder_of(examples):
    index = Index(ENGLISH_GERMAN, ())
    encoder = Encoder(index.source_words, index.target_words)
    return encoder, (sizes for example in examples for sizes in encoder.read([example]))


def aligned_alone(examples, rounds=ROUNDS):
    encoder, sizes = encoder_of(examples)
    return align(*encoder.for_aligner(0, len(list(sizes))), 1, rounds=rounds)


def aligned_early(jobs):
    encoder, sizes = encoder_of(SAMPLE)
    with early_alignment.EarlyAligner(encoder, jobs) as aligner:
        for cells in sizes:
            aligner.follow(cells)
        return aligner.finish(no_progress)


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_shard_is_aligned_as_it_would_be_alone(monkeypatch, jobs):
    monkeypatch.setattr(early_alignment, "LARGE_MEMORY", len(SAMPLE) // 2)
    cuts, filled = [0], 0
    for count, (cells,) in enumerate(encoder_of(SAMPLE)[1], 1):
        if (filled := filled + cells) >= FULL_CELLS:
            cuts, filled = [*cuts, count], 0
    assert len(cuts) > 3
    found = aligned_early(jobs)
    assert len(found.evidence) == len(SAMPLE)
    for first, last in zip(cuts[:-1], [*cuts[1:-1], len(SAMPLE)], strict=True):
        alone = aligned_alone(SAMPLE[first:last], QUICK_ROUNDS)
        assert found.links[found.starts[first] : found.starts[last]].tolist() == alone.links.tolist()
        assert found.evidence[first:last].tolist() == alone.evidence.tolist()


def test_a_smaller_memory_is_aligned_as_a_whole():
    assert aligned_early(2).links.tolist() == aligned_alone(SAMPLE).links.tolist()


def test_the_index_is_the_same_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(early_alignment, "LARGE_MEMORY", 0)
    one, several = (engine_of(*SAMPLE, jobs=jobs).index for jobs in (1, 3))
    assert one.links.filled.tolist() == several.links.filled.tolist()
    assert one.lexicon.entries.tolist() == several.lexicon.entries.tolist()
