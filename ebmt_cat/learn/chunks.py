"""Marker chunks, their links and how safely each can be changed.

Chunking and merging follow Gaijin; the links are chosen by ReVerb's spreading activation and scored 0 to 3 as
ReVerb scores them. Without a parser, a chunk's function is the class of its marker word.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array, kernel, step
from ebmt_cat.learn.index.layouts import PUNCTUATION

# Links below this, out of 255, carry no activation.
ACTIVE = 77
SAME_MARKER_REWARD = 1.25
# The share of a link's activation that must stay between its two sides for it to count as one-to-one.
ONE_TO_ONE = 0.8
SOURCE, TARGET = 0, 1


class Chunking(NamedTuple):
    """The chunks of one pair. The first index of all but `activation` is the side."""

    chunk: Array  # by token
    strength: Array  # by token: its strongest link
    marker: Array  # by chunk, from here on
    size: Array
    partners: Array  # how many chunks it has links to
    best: Array  # the chunk that it prefers, or -1
    group: Array  # the first source chunk of its merged link, or -1
    adaptability: Array
    activation: Array


def new_chunking() -> Chunking:
    rows = [np.zeros((2, MAX_WORDS), np.int64) for _ in range(8)]
    return Chunking(*rows, np.zeros((MAX_WORDS, MAX_WORDS), np.float32))  # type: ignore[call-arg]


@kernel
def split(words: Array, length: int, markers_follow: bool, chunk: Array, marker: Array) -> int:
    """Give each word its chunk and each chunk its marker; return their number. Every chunk has a content word."""
    last_content = -1
    for position in range(length):
        if not words[position].marker and words[position].kind != PUNCTUATION:
            last_content = position
    count, has_content = 0, False
    marker[0] = 0
    for position in range(length):
        word = words[position]
        content = not word.marker and word.kind != PUNCTUATION
        if has_content and position <= last_content and word.kind != PUNCTUATION:
            before = words[position - 1]
            marked = content and before.marker != 0 if markers_follow else not content
            if marked or before.pause:
                count, has_content = count + 1, False
                marker[count] = 0
        if word.marker and not marker[count] and has_content == markers_follow:
            marker[count] = word.marker
        has_content |= content
        chunk[position] = count
    return count + 1


@step
def structure_of(marker: Array, count: int) -> int:
    """Gaijin's structure index: the chunks' marker classes, hashed."""
    structure = 0
    for chunk in range(count):
        structure = (structure * 31 + marker[chunk] + 1) & 0x7FFFFFFF
    return structure


@step
def _prefer(chunking: Chunking, n: int, m: int) -> None:
    """Weaken each link by its rivals on both sides, then let every chunk pick its strongest."""
    activation, partners, best = chunking.activation, chunking.partners, chunking.best
    for s in range(n):
        for t in range(m):
            partners[SOURCE, s] += activation[s, t] > 0
            partners[TARGET, t] += activation[s, t] > 0
    for side in range(2):
        for own in range(m if side else n):
            best[side, own], top = -1, 0.0
            for other in range(n if side else m):
                s, t = (other, own) if side else (own, other)
                if activation[s, t] > 0:
                    score = activation[s, t] / partners[TARGET, t] + activation[s, t] / partners[SOURCE, s]
                    score /= 1 + 0.05 * abs(chunking.size[SOURCE, s] - chunking.size[TARGET, t])
                    if chunking.marker[SOURCE, s] == chunking.marker[TARGET, t]:
                        score *= SAME_MARKER_REWARD
                    if score > top:
                        best[side, own], top = other, score


@step
def _merge(chunking: Chunking, n: int, m: int) -> None:
    """Source chunks that pick one target are a group; a target that nobody picked joins the one that it picks."""
    best, group = chunking.best, chunking.group
    for t in range(m):
        group[TARGET, t] = -1
    for s in range(n):
        t = best[SOURCE, s]
        if t >= 0 and group[TARGET, t] < 0:
            group[TARGET, t] = s
        group[SOURCE, s] = group[TARGET, t] if t >= 0 else -1
    for t in range(m):
        if group[TARGET, t] < 0 and best[TARGET, t] >= 0:
            group[TARGET, t] = group[SOURCE, best[TARGET, t]]


@step
def _grade(chunking: Chunking, head: int, n: int, m: int) -> int:
    """The adaptability of a group, but for its content: 0 when a side is split, 1 when unsafe, else 2."""
    group = chunking.group
    members, first_target = 0, 0
    for side in range(2):
        runs = 0
        for chunk in range((m if side else n) - 1, -1, -1):
            if group[side, chunk] == head:
                members, first_target = members + 1, chunk
                runs += chunk == 0 or group[side, chunk - 1] != head
        if runs != 1:
            return 0
    inside = touching = 0.0
    for s in range(n):
        for t in range(m):
            if group[SOURCE, s] == head or group[TARGET, t] == head:
                touching += chunking.activation[s, t]
                inside += chunking.activation[s, t] * (group[SOURCE, s] == group[TARGET, t])
    one, other = chunking.marker[SOURCE, head], chunking.marker[TARGET, first_target]
    same_function = one == other or one == 0 or other == 0
    return 2 if same_function and members <= 3 and inside >= ONE_TO_ONE * touching else 1


@step
def link(source: Array, n: int, target: Array, m: int, links: Array, follow: Array, chunking: Chunking) -> int:
    """Chunk a pair of n and m words, link and grade the chunks, and return the source's structure index."""
    chunk, strength, group, adaptability = chunking.chunk, chunking.strength, chunking.group, chunking.adaptability
    source_chunks = target_chunks = 0
    for side in range(2):
        length = m if side else n
        count = split(target if side else source, length, follow[side], chunk[side], chunking.marker[side])
        source_chunks, target_chunks = target_chunks, count
        for position in range(length):
            chunking.size[side, position] = chunking.partners[side, position] = strength[side, position] = 0
            chunking.size[side, chunk[side, position]] += 1
    for s in range(source_chunks):
        for t in range(target_chunks):
            chunking.activation[s, t] = 0
    for row in range(len(links)):
        i, j, weight = links[row, 0], links[row, 1], links[row, 2]
        strength[SOURCE, i], strength[TARGET, j] = max(strength[SOURCE, i], weight), max(strength[TARGET, j], weight)
        if weight >= ACTIVE and source[i].kind != PUNCTUATION:
            chunking.activation[chunk[SOURCE, i], chunk[TARGET, j]] += weight * (0.4 if source[i].marker else 1.0)
    _prefer(chunking, source_chunks, target_chunks)
    _merge(chunking, source_chunks, target_chunks)
    for s in range(source_chunks):
        head = group[SOURCE, s]
        if head == s:
            grade = _grade(chunking, s, source_chunks, target_chunks)
            adaptability[SOURCE, s] = 3 if grade == 2 else grade
    for side in range(2):
        words = target if side else source
        for position in range(m if side else n):
            head = group[side, chunk[side, position]]
            content = not words[position].marker and words[position].kind != PUNCTUATION
            if head >= 0 and content and strength[side, position] < 128:
                adaptability[SOURCE, head] = min(adaptability[SOURCE, head], 2)
    for s in range(source_chunks):
        adaptability[SOURCE, s] = adaptability[SOURCE, group[SOURCE, s]] if group[SOURCE, s] >= 0 else 0
    return structure_of(chunking.marker[SOURCE], source_chunks)
