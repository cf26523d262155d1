"""A link between a source token and a target token, and how strong it must be for each use.

A strength is a probability in one byte. The thresholds were set by hand, on units held back from memories: the more
harm a wrong link would do, the higher its threshold.
"""

import numpy as np

from ebmt_cat.arrays import Array, record

LINK = record(source="u1", target="u1", strength="u1")

CERTAIN = 255
# In a repair, the target word goes when the source word does.
FAINT = 50
# The word counts as translated, and this may be its strongest link.
LINKED = 64
# The link is evidence of word order, and of which chunks belong together.
ACTIVE = 77
# The link is shown to the user, enters the exported lexicon, and is followed by analogy.
SURE = 102
# A target word that two source words hold this firmly is a compound of both, and cannot be split.
FIRM = 110
# More likely than not. A chunk is safe to change only if each of its content words has such a link.
LIKELY = 128


def links_of(source: Array | list[int], target: Array | list[int], probabilities: Array | float = 1.0) -> Array:
    links = np.zeros(len(source), LINK)
    links["source"], links["target"] = source, target
    links["strength"] = np.minimum(probabilities, 1) * CERTAIN + 0.5
    return links


def sure_pairs(links: Array) -> list[tuple[int, int]]:
    return [(i, j) for i, j, strength in links.tolist() if strength >= SURE]
