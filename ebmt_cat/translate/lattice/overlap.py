"""Maximal lattice overlap (Hutchinson and others, 2003).

Two fragments join where both their sources and their targets overlap. The paper's search remembers the previous
fragment. Here the rest of the second fragment becomes an arc of its own, which may only follow a path that ends
with the shared words, so that paths can still be merged and scored by the language model.
"""

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import quick_kernel, step, wide
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.translate.lattice.arcs import NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, Feature
from ebmt_cat.translate.lattice.history import HISTORY, remember

# Only a span's best fragments are tried.
BEST = 4
# The first fragment starts at most this far before the second.
FARTHEST = DEPTH - 2


@step
def _shared_length(first: Array, second: Array) -> int:
    """The most words at the end of one run that are the beginning of another."""
    for length in range(min(len(first), len(second)), 0, -1):
        same = 0
        while same < length and first[len(first) - length + same].key == second[same].key:
            same += 1
        if same == length:
            return length
    return 0


@step
def _divides_at(words: Array, shared: int, cut: int) -> bool:
    """Whether the first `shared` words carry just the facts before a cut in the input, and the rest repeat nothing."""
    divides = True
    for offset in range(len(words)):
        word = words[offset]
        divides &= word.twin == NONE or (word.twin < cut) == (offset < shared)
        divides &= word.link == NONE or word.link >= cut or offset < shared
    return divides


@step
def _add_rest(lattice: Lattice, number: int, shared: int, cut: int) -> None:
    """Add what is left of a fragment after a cut in the input, and after its first `shared` words."""
    new = lattice.used[0].arcs
    lattice.used[0].arcs += 1
    whole, rest = lattice.arcs[number], lattice.arcs[new]
    lattice.arcs[new] = whole
    rest.start, rest.first, rest.length = cut, whole.first + shared, whole.length - shared
    rest.kind, rest.head = Feature.OVERLAP.value, shared
    for word in lattice.words[whole.first : rest.first]:
        rest.needs = remember(rest.needs, wide(word.key))
    for feature in range(FEATURES):
        lattice.features[new, feature] = lattice.features[number, feature]
    lattice.features[new, Feature.NEAREST.value] *= (whole.end - cut) / (whole.end - whole.start)
    lattice.features[new, Feature.OVERLAP_WORDS.value] = min(shared, HISTORY)


@quick_kernel
def add_overlaps(lattice: Lattice) -> None:
    """Add the rest of every fragment that overlaps an earlier one. The arcs must be in order of their start."""
    arcs, used = lattice.arcs, lattice.used[0]
    for number in range(used.arcs):
        second = arcs[number]
        if second.end - second.start < 2 or second.rank >= BEST:
            continue
        words, first_rest = lattice.words[second.first : second.first + second.length], used.arcs
        for earlier in range(number - 1, -1, -1):
            first = arcs[earlier]
            if first.start < second.start - FARTHEST or used.arcs == len(arcs):
                break
            if not first.start < second.start < first.end < second.end or first.rank >= BEST:
                continue
            shared = _shared_length(lattice.words[first.first : first.first + first.length], words)
            is_new = shared > 0
            for rest in arcs[first_rest : used.arcs]:
                is_new &= rest.start != first.end or rest.head != shared
            if is_new and _divides_at(words, shared, first.end):
                _add_rest(lattice, number, shared, first.end)
