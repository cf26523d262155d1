"""What a check finds, and how far each kind of finding holds the confidence down."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ebmt_cat.model import FAULT_CONFIDENCE, Concern
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.glossary import Hit, is_used

# The proposal says something else than its source does, so it is never filled by default.
FAULTS = frozenset({"negation", "placeholder", "number", "identifier", "symbol", "omission", "leftover"})
# The highest confidence of a proposal with each kind of warning.
CEILINGS = dict.fromkeys(FAULTS, FAULT_CONFIDENCE) | {
    "negation": 35,
    "placeholder": 35,
    "doubtful": FAULT_CONFIDENCE,
    "glossary": 50,
    "untranslated": 60,
    "codes": 97,
}
# These tell how a proposal was made. Nothing is known to be wrong with it.
NOTES = frozenset({"name", "guess", "numbered"})


class Finding(NamedTuple):
    concern: Concern
    words: tuple[int, ...] = ()  # the target words that it is about
    remedy: Constraints = Constraints()  # what another search should do about it


def capped(confidence: int, warnings: Iterable[Concern]) -> int:
    return min([confidence, *(CEILINGS.get(warning.kind, confidence) for warning in warnings)])


def divided(findings: Iterable[Finding]) -> tuple[tuple[Concern, ...], tuple[Concern, ...]]:
    """The warnings and the notes, each once."""
    concerns = dict.fromkeys(finding.concern for finding in findings)
    return tuple(c for c in concerns if c.kind not in NOTES), tuple(c for c in concerns if c.kind in NOTES)


def quoted(texts: Iterable[str]) -> str:
    return ", ".join(f"“{text}”" for text in dict.fromkeys(texts))


def missing_terms(hits: Sequence[Hit], words: Sequence[str]) -> list[Finding]:
    return [
        Finding(
            Concern("glossary", f"The glossary has {quoted(t.target for t in hit.terms)} for “{hit.terms[0].source}”.")
        )
        for hit in hits
        if not is_used(hit, words)
    ]
