"""The report on a memory: what to clean, how far it covers new text, and how reusable it is."""

from collections import Counter
from collections.abc import Sequence

from ebmt_cat.model import Progress, no_progress, plain
from ebmt_cat.reports import faults
from ebmt_cat.reports.faults import TAGS, Fault, Finding, Found
from ebmt_cat.reports.layout import Column, Figure, Report, Table
from ebmt_cat.reports.memory_advice import Action, action_on, advice, total_for
from ebmt_cat.reports.reproduced import MOST_TRIED, reproduced
from ebmt_cat.reports.reuse import Reuse, coverage_curve
from ebmt_cat.reports.shifted import shifted
from ebmt_cat.reports.units import Unit, units_of
from ebmt_cat.reports.wrong_language import wrong_language
from ebmt_cat.text.measures import percent, word_count
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.held_back import held_back

_MOST_HELD_BACK = 2000
_LONGEST_SHOWN = 1000

_MEANINGS = {
    Fault.DUPLICATE: "a further copy of the same source and target",
    Fault.WRONG_LANGUAGE: "untranslated, swapped or in a third language",
    Fault.SHIFTED: "the target seems to translate something else",
    Fault.NUMBERS: "the sides have different numbers",
    Fault.CODES: "the sides have different tags or placeholders",
    Fault.CONFLICT: "the same source has another, preferred target",
    Fault.NEAR_DUPLICATE: "differs only in case, punctuation, numbers or tags",
    Fault.REPRODUCED: "ebmt-cat can make it from the other units",
}
_KIND = Column("fault", "Kind", names={Fault.CODES: TAGS})


def memory_report(
    engine: Engine, subject: str, *, jobs: int | None = None, progress: Progress = no_progress
) -> tuple[Report, list[Finding]]:
    progress("Reading the units", 0, 0)
    units = units_of(engine.examples())
    progress("Counting sentence patterns", 0, 0)
    reuse = Reuse(engine.chunks(unit.example.id) for unit in units)
    numbers: dict[str, int] = {}
    sources = [[numbers.setdefault(word, len(numbers)) for word in unit.source.words] for unit in units]
    curve = coverage_curve(sources, held_back(len(units), min(len(units) // 10, _MOST_HELD_BACK)))
    findings = _findings(units, engine, jobs, progress)
    counts = Counter(finding.fault for finding in findings)
    figures = [
        Figure("examples", "Translation units", len(units)),
        Figure("words", "Source words", sum(word_count(unit.source.text) for unit in units)),
        Figure("to_remove", "Units to remove", total_for(Action.REMOVE, counts)),
        Figure("to_check", "Units to check", total_for(Action.CHECK, counts)),
        Figure("known_words", "Words of new text that it knows", curve.rows[-1][1] if curve.rows else None, "%"),
        *reuse.figures(),
        Figure("flagged", "Units of any listed kind", len(findings), headline=False),
    ]
    summary = Table(
        "faults",
        "What to clean",
        "A unit is counted once, under the first kind that applies. These are suspicions: a free translation can look "
        f"like a fault. At most {MOST_TRIED:,} units are tried for being reproduced.",
        (
            _KIND,
            Column("examples", "Units"),
            Column("share", "Share", "%"),
            Column("meaning", "Meaning"),
            Column("action", "What to do"),
        ),
        [
            [fault.value, counts[fault], percent(counts[fault], len(units)), _MEANINGS[fault], action_on(fault).value]
            for fault in Fault
        ],
        brief=True,
    )
    listing = Table(
        "findings",
        "The units of each kind",
        "Units are numbered in the order in which they were read.",
        (
            _KIND._replace(names={fault: _heading(fault, count) for fault, count in counts.items()}),
            Column("id", "Unit"),
            Column("source", "Source"),
            Column("target", "Target"),
            Column("reason", "Why"),
            Column("origin", "From"),
        ),
        [
            [fault.value, example.id, *map(_short, (plain(example.source), plain(example.target), why)), example.origin]
            for fault, example, why in findings
        ],
        group="fault",
    )
    tables = [summary, listing, curve, *reuse.tables()]
    return Report("Memory report", subject, figures, tables, advice=advice(counts, curve)), findings


def _heading(fault: Fault, count: int) -> str:
    return f"{_KIND.shown(fault)}: {_MEANINGS[fault]} ({count:,} unit{'' if count == 1 else 's'})"


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def _findings(units: Sequence[Unit], engine: Engine, jobs: int | None, progress: Progress) -> list[Finding]:
    found: dict[int, Finding] = {}

    def note(fault: Fault, places: Found) -> None:
        for place, reason in sorted(places):
            found.setdefault(place, Finding(fault, units[place].example, reason))

    def sound() -> list[int]:
        return [place for place in range(len(units)) if place not in found]

    progress("Checking the units", 0, 0)
    note(Fault.DUPLICATE, faults.duplicates(units))
    note(Fault.WRONG_LANGUAGE, wrong_language(units, engine.languages))
    note(Fault.SHIFTED, shifted(units, engine))
    note(Fault.NUMBERS, faults.mismatched_numbers(units))
    note(Fault.CODES, faults.mismatched_codes(units))
    note(Fault.CONFLICT, faults.conflicts(units, sound()))
    note(Fault.NEAR_DUPLICATE, faults.near_duplicates(units, sound()))
    note(Fault.REPRODUCED, reproduced(units, sound(), engine.languages, jobs, progress))
    return list(found.values())
