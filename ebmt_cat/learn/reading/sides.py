"""An example's two sides as they are learned, which is without accelerator keys, and as they are written."""

from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.model import Code, Example, Segment, codes_of, joined, plain, spliced
from ebmt_cat.text.surface import key_in, key_of_label
from ebmt_cat.text.tokens import MARKUP, split_segment


class Wording(NamedTuple):
    """What is learned of an example."""

    source: Segment
    target: Segment
    links: tuple[tuple[int, int], ...]


def token_ends(segment: Segment) -> Array:
    """The offset in the plain text at which each token ends."""
    pieces, codes, _ = split_segment(segment)
    lengths = [*map(len, pieces), 0]
    for code, position, _ in codes:
        lengths[position] += len(code.data) if code.type == MARKUP else 0
    return np.cumsum(lengths[:-1])


def learned_sides(example: Example | Wording) -> tuple[Segment, Segment]:
    """A label is learned without its accelerator keys, unless somebody has linked its tokens as they are."""
    if example.links:
        return example.source, example.target
    target = _without_marked_letters(example.target, example.source) if len(example.target) > 1 else example.target
    key = key_of_label(plain(example.source))
    if key is None:
        return example.source, target
    other = key_in(plain(target), key.marker)
    return spliced(example.source, key.start, key.end, ""), spliced(
        target, other.start, other.end, ""
    ) if other else target


def _without_marked_letters(target: Segment, source: Segment) -> Segment:
    """A manual may underline a key with codes of the target's own, which would cut "<u>M</u>odus" in two."""
    marks = set()
    for place in range(len(target) - 2):
        opening, letter, closing = target[place : place + 3]
        if isinstance(letter, str) and len(letter) == 1 and isinstance(opening, Code) and isinstance(closing, Code):
            before, after = plain(target[max(place - 1, 0) : place])[-1:], plain(target[place + 3 : place + 4])[:1]
            if opening.id == closing.id and letter.isalpha() and (before.isalpha() or after.islower()):
                marks.add(opening.id)
    if marks:
        marks -= {code.id for code in codes_of(source)}
    return joined(item for item in target if isinstance(item, str) or item.id not in marks) if marks else target


def written_positions(written: Segment, learned: Segment) -> list[int]:
    """For each token of a side as it was learned, the token of the side as it is written that it ends in."""
    whole, bare = plain(written), plain(learned)
    ends, cut = token_ends(learned), next((i for i, letter in enumerate(bare) if letter != whole[i]), len(bare))
    positions: list[int] = token_ends(written).searchsorted(ends + (ends > cut) * (len(whole) - len(bare))).tolist()
    return positions
