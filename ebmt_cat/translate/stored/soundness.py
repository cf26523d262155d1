"""Whether a stored pair is a translation at all. Aligned documents leave some that have slipped by a line."""

from collections.abc import Iterable

import numpy as np

from ebmt_cat.arrays import Array, among, positions_of
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.learn.quality import DOUBTFUL
from ebmt_cat.model import Concern
from ebmt_cat.translate.match.evidence import WELL_KNOWN, elidability, is_content
from ebmt_cat.translate.match.pairing import Pairing, example_pairing

# The aligner gives a short pair the benefit of the doubt. Below this quality, its words are asked too. Above it, words
# that seem unrelated are mostly a free translation, such as "Statistiques" for "Word Count".
BEYOND_DOUBT = 0.8
# A word has a settled translation if it is unlinked less often than this.
SELDOM_UNLINKED = 0.3
# A target word that has just one link with a source word, this pair's own, reaches this probability at most.
BY_ITSELF = 0.2
FEWEST_WITNESSES = 3
# A target word belongs to the source word that has this share of its links.
OF_ANOTHER = 0.5
# Two words with this many links have one in another example.
ELSEWHERE = 1.5
UNSOUND = Concern("doubtful", "The example's target may not be a translation of its source.")


def is_sound(view: IndexView, number: int) -> bool:
    row = view.examples[number]
    if row["reviewed"] or row["quality"] >= BEYOND_DOUBT:
        return True
    return bool(row["quality"] >= DOUBTFUL) and not _has_unrelated_sides(view, number)


def _has_unrelated_sides(view: IndexView, number: int) -> bool:
    """Whether both sides have words with settled translations, and nothing on one side stands for the other."""
    pairing = example_pairing(view, number)
    old, new = pairing.source, pairing.target
    witnesses = [np.count_nonzero(_is_settled(words)) for words in (old, new)]
    if min(witnesses) == 0 or sum(witnesses) < FEWEST_WITNESSES:
        return False
    related, content = _related(pairing), np.flatnonzero(is_content(old))
    return not related[is_content(new)][:, content].any() and not any(map(pairing.renders_within, content.tolist()))


def is_outdone(view: IndexView, number: int, rivals: Iterable[int]) -> bool:
    """Whether an example has another source's word in place of its own, where a rival has the usual one.

    That may be a deliberate change of term, so the rival does not take its place.
    """
    pairing = example_pairing(view, number)
    related = _related(pairing) | (pair_counts(view, pairing.source, pairing.target)["words"] >= ELSEWHERE).T
    unrelated = positions_of(_is_settled(pairing.source) & ~related.any(axis=0))
    lost = [i for i in unrelated if not pairing.renders_within(i)]
    of_another = _is_settled(pairing.target) & (pairing.target["partner_links"] >= OF_ANOTHER * pairing.target["links"])
    if 2 * len(lost) < max(int(is_content(pairing.source).sum()), 1) or not (of_another & ~related.any(axis=1)).any():
        return False
    others = (example_pairing(view, rival) for rival in rivals)
    return any(_related(own)[:, among(own.source["word"], pairing.source["word"][lost])].any() for own in others)


def is_borne_out(view: IndexView, number: int) -> bool:
    """Whether an example has the usual translations of half its source's settled words."""
    pairing = example_pairing(view, number)
    settled = _is_settled(pairing.source)
    return bool(2 * (settled & _related(pairing).any(axis=0)).sum() >= settled.sum())


def _is_settled(words: Array) -> Array:
    return np.asarray(is_content(words) & (words["count"] >= WELL_KNOWN) & (elidability(words) < SELDOM_UNLINKED))


def _related(pairing: Pairing) -> Array:
    """By target word and source word: whether more than this one pair shows that they translate each other."""
    return np.asarray(pairing.same | (pairing.renders & (np.maximum(pairing.forward, pairing.backward) > BY_ITSELF)))
