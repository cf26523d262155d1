"""Every fragment of the input that the memory has, aligned on demand (PanEBMT).

An occurrence's target span is scored by the probability that the links respect its edges, so a source word
without a link is elidable and a target word without one is insertable. Occurrences in the nearest examples are
read first, then those added most recently, then an even sample of the rest.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array, kernel, mix, step, wide
from ebmt_cat.learn.index.layouts import CASE_BITS, MEMBER, STRAY, no_records, record
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.language_model import ORDER, WORDS, root_of
from ebmt_cat.translate.lattice.arcs import NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, F
from ebmt_cat.translate.match.query import Memory, Query
from ebmt_cat.translate.match.retrieval import Retriever, likeness_of

SAMPLE = 40
MOST_RECENT = 12
NEAREST = 10
PER_SPAN = 8
LONGEST_TARGET = 14
# The odds that a word with no link belongs to the span beside it.
INSERTABLE = 0.4
# No link is taken as certain.
TRUST = 0.96
# A reviewed example counts as this many more.
REVIEWED_WORTH = 4
TALLIES = 1024
MOST_OCCURRENCES = 3 * SAMPLE

TALLY = record(
    key="i8",
    source="i4",  # its best occurrence
    target="i4",
    length="i4",
    best="f4",
    plain="f4",
    similar="f4",
    in_context="f4",
    nearest="f4",
    aligned="f4",
    left="f4",
    right="f4",
    shape="f4",
    recent="f4",
    rank="f4",
)


class Extractor(NamedTuple):
    """Working space for one thread."""

    occurrences: Array
    odds: Array  # by target position
    choices: Array  # the target spans of one occurrence: start, end, probability
    tallies: Array  # a table of the translations of one span
    used: Array  # its slots in use
    totals: Array  # plain, similar, in context, slots in use


def new_extractor() -> Extractor:
    return Extractor(
        np.zeros(MOST_OCCURRENCES, np.int64),
        np.zeros((2, MAX_WORDS + 1), np.float32),
        np.zeros((32, 3)),
        no_records(TALLY, TALLIES),
        np.zeros(TALLIES, np.int64),
        np.zeros(4),
    )


@step
def _sample(memory: Memory, query: Query, nearest: Array, start: int, length: int, out: Array) -> int:
    count = 0
    for number in nearest:
        example = memory.examples[number]
        for place in range(example.source, example.source + example.source_length - length + 1):
            same = 0
            while same < length and memory.source[place + same].key == query.words[start + same].key:
                same += 1
            if same == length and count < SAMPLE:
                out[count] = place
                count += 1
    from_nearest = count
    for tier in range(2):
        suffixes = memory.suffixes if tier else memory.recent
        low, high = query.ranges[tier, start, length - 1, 0], query.ranges[tier, start, length - 1, 1]
        wanted = min(high - low, SAMPLE if tier else MOST_RECENT)
        for index in range(wanted):
            place = suffixes[high - 1 - index * (high - low) // wanted]
            new = True
            for earlier in range(from_nearest):
                new &= out[earlier] != place
            out[count] = place
            count += new
    return count


@step
def _preload(memory: Memory, occurrences: Array, sink: Array) -> None:
    """Touch what the occurrences will need. These reads do not wait for each other, as the real ones would."""
    total = 0
    for place in occurrences:
        total += memory.examples[memory.source[place].owner].source_length
    for place in occurrences:
        example = memory.examples[memory.source[place].owner]
        total += memory.links[max(example.links + example.link_count - 1, 0), 0] if example.link_count else 0
        for offset in range(0, example.source_length, 4):
            total += memory.source[example.source + offset].key
        across = (place - example.source) * example.target_length // example.source_length
        total += memory.target[example.target + across].key
    sink[0, 0] = total


@step
def _choose_spans(links: Array, first: int, last: int, m: int, odds: Array, choices: Array) -> int:
    """List the likely target spans of the source words from `first` up to `last`."""
    for j in range(m):
        odds[0, j] = odds[1, j] = 1
    for row in range(len(links)):
        odds[wide(first <= links[row, 0] < last), links[row, 1]] *= 1 - TRUST / 255 * links[row, 2]
    nothing, best, run, run_start, low, high = 1.0, 0.0, 1.0, 0, 0, 0
    for j in range(m):
        not_outside, not_inside = odds[0, j], odds[1, j]
        nothing *= not_inside
        # The odds for taking the word in. One that is linked to both sides counts against either choice.
        odds[0, j] = not_outside / not_inside * (1 - (1 - INSERTABLE) * not_inside * not_outside)
        if run < 1:
            run, run_start = 1.0, j
        run *= odds[0, j]
        if run > best:
            best, low, high = run, run_start, j + 1
    count = 0
    if last - first <= 2 and best < 8:
        choices[0, 0], choices[0, 1], choices[0, 2] = 0, 0, nothing
        count = 1
    for start in range(max(low - 2, 0), min(low + 2, high) if best > 1 else 0):
        run = 1.0
        for end in range(start + 1, min(high + 2, m, start + LONGEST_TARGET) + 1):
            run *= odds[0, end - 1]
            if end >= high - 1 and run > 0.12 * best:
                choices[count, 0], choices[count, 1], choices[count, 2] = start, end, nothing * run
                count += 1
    return count


@step
def _identify(tokens: Array, start: int, end: int, first: int, last: int, placeables: int) -> int:
    """A key for a run of target tokens, or 0 unless it has just the placeables of its source span."""
    key, twins = 1, 0
    for j in range(start, end):
        twin = tokens[j].twin - first - 1 if tokens[j].twin else NONE
        if tokens[j].twin:
            twins += 1
            if not 0 <= twin < last - first:
                return 0
        elif tokens[j].shape & STRAY:
            return 0
        key = mix(key, tokens[j].key * 8 + twin)
    return key if twins == placeables else 0


@step
def _tally(
    memory: Memory, query: Query, start: int, length: int, place: int, likeness: float, space: Extractor
) -> None:
    """Add one occurrence's translations to the tallies of its span."""
    source, words, choices, totals = memory.source, query.words, space.choices, space.totals
    example = memory.examples[source[place].owner]
    left = right = 0.0
    for side in range(2):
        own, other = (start + length, place + length) if side else (start - 1, place - 1)
        key = words[own].key if 0 <= own < len(words) else 0
        if side:
            right = source[other].key == key
        else:
            left = source[other].key == key
    placeables, shape, same_words = 0, 1.0, 1.0
    for offset in range(length):
        placeables += words[start + offset].kind >= MEMBER
        differs = wide(source[place + offset].shape ^ query.tokens[start + offset].shape)
        if start + offset == 0 or source[place + offset - 1].key == 0:
            differs = differs & ~CASE_BITS if differs & CASE_BITS < 2 else differs
        shape = min(shape, (0.3 if differs & CASE_BITS else 1.0) * (0.4 if differs & ~CASE_BITS else 1.0))
        same_words = 0.5 if source[place + offset].word != words[start + offset].word else same_words
    similar = example.weight * math.exp(8 * likeness) * (1 + REVIEWED_WORTH * example.reviewed)
    in_context = example.weight * (1 + 5 * left) * (1 + 5 * right) * shape * same_words
    totals[0] += example.weight
    totals[1] += similar
    totals[2] += in_context

    first = place - example.source
    links = memory.links[example.links : example.links + example.link_count]
    count = _choose_spans(links, first, first + length, example.target_length, space.odds, choices)
    total = top = 1e-9
    for choice in range(count):
        total += choices[choice, 2]
        top = max(top, choices[choice, 2])
    for choice in range(count if top > 2e-3 else 0):
        low, high = example.target + int(choices[choice, 0]), example.target + int(choices[choice, 1])
        key = _identify(memory.target, low, high, first, first + length, placeables)
        if key == 0 or totals[3] > TALLIES * 0.7:
            continue
        slot = slot_of(space.tallies, key)
        tally = space.tallies[slot]
        if tally.key == 0:
            tally.key = key
            tally.best = tally.plain = tally.similar = tally.in_context = tally.nearest = tally.aligned = 0
            tally.left = tally.right = tally.shape = tally.recent = 0
            space.used[int(totals[3])] = slot
            totals[3] += 1
        share = choices[choice, 2] / total * min(math.sqrt(top) * 1.3, 1.0)
        tally.plain += share * example.weight
        tally.similar += share * similar
        tally.in_context += share * in_context
        tally.nearest = max(tally.nearest, likeness * min(2 * share, 1))
        tally.aligned = max(tally.aligned, choices[choice, 2])
        tally.left, tally.right = max(tally.left, left * share), max(tally.right, right * share)
        tally.shape = max(tally.shape, shape)
        tally.recent = max(tally.recent, share * source[place].owner / len(memory.examples))
        if share * similar * in_context > tally.best:
            tally.best, tally.source, tally.target, tally.length = share * similar * in_context, place, low, high - low


@step
def _frequency(ngrams: Array, tokens: Array, start: int, length: int) -> float:
    """How often the targets have a run of tokens, at most."""
    least = 1e9
    for window in range(max(length - ORDER, 0) + 1):
        key = root_of(WORDS)
        for j in range(start + window, start + min(window + ORDER, length)):
            key = mix(key, tokens[j].key)
        least = min(least, ngrams[slot_of(ngrams, key)].a)
    return least


@step
def _emit(memory: Memory, start: int, length: int, slot: int, scale: float, space: Extractor, lattice: Lattice) -> None:
    tally, totals = space.tallies[slot], space.totals
    arc, features = lattice.arcs[lattice.sizes[0]], lattice.features[lattice.sizes[0]]
    arc.start, arc.end, arc.first, arc.length = start, start + length, lattice.sizes[1], tally.length
    arc.kind, arc.example, arc.guess, arc.head, arc.needs = F.FRAGMENT.value, memory.source[tally.source].owner, 0, 0, 0
    shift = start - (tally.source - memory.examples[arc.example].source) - 1
    for offset in range(tally.length):
        token, word = memory.target[tally.target + offset], lattice.words[arc.first + offset]
        word.key, word.form, word.gap, word.shape = token.key, token.form, token.gap if offset else NONE, token.shape
        word.twin = token.twin + shift if token.twin else NONE
        word.link = token.link + shift if token.link and arc.start <= token.link + shift < arc.end else NONE
    lattice.sizes[0] += 1
    lattice.sizes[1] += tally.length
    for feature in range(FEATURES):
        features[feature] = 0
    count = tally.plain * scale
    frequency = _frequency(memory.ngrams, memory.target, tally.target, tally.length)
    features[F.FORWARD.value] = math.log(tally.plain / (totals[0] + 0.5))
    features[F.SIMILAR.value] = math.log(tally.similar / (totals[1] + 1) + 1e-3)
    features[F.IN_CONTEXT.value] = math.log(tally.in_context / (totals[2] + 1) + 1e-3)
    features[F.BACKWARD.value] = math.log(count / (max(frequency, count) + 0.5) + 1e-4) if tally.length else 0
    features[F.EVIDENCE.value] = math.log(1 + tally.plain)
    features[F.SEEN_ONCE.value] = math.exp(-tally.plain)
    features[F.NEAREST.value] = tally.nearest * length
    features[F.ALIGNED.value] = math.log(tally.aligned)
    features[F.SAME_LEFT.value], features[F.SAME_RIGHT.value] = tally.left, tally.right
    features[F.SAME_SHAPE.value], features[F.RECENT.value] = tally.shape - 1, tally.recent


@kernel
def extract(
    memory: Memory, query: Query, nearest: Array, longest: int, retriever: Retriever, space: Extractor, lattice: Lattice
) -> None:
    """Add each span's best translations to the lattice. `retriever` must have served this query."""
    words, ranges, totals = query.words, query.ranges, space.totals
    for start in range(len(words)):
        for length in range(1, longest + 1):
            occurrences = 0
            for tier in range(2):
                occurrences += ranges[tier, start, length - 1, 1] - ranges[tier, start, length - 1, 0]
            if occurrences == 0 or lattice.sizes[1] > len(lattice.words) // 2:
                break
            totals[0] = totals[1] = totals[2] = totals[3] = 0
            count = _sample(memory, query, nearest, start, length, space.occurrences)
            _preload(memory, space.occurrences[:count], space.choices)
            for place in space.occurrences[:count]:
                example = memory.examples[memory.source[place].owner]
                if example.weight > 0:
                    first, size = wide(example.source), wide(example.source_length)
                    likeness = likeness_of(
                        memory.source, first, size, words, query.rarity, retriever.present, retriever.seen
                    )
                    _tally(memory, query, start, length, place, likeness, space)
            used = space.used[: int(totals[3])]
            for slot in used:
                tally = space.tallies[slot]
                tally.rank = tally.plain / totals[0] + tally.similar / totals[1] + tally.in_context / totals[2]
                tally.key = 0
            floor = 0.0
            for rank in range(min(len(used), PER_SPAN if length < 3 else PER_SPAN // 2)):
                best = used[0]
                for slot in used:
                    best = slot if space.tallies[slot].rank > space.tallies[best].rank else best
                floor = max(floor, space.tallies[best].rank * 0.01)
                if space.tallies[best].rank < floor:
                    break
                space.tallies[best].rank = 0
                lattice.arcs[lattice.sizes[0]].rank = rank
                _emit(memory, start, length, best, occurrences / count, space, lattice)
