"""Which determiners suit a word, by the classes that the memory's determiners fall into.

Determiners that are seen before the same words are of one gender and number: "einen" and "den" are, "einen" and "die"
are not. So a word that was seen after one of them suits the others too. A word that was seen after none is taken to be
like those that end as it does.
"""

import numpy as np

from ebmt_cat.arrays import Array, among
from ebmt_cat.learn.index.contents import DeterminerClasses, Index
from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.vocabulary import DETERMINER
from ebmt_cat.text.stems import LETTER_BITS

MOST_DETERMINERS, MOST_TOKENS = 48, 1_000_000
# What is known of a word's ending is worth this many determiners seen before the word itself, and what is known of a
# shorter ending this many words with a longer one.
ENDING_WORTH, SHORTER_WORTH = 0.2, 1.5
# A determiner suits a word fully if it does so this share as well as the best one: the rest is a matter of case. It is
# never taken to suit it less than the least.
FULL_FIT, LEAST_FIT = 0.6, 0.02


def _ending_keys(tails: Array, letters: int) -> Array:
    """Negative numbers, so that they can share a table with the numbers of words."""
    return -1 - (tails & ((1 << (LETTER_BITS * letters)) - 1))


def count_determiners(index: Index) -> DeterminerClasses:
    forms = index.target_words.forms
    words = forms["word"][index.target.filled["key"][:MOST_TOKENS]]
    before = (forms["marker"][words[:-1]] == DETERMINER) & (forms["marker"][words[1:]] == 0)
    before &= forms["kind"][words[1:]] == WORD
    determiners, counts = np.unique(words[:-1][before], return_counts=True)
    determiners = np.sort(determiners[np.argsort(-counts, kind="stable")[:MOST_DETERMINERS]])
    before &= np.isin(words[:-1], determiners)
    nouns, rows = np.unique(words[1:][before], return_inverse=True)
    seen = np.zeros((len(nouns), len(determiners)), np.float32)
    np.add.at(seen, (rows, determiners.searchsorted(words[:-1][before])), 1)
    seen = np.sqrt(seen)

    # For each determiner, the others of the words that it stands before.
    shares = seen / seen.sum(axis=1, keepdims=True)
    alike = shares.T @ shares
    alike /= alike.sum(axis=1, keepdims=True)
    keys, tables = [nouns.astype(np.int64)], [seen @ alike]
    for letters in (1, 2, 3):
        endings, rows = np.unique(_ending_keys(forms["tail"][nouns], letters), return_inverse=True)
        tables.append(np.zeros((len(endings), len(determiners)), np.float32))
        np.add.at(tables[-1], rows, shares @ alike)
        keys.append(endings)
    order = np.argsort(np.concatenate(keys), kind="stable")
    counts = np.concatenate(tables)[order]
    return DeterminerClasses(determiners, np.concatenate(keys)[order], counts, shares.sum(axis=0))


def fits(classes: DeterminerClasses, determiners: list[int], word: np.void) -> Array:
    """For some determiners before a word's FORM record: the log of how well each suits it, which is at most 0."""
    known = among(np.array(determiners), classes.determiners)
    if not known.any():
        return np.zeros(len(determiners))
    usual = chances = classes.totals / classes.totals.sum()
    evidence = [(_ending_keys(word["tail"], letters), SHORTER_WORTH) for letters in (1, 2, 3)]
    for key, worth in (*evidence, (word["word"], ENDING_WORTH)):
        row = classes.keys.searchsorted(key)
        if row < len(classes.keys) and classes.keys[row] == key:
            chances = (classes.counts[row] + worth * chances) / (classes.counts[row].sum() + worth)
    ratios = (chances / usual).take(classes.determiners.searchsorted(determiners), mode="clip") * known
    return np.asarray(np.log(np.clip(ratios / (FULL_FIT * ratios.max()), LEAST_FIT, 1)))
