"""Faithful before fluent: search, check the result, and search again under what the check demands."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from ebmt_cat.concerns import FAULTS
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.stages import Staged
from ebmt_cat.translate.finish.brackets import with_paired_marks
from ebmt_cat.translate.finish.checking.bounds import bound_findings
from ebmt_cat.translate.finish.checking.contrasts import contrast_findings
from ebmt_cat.translate.finish.checking.copies import copy_findings
from ebmt_cat.translate.finish.checking.facts import FactCheck
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.fragments import fragment_findings
from ebmt_cat.translate.finish.checking.halves import half_findings
from ebmt_cat.translate.finish.checking.keywords import keyword_findings
from ebmt_cat.translate.finish.checking.leftovers import LeftoverCheck
from ebmt_cat.translate.finish.checking.marks import MarkCheck
from ebmt_cat.translate.finish.checking.months import month_findings
from ebmt_cat.translate.finish.checking.slots import slot_findings
from ebmt_cat.translate.finish.checking.stale import StaleCheck
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.finish.compounds import with_compounds
from ebmt_cat.translate.finish.contractions import with_contractions
from ebmt_cat.translate.finish.drafts import Draft, draft_of
from ebmt_cat.translate.finish.inflection import inflected
from ebmt_cat.translate.finish.particles import without_leading_particle
from ebmt_cat.translate.finish.stutters import without_stutters
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import Passage
from ebmt_cat.translate.search.decoder import Decoder, Decoding

# Mending one fault can show another. A third search seldom helps, and the fault is then reported.
MOST_SEARCHES = 3


@dataclass(frozen=True)
class Checked:
    draft: Draft
    pairing: Pairing
    findings: list[Finding]  # all but those of its facts, which are checked again in the finished text
    faults: int
    remedy: Constraints
    searches: int


def faithful_draft(decoder: Decoder, passage: Passage, min_adaptability: int) -> Staged[Checked]:
    """The first draft that has no fault, or else the one with fewest."""
    constraints, attempts = Constraints(), list[Checked]()
    groundwork = yield from decoder.groundwork(passage)
    while len(attempts) < MOST_SEARCHES:
        yield
        task = yield from decoder.task(groundwork, min_adaptability, constraints)
        yield
        decoding = decoder.decode(task)
        yield
        draft = yield from _mended(decoder, tidied_draft(decoder.view, decoding))
        attempts.append((yield from _checked(decoder.view, draft, constraints, len(attempts) + 1)))
        if not decoder.settings.constraints or constraints | attempts[-1].remedy == constraints:
            break
        constraints |= attempts[-1].remedy
    return min(attempts, key=lambda attempt: attempt.faults)


def tidied_draft(view: IndexView, decoding: Decoding) -> Draft:
    """The draft whose words may then take other forms."""
    return without_leading_particle(view, without_stutters(view, with_paired_marks(view, draft_of(view, decoding))))


def _mended(decoder: Decoder, draft: Draft) -> Staged[Draft]:
    view = decoder.view
    yield
    if decoder.settings.agreement:
        draft = inflected(view, decoder.backoff, decoder.settings.form_weights, draft)
    yield
    if decoder.settings.compounds:
        draft = with_compounds(view, draft)
    return with_contractions(view, draft)


def _checks(words: WordCheck, constraints: Constraints) -> Iterator[Iterable[Finding]]:
    view, draft, pairing, example = words.view, words.draft, words.pairing, words.example
    yield from words.checks()
    yield MarkCheck(words).findings()
    yield LeftoverCheck(words).findings()
    yield chain(keyword_findings(words), month_findings(words), bound_findings(words, constraints.rendered))
    yield _repair_findings(words, constraints)
    yield slot_findings(view, draft, words)
    yield fragment_findings(view, draft, pairing)
    yield half_findings(view, draft, pairing)
    yield copy_findings(view, draft, pairing, example)


def _repair_findings(words: WordCheck, constraints: Constraints) -> Iterator[Finding]:
    if words.example and words.draft.template:
        yield from StaleCheck(words, words.example, words.draft.template).findings()
        yield from contrast_findings(words, words.example, words.draft.template, constraints.rendered)


def _checked(view: IndexView, draft: Draft, constraints: Constraints, searches: int) -> Staged[Checked]:
    yield
    words, findings = WordCheck(view, draft, constraints.wholes), list[Finding]()
    for check in _checks(words, constraints):
        yield
        findings += check
    yield
    facts = FactCheck(view, draft.decoding.passage.texts, words.pairing.texts).findings()
    faults = [finding for finding in (*findings, *facts) if finding.concern.kind in FAULTS]
    remedy = Constraints()
    for fault in faults:
        remedy |= fault.remedy
    size = sum(max(len(fault.remedy.rendered) + len(fault.remedy.banned), 1) for fault in faults)
    return Checked(draft, words.pairing, findings, size, remedy, searches)
