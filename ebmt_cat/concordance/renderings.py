"""What each occurrence of a phrase became in the other language, by the word links.

It is the tokens that are surely linked to the phrase, with these corrections.
- An example whose sides align badly may be no translation at all, so its links are not used.
- A weak link counts if it reaches a nearby word that translates nothing else, as the rest of a compound does.
- A word that is linked to two of a kind, in a sentence that repeats it, keeps the likelier.
- Punctuation is left out, and so are articles and prepositions at the edges, unless the phrase has its own there. So
  "le fichier" and "du fichier" count as one translation of "file".
- A short gap is filled if no word in it translates something else, as in "cliquez avec le bouton droit".

All occurrences are worked on at once, as arrays.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.links import SURE
from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.concordance.sides import Places, Side
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.quality import DOUBTFUL

WIDEST_GAP = 3
# From a surely linked token to a weakly linked one: "barre" is two before "outils" in "barre d'outils".
NEARBY = 2
# An example has fewer tokens than this, since a link keeps a position in one byte.
_POSITIONS = 256
_MIXER, _MIXED_BITS = np.uint64(0x9E3779B97F4A7C15), np.uint64(29)


class Renderings(NamedTuple):
    tokens: Array  # positions in the other side, occurrence after occurrence
    offsets: Array  # where those of each occurrence start
    keys: Array  # the same for occurrences with the same words, and 0 for those with none

    def tokens_of(self, occurrence: int) -> Array:
        return self.tokens[self.offsets[occurrence] : self.offsets[occurrence + 1]]


def renderings_of(view: IndexView, places: Places, side: Side, other: Side) -> Renderings:
    owners = side.owners(places.starts)
    occurrences, links = _links(view, places, owners, side)
    kept = _likeliest(occurrences, links, owners[occurrences], side, other)
    occurrences, positions = _believed(occurrences[kept], links.take(kept), owners, other)
    tokens = other.starts[owners[occurrences]] + positions
    occurrences, tokens = _trimmed(occurrences, tokens, places, side, other)
    occurrences, tokens = _with_gaps_filled(occurrences, tokens, other)
    offsets = offsets_of(np.bincount(occurrences, minlength=len(owners)))
    return Renderings(tokens, offsets, _keys(occurrences, tokens, offsets, other))


def _spread(starts: Array, counts: Array) -> Array:
    """The positions of runs, one run after another."""
    offsets = offsets_of(counts)
    return np.asarray(np.repeat(starts - offsets[:-1], counts) + np.arange(offsets[-1]))


def _links(view: IndexView, places: Places, owners: Array, side: Side) -> tuple[Array, Array]:
    """The links of the phrase's tokens, and the occurrence that each belongs to."""
    rows = view.examples
    is_trusted = (rows["quality"][owners] >= DOUBTFUL) | ((rows["reviewed"][owners] | rows["corrected"][owners]) > 0)
    counts = rows["link_count"][owners] * is_trusted
    numbers = _spread(rows["links"][owners], counts)
    own = view.arrays.links[side.name][numbers]
    first, last = (np.repeat((edge - side.starts[owners]).astype(np.uint8), counts) for edge in places)
    inside = np.flatnonzero((first <= own) & (own < last))
    return offsets_of(counts).searchsorted(inside, "right") - 1, view.arrays.links.take(numbers[inside])


def _likeliest(occurrences: Array, links: Array, owners: Array, side: Side, other: Side) -> Array:
    """Of a token's links to words with one stem, the strongest, or else the one nearest to its own place."""
    own = occurrences * _POSITIONS + links[side.name]
    stems = other.forms["stem"][other.words[other.starts[owners] + links[other.name]]]
    distances = np.abs(links[side.name] / side.lengths[owners] - links[other.name] / other.lengths[owners])
    groups = own << 31 | stems
    order = np.lexsort((distances - links["strength"], groups))  # a distance is less than one step of strength
    return np.asarray(order[np.diff(groups[order], prepend=-1) > 0])


def _believed(occurrences: Array, links: Array, owners: Array, other: Side) -> tuple[Array, Array]:
    """Each occurrence with the position of each token that its sure links and their weak neighbours reach, in order."""
    pairs, is_sure = occurrences * _POSITIONS + links[other.name], links["strength"] >= SURE
    tokens = other.starts[owners[occurrences]] + links[other.name]
    sure, weak = np.sort(pairs[is_sure]), pairs[~other.is_linked[tokens] & other.is_content[other.words[tokens]]]
    is_near = sure.searchsorted(weak - NEARBY) < sure.searchsorted(weak + NEARBY, "right")
    pairs = np.sort(np.concatenate([sure, weak[is_near]]))
    return np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], _POSITIONS)


def _trimmed(occurrences: Array, tokens: Array, places: Places, side: Side, other: Side) -> tuple[Array, Array]:
    edges = side.words[places.starts], side.words[places.ends - 1]
    has_punctuation = (side.is_punctuation[edges[0]] | side.is_punctuation[edges[1]])[occurrences]
    has_marker = ~(side.is_content[edges[0]] & side.is_content[edges[1]])[occurrences]
    is_content = other.is_content[other.words[tokens]]
    contents = np.bincount(occurrences[is_content], minlength=len(places.starts))
    in_all, before = contents[occurrences], np.cumsum(is_content) - offsets_of(contents)[occurrences]
    is_outside = ~is_content & (in_all > 0) & ((before == 0) | (before == in_all))
    kept = np.where(other.is_punctuation[other.words[tokens]], has_punctuation, has_marker | ~is_outside)
    return occurrences[kept], tokens[kept]


def _with_gaps_filled(occurrences: Array, tokens: Array, other: Side) -> tuple[Array, Array]:
    steps = np.diff(tokens, append=0)
    is_filled = (np.diff(occurrences, append=-1) == 0) & (steps <= WIDEST_GAP + 1)
    for step in range(1, WIDEST_GAP + 1):
        wider = np.flatnonzero(is_filled & (steps > step))
        between = tokens[wider] + step
        is_filled[wider] = ~(other.is_linked[between] & other.is_content[other.words[between]])
    counts = np.where(is_filled, steps, 1)
    return np.repeat(occurrences, counts), _spread(tokens, counts)


def _keys(occurrences: Array, tokens: Array, offsets: Array, other: Side) -> Array:
    """For each occurrence, the sum of a hash of each word with its place, and with whether a gap comes before it."""
    ranks = np.arange(len(tokens)) - offsets[occurrences]
    follows_gap = (np.diff(tokens, prepend=0) > 1) & (ranks > 0)
    values = ((other.words[tokens].astype(np.int64) * _POSITIONS + ranks) * 2 + follows_gap).astype(np.uint64) * _MIXER
    sums = np.concatenate([np.zeros(1, np.uint64), np.cumsum((values ^ values >> _MIXED_BITS) * _MIXER)])
    return np.diff(sums[offsets])
