"""The proposals for a segment's sentences, as one."""

from collections.abc import Sequence
from dataclasses import replace

from ebmt_cat.concerns import capped
from ebmt_cat.model import Match, Method, Part, Proposal, Segment, joined, plain
from ebmt_cat.text.scripts import has_unspaced

# A segment is trusted at most this much more than its weakest sentence.
ABOVE_WEAKEST = 25


def mean_by_size(sources: Sequence[Segment], values: Sequence[float]) -> float:
    sizes = [len(plain(source)) for source in sources]
    return sum(value * size for value, size in zip(values, sizes, strict=True)) / sum(sizes)


def joined_proposal(
    sources: Sequence[Segment],
    proposals: Sequence[Proposal],
    between: Sequence[Segment],
    matches: Sequence[Match],
    highest: int,
) -> Proposal:
    """`between` has what stands before each sentence and after the last. `matches` are those of the whole."""
    items, parts, unsure, length = [], list[Part](), list[tuple[int, int]](), 0
    for number, (gap, proposal) in enumerate(zip(between, proposals, strict=False)):
        if number and not plain(gap) and _needs_space(proposals[number - 1], sources[number - 1]):
            gap = (*gap, " ")
        items += [*gap, *proposal.target]
        length += len(plain(gap))
        unsure += [(start + length, end + length) for start, end in proposal.unsure]
        length += len(plain(proposal.target))
        parts += [replace(part, text=plain(gap) * (not place) + part.text) for place, part in enumerate(proposal.parts)]
    parts[-1] = replace(parts[-1], text=parts[-1].text + plain(between[-1]))

    confidences = [proposal.confidence for proposal in proposals]
    warnings = tuple(dict.fromkeys(warning for proposal in proposals for warning in proposal.warnings))
    return Proposal(
        joined([*items, *between[-1]]),
        Method.ASSEMBLED,
        confidence=capped(
            min(round(mean_by_size(sources, confidences)), min(confidences) + ABOVE_WEAKEST, highest), warnings
        ),
        adaptability=min(proposal.adaptability for proposal in proposals),
        similarity=matches[0].similarity if matches else 0,
        example_ids=tuple(dict.fromkeys(id_ for proposal in proposals for id_ in proposal.example_ids)),
        matches=tuple(matches),
        parts=tuple(parts),
        warnings=warnings,
        unknown=tuple(word for proposal in proposals for word in proposal.unknown),
        coverage=mean_by_size(sources, [proposal.coverage for proposal in proposals]),
        explanation=tuple(line for proposal in proposals for line in proposal.explanation),
        notes=tuple(dict.fromkeys(note for proposal in proposals for note in proposal.notes)),
        unsure=tuple(unsure),
        memories=tuple(dict.fromkeys(name for proposal in proposals for name in proposal.memories)),
        untranslated=tuple(word for proposal in proposals for word in proposal.untranslated),
    )


def _needs_space(proposal: Proposal, source: Segment) -> bool:
    """After a sentence, if the source's script has no spaces and the target's has."""
    return bool(has_unspaced(plain(source))) and not has_unspaced(plain(proposal.target))
