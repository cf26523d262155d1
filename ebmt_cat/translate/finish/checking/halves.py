"""A word that the memory translates by two is not given one of them.

The links often miss the second word. It then shows by standing beside the first, with no other source, in nearly every
example: "blood" before "pressure" in those of "Blutdruck", and "bas" after "note de" in those of "footnote".
"""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ebmt_cat.align.words.links import FAINT, FIRM
from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.learn.index.layouts import SPACED_SCRIPT
from ebmt_cat.learn.index.view import ExampleTokens, IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION
from ebmt_cat.learn.paradigms import SHORTEST_PART, parts_of
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.stems import shared_letters
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.elision import AGREEING, FEWEST, SAMPLE, occurrences
from ebmt_cat.translate.match.evidence import RARE, is_content, is_scrap
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import Query

# The second word is at most this far from the first, with only a hyphen or markers between them, and no conjunction.
REACH = 3
# A few examples may have it there by chance. If it is never linked, they may also share a stock phrase.
FEWEST_LINKED, FEWEST_UNLINKED = 3, 5
# For a compound, it is enough that the two words touch in this share of its examples, or in the only one.
BESIDE = 0.5
# A word may be a compound if it has this many letters, and this many more than its translation.
COMPOUND_LETTERS, SURPLUS_LETTERS = 10, 4
# A part that has been seen this often is a word in its own right. Its translation may differ by an ending this long.
FAMILIAR, ENDING = 3, 2


class _Second(NamedTuple):
    """A word that an example has beside the translation of a source word."""

    form: int
    stem: int
    is_linked: bool  # to that source word
    touches: bool  # at most a hyphen is between them
    phrase: tuple[int, ...]  # the forms of the translation with it


class _Reading(NamedTuple):
    """What a sample of the examples has beside one translation of a source word."""

    seen: int
    groups: list[list[_Second]]  # by stem, the commonest first


# By the source word's key and the paradigms of its translation.
_READINGS: WeakKeyDictionary[IndexView, dict[tuple[int, frozenset[int]], _Reading]] = WeakKeyDictionary()


def half_findings(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    yield from _half_compounds(view, draft, pairing)
    from_content, translations = is_content(pairing.source).tolist(), dict[int, list[int]]()
    for j in positions_of(is_content(pairing.target)):
        word = draft.words[j]
        is_within = word.span[0] < word.link < word.span[1] - 1  # a fragment is cut only at its edges
        if word.link != NONE and from_content[word.link] and not is_within:
            translations.setdefault(word.link, []).append(j)
    for i, places in translations.items():
        if any(draft.words[j].origin in (Origin.KEPT, Origin.GLOSSARY) or draft.words[j].carried for j in places):
            continue
        seconds = _lacking_seconds(view, draft, pairing, i, places)
        if seconds and folded(text := view.target_words.texts[seconds[0].form]) not in folded(" ".join(pairing.texts)):
            own = " ".join(pairing.texts[j] for j in places)
            message = f"“{own}” is only a part of “{pairing.source_texts[i]}”, without “{text}”."
            phrases = frozenset((i, second.phrase) for second in seconds)
            remedy = Constraints(frozenset([i]), wholes=frozenset([(i, seconds[0].form)]), phrases=phrases)
            yield Finding(Concern("omission", message), tuple(places), remedy)


def _lacking_seconds(view: IndexView, draft: Draft, pairing: Pairing, i: int, places: list[int]) -> list[_Second]:
    """The occurrences of a word that the draft lacks, if the examples have it beside the draft's words for input i."""
    known, paradigms = _READINGS.setdefault(view, {}), frozenset(_paradigm(pairing.target, j) for j in places)
    key = int(pairing.source["key"][i]), paradigms
    if key not in known:
        known[key] = _reading_of(view, draft.decoding.passage.query, i, paradigms)
    seen, groups = known[key]
    usual = next((group for group in groups if group[0].stem not in pairing.target["stem"].tolist()), None)
    if usual is None:
        return []
    if len(usual) >= max(AGREEING * seen, FEWEST_LINKED if any(s.is_linked for s in usual) else FEWEST_UNLINKED):
        return usual
    count, touching = pairing.source["count"][i], [second for second in usual if second.touches]
    is_linked = count <= RARE and sum(second.is_linked for second in touching) >= BESIDE * seen
    is_beside = touching and (is_linked or len(touching) >= BESIDE * min(count, SAMPLE))
    return usual if is_beside and len(places) == 1 and _is_compound_of(pairing, i, places[0], usual[0].form) else []


def _reading_of(view: IndexView, query: Query, i: int, paradigms: frozenset[int]) -> _Reading:
    by_stem, seen = dict[int, list[_Second]](), 0
    for example, k in occurrences(view, query, i, 1):
        if (seconds := _seconds_in(view, example, k, paradigms)) is not None:
            seen += 1
            for second in seconds:
                by_stem.setdefault(second.stem, []).append(second)
            if seen == FEWEST and not by_stem:  # as for most words
                break
    groups = [group for group in by_stem.values() if len(group) >= BESIDE * seen]
    return _Reading(seen, sorted(groups, key=len, reverse=True))


def _is_compound_of(pairing: Pairing, i: int, j: int, second: int) -> bool:
    """Whether a source word has the usual source of its translation, or that of a second word, as a part.

    If it is much longer than its translation, it need only begin as one of them does, or be the second's.
    """
    view, word = pairing.view, folded(pairing.source_texts[i])
    targets = view.target_words.forms
    partners = (pairing.target["partner"][j], targets["partner"][targets["word"][second]])
    own, other = (view.source_words.texts[partner] for partner in partners)
    sizes = range(SHORTEST_PART, len(word) - SHORTEST_PART + 1)
    if any(part in word and len(part) in sizes for part in (own, other)):
        return True
    if len(word) < max(COMPOUND_LETTERS, len(pairing.texts[j]) + SURPLUS_LETTERS) or has_unspaced(pairing.texts[j]):
        return False
    return other == word or any(shared_letters(part, word) in sizes for part in (own, other))


def _paradigm(words: Array, at: int) -> int:
    """That of one of some FORM records."""
    return int(words["head"][at] or words["word"][at])


def _seconds_in(view: IndexView, example: ExampleTokens, k: int, paradigms: frozenset[int]) -> list[_Second] | None:
    """The neighbours of position k's translation that have no other source. None if it lacks one of some paradigms."""
    texts, forms, links = view.target_words.texts, example.target["form"].tolist(), example.links.tolist()
    records = view.target_words.forms
    words = records["word"][example.target["form"]]
    own = {j: strength for source, j, strength in links if source == k and strength >= FAINT}
    places = {paradigm: j for j in own if (paradigm := _paradigm(records, words[j])) in paradigms}.values()
    if len(places) < len(paradigms) or max(places) - min(places) > REACH:
        return None
    taken = {j for source, j, strength in links if source != k and strength >= max(FIRM, own.get(j, 0))}
    first, last, markers, seconds = min(places), max(places), records["marker"][words].tolist(), []
    for outwards in (
        range(first - 1, max(first - REACH - 1, -1), -1),
        range(last + 1, min(last + REACH + 1, len(forms))),
    ):
        j = next((j for j in outwards if markers[j] in (0, CONJUNCTION) and texts[forms[j]] != "-"), None)
        if j is not None and j not in taken and is_content(records)[words[j]] and not is_scrap(texts[forms[j]]):
            touches = not any(markers[between] for between in outwards[: outwards.index(j)])
            phrase = tuple(forms[min(first, j) : max(last, j) + 1])
            seconds.append(_Second(forms[j], records["stem"][words[j]], j in own, touches, phrase))
    return seconds


def _half_compounds(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    """A rare compound of the source may have been linked to the translation of just one of its two words."""
    source, words, partners = pairing.source, view.source_words, view.target_words.forms
    may_split = is_content(source) & (source["size"] >= COMPOUND_LETTERS) & (source["count"] <= RARE)
    for i in positions_of(may_split & (source["script"] == SPACED_SCRIPT)):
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
