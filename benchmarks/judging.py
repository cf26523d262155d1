"""Judging a translation of a held-back unit against the memory's own target."""

from bisect import bisect_right
from itertools import chain

import numpy as np
from rapidfuzz.distance import Levenshtein

from ebmt_cat.model import plain
from ebmt_cat.text.measures import edit_units
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.match.pairing import Pairing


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
        self.invented = is_content(pairing.target) & ~self.renders.any(axis=1)
        self.invented &= ~np.isin(pairing.target["stem"], pairing.target["stem"][own])

    def faults(self, translation):
        rows = [self.rows[text] for text in translation]
        return np.count_nonzero(self.needed & ~self.renders[rows].any(axis=0)) + np.count_nonzero(self.invented[rows])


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
