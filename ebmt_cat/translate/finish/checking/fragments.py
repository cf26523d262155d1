"""A fragment is not cut through a compound.

One word may translate two, as "Zinkchlorid" does "zinc chloride". A fragment that has only one of the two words says
too much in one direction, and too little in the other. And a word that went into a compound may have been linked to
something else.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ebmt_cat.arrays import Array, among
from ebmt_cat.learn.index.layouts import SPACED_SCRIPT
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.language_model import ngram_counts
from ebmt_cat.learn.paradigms import parts_of
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import is_content, needs_rendering
from ebmt_cat.translate.match.pairing import Pairing, example_pairing
from ebmt_cat.translate.match.query import places_of

_CUT = frozenset({Origin.FRAGMENT, Origin.OVERLAP, Origin.KEYHOLE, Origin.GRAFT})
# Of a word that has been seen more often than this, one example shows little, and the search's counts show enough.
RARE = 10
# One that has been seen only this often may be linked to any word that stood beside it.
BY_CHANCE = 3
# A word with this many links for each occurrence is often translated by two, since the second is linked only weakly.
# One of the two cannot stand alone if the other is beside it in this share of its occurrences.
SECOND_LINK, BOUND = 1.15, 0.8
# A second target word belongs to a source word if it translates it in this share of its links.
SECOND_WORD = 0.2
# A word of this many letters, and this many more than its translation, may be a compound, however common it is. The
# links often miss its second word, which then shows by standing beside the first in this share of its occurrences.
COMPOUND_LETTERS, SURPLUS_LETTERS, BESIDE = 10, 4, 0.5
# A part that has been seen this often is a word in its own right. Its translation may differ by an ending this long.
FAMILIAR, ENDING = 3, 2


def fragment_findings(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    example_of = cache(lambda number: example_pairing(view, number))
    source, target = pairing.source, pairing.target
    from_content, takes_several = is_content(source).tolist(), _takes_several(source).tolist()
    source_counts, target_counts = source["count"].tolist(), target["count"].tolist()
    yield from _half_compounds(view, draft, pairing)
    for j in np.flatnonzero(is_content(target)).tolist():
        word = draft.words[j]
        if word.origin is Origin.LEXICON and word.link != NONE and source_counts[word.link] <= RARE:
            word = word._replace(
                origin=Origin.FRAGMENT, example=_example_for(view, draft, word.link, target["word"][j])
            )
        if word.origin not in _CUT or word.carried or NONE in (word.link, word.example):
            continue
        i = word.link
        is_rare = min(source_counts[i], target_counts[j]) <= RARE
        may_be_half = takes_several[i] or _may_be_compound(pairing.source_texts[i], word.text)
        if not from_content[i] or not (is_rare or may_be_half):
            continue
        example = example_of(word.example)
        olds = np.flatnonzero(example.source["word"] == source["word"][i]).tolist()
        news = np.flatnonzero(example.target["word"] == target["word"][j]).tolist()
        if not olds or not news:
            continue
        ban = Constraints(banned=frozenset([int(target["word"][j])]))
        if is_rare and (k := _also_translated(example, olds[0], news, pairing)) is not None:
            message = f"“{word.text}” also stands for “{example.source_texts[k]}”, which the source lacks."
            yield Finding(Concern("leftover", message), (j,), ban)
        elif source_counts[i] == 1 and (k := _true_rendering(example, olds[0], news)) is not None:
            message = f"The only example of “{pairing.source_texts[i]}” has “{example.texts[k]}”, not “{word.text}”."
            yield Finding(Concern("leftover", message), (j,), ban)
        elif source_counts[i] <= BY_CHANCE and (k := _true_source(example, olds[0], news[0], pairing)) is not None:
            message = f"“{word.text}” stands for “{example.source_texts[k]}”, not for “{pairing.source_texts[i]}”."
            yield Finding(Concern("leftover", message), (j,), ban)
        elif (k := _other_half(example, olds[0], news[0], pairing)) is not None:
            message = f"“{word.text}” is only a part of “{pairing.source_texts[i]}”, without “{example.texts[k]}”."
            remedy = Constraints(frozenset([i]), wholes=frozenset([(i, int(example.target["word"][k]))]))
            yield Finding(Concern("omission", message), (j,), remedy)


def _example_for(view: IndexView, draft: Draft, i: int, translation: int) -> int:
    """The lexicon has a rare word's translation from some example, which may show it to be more or less than that."""
    places = np.concatenate(places_of(view, draft.decoding.passage.query, i, 1))
    for number in view.arrays.source["owner"][places].tolist():
        if translation in view.target_words.forms["word"][view.tokens(number).target["form"]]:
            return int(number)
    return NONE


def _half_compounds(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    """A rare compound of the source may have been linked to the translation of just one of its two words."""
    source, words, partners = pairing.source, view.source_words, view.target_words.forms
    may_split = is_content(source) & (source["size"] >= COMPOUND_LETTERS) & (source["count"] <= RARE)
    for i in np.flatnonzero(may_split & (source["script"] == SPACED_SCRIPT)).tolist():
        renderings = np.flatnonzero(pairing.renders[:, i] & is_content(pairing.target))
        if len(renderings) != 1 or draft.words[renderings[0]].carried:
            continue
        j, parts = int(renderings[0]), parts_of(words, folded(pairing.source_texts[i]))
        for own, other in (parts, parts[::-1]) if parts else ():
            usual, lacking = partners[words.forms["partner"][[own, other]]]
            is_half = usual["stem"] == pairing.target["stem"][j] and len(pairing.texts[j]) <= usual["size"] + ENDING
            rest = Pairing(view, [words.texts[other]], words.forms[[other]], pairing.texts)
            is_known = rest.source["count"][0] >= FAMILIAR and is_content(lacking) and is_content(rest.source)[0]
            if is_half and is_known and not rest.renders.any() and not rest.renders_within(0):
                message = f"“{pairing.texts[j]}” is only a part of “{pairing.source_texts[i]}”."
                remedy = Constraints(frozenset([i]), wholes=frozenset([(i, int(lacking["word"]))]))
                yield Finding(Concern("omission", message), (j,), remedy)


def _also_translated(example: Pairing, old: int, news: list[int], pairing: Pairing) -> int | None:
    """A neighbour in the example's source that the same target word translates, and that the input lacks."""
    words = example.source
    gone = is_content(words) & needs_rendering(example.view, words) & ~among(words["stem"], pairing.source["stem"])
    for way in (-1, 1):
        k = old + way * (2 if example.source_texts[old + way : old + way + 1] == ["-"] else 1)
        if 0 <= k < len(words) and gone[k]:
            renderings = {*np.flatnonzero(example.renders[:, k]).tolist(), *example.renders_within(k)}
            if (renderings and renderings <= set(news)) or set(example.cognates_of(k)) & set(news):
                return k
    return None


def _true_rendering(example: Pairing, old: int, news: list[int]) -> int | None:
    """The cognate that a word has in its example, where the link leads to some other word."""
    cognates = example.cognates_of(old)
    return cognates[0] if cognates and set(cognates).isdisjoint(news) else None


def _true_source(example: Pairing, old: int, new: int, pairing: Pairing) -> int | None:
    """Another word of the example's source that a target word usually translates, and that the input lacks."""
    words, own = example.source, example.target[new]
    is_usual = (words["word"] == own["partner"]) & (words["partner"] == own["word"]) & is_content(words)
    places = np.flatnonzero(is_usual & ~among(words["stem"], pairing.source["stem"])).tolist()
    return places[0] if places and new not in example.cognates_of(old) else None


def _takes_several(words: Array) -> Array:
    return np.asarray(words["links"] >= SECOND_LINK * words["count"])


def _may_be_compound(word: str, translation: str) -> bool:
    return len(word) >= max(COMPOUND_LETTERS, len(translation) + SURPLUS_LETTERS) and not has_unspaced(translation)


def _other_half(example: Pairing, old: int, new: int, pairing: Pairing) -> int | None:
    """A neighbour in the example's target that translates only the same source word, and that the draft lacks."""
    words, own = example.target, example.source[old]
    lost = is_content(words) & ~among(words["stem"], pairing.target["stem"])
    for way in (-1, 1):
        k = new + way * (2 if example.texts[new + way : new + way + 1] == ["-"] else 1)
        if not (0 <= k < len(words) and lost[k]) or (example.source["word"][example.renders[k]] != own["word"]).any():
            continue
        if example.forward[k, old] >= SECOND_WORD:
            return k
        singles, pairs, _ = ngram_counts(example.view, words["key"][min(k, new) : min(k, new) + 2])
        if _may_be_compound(example.source_texts[old], example.texts[new]) and pairs[1] >= BESIDE * own["count"]:
            return k
        if _takes_several(own) and example.renders[k, old] and pairs[1] >= max(BOUND * singles[int(new > k)], FAMILIAR):
            return k
    return None
