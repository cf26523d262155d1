"""Word classes induced from the memory, which stand in for a tagger.

The exchange algorithm (Kneser and Ney, 1993) moves each word to the class that makes a class bigram model
likeliest. Rare words are pooled by their ending first, which also gives an unknown word a class.
"""

import numpy as np

from ebmt_cat.kernels import Array, kernel, offsets_of
from ebmt_cat.learn.index.vocabulary import ENDINGS, Vocabulary
from ebmt_cat.text.stems import text_hash

CLUSTERS = 64
RARE = 4
# The commonest words are their own ending.
COMMONEST = 100
MOST_TOKENS = 400_000
PASSES = 3


@kernel
def _exchange(
    units: Array, by_unit: Array, starts: Array, classes: Array, pairs: Array, sizes: Array, gain: Array, near: Array
) -> None:
    """One pass over every unit but the edge. `gain[n]` is n log n; `near` is scratch space."""
    for unit in range(1, len(classes)):
        count, old, repeats = starts[unit + 1] - starts[unit], classes[unit], 0
        for other in range(CLUSTERS):
            near[0, other] = near[1, other] = near[2, other] = 0
        for index in range(starts[unit], starts[unit + 1]):
            left, right = units[by_unit[index] - 1], units[by_unit[index] + 1]
            repeats += left == unit
            near[0, classes[left]] += left != unit
            near[1, classes[right]] += right != unit
        best = old
        for sign in (-1, 1):
            if sign > 0 and count:
                for other in range(CLUSTERS):
                    left, right = int(near[0, other]), int(near[1, other])
                    for new in range(CLUSTERS if left or right else 0):
                        near[2, new] += gain[pairs[other, new] + left] - gain[pairs[other, new]]
                        near[2, new] += gain[pairs[new, other] + right] - gain[pairs[new, other]]
                for new in range(CLUSTERS):
                    near[2, new] -= 2 * (gain[sizes[new] + count] - gain[sizes[new]])
                for new in range(1, CLUSTERS):
                    best = new if near[2, new] > near[2, best] else best
            for other in range(CLUSTERS):
                pairs[other, best] += sign * int(near[0, other])
                pairs[best, other] += sign * int(near[1, other])
            pairs[best, best] += sign * repeats
            sizes[best] += sign * count
        classes[unit] = best


def induce_classes(vocabulary: Vocabulary, starts: Array, token_forms: Array) -> None:
    """Give every form of the vocabulary its cluster, and the commonest words their own ending."""
    forms = vocabulary.forms.filled
    keys = forms["key"][token_forms[:MOST_TOKENS]]
    keys = np.insert(keys, np.append(starts[starts < len(keys)], len(keys)), 0)
    counts = np.bincount(keys, minlength=len(forms))
    counts[0] = len(keys)
    frequent = np.argsort(-counts, kind="stable")[: max(np.count_nonzero(counts >= RARE), 1)]
    unit_of = len(frequent) + forms["ending"].astype(np.int64) % ENDINGS
    unit_of[frequent] = np.arange(len(frequent))
    units = unit_of[keys]
    classes = 1 + np.arange(len(frequent) + ENDINGS) % (CLUSTERS - 1)
    classes[0] = 0
    pairs = np.bincount(classes[units[:-1]] * CLUSTERS + classes[units[1:]], minlength=CLUSTERS**2)
    sizes = np.bincount(classes[units], minlength=CLUSTERS)
    numbers = np.arange(2 * len(units) + 2)
    gain = numbers * np.log(np.maximum(numbers, 1))
    by_unit, unit_starts = np.argsort(units, kind="stable"), offsets_of(np.bincount(units, minlength=len(classes)))
    for _ in range(PASSES):
        square = pairs.reshape(CLUSTERS, CLUSTERS)
        _exchange(units, by_unit, unit_starts, classes, square, sizes, gain, np.zeros((3, CLUSTERS)))
    vocabulary.ending_clusters[:] = classes[len(frequent) :]
    forms["cluster"] = classes[unit_of[forms["key"]]]
    for key in frequent[:COMMONEST].tolist():
        forms["ending"][key] = text_hash(f"whole {vocabulary.texts[key]}")
    forms["ending"] = forms["ending"][forms["key"]]
