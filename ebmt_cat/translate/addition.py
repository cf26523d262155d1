"""Adding examples to a learned index: each is aligned by the existing lexicon and by analogy with its nearest."""

from collections.abc import Iterable

import numpy as np

from ebmt_cat.align.words import analogy, hmm, training
from ebmt_cat.align.words.aligner import SURE, Alignment, spelling_prior
from ebmt_cat.kernels import Array, offsets_of
from ebmt_cat.learn import counts
from ebmt_cat.learn.encoding import Batch, encode
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.learning import quality_of, with_corrections
from ebmt_cat.model import Example
from ebmt_cat.translate.match.query import arrays_of, query_of
from ebmt_cat.translate.match.retrieval import retrieve
from ebmt_cat.translate.search.decoder import Workspace

# The stored pairs that a new one is compared with.
ANALOGUES = 6
# The factors on the likelihood of a link that analogy predicts from the same words, and from the same classes.
BY_WORDS, BY_CLASSES = 8.0, 3.0
# The share of such links that the paper found right.
BY_CLASS_ALONE = 0.65


def stored_pair(index: Index, number: int) -> analogy.StoredPair:
    source, target, links = index.tokens(number)
    source_forms, target_forms = (
        index.source_words.forms.room[source["word"]],
        index.target_words.forms.room[target["form"]],
    )
    sure = [(i, j) for i, j, strength in links.tolist() if strength >= SURE * 255]
    feedback = int(index.examples.room["feedback"][number])
    return analogy.StoredPair(_sentence(source_forms), _sentence(target_forms), sure, feedback)


def _sentence(forms: Array) -> analogy.Sentence:
    return analogy.Sentence(forms["word"].tolist(), forms["cluster"].tolist())


def _ratios(index: Index, source: Array, target: Array) -> tuple[Array, Array]:
    """The likelihood ratios of the two directions, by source and target word, as `training.expect` has them."""
    source_forms, target_forms = index.source_words.forms.room, index.target_words.forms.room
    one, other = source_forms[source["key"]], target_forms[target_forms["word"][target["key"]]]
    found = np.zeros((4, len(source), len(target)), np.float32)
    counts.pair_counts(index.counts.entries, one, other, found)
    by_words, by_stems, source_stems, target_stems = found
    spellings = index.source_words.spellings(source["word"]), index.target_words.spellings(target["word"])
    prior = (
        spelling_prior(*spellings, np.arange(len(source))[:, None], np.arange(len(target))) * training.STEM_SMOOTHING
    )
    # Placeables of one class are counted together, but only equal ones belong together.
    classed = (source["key"] != source["word"])[:, None] & (target["key"] != target["word"])[None, :]
    by_words[classed] = by_stems[classed] = 0

    def ratio(total: int, count: Array, stem_count: Array, given: Array, given_stem: Array) -> Array:
        smooth = (by_stems * total / (np.maximum(stem_count, count) + 1) + prior) / (
            given_stem + training.STEM_SMOOTHING
        )
        return np.asarray(
            (by_words * total / (count + 1) + training.WORD_SMOOTHING * smooth) / (given + training.WORD_SMOOTHING)
        )

    return (
        ratio(index.source.size, one["count"][:, None], source_stems, other["links"][None, :], target_stems)
        + prior * classed / 2,
        ratio(index.target.size, other["count"][None, :], target_stems, one["links"][:, None], source_stems)
        + prior * classed / 2,
    )


class Adder:
    def __init__(self, index: Index, space: Workspace, by_analogy: bool = True) -> None:
        self.index, self.space, self.by_analogy = index, space, by_analogy
        self.trellis = hmm.new_trellis()

    def add(self, examples: Iterable[Example]) -> None:
        index = self.index
        batch = encode(examples, index.source_words, index.target_words)
        if not len(batch.examples):
            return
        aligned = [self._align(batch, position) for position in range(len(batch.examples))]
        links = [found for found, _ in aligned]
        evidence = np.array([value for _, value in aligned], np.float32)
        alignment = Alignment(offsets_of([len(found) for found in links]), np.concatenate(links), evidence, index.jumps)
        quality = quality_of(index, batch, evidence)
        index.count(index.append(batch, with_corrections(alignment, batch.corrections), quality))
        index.sort_recent()

    def analogies(self, source: Array, target: Array) -> list[analogy.Prediction]:
        """The links predicted for a pair of FORM records, each with the number of the example that it follows."""
        index = self.index
        query = query_of(index, [index.source_words.texts[word] for word in source["word"].tolist()], [])
        found = retrieve(arrays_of(index), query, bool(index.markers_follow[0]), self.space.retriever(len(index)))
        rows = index.examples.room[found["example"]]
        merit = (found["likeness"] + found["by_class"]) * rows["weight"] * (1 + rows["corrected"])
        numbers = found["example"][np.argsort(-merit, kind="stable")[:ANALOGUES]].tolist()
        predictions = analogy.predict(_sentence(source), _sentence(target), [stored_pair(index, n) for n in numbers])
        return [prediction._replace(pair=numbers[prediction.pair]) for prediction in predictions]

    def _align(self, batch: Batch, position: int) -> tuple[Array, float]:
        index = self.index
        s, t = (slice(*text.starts[position : position + 2]) for text in (batch.source, batch.target))
        source = index.source_words.forms.room[batch.source.forms[s]]
        target = index.target_words.forms.room[batch.target.forms[t]]
        if not len(source):
            return np.zeros((0, 3), np.uint8), 0.0
        factors = np.where(batch.source.zones[s][:, None] == batch.target.zones[t], 1, training.ACROSS_CODES)
        predictions = self.analogies(source, target) if self.by_analogy else []
        for i, j, _, exact in predictions:
            factors[i, j] *= BY_WORDS if exact else BY_CLASSES

        shares, evidence = np.zeros(factors.shape, np.float32), 0.0
        for way, (ratios, words) in enumerate(zip(_ratios(index, source, target), (source, target), strict=True)):
            cells = np.ascontiguousarray((ratios * factors).T if way else ratios * factors, np.float32)
            alone = (3 * (np.maximum(words["alone"], 0) + 1) / (words["count"] + 2)).astype(np.float32)
            jumps = np.stack([index.jumps[way], np.ones(hmm.JUMPS, np.float32)])[:, None].copy()
            out, classes = np.zeros_like(cells), np.zeros(len(words), np.int32)
            evidence += hmm.posteriors(cells, alone, classes, jumps, cells.shape[0], cells.shape[1], self.trellis, out)
            shares += (out.T if way else out) / 2

        # Where the user has linked the same words, their links hold, however many words they join.
        corrected = [link for link in predictions if index.examples.room["corrected"][link.pair]]
        certain = [(i, j) for i, j, _, exact in corrected if exact]
        for i, j in certain:
            shares[i, :] = shares[:, j] = 0
        for i, j in certain:
            shares[i, j] = 1
        # A link that only their classes suggest serves words that have no other.
        for i, j in [(i, j) for i, j, *_ in corrected if max(shares[i].max(), shares[:, j].max()) < SURE]:
            shares[i, j] = BY_CLASS_ALONE
        i_kept, j_kept = np.nonzero(shares >= training.WEAKEST_LINK)
        links = np.stack([i_kept, j_kept, np.minimum(shares[i_kept, j_kept], 1) * 255 + 0.5], 1).astype(np.uint8)
        return links, evidence / (len(source) + len(target))
