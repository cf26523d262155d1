"""The loops that train the word aligner; `words.py` runs them.

A cell is one source word beside one target word of a sentence pair. Every estimate leaves out the cell's own
share of the counts, so that a rare word cannot vouch for itself and a shifted pair finds no support.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import FAR, MAX_WORDS, Trellis, posteriors
from ebmt_cat.kernels import Array, kernel, mix, step, wide

# How many observations the stems' estimate is worth for a word, and the spelling prior for a stem.
WORD_SMOOTHING = 4.0
STEM_SMOOTHING = 2.0
# How much of a cell's own share is left out. With all of it, words seen once could never settle on each other.
LEFT_OUT = 0.9
# The factor for a link that leaves a pair of codes which both sides have.
ACROSS_CODES = 0.05
# Weaker links are not kept.
WEAKEST_LINK = 0.1
NEGLIGIBLE = 1e-3


class Side(NamedTuple):
    """One language of a training set. Words and stems are numbered from 0."""

    starts: Array  # by sentence
    words: Array  # by token
    zones: Array  # by token: the pair of codes around it, or 0
    linked: Array  # by token: its share of the counts
    stem: Array  # by word
    jump_class: Array  # by word
    word_stats: Array  # by word: links, occurrences, occurrences without a link
    stem_stats: Array  # by stem: the same
    jumps: Array


class Cells(NamedTuple):
    starts: Array  # by sentence
    pair: Array  # by cell: its pair of words
    share: Array  # by cell: its share of the counts
    pair_stats: Array  # by pair of words: count, count of their stems, spelling prior


class Sheets(NamedTuple):
    """Working space for one thread. The first index is the direction: 0 explains the source's words."""

    ratios: Array
    links: Array
    alone: Array
    classes: Array
    factors: Array


def new_sheets() -> Sheets:
    square = (2, MAX_WORDS, MAX_WORDS)
    return Sheets(
        np.zeros(square, np.float32),
        np.zeros(square, np.float32),
        np.zeros((2, MAX_WORDS), np.float32),
        np.zeros((2, MAX_WORDS), np.int32),
        np.zeros((2, 4, MAX_WORDS), np.float32),
    )


@kernel
def number_keys(keys: Array, slots: Array, distinct: Array, numbers: Array) -> int:
    """Number the keys by first appearance. `slots` is a zeroed hash table whose size is a power of two."""
    mask = len(slots) - 1
    count = 0
    for index in range(len(keys)):
        key = keys[index]
        slot = mix(key, 0) >> 30 & mask
        while slots[slot] and distinct[slots[slot] - 1] != key:
            slot = (slot + 1) & mask
        if not slots[slot]:
            distinct[count] = key
            count += 1
            slots[slot] = count
        numbers[index] = slots[slot] - 1
    return count


@kernel
def list_cells(source: Side, target: Side, keys: Array) -> None:
    cell = 0
    for sentence in range(len(source.starts) - 1):
        for i in range(source.starts[sentence], source.starts[sentence + 1]):
            for j in range(target.starts[sentence], target.starts[sentence + 1]):
                keys[cell] = (wide(source.words[i]) << 32) | target.words[j]
                cell += 1


@step
def _prepare(side: Side, start: int, length: int, direction: int, sheets: Sheets) -> None:
    """What each token contributes to its cells' ratios, whatever its partner."""
    total = len(side.words)
    for index in range(length):
        word = side.words[start + index]
        own = side.linked[start + index]
        by_word, by_stem = side.word_stats[word], side.stem_stats[side.stem[word]]
        sheets.factors[direction, 0, index] = total / by_word[1]
        sheets.factors[direction, 1, index] = total / by_stem[1]
        sheets.factors[direction, 2, index] = 1 / (max(by_word[0] - own, 0) + WORD_SMOOTHING)
        sheets.factors[direction, 3, index] = 1 / (max(by_stem[0] - own, 0) + STEM_SMOOTHING)
        sheets.alone[direction, index] = (max(by_word[2] - max(1 - own, 0), 0) + 1) / (by_word[1] + 2) * 3
        sheets.classes[direction, index] = side.jump_class[word]


@step
def _by_position(ratios: Array, alone: Array, words: int, places: int, out: Array) -> None:
    """IBM model 1, leaning slightly towards the diagonal."""
    for word in range(words):
        total = np.float32(0.1) * alone[word] * places
        for place in range(places):
            distance = abs((word + 0.5) / words - (place + 0.5) / places)
            out[word, place] = ratios[word, place] * (1.4 - distance) ** 2
            total += out[word, place]
        for place in range(places):
            out[word, place] /= total


@kernel
def expect(
    source: Side,
    target: Side,
    cells: Cells,
    first: int,
    last: int,
    stage: int,
    sheets: Sheets,
    trellis: Trellis,
    evidence: Array,
) -> None:
    """Renew the shares of some sentences. Stage 0 is model 1; 1 is the HMM; 2 leaves the mean of the directions."""
    ratios, links, alone, classes, factors = sheets
    for sentence in range(first, last):
        s, t = source.starts[sentence], target.starts[sentence]
        n, m = source.starts[sentence + 1] - s, target.starts[sentence + 1] - t
        if n == 0 or m == 0:
            continue
        _prepare(source, s, n, 0, sheets)
        _prepare(target, t, m, 1, sheets)
        cell = cells.starts[sentence]
        for i in range(n):
            for j in range(m):
                own, pair = cells.share[cell] * np.float32(LEFT_OUT), cells.pair[cell]
                by_words = max(cells.pair_stats[pair, 0] - own, np.float32(0))
                by_stems = max(cells.pair_stats[pair, 1] - own, np.float32(0))
                prior = cells.pair_stats[pair, 2] * np.float32(STEM_SMOOTHING)
                zone = np.float32(1 if source.zones[s + i] == target.zones[t + j] else ACROSS_CODES)
                smooth = (by_stems * factors[0, 1, i] + prior) * factors[1, 3, j] * np.float32(WORD_SMOOTHING)
                ratios[0, i, j] = (by_words * factors[0, 0, i] + smooth) * factors[1, 2, j] * zone
                smooth = (by_stems * factors[1, 1, j] + prior) * factors[0, 3, i] * np.float32(WORD_SMOOTHING)
                ratios[1, j, i] = (by_words * factors[1, 0, j] + smooth) * factors[0, 2, i] * zone
                cell += 1
        evidence[sentence] = 0
        for way in range(2):
            words, places = (m, n) if way else (n, m)
            if stage == 0:
                _by_position(ratios[way], alone[way], words, places, links[way])
            else:
                jumps = target.jumps if way else source.jumps
                gain = posteriors(ratios[way], alone[way], classes[way], jumps, words, places, trellis, links[way])
                evidence[sentence] += gain / (n + m)
        cell = cells.starts[sentence]
        for i in range(n):
            for j in range(m):
                one, other = links[0, i, j], links[1, j, i]
                cells.share[cell] = (one + other) / 2 if stage == 2 else one * other
                cell += 1


@kernel
def gather(source: Side, target: Side, cells: Cells, counts: Array, source_best: Array, target_best: Array) -> None:
    """Add the shares up by pair and by token, and note each token's strongest partner where it has one."""
    for sentence in range(len(source.starts) - 1):
        s, t = source.starts[sentence], target.starts[sentence]
        cell = cells.starts[sentence]
        for i in range(s, source.starts[sentence + 1]):
            for j in range(t, target.starts[sentence + 1]):
                share = cells.share[cell]
                if share > NEGLIGIBLE:
                    counts[cells.pair[cell]] += share
                    source.linked[i] += share
                    target.linked[j] += share
                    if share > 0.3:
                        source_best[i], target_best[j] = j - t, i - s
                cell += 1


@kernel
def count_jumps(side: Side, best: Array, counts: Array) -> None:
    """Count the jumps between the strongest partners of neighbouring linked words, by the words' classes."""
    for sentence in range(len(side.starts) - 1):
        place, before = -1, 0
        for token in range(side.starts[sentence], side.starts[sentence + 1]):
            jump_class = side.jump_class[side.words[token]]
            if best[token] >= 0:
                jump = min(max(best[token] - place, -FAR), FAR) + FAR
                counts[0, jump_class, jump] += 1
                counts[1, before, jump] += 1
                place = best[token]
            before = jump_class
