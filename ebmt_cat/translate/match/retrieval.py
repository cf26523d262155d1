"""The examples nearest to a segment.

Candidates come from the postings of the segment's rarest words and word runs, within a fixed budget, and from
Gaijin's structure index. Each gets its similarity, which is one less the word edit distance over the longer
length, and, after ReVerb, the adaptability of the weakest chunk that would have to change.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array, kernel, step, wide
from ebmt_cat.learn import chunks
from ebmt_cat.learn.counts import SAME_STRUCTURE, newest_with
from ebmt_cat.learn.index.layouts import no_records, record
from ebmt_cat.translate.match.query import Memory, Query

POSTINGS = 5000
CANDIDATES = 64
BY_STRUCTURE = 12
LONGEST_RUN = 3
PRESENT_SLOTS = 2048

FOUND = record(
    example="i4",
    adaptability="i4",
    same_structure="i4",
    similarity="f4",
    by_class="f4",  # the similarity, when placeables of one class count as the same
    likeness="f4",  # see `likeness_of`
)


class Retriever(NamedTuple):
    """Working space for one thread."""

    activation: Array  # by example; all zero between segments
    touched: Array
    found: Array
    rows: Array
    present: Array  # a table from the keys of the input to their first positions, counted from 1
    seen: Array  # by position: the last example that matched it


def new_retriever(examples: int) -> Retriever:
    return Retriever(
        np.zeros(examples + examples // 8 + 4096, np.float32),
        np.zeros(POSTINGS, np.int32),
        no_records(FOUND, CANDIDATES + BY_STRUCTURE),
        np.zeros((4, MAX_WORDS + 1), np.int64),
        np.zeros(PRESENT_SLOTS, np.int32),
        np.zeros(MAX_WORDS + 1, np.int64),
    )


@step
def present_slot(present: Array, words: Array, key: int) -> int:
    slot = key & (PRESENT_SLOTS - 1)
    while present[slot] and words[present[slot] - 1].key != key:
        slot = (slot + 1) & (PRESENT_SLOTS - 1)
    return slot


@step
def likeness_of(
    source: Array, start: int, length: int, words: Array, rarity: Array, present: Array, seen: Array
) -> float:
    """How much of the input, by rarity, an example has, times the root of their Dice coefficient."""
    seen[MAX_WORDS] += 1
    shared, matches = 0.0, 0
    for token in range(start, start + length):
        position = present[present_slot(present, words, source[token].key)] - 1
        if position >= 0 and seen[position] != seen[MAX_WORDS]:
            seen[position] = seen[MAX_WORDS]
            shared += rarity[position]
            matches += 1
    return shared / rarity[len(words)] * math.sqrt(2 * matches / (len(words) + length))  # type: ignore[no-any-return]


@step
def _distances(source: Array, start: int, length: int, words: Array, rows: Array) -> None:
    """Leave the edit distance by word in `rows[0, length]`, and by key in `rows[1, length]`."""
    for j in range(length + 1):
        rows[0, j] = rows[1, j] = j
    for i in range(len(words)):
        by_word = by_key = wide(i)
        rows[0, 0] = rows[1, 0] = i + 1
        for j in range(length):
            token = source[start + j]
            one = min(by_word + (token.word != words[i].word), min(rows[0, j], rows[0, j + 1]) + 1)
            other = min(by_key + (token.key != words[i].key), min(rows[1, j], rows[1, j + 1]) + 1)
            by_word, by_key = rows[0, j + 1], rows[1, j + 1]
            rows[0, j + 1], rows[1, j + 1] = one, other


@step
def _activate(memory: Memory, query: Query, retriever: Retriever) -> int:
    """Spread activation from the rarest runs to their examples; return how many were touched."""
    ranges, activation = query.ranges, retriever.activation
    touched, spent, low, high = 0, 0, 0, 4
    while spent < POSTINGS and low < len(memory.source):
        for run in range(LONGEST_RUN):
            for start in range(len(query.words)):
                count = 0
                for tier in range(2):
                    count += ranges[tier, start, run, 1] - ranges[tier, start, run, 0]
                if count <= low or count > high or (spent + count > POSTINGS and touched >= CANDIDATES):
                    continue
                weight = 1 + 0.15 * query.rarity[start + run] if run == 0 else 0.6
                for tier in range(2):
                    suffixes = memory.suffixes if tier else memory.recent
                    first = ranges[tier, start, run, 0]
                    for place in range(first, min(ranges[tier, start, run, 1], first + POSTINGS - spent)):
                        example = memory.source[suffixes[place]].owner
                        if activation[example] == 0:
                            retriever.touched[touched] = example
                            touched += 1
                        activation[example] += weight
                        spent += 1
        low, high = high, high * 2
    return touched


@kernel
def _retrieve(memory: Memory, query: Query, markers_follow: bool, retriever: Retriever) -> int:
    words, found, rows, present = query.words, retriever.found, retriever.rows, retriever.present
    n = len(words)
    for slot in range(PRESENT_SLOTS):
        present[slot] = 0
    for position in range(n - 1, -1, -1):
        present[present_slot(present, words, words[position].key)] = position + 1

    count = 0
    for index in range(_activate(memory, query, retriever)):
        number = retriever.touched[index]
        example = memory.examples[number]
        score = retriever.activation[number] / (max(example.source_length, n) + abs(example.source_length - n) / 2)
        retriever.activation[number] = 0
        if example.weight > 0 and (count < CANDIDATES or score > found[count - 1].likeness):
            count = min(count + 1, CANDIDATES)
            place = count - 1
            while place and found[place - 1].likeness < score:
                found[place] = found[place - 1]
                place -= 1
            found[place].example, found[place].likeness = number, score

    chunk_count = chunks.split(words, n, markers_follow, rows[2], rows[3])
    structure = chunks.structure_of(rows[3], chunk_count)
    number = newest_with(memory.counts, SAME_STRUCTURE, structure)
    for _ in range(BY_STRUCTURE):
        if number >= 0:
            new = memory.examples[number].source_length > 0
            for index in range(count):
                new &= found[index].example != number
            found[count].example = number
            count += new
            number = memory.examples[number].same_structure

    for index in range(count):
        item = found[index]
        example = memory.examples[item.example]
        start, length = wide(example.source), wide(example.source_length)
        _distances(memory.source, start, length, words, rows)
        item.similarity, item.by_class = 1 - rows[0, length] / max(n, length), 1 - rows[1, length] / max(n, length)
        item.likeness = likeness_of(memory.source, start, length, words, query.rarity, present, retriever.seen)
        item.same_structure = example.structure == structure
        item.adaptability = 3
        for token in range(start, start + length):
            if not present[present_slot(present, words, memory.source[token].key)]:
                item.adaptability = min(item.adaptability, memory.source[token].adaptability)
    return count


def retrieve(memory: Memory, query: Query, markers_follow: bool, retriever: Retriever) -> Array:
    """FOUND records, the most similar first and, among equals, the most alike and then the newest."""
    found = retriever.found[: _retrieve(memory, query, markers_follow, retriever)]
    return found.take(np.lexsort((-found["example"], -found["likeness"], -found["similarity"])))
