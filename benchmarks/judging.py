"""Judging a translation of a held-back unit against the memory's own target."""

from bisect import bisect_right
from itertools import chain
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ebmt_cat.learn.index.layouts import MEMBER
from ebmt_cat.model import plain
from ebmt_cat.text.measures import edit_units, edits_between
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.evidence import is_content, needs_rendering
from ebmt_cat.translate.match.pairing import Pairing

# To share no character n-gram with the reference counts as editing this share of its words.
SHORTFALL = 0.7


class FaultJudge:
    """Counts the content words that some translations of one source lose or invent, where its reference does not."""

    def __init__(self, view, passage, reference, translations):
        texts = list(dict.fromkeys(chain(reference, *translations)))
        self.rows = {text: row for row, text in enumerate(texts)}
        pairing = Pairing(view, passage.texts, passage.query.words, texts)
        content = is_content(pairing.source)
        self.renders = pairing.renders
        for i in np.flatnonzero(content):
            self.renders[pairing.renders_within(i), i] = True
        own = [self.rows[text] for text in reference]
        self.needed = content & self.renders[own].any(axis=0)
        self.missed = needs_rendering(view, pairing.source) | (pairing.source["kind"] >= MEMBER)
        self.invented = is_content(pairing.target) & ~self.renders.any(axis=1)
        self.invented &= ~np.isin(pairing.target["stem"], pairing.target["stem"][own])

    def losses(self, translation):
        return np.count_nonzero(self.missed & ~self.renders[[self.rows[text] for text in translation]].any(axis=0))

    def faults(self, translation):
        rows = [self.rows[text] for text in translation]
        return np.count_nonzero(self.needed & ~self.renders[rows].any(axis=0)) + np.count_nonzero(self.invented[rows])


class Costs(NamedTuple):
    """By candidate."""

    edits: np.ndarray
    shortfall: np.ndarray  # in character n-grams, as edits
    faults: np.ndarray
    losses: np.ndarray  # words that a reader would miss, whether or not the reference has them
    harms: np.ndarray  # it has more edits than the untouched match


def words_of(text):
    text = text.strip()
    return edit_units(text[:1].lower() + text[1:])


def grams_of(words):
    text = "".join(words)
    return {text[start : start + 4] for start in range(max(len(text) - 3, 1))}


def tokens_of(view, passage, candidate):
    texts = view.target_words.text_of
    return [texts(w.key) if w.twin == NONE else passage.texts[w.twin].split()[0] for w in candidate.words]


def costs_of(view, passage, unit, match, found):
    """`match` is the target of the unit's nearest example, and `found` has each candidate's tokens."""
    judge = FaultJudge(view, passage, take_apart(unit.target).texts, found)
    reference, texts = words_of(plain(unit.target)), [words_of(" ".join(tokens)) for tokens in found]
    edits, wanted = np.array([edits_between(words, reference) for words in texts]), grams_of(reference)
    scores = np.array([5 * len(grams & wanted) / (4 * len(wanted) + len(grams)) for grams in map(grams_of, texts)])
    faults, untouched = np.array([judge.faults(tokens) for tokens in found]), edits_between(words_of(match), reference)
    losses = np.array([judge.losses(tokens) for tokens in found])
    return Costs(edits, SHORTFALL * len(reference) * (1 - scores), faults, losses, edits > untouched)


def edited_words(searched, reference):
    """For each word of a proposal, the share of it that has to be replaced or deleted."""
    text = plain(searched.proposal.target)
    units, owners, place = edit_units(text), [], 0
    for unit in units:
        place = max(text.find(unit, place), place)
        owners.append(min(bisect_right(searched.ends, place), len(searched.ends) - 1))
        place += len(unit)
    edited = [edit.src_pos for edit in Levenshtein.editops(units, edit_units(reference)) if edit.tag != "insert"]
    sizes = np.bincount(owners, minlength=len(searched.ends))
    return np.bincount(np.array(owners)[edited], minlength=len(sizes)) / np.maximum(sizes, 1)
