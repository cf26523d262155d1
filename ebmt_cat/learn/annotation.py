"""What an example's links say about its tokens: twins, strongest links, chunks and adaptability."""

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.align.words.links import LINKED
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step, wide
from ebmt_cat.learn.chunks import ChunkedPair, link_chunks, new_chunked_pair
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.layouts import FORM, MEMBER, PLACEABLE, STRAY
from ebmt_cat.learn.index.vocabulary import DECIMAL, RESTYLED
from ebmt_cat.text.markers import markers_follow


@step
def _pair_placeables(source: Array, target: Array, tokens: Array, taken: Array, only_linked: bool) -> None:
    """Give each placeable of the target the first free one of the source that has its value."""
    for j in range(len(target)):
        if target[j].kind < MEMBER or tokens[j].twin:
            continue
        for i in range(len(source)):
            same = source[i].kind == target[j].kind and source[i].identity == target[j].identity
            if same and not taken[i] and (tokens[j].link == i + 1 or not only_linked):
                taken[i] = True
                tokens[j].twin = tokens[j].link = i + 1
                restyled = target[j].key == DECIMAL and source[i].stem != target[j].stem
                tokens[j].key = RESTYLED if restyled else target[j].key
                break


@step
def _find_twins(source: Array, target: Array, tokens: Array, taken: Array) -> None:
    """Pair placeables of the same value: those that are linked first, then the rest in order."""
    for i in range(len(source)):
        taken[i] = False
    _pair_placeables(source, target, tokens, taken, True)
    _pair_placeables(source, target, tokens, taken, False)
    for j in range(len(target)):
        if target[j].kind == PLACEABLE and not tokens[j].twin:
            tokens[j].shape |= STRAY


@kernel
def _annotate(
    examples: Array,
    all_source: Array,
    all_target: Array,
    all_links: Array,
    source_forms: Array,
    target_forms: Array,
    words: Array,
    taken: Array,
    pair: ChunkedPair,
) -> None:
    """`words` is scratch space for two sentences, and `taken` for one."""
    for example in examples:
        n, m = wide(example.source_length), wide(example.target_length)
        if n == 0:
            continue
        source, target = all_source[example.source :], all_target[example.target :]
        links = all_links[example.links : example.links + example.link_count]
        source_words, target_words = words[0, :n], words[1, :m]
        for i in range(n):
            source_words[i] = source_forms[source[i].word]
        for j in range(m):
            target_words[j] = target_forms[target[j].form]

        example.structure = link_chunks(source_words, target_words, links, pair)
        for link in links:
            if link.strength >= LINKED and link.strength == pair.target.strength[link.target]:
                target[link.target].link = link.source + 1
        for i in range(n):
            source[i].chunk = pair.source.chunk_of[i]
            chunk = pair.source.chunks[source[i].chunk]
            source[i].adaptability, source[i].group = chunk.adaptability, chunk.group + 1
        for j in range(m):
            target[j].group = pair.target.chunks[pair.target.chunk_of[j]].group + 1
        _find_twins(source_words, target_words, target, taken)


def annotate(index: Index, examples: Array) -> None:
    """Complete the records of new examples and of their tokens."""
    _annotate(
        examples,
        index.source.filled,
        index.target.filled,
        index.links.filled,
        index.source_words.forms,
        index.target_words.forms,
        np.zeros((2, MAX_WORDS), FORM),
        np.zeros(MAX_WORDS, bool),
        new_chunked_pair(markers_follow(index.languages.source), markers_follow(index.languages.target)),
    )
