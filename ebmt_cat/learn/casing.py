"""Capitals: which belong to a word, and when the memory starts a target with one."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import OPENINGS
from ebmt_cat.learn.index.vocabulary import ENDING_GROUPS, Vocabulary
from ebmt_cat.learn.reading.encoding import Batch, Text

# A word never seen inside a sentence keeps its capital if this share of the words that end like it have one, as
# German nouns do. A heading is likelier to start with a noun than a sentence is.
IN_A_SENTENCE, IN_A_HEADING = 0.75, 0.3
# Those shares are taken from the vocabulary's first forms, so that adding an example stays quick in a large memory.
SAMPLE = 20_000
# An ending's share starts from this many words that have capitals as often as the language's do.
PRIOR_WORDS = 2
_LOOK_FIELDS = "word", "ending", "middle", "kind", "case", "pause"
_LOOK = np.dtype([(field, layouts.FORM[field]) for field in _LOOK_FIELDS])


def opening(first: Array, last: Array) -> Array:
    """What decides whether a target starts with a capital: its source's first word, and whether it ends in a stop."""
    return np.asarray(2 * first["case"] + last["pause"])


def _looks(words: Vocabulary, forms: Array) -> Array:
    """Just the fields of some forms that matter here. Their whole records would take five times the memory."""
    looks = np.zeros(len(forms), _LOOK)
    for field in _LOOK_FIELDS:
        looks[field] = words.forms[field][forms]
    return looks


def count_capitals(batch: Batch, source: Vocabulary, target: Vocabulary) -> Array:
    """By opening, how many targets start without a capital and how many with one."""
    filled = batch.examples["target_length"] > 0
    first = _looks(source, batch.source.forms[batch.source.starts[:-1][filled]])
    last = _looks(source, batch.source.forms[batch.source.starts[1:][filled] - 1])
    own = _looks(target, batch.target.forms[batch.target.starts[:-1][filled]])
    counted = (first["kind"] == layouts.WORD) & (own["kind"] == layouts.WORD) & (own["case"] <= layouts.TITLE)
    counts = np.zeros((OPENINGS, 2), np.int64)
    np.add.at(counts, (opening(first, last)[counted], own["case"][counted]), 1)
    return counts


def _capital_shares(forms: Array) -> Array:
    """By ending, the share of the words that have a capital inside a sentence."""
    sample = forms[:SAMPLE][forms["middle"][:SAMPLE] > 0]
    endings, capitals = sample["ending"] % ENDING_GROUPS, sample["case"] == layouts.TITLE
    usual = np.count_nonzero(capitals) / (len(sample) + 1)
    with_capital, in_all = np.bincount(endings, capitals, ENDING_GROUPS), np.bincount(endings, None, ENDING_GROUPS)
    return np.asarray((with_capital + PRIOR_WORDS * usual) / (in_all + PRIOR_WORDS))


def true_case(text: Text, words: Vocabulary) -> Array:
    """The tokens' forms, without the capitals that they only have because they start a sentence.

    The forms that stand inside a sentence are counted on the way.
    """
    forms, found = words.forms, text.forms.copy()
    starts_sentence = np.zeros(len(found), bool)
    starts_sentence[1:] = found[:-1] == words.ids.get(".", -1)
    starts_sentence[text.starts[:-1][np.diff(text.starts) > 0]] = True
    np.add.at(forms["middle"], found[~starts_sentence], 1)

    places = np.flatnonzero(starts_sentence)
    first = _looks(words, found[places])
    last_tokens = text.starts[text.starts.searchsorted(places, "right")] - 1
    needed = np.where(forms["pause"][found[last_tokens]], IN_A_SENTENCE, IN_A_HEADING)
    lower_by_ending = _capital_shares(forms)[first["ending"] % ENDING_GROUPS] < needed
    as_lower, as_it_is = forms["middle"][first["word"]], first["middle"]
    lower = (first["case"] == layouts.TITLE) & np.where(as_lower + as_it_is, as_lower >= as_it_is, lower_by_ending)
    found[places[lower]] = first["word"][lower]
    return found


def copies_take_capitals(source: Vocabulary, target: Vocabulary, word: np.void) -> bool:
    """Of the source words that end like one and never have a capital: whether most that are copied get one."""
    sample = source.forms[:SAMPLE]
    alike = sample[sample["ending"] == word["ending"]]
    alike = alike[~np.isin(alike["word"], alike["word"][alike["case"] != layouts.LOWER])]
    partners = target.forms[alike["partner"]]
    copies = partners[partners["identity"] == alike["identity"]]
    return bool(2 * np.count_nonzero(copies["middle"] == 0) > len(copies))
