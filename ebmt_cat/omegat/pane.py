"""What the plugin's pane says about a proposal, as runs of styled text. The plugin only draws them."""

from collections.abc import Iterator
from enum import StrEnum

from ebmt_cat.model import Code, Match, Method, Proposal, Segment, plain
from ebmt_cat.reports.marking import differences, main_match, marked_unsure
from ebmt_cat.reports.warning_kinds import advice_on

METHODS = {
    Method.EXACT: "exact match",
    Method.FUZZY: "unchanged fuzzy match",
    Method.REPAIRED: "repaired match",
    Method.ASSEMBLED: "assembled from fragments",
}


class Style(StrEnum):
    """`Pane.java` has the look of each. It draws one that it does not know as plain."""

    PLAIN = "plain"
    STRONG = "strong"
    SMALL = "small"
    UNSURE = "unsure"
    WARNING = "warning"


Runs = Iterator[tuple[Style, str]]


def pane_for(source: Segment, proposal: Proposal, offered: bool) -> Runs:
    """A proposal that is not `offered` is not spelled out, but its warnings and its match still help."""
    yield from _proposal(proposal) if offered else _refusal(proposal)
    for warning in proposal.warnings:
        yield Style.WARNING, "Warning:"
        yield Style.PLAIN, f" {warning.message}"
        yield Style.SMALL, f" {advice_on(warning.kind).action}\n" if offered else "\n"
    if match := main_match(proposal):
        yield from _match(source, match)
    for note in proposal.notes if offered else ():
        yield Style.SMALL, f"\nNote: {note.message}"


def _proposal(proposal: Proposal) -> Runs:
    yield Style.STRONG, f"Confidence {proposal.confidence}%"
    yield Style.SMALL, f"  {METHODS[proposal.method]}{'; check the marked words' if proposal.unsure else ''}\n"
    for item, is_unsure in marked_unsure(proposal.target, proposal.unsure):
        yield Style.UNSURE if is_unsure else Style.PLAIN, item.data if isinstance(item, Code) else item
    yield Style.PLAIN, "\n"


def _refusal(proposal: Proposal) -> Runs:
    yield Style.STRONG, "No useful proposal"
    yield Style.SMALL, f"  the best has a confidence of {proposal.confidence}%\n" if proposal.target else "\n"


def _match(source: Segment, match: Match) -> Runs:
    """The example, with the words that the segment lacks in bold."""
    example = match.example
    yield Style.SMALL, f"\nMatch {match.similarity}%{f', from {example.origin}' if example.origin else ''}\n"
    for kept, _, other in differences(plain(source), plain(example.source)):
        yield Style.PLAIN, kept
        yield Style.STRONG, other
    yield Style.PLAIN, f"\n{plain(example.target)}\n"
