"""Glossary terms in the lattice: their own arcs, and the other arcs that may stay beside them."""

import numpy as np

from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.learn.index.layouts import NO_GAP, SPACE
from ebmt_cat.learn.index.vocabulary import UNKNOWN, Vocabulary
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.lattice.arcs import NONE, Arc, ArcWord, Lattice
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.glossary import Hit, is_used
from ebmt_cat.translate.match.query import Passage

# The log probability of a translation that the glossary does not list first. The memory may still prefer it.
LATER_SYNONYM = -2


def glossary_arcs(passage: Passage, target_words: Vocabulary) -> tuple[list[Arc], list[str]]:
    """The arcs, and the texts that their words carry. Those are numbered as if they followed the input's."""
    arcs: list[Arc] = []
    texts: list[str] = []
    for hit in passage.hits:
        for place, target in enumerate(hit.targets):
            words: list[ArcWord] = []
            for gap, text in target:
                form = target_words.ids.get(text, UNKNOWN)
                own_gap = NONE if not words else SPACE if gap else NO_GAP
                words.append(ArcWord(form, form, own_gap, twin=len(passage.texts) + len(texts), link=hit.start))
                texts.append(text)
            arcs.append(Arc(hit.start, hit.start + 1, words, Feature.GLOSSARY, guess=LATER_SYNONYM * bool(place)))
        # A long term is written by its first token, and the rest are then covered by empty arcs.
        arcs += [Arc(i, i + 1, (), Feature.GLOSSARY) for i in range(hit.start + 1, hit.end)]
    return arcs, texts


def respecting_terms(lattice: Lattice, count: int, hits: list[Hit], target_words: Vocabulary) -> Array:
    """Which of the first arcs may be used. One that touches a term must hold all of it, as the glossary has it."""
    if not hits:
        return np.arange(count)
    arcs, usable = lattice.arcs[:count], np.ones(count, bool)
    for hit in hits:
        touching = (arcs["start"] < hit.end) & (arcs["end"] > hit.start) & (arcs["kind"] != Feature.GLOSSARY)
        whole = usable & touching & (arcs["start"] <= hit.start) & (arcs["end"] >= hit.end)
        usable[touching] = False
        for number in positions_of(whole):
            forms = lattice.words["form"][arcs["first"][number] :][: arcs["length"][number]]
            usable[number] = is_used(hit, [folded(target_words.text_of(form)) for form in forms.tolist()])
    return np.flatnonzero(usable)
