"""A sentence that the memory has only inside a paragraph, with the sentences of its target that translate it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ebmt_cat.learn.index.example_text import normalised
from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import plain
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.query import Query
from ebmt_cat.translate.stored.choice import Stored, stored_at

# This many occurrences of the sentence's rarest run are looked at, and this many of their paragraphs are cut.
MOST_OCCURRENCES, MOST_PARAGRAPHS = 2000, 12
# The share of the links of a sentence and its translation that must stay between them: where both sides have as many
# sentences, and where the links alone say which belong together.
LINKED_IN_STEP, LINKED_OTHERWISE = 0.5, 0.85


def within_paragraphs(view: IndexView, sentence: Pieces, query: Query) -> list[Stored]:
    """Each has the id of its paragraph."""
    text, found = normalised(sentence.text(0, len(sentence.texts))), list[Stored]()
    for number in _containing(view, query):
        found += _sentences_with(view, stored_at(view, number), text)
    return found


def _containing(view: IndexView, query: Query) -> list[int]:
    """The newest examples that have the sentence's words in a row, and more besides."""
    words, tokens = query.words, view.arrays.source
    if not words["count"][words["kind"] == WORD].all():
        return []
    keys, depth = query.words["key"], min(DEPTH, len(query.words))
    numbers: set[int] = set()
    for ranges, suffixes in ((query.learned, view.arrays.suffixes), (query.recent, view.arrays.recent_suffixes)):
        runs = ranges[: len(keys) - depth + 1, depth - 1]
        start = int(np.argmin(runs["high"] - runs["low"]))
        if runs["low"][start] == runs["high"][start]:
            continue
        firsts = suffixes[runs["low"][start] : runs["high"][start]][:MOST_OCCURRENCES] - start
        around = tokens.take(firsts[:, None] + np.arange(-1, len(keys) + 1), mode="clip")
        is_inner = (around["key"][:, 0] != 0) | (around["key"][:, -1] != 0)
        # A sentence starts its paragraph, or follows a mark.
        is_start = (around["key"][:, 0] == 0) | (view.source_words.forms["kind"][around["word"][:, 0]] != WORD)
        numbers.update(around["owner"][(around["key"][:, 1:-1] == keys).all(axis=1) & is_inner & is_start, 1].tolist())
    return sorted(numbers, reverse=True)[:MOST_PARAGRAPHS]


def _sentences_with(view: IndexView, paragraph: Stored, text: str) -> Iterator[Stored]:
    example, links = paragraph.example, paragraph.links
    if text not in normalised(plain(example.source)):
        return
    source = Pieces(example.source)
    spans = [source.trimmed(*span) for span in pairwise(source.sentence_cuts(view.languages.source))]
    texts = [example.previous, *(normalised(source.text(*span)) for span in spans), example.following]
    if len(spans) < 2 or text not in texts[1:-1]:
        return
    place, target = texts.index(text, 1) - 1, Pieces(example.target)
    translation = _translation(spans, place, list(pairwise(target.sentence_cuts(view.languages.target))), links)
    if translation and len(links) == len(target.texts):
        (first, last), (start, end) = spans[place], target.trimmed(*translation)
        own_source, own_target = source.cut([(first, last)])[0][0], target.cut([(start, end)])[0][0]
        own = replace(example, source=own_source, target=own_target, previous=texts[place], following=texts[place + 2])
        own_links = [link - first if first <= link < last else NONE for link in links[start:end]]
        yield Stored(own, own_links, paragraph.is_sound)


def _translation(
    sources: list[tuple[int, int]], place: int, targets: list[tuple[int, int]], links: list[int]
) -> tuple[int, int] | None:
    """The span of the target's sentences that translate one of the source's, if the links bear that out."""
    first, last = sources[place]
    inside = [first <= link < last for link in links]
    in_step = len(sources) == len(targets)
    mostly = [(a, b) for a, b in targets if 2 * sum(inside[a:b]) > sum(link != NONE for link in links[a:b])]
    if not in_step and not mostly:
        return None
    start, end = targets[place] if in_step else (mostly[0][0], mostly[-1][1])
    between = sum(inside[start:end])
    of_either = sum(inside) + sum(link != NONE for link in links[start:end]) - between
    return (start, end) if between >= (LINKED_IN_STEP if in_step else LINKED_OTHERWISE) * of_either else None
