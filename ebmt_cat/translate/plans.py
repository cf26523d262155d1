"""A plan for a segment: the searches that it needs, and how their results make its proposal."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ebmt_cat.model import Proposal, Segment, joined
from ebmt_cat.text.facts.placeholders import takes_next_argument
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.joining import joined_proposal, mean_by_size

Found = Mapping[Segment, Proposal]


class Plan(NamedTuple):
    searches: tuple[Segment, ...]
    finish: Callable[[Found], Proposal]  # takes the results of those searches, and does not read the index


class Row(NamedTuple):
    """Pieces that are translated one by one."""

    sources: Sequence[Segment]
    plans: Sequence[Plan]
    between: Sequence[Segment]  # what stands before each, and after the last
    highest: int  # the confidence that they can have together

    @property
    def searches(self) -> tuple[Segment, ...]:
        return tuple(search for plan in self.plans for search in plan.searches)

    @property
    def source(self) -> Segment:
        runs = (run for pair in zip(self.between, [*self.sources, ()], strict=True) for run in pair)
        return joined(item for run in runs for item in run)

    @property
    def is_plain(self) -> bool:
        """Whether there is only white space around the pieces."""
        return all(isinstance(item, str) and item.isspace() for run in self.between for item in run)

    def part(self, first: int, last: int) -> "Row":
        between = [(), *self.between[first + 1 : last], ()]
        return Row(self.sources[first:last], self.plans[first:last], between, self.highest)

    def with_one_for(self, first: int, last: int, plan: Plan) -> "Row":
        """The row, with one piece in place of several."""
        return Row(
            [*self.sources[:first], self.part(first, last).source, *self.sources[last:]],
            [*self.plans[:first], plan, *self.plans[last:]],
            [*self.between[: first + 1], *self.between[last:]],
            self.highest,
        )

    def proposals(self, found: Found) -> list[Proposal]:
        return [plan.finish(found) for plan in self.plans]


def settled(proposal: Proposal) -> Plan:
    return Plan((), lambda _: proposal)


def trial(source: Segment, whole: Plan, rows: Sequence[tuple[Row, float]]) -> Plan:
    """Translate a source both whole and in some rows of pieces, each with the confidence that it is credited with."""

    def finish(found: Found) -> Proposal:
        one = whole.finish(found)
        best, highest = one, float(one.confidence)
        for row, credit in rows:
            several = row.proposals(found)
            merit = mean_by_size(row.sources, [proposal.confidence for proposal in several]) + credit
            if merit > highest:
                together = joined_proposal(row.sources, several, row.between, one.matches, row.highest)
                best, highest = (together, merit) if keeps_arguments(source, together) else (best, highest)
        return best

    return Plan((*whole.searches, *(search for row, _ in rows for search in row.searches)), finish)


def keeps_arguments(source: Segment, proposal: Proposal) -> bool:
    """Placeholders are numbered through the whole segment, so a piece cannot reorder its own."""
    return _arguments(proposal.target) == _arguments(source)


def _arguments(segment: Segment) -> list[str]:
    return [text for text in take_apart(segment).texts if takes_next_argument(text)]
