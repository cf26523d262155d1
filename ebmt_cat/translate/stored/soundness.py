"""Whether a stored pair is a translation at all. Aligned documents leave some that have slipped by a line."""

import numpy as np

from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.quality import DOUBTFUL
from ebmt_cat.model import Concern
from ebmt_cat.translate.match.evidence import WELL_KNOWN, elidability, is_content
from ebmt_cat.translate.match.pairing import example_pairing

# The aligner gives a short pair the benefit of the doubt. Below this quality, its words are asked too. Above it, words
# that seem unrelated are mostly a free translation, such as "Statistiques" for "Word Count".
BEYOND_DOUBT = 0.8
# A word has a settled translation if it is unlinked less often than this.
SELDOM_UNLINKED = 0.3
# A target word that has just one link with a source word, this pair's own, reaches this probability at most.
BY_ITSELF = 0.2
FEWEST_WITNESSES = 3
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
    witnesses = [
        np.count_nonzero(is_content(words) & (words["count"] >= WELL_KNOWN) & (elidability(words) < SELDOM_UNLINKED))
        for words in (old, new)
    ]
    if min(witnesses) == 0 or sum(witnesses) < FEWEST_WITNESSES:
        return False
    related = pairing.same | (pairing.renders & (np.maximum(pairing.forward, pairing.backward) > BY_ITSELF))
    content = np.flatnonzero(is_content(old))
    return not related[is_content(new)][:, content].any() and not any(map(pairing.renders_within, content.tolist()))
