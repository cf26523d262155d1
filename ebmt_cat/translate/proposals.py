"""A new segment's whole path: decode it, write it, check it and score it."""

import operator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.concerns import capped
from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Match, Method, Origin, Proposal, Segment, plain
from ebmt_cat.stages import Staged
from ebmt_cat.text.parted import take_apart
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.consistency import terms_of
from ebmt_cat.translate.finish import confidence, doubts
from ebmt_cat.translate.finish.checking.facts import FactCheck
from ebmt_cat.translate.finish.checking.findings import Finding, divided, missing_terms
from ebmt_cat.translate.finish.codes import with_codes
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.finish.explanation import explain
from ebmt_cat.translate.finish.faithful import Checked, faithful_draft
from ebmt_cat.translate.finish.provenance import matches_of, parts_of, spans_of, word_ends
from ebmt_cat.translate.finish.writing import written
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.glossary import Glossary
from ebmt_cat.translate.match.query import Terms, passage_of
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.stored.soundness import UNSOUND, is_sound

# A long segment is not cut after a sentence of fewer tokens than this.
SHORTEST_PASSAGE = 10
# This many of the nearest examples show how labels are capitalised.
FOR_CAPITALS = 3
# The estimate for a segment without letters. Memories have too few of them for the networks to learn from.
WORDLESS = 0.9


@dataclass
class Searched:
    """A proposal, with what tuning, calibration and the rest of a job need to know of its search."""

    proposal: Proposal
    passages: list[Checked]
    doubts: Array  # by word: the probability that it needs an edit
    ends: list[int]  # by word: where it ends in the plain target
    estimate: float  # the confidence before it is calibrated

    @property
    def terms(self) -> Terms:
        return terms_of(self.passages[0].draft, self.passages[0].pairing)


def propose(decoder: Decoder, segment: Segment, options: Options, glossary: Glossary, terms: Terms) -> Staged[Searched]:
    """Translate a segment that has tokens. `terms` are those of a near-identical segment, to be kept to."""
    view, source, text = decoder.view, take_apart(segment), plain(segment)
    passages: list[Checked] = []
    words: list[DraftWord] = []
    findings: list[Finding] = []
    for start, end in pairwise(_cuts(source.texts)):
        passage = passage_of(view, source, start, end, glossary, terms)
        yield
        passages.append((yield from faithful_draft(decoder, passage, options.min_adaptability)))
        findings += [f._replace(words=tuple(j + len(words) for j in f.words)) for f in passages[-1].findings]
        words += _shifted(passages[-1].draft.words, start)
    yield

    drafts = [passage.draft for passage in passages]
    forms = drafts[0].source if len(drafts) == 1 else np.concatenate([draft.source for draft in drafts])
    placed, of_writing = written(
        view, source, forms, words, drafts[0].decoding.retrieved["example"][:FOR_CAPITALS].tolist()
    )
    yield
    target = with_codes(source, placed)
    translation, texts = plain(target), [word.text for word in placed]
    findings += of_writing
    findings += [Finding(UNSOUND) for draft in drafts if _rests_on_a_doubtful_pair(view, draft)]
    if hits := [hit for draft in drafts for hit in draft.decoding.passage.hits]:
        findings += missing_terms(hits, [folded(word.text) for word in words])
    # The facts are read from the finished text, where two words may have run together.
    finished = take_apart(target).texts
    of_facts = list(FactCheck(view, source.texts, finished).findings())
    flagged = {j for finding in findings for j in finding.words}
    flagged |= {j for j, own in enumerate(texts) for finding in of_facts for k in finding.words if own == finished[k]}
    warnings, notes = divided([*of_facts, *findings])
    yield

    by_word, estimate = yield from _estimates(view, passages)
    yield
    if not any(map(str.isalpha, text)):
        by_word, estimate = np.minimum(by_word, 1 - WORDLESS), max(estimate, WORDLESS)
    ends = word_ends(texts, translation)
    unsure = [doubt >= doubts.UNSURE or j in flagged for j, doubt in enumerate(by_word.tolist())]

    # A segment that was translated in passages has no example of its own.
    template = drafts[0].template if len(drafts) == 1 else None
    matches = _matches(view, drafts[0], options.matches, text) if len(drafts) == 1 else []
    parts = parts_of(view, source, words, ends, translation)
    method, numbers = Method.ASSEMBLED, [word.example for word in words if word.example != NONE]
    if template:
        repaired = next(match.example for match in matches if match.example.id == view.id_of(template.example))
        method = Method.FUZZY if plain(repaired.target).split() == translation.split() else Method.REPAIRED
        numbers.insert(0, template.example)
    numbers = list(dict.fromkeys(numbers))

    proposal = Proposal(
        target,
        method,
        confidence=capped(confidence.calibrated(estimate, view.statistics.calibration), warnings),
        adaptability=template.adaptability if template else 0,
        similarity=matches[0].similarity if matches else 0,
        example_ids=tuple(map(view.id_of, numbers)),
        matches=tuple(matches),
        parts=tuple(parts),
        warnings=warnings,
        unknown=tuple(source.texts[i] for i in np.flatnonzero((forms["count"] == 0) & (forms["kind"] == WORD))),
        coverage=sum(int(np.count_nonzero(draft.decoding.survey.aligned)) for draft in drafts) / len(source.texts),
        explanation=tuple(line for passage in passages for line in explain(decoder, passage))
        if options.explain
        else (),
        notes=notes,
        unsure=spans_of(unsure, texts, ends),
        memories=tuple(dict.fromkeys(filter(None, map(view.origin_of, numbers)))),
        untranslated=tuple(words[j].text for own in findings if own.concern.kind == "untranslated" for j in own.words),
    )
    return Searched(proposal, passages, by_word, ends, estimate)


def _rests_on_a_doubtful_pair(view: IndexView, draft: Draft) -> bool:
    """Whether most of a repair's words are kept from an example that would not be filled as an exact match."""
    if draft.template is None or is_sound(view, draft.template.example):
        return False
    return 2 * sum(word.origin is Origin.KEPT for word in draft.words) > len(draft.words)


def _estimates(view: IndexView, passages: list[Checked]) -> Staged[tuple[Array, float]]:
    """Each word's probability of needing an edit, and the share of the whole that needs none."""
    by_word = [doubts.doubts_of(doubts.signals_of(view, passage.draft, passage.pairing)) for passage in passages]
    yield
    shares = [confidence.estimate(confidence.signals_of(view, *pair)) for pair in zip(passages, by_word, strict=True)]
    lengths = [len(passage.draft.source) for passage in passages]
    return np.concatenate(by_word), sum(map(operator.mul, shares, lengths)) / sum(lengths)


def _cuts(texts: list[str]) -> list[int]:
    """Where to divide a segment that is too long for one search: after a sentence, if one ends in time."""
    cuts = [0]
    while len(texts) - cuts[-1] > MAX_WORDS:
        limit = cuts[-1] + MAX_WORDS
        cuts.append(next((i for i in range(limit, cuts[-1] + SHORTEST_PASSAGE, -1) if texts[i - 1] in ".!?。"), limit))
    return [*cuts, len(texts)]


def _shifted(words: list[DraftWord], by: int) -> list[DraftWord]:
    """The words of a passage that starts `by` tokens into its segment."""
    if not by:
        return words
    return [
        word._replace(link=NONE if word.link == NONE else word.link + by, span=(word.span[0] + by, word.span[1] + by))
        for word in words
    ]


def _matches(view: IndexView, draft: Draft, wanted: int, text: str) -> list[Match]:
    """The nearest examples, and the one that was repaired."""
    retrieved = draft.decoding.retrieved
    shown = retrieved[: max(wanted, 1)]
    shown = shown[shown["similarity"] > 0]
    if draft.template and draft.template.example not in shown["example"]:
        shown = np.concatenate([shown, retrieved[retrieved["example"] == draft.template.example]])
    return matches_of(view, shown, text)
