"""A proposal's scores as named fields, the same in every format that has room for them, and their way back."""

import re
from collections.abc import Mapping
from itertools import chain, repeat

from ebmt_cat.formats.files.safe_xml import writable
from ebmt_cat.formats.jobs.job import Offer, Trace, check_of
from ebmt_cat.model import Match, Method, Segment

PREFIX = "x-ebmt-"  # before each field's name in XLIFF
_NUMBER = re.compile(r"[0-9]{1,18}")


def proposal_fields(offer: Offer) -> list[tuple[str, str]]:
    """All but the confidence, which each format has its own place for."""
    proposal = offer.proposal
    fields = [
        ("method", proposal.method.value),
        ("adaptability", str(proposal.adaptability)),
        ("similarity", str(proposal.similarity)),
    ]
    if offer.examples:
        fields.append(("examples", " ".join(str(example_id) for example_id, _ in offer.examples)))
        fields.append(("example-checks", " ".join(check for _, check in offer.examples if check)))
    if offer.fill:
        fields.append(("filled", check_of(proposal.target)))
    if proposal.unsure:
        fields.append(("unsure", " ".join(f"{start}-{end}" for start, end in proposal.unsure)))
    fields += [("memory", writable(name)) for name in proposal.memories]
    fields += [("warning", writable(concern.message)) for concern in proposal.warnings]
    return fields + [("note", writable(concern.message)) for concern in proposal.notes]


def match_fields(match: Match) -> list[tuple[str, str]]:
    return [("similarity", str(match.similarity)), ("examples", str(match.example.id))]


def trace_of(fields: Mapping[str, str], confidence: str | None, target: Segment | None = None) -> Trace | None:
    """The trace in these fields; None if the proposal was only offered."""
    if "filled" not in fields:
        return None
    method = next((method for method in Method if method == fields.get("method", "").strip()), None)
    pairs = zip(
        fields.get("examples", "").split(), chain(fields.get("example-checks", "").split(), repeat("")), strict=False
    )
    examples = tuple((int(number), check) for number, check in pairs if _NUMBER.fullmatch(number))
    return Trace(percentage(confidence), method, fields["filled"].strip(), target, examples)


def percentage(text: str | None, scale: int = 1) -> int | None:
    """A score as tools write it, such as `87`, `87.0` or `87%`."""
    try:
        return max(0, min(100, round(float((text or "").strip().rstrip("%")) * scale)))
    except (ValueError, OverflowError):
        return None
