"""Changing the text of a finished proposal, so that its codes, parts and words to check stay in their places."""

from dataclasses import replace

from ebmt_cat.model import Proposal, joined, plain, spliced


def edited(proposal: Proposal, start: int, end: int, text: str) -> Proposal:
    """The proposal with a run of its plain target replaced."""
    target = spliced(proposal.target, start, end, text)
    whole = plain(target)

    def moved(offset: int) -> int:
        return offset if offset <= start else max(offset - end, 0) + start + len(text)

    parts, old_end, new_end = [], 0, 0
    for number, part in enumerate(proposal.parts, 1):
        old_end += len(part.text)
        new_start, new_end = new_end, moved(old_end) if number < len(proposal.parts) else len(whole)
        if new_start < new_end:
            parts.append(replace(part, text=whole[new_start:new_end]))
    unsure = tuple((moved(left), moved(right)) for left, right in proposal.unsure if moved(left) < moved(right))
    return replace(proposal, target=target, parts=tuple(parts), unsure=unsure)


def surrounded(proposal: Proposal, before: str, after: str) -> Proposal:
    """The proposal with text added outside all its codes."""
    length = len(plain(proposal.target))
    result = edited(edited(proposal, length, length, after), 0, 0, before)
    return replace(result, target=joined([before, *proposal.target, after]))
