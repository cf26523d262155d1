"""Faults that a translator must be told of, and how far each holds the confidence down."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ebmt_cat.model import Concern
from ebmt_cat.text import placeables
from ebmt_cat.translate.match.glossary import Hit, is_used

# The highest confidence of a proposal with each kind of warning. A wrong fact costs more than its one edit.
CEILINGS = {
    "negation": 35,
    "placeholder": 35,
    "number": 50,
    "doubtful": 50,
    "glossary": 50,
    "untranslated": 60,
    "leftover": 60,
    "codes": 97,
}

_PLACEABLE = re.compile(rf"(?=[%{{$])(?P<placeholder>{placeables.PLACEHOLDER})|(?P<number>{placeables.NUMBER})")


def capped(confidence: int, warnings: Iterable[Concern]) -> int:
    return min([confidence, *(CEILINGS.get(warning.kind, confidence) for warning in warnings)])


def quoted(texts: Iterable[str]) -> str:
    return ", ".join(f"“{text}”" for text in dict.fromkeys(texts))


def placeable_concerns(source: str, target: str) -> list[Concern]:
    """Numbers and placeholders of the source that the target lacks, and placeholders that it adds."""
    wanted, got = (
        [(str(found.lastgroup), found.group()) for found in _PLACEABLE.finditer(text)] for text in (source, target)
    )
    if wanted == got:
        return []
    concerns = []
    for kind in ("number", "placeholder"):
        one, other = ([text for name, text in side if name == kind] for side in (wanted, got))
        balance = Counter(map(placeables.value_of, one))
        balance.subtract(map(placeables.value_of, other))
        if missing := [text for text in one if balance[placeables.value_of(text)] > 0]:
            concerns.append(Concern(kind, f"The {kind} {quoted(missing)} is missing or changed."))
        elif kind == "placeholder" and (added := [text for text in other if balance[placeables.value_of(text)] < 0]):
            concerns.append(Concern(kind, f"The {kind} {quoted(added)} is not in the source."))
    return concerns


def missing_terms(hits: Sequence[Hit], words: Sequence[str]) -> list[Concern]:
    return [
        Concern(
            "glossary", f"The glossary has {quoted(term.target for term in hit.terms)} for “{hit.terms[0].source}”."
        )
        for hit in hits
        if not is_used(hit, words)
    ]
