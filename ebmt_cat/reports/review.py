"""The review page: a summary of a pre-translated job, what to check in it, and a row for each segment.

The rows are embedded as JSON and drawn a page at a time by `templates/review.js`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from ebmt_cat.model import Code, CodeKind, Example, LanguagePair, Method, Proposal, Segment, plain
from ebmt_cat.reports.marking import differences, main_match, marked_unsure
from ebmt_cat.reports.output import write_page
from ebmt_cat.reports.warning_kinds import ADVICE, Advice, advice_on
from ebmt_cat.text.languages import script_of
from ebmt_cat.workflow.pretranslate import JobResult, Outcome, Row

_RIGHT_TO_LEFT = {"Adlm", "Arab", "Aran", "Hebr", "Mand", "Nkoo", "Rohg", "Syrc", "Thaa"}
_TAG_SHAPES = {CodeKind.OPEN: "<{}>", CodeKind.CLOSE: "</{}>", CodeKind.ALONE: "<{}/>"}
_LONGEST_TAG_ID, _LONGEST_MARKUP = 12, 200

# Plain text, {"unsure": words} or {"tag": shape, "markup": what it stands for}.
Run = str | dict[str, str]


class Group(StrEnum):
    """Each segment is in one. Those that need the reviewer most come first."""

    WARNED = "warned"
    UNSURE = "unsure"
    UNMARKED = "unmarked"
    CERTAIN = "certain"
    OPEN = "open"
    ALONE = "alone"


_GROUP_LABELS = {
    Group.WARNED: "filled, with a warning",
    Group.UNSURE: "filled, with words to check",
    Group.UNMARKED: "filled, with nothing marked",
    Group.CERTAIN: "filled with a 100% match",
    Group.OPEN: "left open",
    Group.ALONE: "locked or already translated",
}


class _Tally(NamedTuple):
    kind: str
    advice: Advice
    segments: int


def write_review(path: Path, results: Sequence[JobResult], min_confidence: int | None = None) -> None:
    """The page names `min_confidence`, if given, as the threshold with which the jobs were filled."""
    files: dict[tuple[Path, LanguagePair], int] = {}
    shown = []
    # Each pair of languages has its own memory, and so has a package that brings one.
    examples: dict[tuple[LanguagePair, Path | None], dict[int, dict[str, str]]] = {}
    owners = {result.path: result.path if result.own_memory else None for result in results}
    for result in results:
        for row in result.rows:
            shown.append({"file": files.setdefault((result.path, row.languages), len(files)), **_row(row)})
            used = examples.setdefault((row.languages, owners[result.path]), {})
            for part in row.proposal.parts if row.proposal else ():
                if row.example and part.example_id and part.example_id not in used:
                    used[part.example_id] = _example(row.example(part.example_id))
    data = {
        "files": [
            {
                "name": job.name,
                "source": _language(languages.source),
                "target": _language(languages.target),
                "memory": list(examples).index((languages, owners[job])),
            }
            for job, languages in files
        ],
        "groups": list(Group),
        "rows": shown,
        "examples": list(examples.values()),
    }
    names = results[0].path.name if len(results) == 1 else f"{len(results)} files"
    pairs = sorted({f"{languages.source} to {languages.target}" for _, languages in files})
    summary = _summary([row for result in results for row in result.rows])
    write_page(path, "review", subject=", ".join([names, *pairs]), data=data, threshold=min_confidence, **summary)


def _summary(rows: Sequence[Row]) -> dict[str, object]:
    sizes = Counter(map(_group, rows))
    return {
        "segments": len(rows),
        "filled": sum(row.filled for row in rows),
        "to_check": sizes[Group.WARNED] + sizes[Group.UNSURE],
        "groups": [(group, label, sizes[group]) for group, label in _GROUP_LABELS.items()],
        "warnings": {group.value: _tallies(rows, group) for group in (Group.WARNED, Group.OPEN)},
    }


def _tallies(rows: Sequence[Row], group: Group) -> list[_Tally]:
    """How many segments of a group have each kind of warning."""
    proposals = (row.proposal for row in rows if row.proposal and _group(row) is group)
    counts = Counter(kind for proposal in proposals for kind in {warning.kind for warning in proposal.warnings})
    kinds = [*ADVICE, *sorted(counts.keys() - ADVICE.keys())]
    return [_Tally(kind, advice_on(kind), counts[kind]) for kind in kinds if counts[kind]]


def _group(row: Row) -> Group:
    if not (row.filled and row.proposal):
        return Group.OPEN if row.outcome is Outcome.OPEN else Group.ALONE
    if row.proposal.warnings:
        return Group.WARNED
    if row.proposal.unsure:
        return Group.UNSURE
    return Group.CERTAIN if row.proposal.confidence == 100 else Group.UNMARKED


def _language(tag: str) -> dict[str, str]:
    return {"tag": tag, "dir": "rtl" if script_of(tag) in _RIGHT_TO_LEFT else "ltr"}


def _example(example: Example) -> dict[str, str]:
    day = example.date and f"{example.date[:4]}-{example.date[4:6]}-{example.date[6:8]}"
    origin = ", ".join(filter(None, [example.origin, day, "reviewed" * example.reviewed]))
    return {"source": plain(example.source), "target": plain(example.target), "from": origin}


def _row(row: Row) -> dict[str, object]:
    segment, proposal = row.segment, row.proposal
    shown: dict[str, object] = {
        "id": segment.id,
        "group": _group(row),
        "state": "filled" if row.filled else row.outcome,
        "source": list(_runs(segment.source)),
    }
    if row.outcome in (Outcome.KEPT, Outcome.LOCKED):
        shown["existing"] = list(_runs(segment.target))
    if proposal is None:
        return shown
    worded = (part for part in proposal.parts if any(map(str.isalnum, part.text)))
    parts = ((part.text.strip(), part.origin, part.source, part.example_id) for part in worded)
    shown |= {
        "target": list(_runs(proposal.target, proposal.unsure)),
        "offered": row.offered,
        "method": proposal.method,
        "confidence": proposal.confidence,
        "similarity": proposal.similarity,
        "adaptability": proposal.adaptability,
        "memories": proposal.memories,
        "warnings": [(warning.kind, warning.message) for warning in proposal.warnings],
        "notes": [note.message for note in proposal.notes],
        "parts": list(dict.fromkeys(parts)),
    }
    if proposal.method is not Method.EXACT and (match := main_match(proposal)):
        shown["difference"] = differences(plain(match.example.source), plain(segment.source))
        shown["edit"] = _edit(match.example, proposal)
    return shown


def _edit(example: Example, proposal: Proposal) -> list[list[str]] | None:
    """What a repair changed in the match's target. An assembled proposal was not made from it, so it stays whole."""
    if proposal.method is Method.ASSEMBLED:
        return [[plain(example.target), "", ""]]
    edit = differences(plain(example.target), plain(proposal.target))
    return edit if any(removed or added for _, removed, added in edit) else None


def _runs(segment: Segment, unsure: Sequence[tuple[int, int]] = ()) -> Iterator[Run]:
    """A segment's tags and text, with the words to check set apart."""
    for item, is_unsure in marked_unsure(segment, unsure):
        if isinstance(item, Code):
            shape = _TAG_SHAPES[item.kind].format(item.id[:_LONGEST_TAG_ID])
            yield {"tag": shape, "markup": item.data[:_LONGEST_MARKUP] or item.type}
        else:
            yield {"unsure": item} if is_unsure else item
