"""The review page: a row for each segment of a pre-translated job, with where each part of its proposal came from.

The rows are embedded as JSON and drawn a page at a time by `templates/review.js`.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from rapidfuzz.distance import Indel

from ebmt_cat.model import Code, CodeKind, Example, LanguagePair, Method, Part, Proposal, Segment, plain
from ebmt_cat.reports.output import write_page
from ebmt_cat.text.languages import script_of
from ebmt_cat.text.tokens import pieces_of
from ebmt_cat.workflow.pretranslate import JobResult, Outcome, Row

# The nearest example of an assembled proposal is shown from this similarity, at which CAT tools start to show matches.
WORTH_SHOWING = 50

_RIGHT_TO_LEFT = {"Adlm", "Arab", "Aran", "Hebr", "Mand", "Nkoo", "Rohg", "Syrc", "Thaa"}
_CODE_SHAPES = {CodeKind.OPEN: "<{}>", CodeKind.CLOSE: "</{}>", CodeKind.ALONE: "<{}/>"}

Run = str | dict[str, object]


def write_review(path: Path, results: Sequence[JobResult]) -> None:
    files: dict[tuple[Path, LanguagePair], int] = {}
    rows = []
    # Each pair of languages has its own memory, and so has a package that brings one.
    examples: dict[tuple[LanguagePair, Path | None], dict[int, dict[str, str]]] = {}
    owners = {result.path: result.path if result.own_memory else None for result in results}
    for result in results:
        for row in result.rows:
            rows.append({"file": files.setdefault((result.path, row.languages), len(files)), **_row(row)})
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
        "rows": rows,
        "examples": list(examples.values()),
    }
    names = results[0].path.name if len(results) == 1 else f"{len(results)} files"
    pairs = sorted({f"{languages.source} to {languages.target}" for _, languages in files})
    write_page(path, "review", subject=", ".join([names, *pairs]), data=data)


def differences(old: str, new: str) -> list[list[str]]:
    """Runs of kept, removed and added text. The kept and added ones, joined, are `new`."""
    before, after = pieces_of(old), pieces_of(new)
    runs = [["", "", ""]]
    for step in Indel.opcodes([piece.strip() for piece in before], [piece.strip() for piece in after]):
        removed, added = "".join(before[step.src_start : step.src_end]), "".join(after[step.dest_start : step.dest_end])
        if step.tag == "equal":
            runs.append([added, "", ""])
        else:
            runs[-1][1:] = runs[-1][1] + removed, runs[-1][2] + added
    for run in runs:
        if run[2]:  # the space before a change is not part of it
            run[:] = run[0] + run[2][: len(run[2]) - len(run[2].lstrip())], run[1].lstrip(), run[2].lstrip()
    return [run for run in runs if any(run)]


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
        "source": list(_runs(segment.source)),
        "target": list(_proposed(proposal) if proposal else _runs(segment.target)),
        "method": proposal.method if proposal else "left alone",
        "confidence": proposal.confidence if proposal else None,
        "warnings": [warning.message for warning in proposal.warnings] if proposal else [],
        "status": _status(row),
    }
    if proposal:
        shown |= {"similarity": proposal.similarity, "adaptability": proposal.adaptability}
        shown["memories"] = proposal.memories
        shown["notes"] = [note.message for note in proposal.notes]
        if base := _base(proposal):
            shown["difference"] = differences(plain(base.source), plain(segment.source))
            if proposal.method is Method.REPAIRED:
                edit = differences(plain(base.target), plain(proposal.target))
                shown["edit"] = edit if any(removed or added for _, removed, added in edit) else None
            elif proposal.method is not Method.FUZZY:
                shown["edit"] = [[plain(base.target), "", ""]]
    return shown


def _status(row: Row) -> str:
    if row.outcome is Outcome.OPEN:
        return "only offered" if row.offered else "not filled in"
    return {Outcome.KEPT: "existing translation kept", Outcome.LOCKED: "locked"}.get(row.outcome, "")


def _base(proposal: Proposal) -> Example | None:
    """The example that the proposal was made from, or else a near one."""
    if proposal.method is Method.EXACT or not proposal.matches:
        return None
    if proposal.method in (Method.FUZZY, Method.REPAIRED):
        made_from = (match.example for match in proposal.matches if match.example.id in proposal.example_ids[:1])
        return next(made_from, None)
    return proposal.matches[0].example if proposal.matches[0].similarity >= WORTH_SHOWING else None


def _proposed(proposal: Proposal) -> Iterator[Run]:
    """A proposal's runs. One with words to check also has its text in `pieces`, of which every second is unsure."""
    start = 0
    for run in _runs(proposal.target, proposal.parts):
        text = run if isinstance(run, str) else str(run.get("text", ""))
        end = start + len(text)
        spans = [(max(left, start), min(right, end)) for left, right in proposal.unsure]
        edges = [edge - start for left, right in spans if left < right for edge in (left, right)]
        if edges and text.strip():
            pieces = [text[left:right] for left, right in pairwise([0, *edges, len(text)])]
            yield {**({"text": text} if isinstance(run, str) else run), "pieces": pieces}
        else:
            yield run
        start = end


def _runs(segment: Segment, parts: Sequence[Part] = ()) -> Iterator[Run]:
    """A segment's codes and text, the text divided among the parts that it is made of."""
    waiting = [(part, part.text) for part in reversed(parts) if part.text]
    if "".join(part.text for part in parts) != plain(segment):
        waiting = []
    for item in segment:
        if isinstance(item, Code):
            yield {"code": _CODE_SHAPES[item.kind].format(item.id[:12]), "data": item.data[:200] or item.type}
            continue
        while item and waiting:
            part, left = waiting.pop()
            text, item, left = item[: len(left)], item[len(left) :], left[len(item) :]
            if left:
                waiting.append((part, left))
            before, words, after = text.partition(text.strip()) if text.strip() else (text, "", "")
            run = {"text": words, "origin": part.origin, "source": part.source, "example": part.example_id}
            yield from filter(None, [before, run if any(map(str.isalnum, words)) else words, after])
        if item:
            yield item
