"""What a check finds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ebmt_cat.concerns import NOTES, quoted
from ebmt_cat.model import Concern
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.glossary import Hit, is_used


class Finding(NamedTuple):
    concern: Concern
    words: tuple[int, ...] = ()  # the target words that it is about
    remedy: Constraints = Constraints()  # what another search should do about it
    is_of_a_limit: bool = False  # such as "up to", which belongs to its number


def divided(findings: Iterable[Finding]) -> tuple[tuple[Concern, ...], tuple[Concern, ...]]:
    """The warnings and the notes, each once."""
    concerns = dict.fromkeys(finding.concern for finding in findings)
    return tuple(c for c in concerns if c.kind not in NOTES), tuple(c for c in concerns if c.kind in NOTES)


def missing_terms(hits: Sequence[Hit], words: Sequence[str]) -> list[Finding]:
    return [
        Finding(
            Concern("glossary", f"The glossary has {quoted(t.target for t in hit.terms)} for “{hit.terms[0].source}”.")
        )
        for hit in hits
        if not is_used(hit, words)
    ]
