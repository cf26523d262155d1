"""A translation that a search found, copied out of its working space."""

from dataclasses import dataclass
from typing import NamedTuple

from ebmt_cat.arrays import Array
from ebmt_cat.translate.lattice.arcs import ArcWord, Lattice
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.search.draws import Draws


class Run(NamedTuple):
    """The words of one arc."""

    words: list[ArcWord]
    kind: int  # the feature that says where it comes from
    example: int
    start: int  # the span of the input
    end: int


@dataclass(frozen=True, slots=True)
class Candidate:
    runs: list[Run]
    template: Template | None  # None for an assembly
    features: Array
    run_features: Array
    score: float  # by the search
    correction: float  # what rescoring added to that

    @property
    def words(self) -> list[ArcWord]:
        return [word for run in self.runs for word in run.words]


def candidate_of(lattice: Lattice, draws: Draws, number: int, templates: list[Template | None]) -> Candidate:
    _, plan, count, _, score, correction = draws.rows.item(number)
    numbers, runs = draws.arcs[number, :count], []
    for start, end, first, length, kind, example, *_ in map(lattice.arcs.item, numbers.tolist()):
        words = [*map(ArcWord._make, lattice.words[first : first + length].tolist())]
        runs.append(Run(words, kind, example, start, end))
    return Candidate(
        runs, templates[plan], draws.features[number].copy(), lattice.features.take(numbers, 0), score, correction
    )
