"""What the review page and OmegaT's pane both show of a proposal: its match, what differs, and the words to check."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from rapidfuzz.distance import Indel

from ebmt_cat.model import Code, Match, Method, Proposal, Segment
from ebmt_cat.text.tokens import pieces_of

# The nearest example of an assembled proposal is shown from this similarity, at which CAT tools start to show matches.
WORTH_SHOWING = 50


def main_match(proposal: Proposal) -> Match | None:
    """The example that the proposal was made from, or else a near one."""
    if proposal.method in (Method.EXACT, Method.FUZZY, Method.REPAIRED):
        return next((match for match in proposal.matches if match.example.id in proposal.example_ids[:1]), None)
    return next((match for match in proposal.matches[:1] if match.similarity >= WORTH_SHOWING), None)


def differences(old: str, new: str) -> list[list[str]]:
    """Runs of kept, removed and added text. The kept and added ones, joined, are `new`."""
    before, after = pieces_of(old), pieces_of(new)
    runs = [["", "", ""]]
    for step in Indel.opcodes([piece.strip() for piece in before], [piece.strip() for piece in after]):
        removed, added = "".join(before[step.src_start : step.src_end]), "".join(after[step.dest_start : step.dest_end])
        if step.tag == "equal":
            runs.append([added, "", ""])
        else:
            runs[-1][1:] = runs[-1][1] + removed, runs[-1][2] + added
    for run in runs:
        if run[2]:  # the space before a change is not part of it
            run[:] = run[0] + run[2][: len(run[2]) - len(run[2].lstrip())], run[1].lstrip(), run[2].lstrip()
    return [run for run in runs if any(run)]


def marked_unsure(segment: Segment, unsure: Sequence[tuple[int, int]]) -> Iterator[tuple[str | Code, bool]]:
    """A segment's tags and runs of text, each with whether it is to be checked."""
    start = 0
    for item in segment:
        if isinstance(item, Code):
            yield item, False
            continue
        spans = [(max(left - start, 0), min(right - start, len(item))) for left, right in unsure]
        edges = [edge for left, right in spans if left < right for edge in (left, right)]
        for place, (left, right) in enumerate(pairwise([0, *edges, len(item)])):
            if text := item[left:right]:
                yield text, place % 2 == 1 and not text.isspace()
        start += len(item)
