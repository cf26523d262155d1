"""A template: an example's target, with slots where its source differs from the input."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ebmt_cat.translate.lattice.arcs import Arc
from ebmt_cat.translate.lattice.features import Feature


class Difference(NamedTuple):
    """A span of the input, and the span of the example's source that it stands in place of."""

    start: int
    end: int
    first: int
    last: int

    @property
    def size(self) -> int:
        """The tokens on both sides."""
        return self.end - self.start + self.last - self.first


class Slot(NamedTuple):
    start: int  # the span of the input that fills it
    end: int
    replaced: int = 0  # the memory's target tokens that it stands in for
    replaced_end: int = 0


# A slot, or the choices for some words of the example.
Step = Slot | list[Arc]


@dataclass(slots=True)
class Template:
    example: int
    steps: list[Step]
    differences: list[Difference]  # what its slots span
    edits: list[Difference]  # what really differs, which may be less
    positions: list[int]  # by token of the example's source: its input position, or NONE
    adaptability: int
    features: dict[Feature, float]
    retained: list[Arc] = field(default_factory=list)  # arcs that fill a slot with the words that were there

    @property
    def deleted(self) -> list[int]:
        """The positions in the example's source that the input has nothing in place of."""
        return [k for edit in self.edits if edit.start == edit.end for k in range(edit.first, edit.last)]

    @property
    def added(self) -> list[int]:
        """The positions in the input that are in place of nothing."""
        return [i for edit in self.edits if edit.first == edit.last for i in range(edit.start, edit.end)]

    @property
    def swaps(self) -> list[tuple[int, int]]:
        """The edits of one token for one: its position in the input, and that in the example's source."""
        return [(i, k) for i, end, k, last in self.edits if end - i == last - k == 1]

    @property
    def is_untouched(self) -> bool:
        return Feature.UNTOUCHED in self.features
