"""The analysis of a job: the bands that translators quote from, and what the engine adds to them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ebmt_cat.concerns import quoted
from ebmt_cat.formats.jobs import icu
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, CodeKind, Method, Proposal, plain
from ebmt_cat.reports.layout import Chart, Column, Display, Figure, Report, Step, Table, Value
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

# A terminal's summary lists no more files than this.
_MOST_FILES_LISTED = 20
_TERMS_QUOTED = 5

_BAND = Column(
    "band",
    "Match",
    names={"context": "Context match", "100": "100%", "repetitions": "Repetitions", "locked": "Locked"}
    | {band: f"{band}%" if least else "No match" for band, least in MATCH_BANDS.items()},
)
_COUNTS = (Column("segments", "Segments"), Column("words", "Words"), Column("characters", "Characters"))
_SHARE = Column("share", "Share of words", "%")
_WEIGHTED = Column("weighted_words", "Weighted words")
_SPLIT = (Column("filled_words", "Words filled"), Column("open_words", "Words left open"))
_SPLIT_CHART = Chart(tuple(column.key for column in _SPLIT), stacked=True)
_BAND_COLUMNS = (_BAND, *_COUNTS, _SHARE, Column("rate", "Rate", "%"), _WEIGHTED, *_SPLIT)
_CONFIDENCE_COLUMNS = (Column("band", "Confidence"), *_COUNTS, _SHARE)
_FILE = Column("file", "File")


@dataclass(frozen=True, slots=True)
class _Counted:
    file: str
    band: str
    text: str
    words: int
    characters: int
    proposal: Proposal
    filled: bool


_NO_PROPOSAL = Proposal((), Method.NONE, 0, 0, 0)


def job_report(
    results: Sequence[JobResult],
    subject: str,
    rates: Mapping[str, float] = DEFAULT_RATES,
    min_confidence: int = DEFAULT_MIN_CONFIDENCE,
) -> Report:
    """`rates` has a percentage for each band of `DEFAULT_RATES`. The results were made with `min_confidence`."""
    counted = list(_counted(results))
    new = [item for item in counted if item.band in MATCH_BANDS]
    by_file = _grouped(counted, [str(result.path) for result in results], lambda item: item.file)
    by_band = _grouped(new, MATCH_BANDS, lambda item: item.band)
    filled = {band: [item for item in inside if item.filled] for band, inside in by_band.items()}
    filled_words, open_words = _split(counted)
    figures = [
        *(Figure(column.key, column.label, count) for column, count in zip(_COUNTS, _counts(counted), strict=True)),
        Figure("weighted_words", "Weighted words", _weighted(counted, rates)),
        Figure("filled_words", "Words filled", filled_words),
        Figure("open_words", "Words left open", open_words),
        Figure("filled_edits_saved", "Word edits saved, estimated", _saved(filled)),
        Figure("min_confidence", "Filled from a confidence of", min_confidence, "%", headline=False),
        Figure("predicted_edits_saved", "Word edits saved if everything were filled", _saved(by_band), headline=False),
        Figure("fragment_coverage", "New text covered by fragments", _covered(new), "%", headline=False),
    ]
    terms = _unknown_terms(counted)
    tables = [
        Table(
            "bands",
            "By match",
            "Weighted words are words times the rate. A repetition is a later occurrence, in any of the files, of a "
            "segment that has no exact match. Chinese and Japanese are counted by character. Characters do not "
            "include spaces.",
            _BAND_COLUMNS,
            _band_rows(counted, rates),
            _SPLIT_CHART,
            brief=True,
        ),
        _filling(counted, min_confidence),
        _savings(filled, "filled_savings", "Edits saved in the filled segments", Display.OPEN),
        *_file_tables(by_file, rates),
        terms,
        _by_adaptability(new),
        _savings(by_band, "savings", "Edits saved if everything were filled", Display.OFF),
        Table("confidence", "By confidence", "", _CONFIDENCE_COLUMNS, _confidence_rows(counted), display=Display.OFF),
    ]
    return Report("Job analysis", subject, figures, tables, advice=_advice(terms))


def _advice(terms: Table) -> list[Step]:
    if not terms.rows:
        return []
    text = (
        f"Words that recur in the job and are not in the memory: {len(terms.rows):,}, such as "
        f"{quoted(str(row[0]) for row in terms.rows[:_TERMS_QUOTED])}. Put their translations into a glossary, and "
        f"pre-translate with it. The whole report lists them under “{terms.title}”."
    )
    return [Step("Settle the new terms first.", text)]


def _file_tables(by_file: Mapping[str, Sequence[_Counted]], rates: Mapping[str, float]) -> list[Table]:
    display = Display.OPEN if len(by_file) > 1 else Display.OFF
    return [
        Table(
            "files",
            "By file",
            "Each repetition is counted in the file that repeats it.",
            (_FILE, *_COUNTS, _WEIGHTED, *_SPLIT),
            [[name, *_counts(items), _weighted(items, rates), *_split(items)] for name, items in by_file.items()],
            brief=1 < len(by_file) <= _MOST_FILES_LISTED,
            display=display,
        ),
        Table(
            "file_bands",
            "By file and match",
            "The bands of each file.",
            (_FILE, *_BAND_COLUMNS),
            [[name, *row] for name, items in by_file.items() for row in _band_rows(items, rates)],
            group="file",
            display=display,
        ),
        Table(
            "file_confidence",
            "By file and confidence",
            "",
            (_FILE, *_CONFIDENCE_COLUMNS),
            [[name, *row] for name, items in by_file.items() for row in _confidence_rows(items)],
            display=Display.OFF,
        ),
    ]


def _filling(items: Sequence[_Counted], min_confidence: int) -> Table:
    """The bands of confidence, with one more edge at the threshold."""
    edges = sorted({*CONFIDENCE_BANDS.values(), min_confidence, 101}, reverse=True)
    bands = {(f"{least}-{above - 1}" if least < above - 1 else str(least)): least for above, least in pairwise(edges)}
    unlocked = [item for item in items if item.band != "locked"]
    words = _counts(unlocked)[1]
    return Table(
        "filling",
        "What is filled, by confidence",
        f"Confidence is the share of a proposal that should need no edit. A segment is filled from {min_confidence}%, "
        "unless its file cannot take the proposal. Locked segments are not counted here.",
        (Column("band", "Confidence", names={band: f"{band}%" for band in bands}), _COUNTS[0], *_SPLIT, _SHARE),
        [
            [band, len(inside), *_split(inside), percent(_counts(inside)[1], words)]
            for band, inside in _grouped(unlocked, bands, lambda item: band_of(item.proposal.confidence, bands)).items()
        ],
        _SPLIT_CHART,
    )


def _saved(by_band: Mapping[str, Sequence[_Counted]]) -> int:
    return sum(before - after for before, after in map(_predicted_edits, by_band.values()))


def _covered(items: Sequence[_Counted]) -> float | None:
    return percent(sum(item.proposal.coverage * item.words for item in items), _counts(items)[1])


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
        yield _Counted(file, band, text, word_count(text), character_count(text), proposal, row.filled)


def _grouped(
    items: Iterable[_Counted], names: Iterable[str], name_of: Callable[[_Counted], str]
) -> dict[str, list[_Counted]]:
    groups: dict[str, list[_Counted]] = {name: [] for name in names}
    for item in items:
        groups[name_of(item)].append(item)
    return groups


def _counts(items: Sequence[_Counted]) -> tuple[int, int, int]:
    return len(items), sum(item.words for item in items), sum(item.characters for item in items)


def _split(items: Sequence[_Counted]) -> tuple[int, int]:
    """The words that are filled, and those left open. A locked segment is neither."""
    unlocked = [item for item in items if item.band != "locked"]
    return sum(item.words for item in unlocked if item.filled), sum(item.words for item in unlocked if not item.filled)


def _weighted(items: Iterable[_Counted], rates: Mapping[str, float]) -> float:
    return round(sum(item.words * rates[item.band] for item in items) / 100, 1)


def _band_rows(items: Sequence[_Counted], rates: Mapping[str, float]) -> list[list[Value]]:
    words = _counts(items)[1]
    return [
        [
            band,
            *_counts(inside),
            percent(_counts(inside)[1], words),
            rates[band],
            _weighted(inside, rates),
            *_split(inside),
        ]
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


def _savings(by_band: Mapping[str, Sequence[_Counted]], key: str, title: str, display: Display) -> Table:
    rows: list[list[Value]] = []
    for band, inside in by_band.items():
        before, after = _predicted_edits(inside)
        rows.append([band, _counts(inside)[1], before, after, before - after, _covered(inside)])
    return Table(
        key,
        title,
        "Target words to edit when you start from the fuzzy match, and from the proposal. Exact matches and "
        "repetitions are left out. These are rough estimates: ebmt-cat evaluate measures the same on your memory.",
        (
            _BAND,
            _COUNTS[1],
            Column("match_edits", "Edits from the match"),
            Column("proposal_edits", "Edits from the proposal"),
            Column("saved", "Edits saved"),
            Column("fragment_coverage", "Words in known phrases", "%"),
        ),
        rows,
        Chart(("match_edits", "proposal_edits")),
        display=display,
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
        "How safe the repairs are",
        "Adaptability tells how safely the words of a match could be swapped, from 0 (any proposal) to 3 (only the "
        "safest swaps). Each row counts the new text that reaches it, whether it is filled or not.",
        (
            Column("threshold", "Adaptability of at least"),
            *_COUNTS[:2],
            Column("coverage", "Share of new words", "%"),
            Column("confidence", "Mean confidence", "%"),
        ),
        rows,
        Chart(("coverage", "confidence")),
        display=Display.FOLDED,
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
        "Words that the memory lacks and that several segments have.",
        (Column("term", "Term"), _COUNTS[0], Column("example", "First met in")),
        [[first[key][0], count, first[key][1]] for key, count in segments.most_common() if count > 1],
        display=Display.FOLDED,
    )
