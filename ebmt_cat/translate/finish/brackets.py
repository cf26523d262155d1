"""Brackets and quotation marks come in pairs, though a fragment or a repair may have brought or lost one half."""

from collections.abc import Sequence
from dataclasses import replace

from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import UNKNOWN
from ebmt_cat.model import Origin
from ebmt_cat.text.tokens import CLOSING_QUOTE, PAIRED_MARKS
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.lattice.arcs import NONE

_BRACKETS = dict(zip("([{（", ")]}）", strict=True))
# Languages differ in which quotation mark closes which. The first is the usual one.
_QUOTES = {'"': '"', "„": "“”", "“": "”", "”": "”", "«": "»", "»": "«»", "「": "」"}
_CLOSED_BY = _BRACKETS | _QUOTES
_OPENED_BY = dict(zip(')]}）」"“”»«', '([{（「"„“«»', strict=True))
_CLOSING_QUOTES = "".join(_QUOTES.values())
_STOPS = frozenset(".!?。")


def _pairs_in(texts: Sequence[str]) -> tuple[dict[int, int], list[int]]:
    """The place of each paired mark's partner, and the places of the marks that have none."""
    partners, waiting = {}, list[int]()
    for place, text in enumerate(texts):
        if text not in PAIRED_MARKS:
            continue
        mark = '"' if text == CLOSING_QUOTE else text
        closed = [other for other in waiting if mark in _CLOSED_BY.get(texts[other], "")]
        if closed:
            partners[closed[-1]], partners[place] = place, closed[-1]
            waiting.remove(closed[-1])
        else:
            waiting.append(place)
    return partners, waiting


def with_paired_marks(view: IndexView, draft: Draft) -> Draft:
    """A half is completed where the source shows the place, and dropped where it does not. So is an empty pair."""
    words = draft.words
    partners, alone = _pairs_in([word.text for word in words])
    empty = [j for j, partner in partners.items() if abs(j - partner) == 1 and words[min(j, partner)].text == "("]
    if not alone and not empty:
        return draft
    in_source, alone_in_source = _pairs_in(draft.decoding.passage.texts)
    if alone_in_source:
        return draft
    if any(abs(i - partner) == 1 for i, partner in in_source.items()) or len(empty) == len(words):
        empty = []
    if len(alone) == 2 and words[alone[0]].text in _QUOTES and words[alone[1]].text in _CLOSING_QUOTES:
        first, second = (words[j] for j in alone)  # each from a translator of another style
        closing = _partner_of(view, first, True, second.link)._replace(place=second.place)
        return replace(draft, words=[closing if j == alone[1] else word for j, word in enumerate(words)])
    before: dict[int, list[DraftWord]] = {}
    dropped = set(empty)
    for j in alone:
        if _is_meant(view, draft, j, in_source):
            continue
        if place := _place_for_partner(draft, j, in_source):
            before.setdefault(place[0], []).append(_partner_of(view, words[j], place[0] > j, place[1]))
        else:
            dropped.add(j)
    mended: list[DraftWord] = []
    for j, word in enumerate(words):
        mended += before.get(j, ())
        if j not in dropped:
            mended.append(word._replace(gap=NONE) if j in before or j - 1 in dropped else word)
    return replace(draft, words=mended + before.get(len(words), []) or words)


def _is_meant(view: IndexView, draft: Draft, j: int, in_source: dict[int, int]) -> bool:
    """Whether a lone mark is that of a label such as "a)", or its example's translator left it alone too."""
    word = draft.words[j]
    if word.origin is Origin.GLOSSARY or (word.text == ")" and (j == 1 or in_source.get(word.link) == word.link - 2)):
        return True
    if word.example == NONE:
        return False
    texts = [view.target_words.text_of(form) for form in view.tokens(word.example).target["form"].tolist()]
    return word.text in [texts[place] for place in _pairs_in(texts)[1]]


def _place_for_partner(draft: Draft, j: int, in_source: dict[int, int]) -> tuple[int, int] | None:
    """The word before which the other half belongs, and the source token that it stands for."""
    words, own = draft.words, draft.words[j].link
    if own in in_source:
        other = in_source[own]
        inside = [k for k, word in enumerate(words) if min(own, other) < word.link < max(own, other)]
        if own < other and inside and inside[-1] > j and words[j].text in _CLOSED_BY:
            return inside[-1] + 1, other
        if other < own and inside and inside[0] < j and words[j].text in _OPENED_BY:
            return inside[0], other
    elif j and words[j].text in _BRACKETS and _is_for_a_colon(draft, j):
        end = len(words) - (words[-1].text in _STOPS)
        return (end, NONE) if end > j + 1 else None
    return None


def _is_for_a_colon(draft: Draft, j: int) -> bool:
    following = draft.words[j - 1].link + 1
    return following > 0 and draft.decoding.passage.texts[following : following + 1] == [":"]


def _partner_of(view: IndexView, mark: DraftWord, closes: bool, link: int) -> DraftWord:
    text = _CLOSED_BY[mark.text][0] if closes else _OPENED_BY[mark.text]
    key = view.target_words.ids.get(CLOSING_QUOTE if closes and text == '"' else text, UNKNOWN)
    return mark._replace(text=text, key=key, gap=NONE, shape=0, link=link, carried=False)
