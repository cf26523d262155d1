"""A small word before a number may make a limit of it: "up to 8" is not "8"."""

from collections.abc import Container, Iterator, Sequence

import numpy as np

from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.learn.index.layouts import NUMERAL
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.markers import bounding_words
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.match.pairing import Pairing


def bound_findings(check: WordCheck, forced: Container[int]) -> Iterator[Finding]:
    """`forced` are the positions that an earlier check made the search render."""
    language, words = check.view.languages.source, check.draft.words
    for i, end in _bounds(check.texts, check.source, language):
        own = [j for j, word in enumerate(words) if i <= word.link < end or word.origin is Origin.KEPT]
        limit = " ".join(check.texts[i : end + 1])
        if check.edited[i] and not check.renders[own, i].any() and not _is_in_a_phrase(check, i, end):
            concern = Concern("omission", f"Nothing here translates the “{check.texts[i]}” of “{limit}”.")
            yield Finding(concern, remedy=Constraints(frozenset([i])), is_of_a_limit=True)
        elif i in forced:
            places = tuple(j for j, word in enumerate(words) if word.link == i)
            yield Finding(Concern("sense", f"Check that the proposal says “{limit}”."), places)
    if check.example and check.draft.template:
        yield from _left_bounded(check, check.example, check.draft.template)


def _is_number(words: Array) -> Array:
    """In digits or in words."""
    return np.asarray((words["kind"] == NUMERAL) | (words["also"] != 0))


def _bounds(texts: Sequence[str], words: Array, language: str) -> Iterator[tuple[int, int]]:
    """Where each starts, and where its number is. One marker may stand between them."""
    for end in positions_of(_is_number(words)):
        for i in (end - 2, end - 1):
            if i >= 0 and folded(texts[i]) in bounding_words(language) and words["marker"][i + 1 : end].all():
                yield i, end
                break


def _is_in_a_phrase(check: WordCheck, i: int, end: int) -> bool:
    """Whether the search took the words, with their number, from an example that may have put them another way.

    A lone example is not believed if it has the bare number, and no word that could stand for the limit.
    """
    words, target = check.draft.words, check.pairing.target
    phrase = [j for j, word in enumerate(words) if word.span[0] <= i and end < word.span[1]]
    if check.in_usual_phrases()[i] or not _is_number(target[phrase]).any():
        return bool(phrase)
    return any(i <= words[j].link < end or (words[j].link == NONE and is_content(target[j])) for j in phrase)


def _left_bounded(check: WordCheck, example: Pairing, template: Template) -> Iterator[Finding]:
    """Where the source has lost a limit, the target must have lost a word."""
    language, present = check.view.languages.source, check.pairing.target["word"].tolist()
    old = example.target["word"][example.target["kind"] != NUMERAL].tolist()
    for k, end in _bounds(example.source_texts, example.source, language):
        if k in template.deleted and all(present.count(word) >= old.count(word) for word in old):
            gone = " ".join(example.source_texts[k:end])
            places = [j for j, word in enumerate(present) if word in example.target["word"][example.renders[:, k]]]
            banned = frozenset(present[j] for j in places if present.count(present[j]) == 1)
            concern = Concern("leftover", f"The example has “{gone}”, which may still be here.")
            yield Finding(concern, tuple(places), Constraints(banned=banned), is_of_a_limit=True)
