"""A fragment is not cut through a compound.

One word may translate two, as "Zinkchlorid" does "zinc chloride". A fragment that has only one of the two words says
too much. And a word that went into a compound may have been linked to something else.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ebmt_cat.arrays import among, positions_of
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern, Origin
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import BY_CHANCE, RARE, is_content, needs_rendering
from ebmt_cat.translate.match.pairing import Pairing, example_pairing
from ebmt_cat.translate.match.query import places_of

_CUT = frozenset({Origin.FRAGMENT, Origin.OVERLAP, Origin.KEYHOLE, Origin.GRAFT})


def fragment_findings(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    example_of = cache(lambda number: example_pairing(view, number))
    source, target = pairing.source, pairing.target
    from_content = is_content(source).tolist()
    source_counts, target_counts = source["count"].tolist(), target["count"].tolist()
    for j in positions_of(is_content(target)):
        word = draft.words[j]
        if word.origin is Origin.LEXICON and word.link != NONE and source_counts[word.link] <= RARE:
            word = word._replace(
                origin=Origin.FRAGMENT, example=_example_for(view, draft, word.link, target["word"][j])
            )
        if word.origin not in _CUT or word.carried or NONE in (word.link, word.example):
            continue
        i = word.link
        if not from_content[i] or min(source_counts[i], target_counts[j]) > RARE:
            continue
        example = example_of(word.example)
        olds = positions_of(example.source["word"] == source["word"][i])
        news = positions_of(example.target["word"] == target["word"][j])
        if not olds or not news:
            continue
        ban = Constraints(banned=frozenset([int(target["word"][j])]))
        if (k := _also_translated(example, olds[0], news, pairing)) is not None:
            message = f"“{word.text}” also stands for “{example.source_texts[k]}”, which the source lacks."
            yield Finding(Concern("leftover", message), (j,), ban)
        elif source_counts[i] == 1 and (k := _true_rendering(example, olds[0], news)) is not None:
            message = f"The only example of “{pairing.source_texts[i]}” has “{example.texts[k]}”, not “{word.text}”."
            yield Finding(Concern("leftover", message), (j,), ban)
        elif source_counts[i] <= BY_CHANCE and (k := _true_source(example, olds[0], news[0], pairing)) is not None:
            message = f"“{word.text}” stands for “{example.source_texts[k]}”, not for “{pairing.source_texts[i]}”."
            yield Finding(Concern("leftover", message), (j,), ban)


def _example_for(view: IndexView, draft: Draft, i: int, translation: int) -> int:
    """The lexicon has a rare word's translation from some example, which may show it to be more or less than that."""
    places = np.concatenate(places_of(view, draft.decoding.passage.query, i, 1))
    for number in view.arrays.source["owner"][places].tolist():
        if translation in view.target_words.forms["word"][view.tokens(number).target["form"]]:
            return int(number)
    return NONE


def _also_translated(example: Pairing, old: int, news: list[int], pairing: Pairing) -> int | None:
    """A neighbour in the example's source that the same target word translates, and that the input lacks."""
    words = example.source
    gone = is_content(words) & needs_rendering(example.view, words) & ~among(words["stem"], pairing.source["stem"])
    for way in (-1, 1):
        k = old + way * (2 if example.source_texts[old + way : old + way + 1] == ["-"] else 1)
        if 0 <= k < len(words) and gone[k]:
            renderings = {*positions_of(example.renders[:, k]), *example.renders_within(k)}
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
    places = positions_of(is_usual & ~among(words["stem"], pairing.source["stem"]))
    return places[0] if places and new not in example.cognates_of(old) else None
