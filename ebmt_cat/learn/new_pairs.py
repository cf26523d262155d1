"""Aligning one new pair with what an index already knows, and with the links that analogy predicts."""

from collections.abc import Sequence

import numpy as np

from ebmt_cat.align.words import hmm, training
from ebmt_cat.align.words.aligner import spelling_prior
from ebmt_cat.align.words.analogy import Prediction
from ebmt_cat.align.words.links import CERTAIN, SURE, links_of
from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.lexicon import pair_counts

# The factors on the likelihood of a link that analogy predicts from the same words, and from the same classes.
BY_WORDS, BY_CLASSES = 8.0, 3.0
# The share of the links predicted by class that the paper found right.
BY_CLASS_ALONE = 0.65


def align_pair(
    view: IndexView,
    source: Array,
    target: Array,
    same_zone: Array,
    predictions: Sequence[Prediction],
    trellis: hmm.Trellis,
) -> tuple[Array, float]:
    """The links of two sentences of FORM records, and the evidence that they belong together.

    `same_zone` says of each two tokens whether the same codes are around them. The `pair` of a prediction is the
    number of the example that it follows.
    """
    factors = np.where(same_zone, 1, training.ACROSS_CODES)
    for i, j, _, by_words in predictions:
        factors[i, j] *= BY_WORDS if by_words else BY_CLASSES
    source_ratios, target_ratios = _ratios(view, source, target)
    of_source, source_evidence = _posteriors(source_ratios * factors, source, view.jumps[0], trellis)
    of_target, target_evidence = _posteriors((target_ratios * factors).T, target, view.jumps[1], trellis)
    shares = of_source / 2 + of_target.T / 2
    _follow_corrections(shares, [link for link in predictions if view.examples["corrected"][link.pair]])
    kept = np.nonzero(shares >= training.WEAKEST_LINK)
    return links_of(kept[0], kept[1], shares[kept]), (source_evidence + target_evidence) / (len(source) + len(target))


def _ratios(view: IndexView, source: Array, target: Array) -> tuple[Array, Array]:
    """The likelihood ratios of the two directions, by source and target word, as `training.expect` has them."""
    source_forms, target_forms = view.source_words.forms, view.target_words.forms
    one, other = source_forms[source["key"]], target_forms[target_forms["word"][target["key"]]]
    counts = pair_counts(view, one, other)
    spellings = view.source_words.spellings(source["word"]), view.target_words.spellings(target["word"])
    prior = spelling_prior(*spellings, np.arange(len(source))[:, None], np.arange(len(target)))
    prior *= training.STEM_SMOOTHING
    # Placeables of one class are counted together, but only equal ones belong together.
    classed = (source["key"] != source["word"])[:, None] & (target["key"] != target["word"])[None, :]
    counts["words"][classed] = counts["stems"][classed] = 0

    def ratio(tokens: int, count: Array, stem_links: Array, partner_links: Array, partner_stem_links: Array) -> Array:
        by_stems = counts["stems"] * tokens / (np.maximum(stem_links, count) + 1) + prior
        by_stems /= partner_stem_links + training.STEM_SMOOTHING
        by_words = counts["words"] * tokens / (count + 1) + training.WORD_SMOOTHING * by_stems
        return np.asarray(by_words / (partner_links + training.WORD_SMOOTHING) + prior * classed / 2)

    source_stem, target_stem = counts["source_stem"], counts["target_stem"]
    return (
        ratio(len(view.arrays.source), one["count"][:, None], source_stem, other["links"][None, :], target_stem),
        ratio(len(view.arrays.target), other["count"][None, :], target_stem, one["links"][:, None], source_stem),
    )


def _posteriors(ratios: Array, words: Array, jumps: Array, trellis: hmm.Trellis) -> tuple[Array, float]:
    """For each of the words, the probability of each place; and the log likelihood ratio."""
    cells = np.ascontiguousarray(ratios, np.float32)
    alone = training.ALONE_RATIO * (np.maximum(words["alone"], 0) + 1) / (words["count"] + 2)
    one_class = np.stack([jumps, np.ones(hmm.JUMPS, np.float32)])[:, None].copy()
    out, classes = np.zeros_like(cells), np.zeros(len(words), np.int32)
    count, places = cells.shape
    return out, hmm.posteriors(cells, alone.astype(np.float32), classes, one_class, count, places, trellis, out)


def _follow_corrections(shares: Array, predictions: Sequence[Prediction]) -> None:
    """Where the user has linked the same words, their links hold, however many words they join."""
    certain = [(i, j) for i, j, _, by_words in predictions if by_words]
    for i, j in certain:
        shares[i, :] = shares[:, j] = 0
    for i, j in certain:
        shares[i, j] = 1
    # A link that only their classes suggest serves words that have no other.
    free = [(i, j) for i, j, *_ in predictions if max(shares[i].max(), shares[:, j].max()) < SURE / CERTAIN]
    for i, j in free:
        shares[i, j] = BY_CLASS_ALONE
