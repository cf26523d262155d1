"""Maximal lattice overlap (Hutchinson and others, 2003).

Two fragments join where both their sources and their targets overlap. The paper's search remembers the previous
fragment. Here the rest of the second fragment becomes an arc of its own, which may only follow a path that ends
with the shared words, so that paths can still be merged and scored by the language model.
"""

from ebmt_cat.kernels import Array, quick_kernel, step
from ebmt_cat.translate.lattice.arcs import NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, F

# A path remembers its last three words, each in this many bits.
HISTORY = 3
WORD_BITS = 21
# Only a span's best fragments are tried.
BEST = 4


@step
def remember(history: int, key: int) -> int:
    return (history << WORD_BITS | key & ((1 << WORD_BITS) - 1)) & 0x7FFFFFFFFFFFFFFF


@step
def last_words(history: int, count: int) -> int:
    return history if count >= HISTORY else history & ((1 << WORD_BITS * count) - 1)


@step
def overlap_length(words: Array, first: int, first_length: int, second: int, second_length: int) -> int:
    """The most words at the end of one run that are the beginning of another."""
    for length in range(min(first_length, second_length), 0, -1):
        same = 0
        while same < length and words[first + first_length - length + same].key == words[second + same].key:
            same += 1
        if same == length:
            return length
    return 0


@quick_kernel
def add_overlaps(lattice: Lattice) -> None:
    """Add the rest of every fragment that overlaps an earlier one. The arcs must be in order of their start."""
    arcs, words = lattice.arcs, lattice.words
    count = lattice.sizes[0]
    for number in range(count):
        second = arcs[number]
        if second.end - second.start < 2 or second.rank >= BEST:
            continue
        first_new = lattice.sizes[0]
        for earlier in range(number - 1, -1, -1):
            first = arcs[earlier]
            if first.start < second.start - 5 or lattice.sizes[0] > len(arcs) * 3 // 4:
                break
            if not first.start < second.start < first.end < second.end or first.rank >= BEST:
                continue
            shared = overlap_length(words, first.first, first.length, second.first, second.length)
            usable = shared > 0
            for other in range(first_new, lattice.sizes[0]):
                usable &= arcs[other].start != first.end or arcs[other].head != shared
            needs = 0
            for offset in range(second.length if usable else 0):
                word = words[second.first + offset]
                # A placeable must be written by the arc that covers it.
                usable &= word.twin == NONE or (word.twin < first.end) == (offset < shared)
                if offset < shared:
                    needs = remember(needs, word.key)
            if usable:
                new = lattice.sizes[0]
                lattice.sizes[0] += 1
                arcs[new] = second
                arcs[new].start, arcs[new].first, arcs[new].length = (
                    first.end,
                    second.first + shared,
                    second.length - shared,
                )
                arcs[new].kind, arcs[new].head, arcs[new].needs = F.OVERLAP.value, shared, needs
                for feature in range(FEATURES):
                    lattice.features[new, feature] = lattice.features[number, feature]
                lattice.features[new, F.NEAREST.value] *= (second.end - first.end) / (second.end - second.start)
                lattice.features[new, F.OVERLAP_WORDS.value] = min(shared, HISTORY)
