"""The kinds of warning and note, and how far each holds a proposal's confidence down."""

from collections.abc import Iterable
from dataclasses import replace

from ebmt_cat.model import FAULT_CONFIDENCE, Concern, Proposal

# The proposal says something else than its source does, so it is never filled by default.
FAULTS = frozenset({"negation", "placeholder", "number", "identifier", "symbol", "omission", "leftover"})
# The highest confidence of a proposal with each kind of warning.
CEILINGS = dict.fromkeys(FAULTS, FAULT_CONFIDENCE) | {
    "negation": 35,
    "placeholder": 35,
    "doubtful": FAULT_CONFIDENCE,
    "restriction": FAULT_CONFIDENCE,
    "glossary": 50,
    "sense": 60,
    "untranslated": 60,
    "stray": 74,
    "ambiguous": 84,
    "layout": 94,
    "codes": 97,
}
# These tell how a proposal was made. Nothing is known to be wrong with it.
NOTES = frozenset({"name", "guess", "numbered", "background"})


def capped(confidence: int, warnings: Iterable[Concern]) -> int:
    return min([confidence, *(CEILINGS.get(warning.kind, confidence) for warning in warnings)])


def with_warning(proposal: Proposal, warning: Concern) -> Proposal:
    return replace(proposal, confidence=capped(proposal.confidence, [warning]), warnings=(*proposal.warnings, warning))


def quoted(texts: Iterable[str]) -> str:
    return ", ".join(f"“{text}”" for text in dict.fromkeys(texts))
