"""Tabs and line breaks are the job's layout, so a stored target gets those of the job's source."""

import re

from ebmt_cat.concerns import with_warning
from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, Concern, Proposal, plain
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.translate.finish.editing import edited

_INNER_SPACE = re.compile(r"(?<=\S)\s+(?=\S)")
# A place after the end of a clause. CJK marks have no space after them.
_AFTER_MARK = re.compile(r"(?<=[.:;!?,])\s+(?=\S)|(?<=[。：；！？、，])\s*(?=\S)")
_is_break = re.compile(r"[\t\n\r]").search
# A line that goes on indented has been wrapped, as XML often is, and any place will do for that.
_is_wrap = re.compile(r" *\r?\n(?: {2,}|\t+)").fullmatch
_UNSURE = Concern("layout", "The example does not show where the line breaks or tabs belong; check them.")

Span = tuple[int, int]


def with_breaks_of(proposal: Proposal, source: str, stored_source: str) -> Proposal:
    """The two sources have the same words."""
    if not (_is_break(source) or _is_break(stored_source)):
        return proposal
    gaps, old_gaps = list(_INNER_SPACE.finditer(source)), _INNER_SPACE.findall(stored_source)
    wanted = {number: gap[0] for number, gap in enumerate(gaps) if _is_break(gap[0])}
    had = {number: gap for number, gap in enumerate(old_gaps) if _is_break(gap)}
    if wanted == had or len(gaps) != len(old_gaps):
        return proposal
    if len(source) > MAX_SEGMENT_CHARACTERS:
        return with_warning(proposal, _UNSURE)

    target = plain(proposal.target)
    spaces = [space.span() for space in _INNER_SPACE.finditer(target)]
    own = [(start, end) for start, end in spaces if _is_break(target[start:end])]
    changes = {span: "" if has_unspaced(target[span[0] - 1] + target[span[1]]) else " " for span in own} if had else {}
    counterparts = dict(zip(had, own, strict=True)) if len(had) == len(own) else {}
    is_sure = True
    for number, gap in wanted.items():
        place = counterparts.get(number) or _after_same_mark(gaps[number], target)
        if place is None and len(spaces) == len(gaps) and ("\t" in gap or len(wanted) == len(gaps)):
            place = spaces[number]
        elif place is None:
            free = [span for span in spaces if not _is_break(changes.get(span, ""))]
            share = gaps[number].start() / len(source)
            place = min(free, key=lambda span: abs(span[0] / len(target) - share), default=None)
            is_sure &= bool(_is_wrap(gap))
        if place is not None:
            changes[place] = gap
    for (start, end), text in sorted(changes.items(), reverse=True):
        proposal = edited(proposal, start, end, text)
    return proposal if is_sure else with_warning(proposal, _UNSURE)


def _after_same_mark(gap: re.Match[str], target: str) -> Span | None:
    """If a gap follows a clause, and both texts have as many clauses, the place after the target's."""
    in_source, in_target = ([found.span() for found in _AFTER_MARK.finditer(text)] for text in (gap.string, target))
    if gap.span() in in_source and len(in_source) == len(in_target):
        return in_target[in_source.index(gap.span())]
    # The languages may differ in their commas alone.
    in_source, in_target = (
        [span for span in spans if text[span[0] - 1] not in ",、，"]
        for spans, text in ((in_source, gap.string), (in_target, target))
    )
    is_paired = gap.span() in in_source and len(in_source) == len(in_target)
    return in_target[in_source.index(gap.span())] if is_paired else None
