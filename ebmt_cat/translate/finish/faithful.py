"""Faithful before fluent: search, check the result, and search again under what the check demands."""

from dataclasses import dataclass

from ebmt_cat.concerns import FAULTS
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
from ebmt_cat.translate.search.decoder import Decoder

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


def faithful_draft(decoder: Decoder, passage: Passage, min_adaptability: int) -> Checked:
    """The first draft that has no fault, or else the one with fewest."""
    constraints, attempts = Constraints(), list[Checked]()
    while len(attempts) < MOST_SEARCHES:
        draft = draft_of(decoder.view, decoder.decode(passage, min_adaptability, constraints))
        draft = without_stutters(decoder.view, with_paired_marks(decoder.view, draft))
        draft = without_leading_particle(decoder.view, draft)
        if decoder.settings.agreement:
            draft = inflected(decoder.view, decoder.backoff, draft)
        if decoder.settings.compounds:
            draft = with_compounds(decoder.view, draft)
        draft = with_contractions(decoder.view, draft)
        attempts.append(_checked(decoder, draft, constraints, len(attempts) + 1))
        if not decoder.settings.constraints or constraints | attempts[-1].remedy == constraints:
            break
        constraints |= attempts[-1].remedy
    return min(attempts, key=lambda attempt: attempt.faults)


def _checked(decoder: Decoder, draft: Draft, constraints: Constraints, searches: int) -> Checked:
    view, words = decoder.view, WordCheck(decoder.view, draft, constraints.wholes)
    findings = [*words.findings(), *MarkCheck(words).findings(), *LeftoverCheck(words).findings()]
    findings += [*keyword_findings(words), *month_findings(words), *bound_findings(words, constraints.rendered)]
    if words.example and draft.template:
        findings += StaleCheck(words, words.example, draft.template).findings()
        findings += contrast_findings(words, words.example, draft.template, constraints.rendered)
    findings += [*slot_findings(view, draft, words), *fragment_findings(view, draft, words.pairing)]
    findings += half_findings(view, draft, words.pairing)
    findings += copy_findings(view, draft, words.pairing, words.example)
    facts = FactCheck(view, draft.decoding.passage.texts, words.pairing.texts).findings()
    faults = [finding for finding in (*findings, *facts) if finding.concern.kind in FAULTS]
    remedy = Constraints()
    for fault in faults:
        remedy |= fault.remedy
    size = sum(max(len(fault.remedy.rendered) + len(fault.remedy.banned), 1) for fault in faults)
    return Checked(draft, words.pairing, findings, size, remedy, searches)
