"""The analysis of a job: the bands that translators quote from, and what the engine adds to them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from ebmt_cat.formats.jobs import icu
from ebmt_cat.model import CodeKind, Method, Proposal, plain
from ebmt_cat.reports.layout import Chart, Column, Figure, Report, Table, Value
from ebmt_cat.text.measures import (
    CONFIDENCE_BANDS,
    MATCH_BANDS,
    band_of,
    character_count,
    edit_units,
    edits_between,
    percent,
    word_count,
)
from ebmt_cat.workflow.pretranslate import JobResult

# The share of the full price that each band pays, unless the user says otherwise: a common agency grid.
DEFAULT_RATES: Mapping[str, float] = {
    "context": 10, "100": 30, "repetitions": 30, "95-99": 50, "85-94": 60, "75-84": 70, "50-74": 100,
    "no match": 100, "locked": 0,
}  # fmt: skip
# The edits saved for each word in which a proposal differs from its match. On units held back from six memories it
# lies between 0.2 and 0.6 for most bands, and is less for the closest matches.
NET_GAIN = 0.35

_COUNTS = (Column("segments", "Segments"), Column("words", "Words"), Column("characters", "Characters"))
_BAND_COLUMNS = (
    Column("band", "Band"),
    *_COUNTS,
    Column("share", "Of words", "%"),
    Column("rate", "Rate", "%"),
    Column("weighted_words", "Weighted words"),
)
_CONFIDENCE_COLUMNS = (Column("band", "Confidence"), *_BAND_COLUMNS[1:5])


@dataclass(frozen=True, slots=True)
class _Counted:
    file: str
    band: str
    text: str
    words: int
    characters: int
    proposal: Proposal


_NO_PROPOSAL = Proposal((), Method.NONE, 0, 0, 0)


def job_report(results: Sequence[JobResult], subject: str, rates: Mapping[str, float] = DEFAULT_RATES) -> Report:
    """`rates` has a percentage for each band of `DEFAULT_RATES`."""
    files = [str(result.path) for result in results]
    counted = list(_counted(results))
    new = [item for item in counted if item.band in MATCH_BANDS]
    by_file = _grouped(counted, files, lambda item: item.file)
    by_band = _grouped(new, MATCH_BANDS, lambda item: item.band)
    totals: list[list[Value]] = [[name, *_counts(items), _weighted(items, rates)] for name, items in by_file.items()]
    new_words = sum(item.words for item in new)
    saved = sum(before - after for before, after in map(_predicted_edits, by_band.values()))
    figures = [
        *(Figure(column.key, column.label, count) for column, count in zip(_COUNTS, _counts(counted), strict=True)),
        Figure("weighted_words", "Weighted words", _weighted(counted, rates)),
        Figure("predicted_edits_saved", "Predicted word edits saved", saved),
        Figure(
            "fragment_coverage",
            "New text covered by fragments",
            percent(sum(item.proposal.coverage * item.words for item in new), new_words),
            "%",
        ),
    ]
    tables = [
        Table(
            "bands",
            "By match",
            "A repetition is a later occurrence, in any of the files, of a segment that has no exact match. "
            "Chinese and Japanese are counted by character. Characters do not include spaces.",
            _BAND_COLUMNS,
            _band_rows(counted, rates),
            Chart(("words", "weighted_words")),
            brief=True,
        ),
        Table(
            "files",
            "By file",
            "Each repetition is counted in the file that repeats it.",
            (Column("file", "File"), *_COUNTS, _BAND_COLUMNS[-1]),
            totals,
            brief=1 < len(files) <= 20,
        ),
        Table(
            "file_bands",
            "By file and match",
            "The same bands, for each file.",
            (Column("file", "File"), *_BAND_COLUMNS),
            [[name, *row] for name, items in by_file.items() for row in _band_rows(items, rates)],
            group="file",
        ),
        Table(
            "confidence",
            "By confidence",
            "Confidence is the share of a proposal that is expected to need no edit.",
            _CONFIDENCE_COLUMNS,
            _confidence_rows(counted),
            Chart(("words",)),
        ),
        Table(
            "file_confidence",
            "By file and confidence",
            "The same bands, for each file.",
            (Column("file", "File"), *_CONFIDENCE_COLUMNS),
            [[name, *row] for name, items in by_file.items() for row in _confidence_rows(items)],
            group="file",
        ),
        _savings(by_band),
        _by_adaptability(new),
        _unknown_terms(counted),
    ]
    tables.sort(key=lambda table: bool(table.group))  # the details of each file come last
    return Report("Job analysis", subject, figures, tables)


def _predicted_edits(items: Iterable[_Counted]) -> tuple[int, int]:
    """The edits expected when one starts from the fuzzy matches, and from the proposals."""
    left = saved = 0.0
    for item in items:
        proposal, words = item.proposal, edit_units(plain(item.proposal.target))
        left += (len(words) or item.words) * (1 - proposal.confidence / 100)
        nearest = max(proposal.matches, key=lambda match: match.similarity, default=None)
        if words and (nearest is None or proposal.parts):  # an ICU message has no parts, and its match is of one text
            changed = edits_between(edit_units(plain(nearest.example.target)) if nearest else [], words)
            saved += min(NET_GAIN * changed, len(words) * proposal.confidence / 100)
    return round(left + saved), round(left)


def _counted(results: Iterable[JobResult]) -> Iterable[_Counted]:
    seen: set[tuple[str | CodeKind, ...]] = set()
    for file, row in ((str(result.path), row) for result in results for row in result.rows):
        segment, proposal = row.segment, row.proposal or _NO_PROPOSAL
        if segment.locked or segment.final:
            band = "locked"
        elif proposal.method is Method.EXACT and proposal.similarity == 100:
            band = "context" if proposal.in_context else "100"
        else:
            key = (
                segment.languages.target,
                *(" ".join(item.split()) if isinstance(item, str) else item.kind for item in segment.source),
            )
            band = "repetitions" if key in seen else band_of(proposal.similarity, MATCH_BANDS)
            seen.add(key)
        text = " ".join(map(plain, icu.texts(segment.source)))
        yield _Counted(file, band, text, word_count(text), character_count(text), proposal)


def _grouped(
    items: Iterable[_Counted], names: Iterable[str], name_of: Callable[[_Counted], str]
) -> dict[str, list[_Counted]]:
    groups: dict[str, list[_Counted]] = {name: [] for name in names}
    for item in items:
        groups[name_of(item)].append(item)
    return groups


def _counts(items: Sequence[_Counted]) -> tuple[int, int, int]:
    return len(items), sum(item.words for item in items), sum(item.characters for item in items)


def _weighted(items: Iterable[_Counted], rates: Mapping[str, float]) -> float:
    return round(sum(item.words * rates[item.band] for item in items) / 100, 1)


def _band_rows(items: Sequence[_Counted], rates: Mapping[str, float]) -> list[list[Value]]:
    words = _counts(items)[1]
    return [
        [band, *_counts(inside), percent(_counts(inside)[1], words), rates[band], _weighted(inside, rates)]
        for band, inside in _grouped(items, DEFAULT_RATES, lambda item: item.band).items()
    ]


def _confidence_rows(items: Sequence[_Counted]) -> list[list[Value]]:
    def name_of(item: _Counted) -> str:
        apart = item.band in ("repetitions", "locked")
        return item.band if apart else band_of(item.proposal.confidence, CONFIDENCE_BANDS)

    words = _counts(items)[1]
    return [
        [name, *_counts(inside), percent(_counts(inside)[1], words)]
        for name, inside in _grouped(items, [*CONFIDENCE_BANDS, "repetitions", "locked"], name_of).items()
    ]


def _savings(by_band: Mapping[str, Sequence[_Counted]]) -> Table:
    rows: list[list[Value]] = []
    for band, inside in by_band.items():
        words = _counts(inside)[1]
        before, after = _predicted_edits(inside)
        covered = percent(sum(item.proposal.coverage * item.words for item in inside), words)
        rows.append([band, words, before, after, before - after, covered])
    return Table(
        "savings",
        "Predicted edits",
        "Target words to edit when you start from the fuzzy match, and from the proposal. These are rough "
        "estimates: ebmt-cat evaluate measures the same on your memory.",
        (
            Column("band", "Band"),
            _COUNTS[1],
            Column("match_edits", "From the match"),
            Column("proposal_edits", "From the proposal"),
            Column("saved", "Saved"),
            Column("fragment_coverage", "Covered by fragments", "%"),
        ),
        rows,
        Chart(("match_edits", "proposal_edits")),
    )


def _by_adaptability(new: Sequence[_Counted]) -> Table:
    rows: list[list[Value]] = []
    for least in range(4):
        inside = [item for item in new if item.proposal.target and item.proposal.adaptability >= least]
        segments, words, _ = _counts(inside)
        confidence = percent(sum(item.proposal.confidence * item.words for item in inside), 100 * words)
        rows.append([least, segments, words, percent(words, _counts(new)[1]), confidence])
    return Table(
        "adaptability",
        "Coverage by adaptability",
        "New text whose proposal has at least this adaptability, from 0 (any) to 3 (only the safest swaps).",
        (
            Column("threshold", "At least"),
            *_COUNTS[:2],
            Column("coverage", "Coverage", "%"),
            Column("confidence", "Mean confidence", "%"),
        ),
        rows,
        Chart(("coverage", "confidence")),
    )


def _unknown_terms(items: Sequence[_Counted]) -> Table:
    segments: Counter[str] = Counter()
    first: dict[str, tuple[str, str]] = {}
    for item in items:
        for key, term in {term.casefold(): term for term in item.proposal.unknown}.items():
            segments[key] += 1
            first.setdefault(key, (term, item.text[:300]))
    return Table(
        "unknown_terms",
        "Terms to settle first",
        "Words that the memory lacks and that several segments have. Put them in a glossary before you pre-translate.",
        (Column("term", "Term"), _COUNTS[0], Column("example", "First met in")),
        [[first[key][0], count, first[key][1]] for key, count in segments.most_common() if count > 1],
    )
