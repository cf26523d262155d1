"""The input as a weighted sum of examples, some of them subtracted.

Near-identical examples show what a change in the source does to the target. If the memory has "open the file",
"save the file" and "open the folder", then "save the folder" is the last two less the first, and so is its
translation. Ridge regression on the sources' words and pairs of words finds such sums, for any number of examples.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, step, wide
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.translate.match.query import Query, occurrences_of

# The examples are the nearest few, and a few more for each word or pair of the input that occurs at most so often.
NEAREST, FOR_EACH_RUN, RARE = 28, 3, 40
# They and the input are the bits of one signed 64-bit number.
MOST_EXAMPLES = 62
# A pair of words counts as this much of a word, in the product of two sources.
PAIR_WORTH = 0.36
# An example is held back from a large share by this constant, and by this share of its product with itself.
RIDGE, RIDGE_SHARE = 1.0, 0.15
SWEEPS = 20
# An example with a smaller share is left out of the sum.
LEAST_SHARE = 0.02
# Sources are read while their words and pairs cannot fill more than three quarters of the table.
_SLOTS = 8192
_TOKENS = _SLOTS * 3 // 4 // 2

TERM = record(example="i4", share="f4")


class Blender(NamedTuple):
    """Working space for one thread."""

    terms: Array
    holders: Array  # a hash table: for each word or pair, a bit for each source that has it
    products: Array  # by two sources: the worth of what both have
    members: Array  # scratch space for the sources of one word or pair


def new_blender() -> Blender:
    return Blender(
        terms=np.zeros(MOST_EXAMPLES, TERM),
        holders=np.zeros(_SLOTS, record(key="i8", bits="i8", worth="f4")),
        products=np.zeros((MOST_EXAMPLES + 1, MOST_EXAMPLES + 1), np.float32),
        members=np.zeros(MOST_EXAMPLES + 1, np.int64),
    )


@step
def _with_example(examples: Array, number: int, terms: Array, count: int) -> int:
    if count == MOST_EXAMPLES or examples[number].weight == 0:
        return count
    for term in terms[:count]:
        if term.example == number:
            return count
    terms[count].example, terms[count].share = number, 0
    return count + 1


@step
def _select(index: IndexArrays, query: Query, retrieved: Array, terms: Array) -> int:
    count = wide(0)
    for item in retrieved[:NEAREST]:
        count = _with_example(index.examples, wide(item.example), terms, count)
    for length in (2, 1):
        for start in range(len(query.words)):
            if occurrences_of(query, start, length) > RARE:
                continue
            for suffixes, ranges in ((index.recent_suffixes, query.recent), (index.suffixes, query.learned)):
                low, high = ranges[start, length - 1].low, ranges[start, length - 1].high
                for place in range(low, high, max((high - low) // FOR_EACH_RUN, 1)):
                    count = _with_example(index.examples, wide(index.source[suffixes[place]].owner), terms, count)
    return count


@step
def _hold(holders: Array, key: int, worth: float, source: int) -> None:
    entry = holders[slot_of(holders, key)]
    entry.key, entry.worth = key, worth
    entry.bits |= 1 << source


@step
def _note(holders: Array, tokens: Array, source: int) -> None:
    """A source's words and pairs. Its edges count in the pairs."""
    previous = wide(0)
    for token in tokens:
        _hold(holders, mix(0, wide(token.key)), 1.0, source)
        _hold(holders, mix(mix(1, previous), wide(token.key)), PAIR_WORTH, source)
        previous = wide(token.key)
    _hold(holders, mix(mix(1, previous), 0), PAIR_WORTH, source)


@step
def _multiply(blender: Blender, sources: int) -> None:
    """Fill `products`, and leave the table empty."""
    products, members = blender.products, blender.members
    for one in range(sources):
        for other in range(sources):
            products[one, other] = 0
    for entry in blender.holders:
        if not entry.key:
            continue
        size = 0
        for source in range(sources):
            members[size] = source
            size += entry.bits >> source & 1
        for one in members[:size]:
            for other in members[:size]:
                products[one, other] += entry.worth
        entry.key = entry.bits = 0


@kernel
def _blend(index: IndexArrays, query: Query, retrieved: Array, blender: Blender) -> int:
    terms, products = blender.terms, blender.products
    count, room = wide(0), _TOKENS - len(query.words) - 1
    for term in terms[: _select(index, query, retrieved, terms)]:
        example = index.examples[term.example]
        room -= example.source_length + 1
        if room < 0:
            break
        _note(blender.holders, index.source[example.source : example.source + example.source_length], count)
        count += 1
    _note(blender.holders, query.words, count)
    _multiply(blender, count + 1)

    # Gauss-Seidel: each share in turn becomes the best, given the others.
    for _ in range(SWEEPS):
        for one in range(count):
            own, lacking = products[one, one], products[one, count]
            for other in range(count):
                lacking -= products[one, other] * terms[other].share
            ridge = (RIDGE + RIDGE_SHARE * own) / index.examples[terms[one].example].weight
            terms[one].share = (lacking + own * terms[one].share) / (own + ridge)
    return count


def blend(view: IndexView, query: Query, retrieved: Array, blender: Blender) -> Array:
    """TERM records, the largest share first, whatever its sign."""
    terms = blender.terms[: _blend(view.arrays, query, retrieved, blender)]
    sizes = np.abs(terms["share"])
    return terms.take(np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= LEAST_SHARE)])
