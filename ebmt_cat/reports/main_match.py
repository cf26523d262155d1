"""The one match to show beside a proposal."""

from ebmt_cat.model import Match, Method, Proposal

# The nearest example of an assembled proposal is shown from this similarity, at which CAT tools start to show matches.
WORTH_SHOWING = 50


def main_match(proposal: Proposal) -> Match | None:
    """The example that the proposal was made from, or else a near one."""
    if proposal.method in (Method.EXACT, Method.FUZZY, Method.REPAIRED):
        return next((match for match in proposal.matches if match.example.id in proposal.example_ids[:1]), None)
    return next((match for match in proposal.matches[:1] if match.similarity >= WORTH_SHOWING), None)
