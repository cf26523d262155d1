"""What the owner of a memory should do about its report: what to remove, what to check, and whether to add text."""

from collections import Counter
from enum import StrEnum

from ebmt_cat.reports.cleaning import REMOVED_BY_DEFAULT
from ebmt_cat.reports.faults import Fault
from ebmt_cat.reports.layout import Step, Table

# More text is worth adding while the memory's second half raised the share in known phrases of two by this many points.
_STILL_CLIMBING = 2.0
_TO_CHECK = (Fault.NUMBERS, Fault.CODES, Fault.CONFLICT)
_PHRASES = {
    Fault.DUPLICATE: "duplicated",
    Fault.WRONG_LANGUAGE: "in the wrong language",
    Fault.SHIFTED: "with a target that seems to translate something else",
    Fault.NUMBERS: "with different numbers on the two sides",
    Fault.CODES: "with different tags or placeholders",
    Fault.CONFLICT: "with a rival translation of the same source",
}


class Action(StrEnum):
    REMOVE = "remove"
    CHECK = "check"
    KEEP = "keep"


def action_on(fault: Fault) -> Action:
    if fault in REMOVED_BY_DEFAULT:
        return Action.REMOVE
    return Action.CHECK if fault in _TO_CHECK else Action.KEEP


def total_for(action: Action, counts: Counter[Fault]) -> int:
    return sum(count for fault, count in counts.items() if action_on(fault) is action)


def advice(counts: Counter[Fault], curve: Table) -> list[Step]:
    """`curve` is the memory's `coverage_curve`."""
    steps = []
    if total_for(Action.REMOVE, counts):
        how = (
            "Read them in the report's lists. Then this command, with your memory in the place of MEMORY, writes a "
            "copy without them, and clean.removed.tmx with what it took out. Your memory is not changed."
        )
        steps.append(_step(Action.REMOVE, counts, how, "ebmt-cat report memory --tm MEMORY --clean clean.tmx"))
    if total_for(Action.CHECK, counts):
        how = "Look them up in your CAT tool's memory editor, and correct those that are wrong. Some are meant so."
        steps.append(_step(Action.CHECK, counts, how))
    return [*(steps or [Step("Nothing needs cleaning.", "No unit looks faulty.")]), _on_coverage(curve)]


def _step(action: Action, counts: Counter[Fault], how: str, command: str = "") -> Step:
    total = total_for(action, counts)
    found = [f"{counts[fault]:,} {_PHRASES[fault]}" for fault in Fault if counts[fault] and action_on(fault) is action]
    title = f"{action.capitalize()} {total:,} unit{'' if total == 1 else 's'}."
    return Step(title, f"Found: {'; '.join(found)}. {how}", command)


def _on_coverage(curve: Table) -> Step:
    if len(curve.rows) < 2:
        return Step("Add more text.", "The memory is too small to tell how far it covers new text.")
    keys = [column.key for column in curve.columns]
    half, whole = ({key: float(value or 0) for key, value in zip(keys, row, strict=True)} for row in curve.rows[-2:])
    text = (
        f"In new text of the same kind, the memory should know {whole['words']:.0f}% of the words and "
        f"{whole['segments']:.0f}% of the segments, and {whole['phrases_of_4']:.0f}% of the text should lie in known "
        "phrases of four words."
    )
    if whole["phrases_of_2"] - half["phrases_of_2"] >= _STILL_CLIMBING:
        title, outlook = "Add more text of this kind, if you have it.", "Coverage is still rising with its size."
    else:
        title, outlook = "Add text only on new subjects.", "More of the same would hardly raise that."
    return Step(title, f"{text} {outlook} To measure the edits that it saves:", "ebmt-cat evaluate --tm MEMORY")
