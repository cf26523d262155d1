"""Capitals: which belong to a word, and when the memory starts a target with one."""

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.encoding import Batch, Text
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.vocabulary import ENDINGS, Vocabulary

# A word never seen inside a sentence keeps its capital if this share of the words that end like it have one, as
# German nouns do. A heading is likelier to start with a noun than a sentence is.
IN_A_SENTENCE, IN_A_HEADING = 0.75, 0.3
SAMPLE = 20_000


def opening(first: Array, last: Array) -> Array:
    """What decides whether a target starts with a capital: its source's first word, and whether it ends in a stop."""
    return np.asarray(4 * first["case"] + 2 * last["pause"])


def count_capitals(batch: Batch, source: Vocabulary, target: Vocabulary) -> Array:
    """By opening, how many targets start without a capital and how many with one."""
    filled = batch.examples["target_length"] > 0
    first = source.forms.room[batch.source.forms[batch.source.starts[:-1][filled]]]
    last = source.forms.room[batch.source.forms[batch.source.starts[1:][filled] - 1]]
    own = target.forms.room[batch.target.forms[batch.target.starts[:-1][filled]]]
    counted = (first["kind"] == layouts.WORD) & (own["kind"] == layouts.WORD) & (own["case"] <= layouts.TITLE)
    return np.bincount((opening(first, last) + own["case"])[counted], minlength=16)


def true_case(text: Text, words: Vocabulary) -> Array:
    """The tokens' forms, without the capitals that they only have because they start a sentence."""
    forms, found = words.forms.filled, text.forms.copy()
    starts = np.zeros(len(found), bool)
    starts[1:] = found[:-1] == words.ids.get(".", -1)
    starts[text.starts[:-1][np.diff(text.starts) > 0]] = True
    np.add.at(forms["middle"], found[~starts], 1)
    places = np.flatnonzero(starts)
    first = forms[found[places]]
    as_lower = forms["middle"][first["word"]]

    sample = forms[:SAMPLE][forms["middle"][:SAMPLE] > 0]
    endings, capitals = sample["ending"] % ENDINGS, sample["case"] == layouts.TITLE
    usual = np.count_nonzero(capitals) / (len(sample) + 1)
    shares = (np.bincount(endings, capitals, ENDINGS) + 2 * usual) / (np.bincount(endings, minlength=ENDINGS) + 2)
    in_sentence = forms["pause"][found[text.starts[text.starts.searchsorted(places, "right")] - 1]]
    guess = shares[first["ending"] % ENDINGS] < np.where(in_sentence, IN_A_SENTENCE, IN_A_HEADING)
    lower = (first["case"] == layouts.TITLE) & np.where(as_lower + first["middle"], as_lower >= first["middle"], guess)
    found[places[lower]] = first["word"][lower]
    return found
