"""Marker chunks, their links and how safely each can be changed.

Chunking and merging follow Gaijin; the links are chosen by ReVerb's spreading activation and scored 0 to 3 as
ReVerb scores them. Without a parser, a chunk's function is the class of its marker word.
"""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.align.words.links import ACTIVE, LIKELY
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import PUNCTUATION

# Adaptability: a side is missing or split; the link is unsafe; a content word has no likely link; all is sound.
SPLIT, UNSAFE, SAFE_IN_FORM, SAFE = range(4)
# A marker word's link carries this share of the activation that a content word's does.
MARKER_ACTIVATION = 0.4
# A link between chunks gains by this factor if their markers are of one class, and loses for each word by which
# their sizes differ.
SAME_MARKER_REWARD = 1.25
SIZE_PENALTY = 0.05
# A link is one-to-one if this share of its activation stays between its two sides, and they have few chunks in all.
ONE_TO_ONE = 0.8
MOST_MERGED = 3
NO_CHUNK = -1

CHUNK = record(
    size="i8",
    partners="i8",  # how many chunks of the other side it has links to
    preferred="i8",  # the one of them that it prefers
    preference="f8",  # and how strongly
    group="i8",  # the first source chunk of its merged link
    adaptability="i8",
)


class ChunkedSide(NamedTuple):
    markers_follow: bool
    chunk_of: Array  # by token
    strength: Array  # by token: that of its strongest link
    markers: Array  # by chunk
    chunks: Array


class ChunkedPair(NamedTuple):
    """Working space for the chunks of one example."""

    source: ChunkedSide
    target: ChunkedSide
    activation: Array  # by source chunk and target chunk


def new_chunked_pair(source_markers_follow: bool, target_markers_follow: bool) -> ChunkedPair:
    def side(markers_follow: bool) -> ChunkedSide:
        chunk_of, strength, markers = np.zeros((3, MAX_WORDS), np.int64)
        return ChunkedSide(markers_follow, chunk_of, strength, markers, np.zeros(MAX_WORDS, CHUNK))

    activation = np.zeros((MAX_WORDS, MAX_WORDS), np.float32)
    return ChunkedPair(side(source_markers_follow), side(target_markers_follow), activation)


@step
def _is_content(word: Any) -> bool:
    return word.marker == 0 and word.kind != PUNCTUATION  # type: ignore[no-any-return]


@step
def split(words: Array, markers_follow: bool, chunk_of: Array, markers: Array) -> int:
    """Give each word its chunk and each chunk its marker; return their number. Every chunk has a content word."""
    last_content = -1
    for position in range(len(words)):
        if _is_content(words[position]):
            last_content = position
    chunk, has_content = 0, False
    markers[0] = 0
    for position in range(len(words)):
        word = words[position]
        content = _is_content(word)
        if has_content and position <= last_content and word.kind != PUNCTUATION:
            before = words[position - 1]
            marked = content and before.marker != 0 if markers_follow else not content
            if marked or before.pause:
                chunk, has_content = chunk + 1, False
                markers[chunk] = 0
        if word.marker and not markers[chunk] and has_content == markers_follow:
            markers[chunk] = word.marker
        has_content |= content
        chunk_of[position] = chunk
    return chunk + 1


@quick_kernel
def _split(words: Array, markers_follow: bool, chunk_of: Array, markers: Array) -> int:
    return split(words, markers_follow, chunk_of, markers)


def chunked(words: Array, markers_follow: bool) -> tuple[Array, Array]:
    """The chunk of each of some FORM records, and the marker class of each chunk."""
    chunk_of, markers = np.zeros((2, len(words)), np.int64)
    count = _split(words, markers_follow, chunk_of, markers)
    return chunk_of, markers[:count]


@step
def structure_of(markers: Array) -> int:
    """Gaijin's structure index: the chunks' marker classes, hashed."""
    structure = 0
    for marker in markers:
        structure = (structure * 31 + marker + 1) & 0x7FFFFFFF
    return structure


@step
def _start_side(words: Array, side: ChunkedSide) -> int:
    """Chunk one side, as yet without links, and return the number of chunks."""
    chunks = side.chunks[: split(words, side.markers_follow, side.chunk_of, side.markers)]
    for chunk in chunks:
        chunk.size = chunk.partners = chunk.preference = 0
        chunk.preferred = chunk.group = NO_CHUNK
    for position in range(len(words)):
        side.strength[position] = 0
        chunks[side.chunk_of[position]].size += 1
    return len(chunks)


@step
def _prefer(source: Array, target: Array, pair: ChunkedPair) -> None:
    """Weaken each link by its rivals on both sides, then let every chunk pick its strongest."""
    for s in range(len(source)):
        for t in range(len(target)):
            source[s].partners += pair.activation[s, t] > 0
            target[t].partners += pair.activation[s, t] > 0
    for s in range(len(source)):
        for t in range(len(target)):
            activation = pair.activation[s, t]
            if activation == 0:
                continue
            score = activation / target[t].partners + activation / source[s].partners
            score /= 1 + SIZE_PENALTY * abs(source[s].size - target[t].size)
            if pair.source.markers[s] == pair.target.markers[t]:
                score *= SAME_MARKER_REWARD
            if score > source[s].preference:
                source[s].preferred, source[s].preference = t, score
            if score > target[t].preference:
                target[t].preferred, target[t].preference = s, score


@step
def _merge(source: Array, target: Array) -> None:
    """Source chunks that pick one target are a group; a target that nobody picked joins the one that it picks."""
    for s in range(len(source)):
        if source[s].preferred != NO_CHUNK:
            picked = target[source[s].preferred]
            if picked.group == NO_CHUNK:
                picked.group = s
            source[s].group = picked.group
    for chunk in target:
        if chunk.group == NO_CHUNK and chunk.preferred != NO_CHUNK:
            chunk.group = source[chunk.preferred].group


@step
def _members(chunks: Array, group: int) -> tuple[int, int, bool]:
    """The first chunk of a group on one side, how many it has, and whether they are all neighbours."""
    first, last, count = NO_CHUNK, NO_CHUNK, 0
    for number in range(len(chunks)):
        if chunks[number].group == group:
            first = number if count == 0 else first
            last, count = number, count + 1
    return first, count, last - first + 1 == count


@step
def _grade(source: Array, target: Array, group: int, pair: ChunkedPair) -> int:
    """The adaptability of a group, going by its chunks alone."""
    _, source_count, source_whole = _members(source, group)
    first_target, target_count, target_whole = _members(target, group)
    if not (source_whole and target_whole):
        return SPLIT
    inside = touching = 0.0
    for s in range(len(source)):
        for t in range(len(target)):
            if source[s].group == group or target[t].group == group:
                touching += pair.activation[s, t]
                inside += pair.activation[s, t] * (source[s].group == target[t].group)
    one, other = pair.source.markers[group], pair.target.markers[first_target]
    same_function = one == other or one == 0 or other == 0
    one_to_one = source_count + target_count <= MOST_MERGED and inside >= ONE_TO_ONE * touching
    return SAFE if same_function and one_to_one else UNSAFE


@step
def _doubt_weak_content(words: Array, side: ChunkedSide, source: Array) -> None:
    """A group is not wholly safe if one of its content words has no likely link."""
    for position in range(len(words)):
        group = side.chunks[side.chunk_of[position]].group
        if group != NO_CHUNK and _is_content(words[position]) and side.strength[position] < LIKELY:
            source[group].adaptability = min(source[group].adaptability, SAFE_IN_FORM)


@step
def link_chunks(source_words: Array, target_words: Array, links: Array, pair: ChunkedPair) -> int:
    """Chunk a pair, link and grade the chunks, and return the source's structure index."""
    source = pair.source.chunks[: _start_side(source_words, pair.source)]
    target = pair.target.chunks[: _start_side(target_words, pair.target)]
    for s in range(len(source)):
        for t in range(len(target)):
            pair.activation[s, t] = 0
    for link in links:
        i, j = link.source, link.target
        pair.source.strength[i] = max(pair.source.strength[i], link.strength)
        pair.target.strength[j] = max(pair.target.strength[j], link.strength)
        if link.strength >= ACTIVE and source_words[i].kind != PUNCTUATION:
            share = MARKER_ACTIVATION if source_words[i].marker else 1.0
            pair.activation[pair.source.chunk_of[i], pair.target.chunk_of[j]] += link.strength * share
    _prefer(source, target, pair)
    _merge(source, target)

    # A group's first chunk is graded, and the others then take its grade.
    for s in range(len(source)):
        if source[s].group == s:
            source[s].adaptability = _grade(source, target, s, pair)
    _doubt_weak_content(source_words, pair.source, source)
    _doubt_weak_content(target_words, pair.target, source)
    for chunk in source:
        chunk.adaptability = SPLIT if chunk.group == NO_CHUNK else source[chunk.group].adaptability
    return structure_of(pair.source.markers[: len(source)])
