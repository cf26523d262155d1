"""Faithful before fluent: search, check the result, and search again under what the check demands.

The check is sometimes mistaken, and the memory sometimes has no way to say a word. The search then obeys only by
breaking the sentence, which shows in its score. Such a draft would pass the check and be filled, so the earlier one is
kept, with its warning.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from ebmt_cat.concerns import FAULTS
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.stages import Staged
from ebmt_cat.translate.finish.brackets import with_paired_marks
from ebmt_cat.translate.finish.checking.contrasts import contrast_findings
from ebmt_cat.translate.finish.checking.copies import copy_findings
from ebmt_cat.translate.finish.checking.facts import FactCheck
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.fragments import fragment_findings
from ebmt_cat.translate.finish.checking.halves import half_findings
from ebmt_cat.translate.finish.checking.keywords import keyword_findings
from ebmt_cat.translate.finish.checking.leftovers import LeftoverCheck
from ebmt_cat.translate.finish.checking.marks import MarkCheck
from ebmt_cat.translate.finish.checking.numbers.bounds import bound_findings
from ebmt_cat.translate.finish.checking.numbers.months import month_findings
from ebmt_cat.translate.finish.checking.numbers.spelled import spelled_number_findings
from ebmt_cat.translate.finish.checking.slots import slot_findings
from ebmt_cat.translate.finish.checking.stale import StaleCheck
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.finish.compounds import with_compounds
from ebmt_cat.translate.finish.contractions import with_contractions
from ebmt_cat.translate.finish.doubts import doubts_of, signals_of
from ebmt_cat.translate.finish.drafts import Draft, draft_of
from ebmt_cat.translate.finish.inflection import inflected
from ebmt_cat.translate.finish.particles import without_leading_particle
from ebmt_cat.translate.finish.stutters import without_stutters
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.elision import has_translation
from ebmt_cat.translate.match.evidence import WELL_KNOWN
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import Passage
from ebmt_cat.translate.search.decoder import Decoder, Decoding

# Mending one fault can show another. A third search seldom helps, and the fault is then reported.
MOST_SEARCHES = 3
# A fault of which the check is certain is mended at any price. For the others, see `SearchSettings.fair_price`.
ANY_PRICE = 1000.0
# Where a close match needs several edits, each expected edit of a draft counts as this much score against it. On
# held-back units, the remedies that this declines added edits on the whole, often by breaking the sentence.
EXPECTED_EDIT = 25.0
_GRAVE, _OF_FACTS = {"negation", "placeholder"}, {"number", "identifier", "symbol"}


@dataclass(frozen=True)
class Checked:
    draft: Draft
    pairing: Pairing
    findings: list[Finding]  # all but those of its facts, which are checked again in the finished text
    faults: int
    penalty: float  # the score that it is worth giving up to mend them
    remedy: Constraints
    searches: int

    @property
    def score(self) -> float:
        return self.draft.decoding.candidate.score + self.draft.decoding.candidate.correction


def faithful_draft(decoder: Decoder, passage: Passage, min_adaptability: int) -> Staged[Checked]:
    """The first draft that has no fault, or else the one with fewest, if its remedies are worth their price."""
    constraints, attempts = Constraints(), list[Checked]()
    groundwork = yield from decoder.groundwork(passage)
    while len(attempts) < MOST_SEARCHES:
        yield
        task = yield from decoder.task(groundwork, min_adaptability, constraints)
        yield
        decoding = decoder.decode(task)
        yield
        draft = yield from _mended(decoder, tidied_draft(decoder.view, decoding))
        attempts.append((yield from _checked(decoder, draft, constraints, len(attempts) + 1)))
        if not decoder.settings.constraints or constraints | attempts[-1].remedy == constraints:
            break
        if min(map(_cost, attempts)) < -attempts[-1].score:  # more constraints would only be dearer
            break
        constraints |= attempts[-1].remedy
    if attempts[1:] and groundwork.is_close and decoder.is_rescored(groundwork) and not _is_one_edit(attempts[0].draft):
        return min(attempts, key=lambda own: _cost(own) + EXPECTED_EDIT * _expected_edits(decoder.view, own))
    return min(attempts, key=_cost)


def _cost(attempt: Checked) -> float:
    return attempt.penalty - attempt.score


def _expected_edits(view: IndexView, attempt: Checked) -> float:
    return float(doubts_of(signals_of(view, attempt.draft, attempt.pairing)).sum())


def _is_one_edit(draft: Draft) -> bool:
    """Whether the input has just one word more, fewer or other than the repaired example."""
    edits = draft.template.edits if draft.template else []
    return [max(end - start, last - first) for start, end, first, last in edits] == [1]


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
    yield chain(slot_findings(view, draft, words), spelled_number_findings(words))
    yield fragment_findings(view, draft, pairing)
    yield half_findings(view, draft, pairing)
    yield copy_findings(view, draft, pairing, example)


def _repair_findings(words: WordCheck, constraints: Constraints) -> Iterator[Finding]:
    if words.example and words.draft.template:
        yield from StaleCheck(words, words.example, words.draft.template).findings()
        yield from contrast_findings(words, words.example, words.draft.template, constraints.rendered)


def _checked(decoder: Decoder, draft: Draft, constraints: Constraints, searches: int) -> Staged[Checked]:
    view, fair_price = decoder.view, decoder.settings.fair_price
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
    prices = [ANY_PRICE if certain else fair_price for fault in faults for certain in _are_certain(words, fault)]
    penalty = sum(prices) + fair_price * (_needless_copies(words, findings, constraints) + _additions(draft, remedy))
    return Checked(draft, words.pairing, findings, len(prices), penalty, remedy, searches)


def _are_certain(words: WordCheck, fault: Finding) -> list[bool]:
    """For each word that is lost or left over.

    The check is not mistaken about a fact or an unknown word that is new to the repaired example. One that its
    translator lost too has no known place, unless it is a label or a bullet.
    """
    is_grave, is_fact = fault.concern.kind in _GRAVE, fault.concern.kind in _OF_FACTS or fault.is_of_a_limit
    certain = [
        (is_fact or not words.source["count"][i]) if words.edited[i] else (is_fact and i == 0)
        for i in fault.remedy.rendered
    ]
    certain += [is_fact] * len(fault.remedy.banned)
    return [is_grave or is_certain for is_certain in certain or [is_fact]]


def _additions(draft: Draft, remedy: Constraints) -> int:
    """1 if a lost word is all that the input adds to the repaired example. It is worth twice the price.

    The example cannot have put it in other words, and rescoring makes any change to so near a match dear.
    """
    return len(remedy.rendered.intersection(draft.template.added)) if draft.template and _is_one_edit(draft) else 0


def _needless_copies(words: WordCheck, findings: list[Finding], constraints: Constraints) -> int:
    """How many lost words came back as copies, which mends nothing where the memory has a translation."""
    copied = {words.draft.words[j].link for own in findings if own.concern.kind == "untranslated" for j in own.words}
    forced = words.source[sorted(copied & (constraints.rendered - constraints.copied))]
    known = forced[forced["count"] >= WELL_KNOWN]
    return sum(has_translation(words.view, word) or bool(word["marker"] and word["partner"]) for word in known)
