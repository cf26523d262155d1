"""A new segment's whole path: decode it, choose a draft, write it, check it and score it."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array
from ebmt_cat.learn.encoding import mark_closing_quotes, paired_spans
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.model import Match, Method, Origin, Part, Proposal, Segment, plain
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish import checks, confidence
from ebmt_cat.translate.finish.codes import Placed, Source, take_apart, with_codes
from ebmt_cat.translate.finish.drafts import Draft, DraftWord, draft_of
from ebmt_cat.translate.finish.explanation import explain
from ebmt_cat.translate.finish.writing import written
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.glossary import Glossary
from ebmt_cat.translate.match.query import Query, query_of
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.search.choice import choose
from ebmt_cat.translate.search.decoder import Decoder, Decoding, Workspace

# A source word's key and the stem of its translation.
Terms = dict[int, int]


@dataclass
class Outcome:
    proposal: Proposal
    drafts: list[Draft]
    estimate: float  # the confidence before it is calibrated
    terms: Terms


def query_for(index: Index, source: Source, start: int = 0, end: int = MAX_WORDS) -> tuple[list[str], Query]:
    texts = source.texts[start:end]
    mark_closing_quotes(texts)
    spans = [(a - start, b - start) for a, b in paired_spans(source.codes).values() if start <= a <= b <= end]
    return texts, query_of(index, texts, spans)


def matches_of(index: Index, found: Array, text: str) -> list[Match]:
    """Retrieved examples as matches. Only the same text is 100% similar."""
    examples = [index.example(number) for number in found["example"].tolist()]
    return [
        Match(example, 100 if plain(example.source).split() == text.split() else min(int(100 * similarity + 1e-3), 99))
        for example, similarity in zip(examples, found["similarity"].tolist(), strict=True)
    ]


def _cuts(texts: list[str]) -> list[int]:
    """Where to divide a segment that is too long for one search: after a sentence, if one ends in time."""
    cuts = [0]
    while len(texts) - cuts[-1] > MAX_WORDS:
        limit = cuts[-1] + MAX_WORDS
        cuts.append(next((i for i in range(limit, cuts[-1] + 10, -1) if texts[i - 1] in ".!?。"), limit))
    return [*cuts, len(texts)]


def _parts(index: Index, source: Source, words: list[DraftWord], placed: list[Placed], text: str) -> list[Part]:
    """Runs of words with one origin. Each takes the white space before it in the finished text."""
    parts, done, ids = [], 0, index.examples.room["id"]
    for (origin, example, span), run in groupby(zip(words, placed, strict=True), lambda pair: pair[0][6:]):
        start, links = done, []
        for word, final in run:
            done = text.index(final.text, done) + len(final.text)
            links += [word.link] if word.link != NONE else []
        covered = sorted(set(links)) if span[0] == span[1] or origin is Origin.PLACEABLE else range(*span)
        translated = "".join(source.gaps[i] + source.texts[i] for i in covered).strip()
        parts.append(Part(text[start:done], origin, translated, None if example == NONE else int(ids[example])))
    return [*parts[:-1], replace(parts[-1], text=parts[-1].text + text[done:])]


def _terms(decoder: Decoder, draft: Draft) -> Terms:
    """How a draft translates the content words that it has once."""
    keys = draft.source["key"].tolist()
    content = (
        (draft.source["kind"] == layouts.WORD) & (draft.source["marker"] == 0) & (draft.source["count"] > 0)
    ).tolist()
    forms = decoder.memory.forms.take([word.key for word in draft.words])
    columns = draft.support.tolist(), draft.words, forms["stem"].tolist(), forms["marker"].tolist()
    return {
        keys[word.link]: stem
        for _, word, stem, marker in sorted(zip(*columns, strict=True), key=lambda row: row[0])
        if word.link != NONE
        and content[word.link]
        and not marker
        and not word.carried
        and keys.count(keys[word.link]) == 1
    }


def propose(
    decoder: Decoder, segment: Segment, options: Options, glossary: Glossary, terms: Terms, space: Workspace
) -> Outcome:
    """Translate a segment that has tokens. `terms` are those of a near-identical segment, to be kept to."""
    index, source = decoder.index, take_apart(segment)
    drafts: list[Draft] = []
    words: list[DraftWord] = []
    lines: list[str] = []
    hits = []
    for start, end in pairwise(_cuts(source.texts)):
        texts, query = query_for(index, source, start, end)
        if terms:
            query.terms[:] = [terms.get(key, 0) for key in query.words["key"].tolist()]
        decoding: Decoding = decoder.decode(
            texts, query, glossary.find(source.texts[start:end]), options.min_adaptability, space
        )
        drafts.append(draft_of(decoder, decoding, choose(decoding, decoder.settings)))
        words += [_shifted(word, start) for word in drafts[-1].words] if start else drafts[-1].words
        hits += decoding.hits
        lines += explain(decoder, decoding, drafts[-1]) if options.explain else ()

    first, text = drafts[0], plain(segment)
    forms = first.source if len(drafts) == 1 else np.concatenate([draft.source for draft in drafts])
    placed, warnings = written(index, source, forms, words)
    target = with_codes(source, placed)
    warnings += [warning for draft in drafts for warning in draft.warnings]
    warnings += checks.placeable_concerns(text, plain(target))
    warnings += checks.missing_terms(hits, [folded(word.text) for word in words] if hits else [])
    estimates = [
        confidence.estimate(confidence.signals_of(index, draft), decoder.settings) * len(draft.source)
        for draft in drafts
    ]
    estimate = sum(estimates) / len(source.texts)

    template = first.template if len(drafts) == 1 else None
    found = first.found[: max(options.matches, 1) if len(drafts) == 1 else 0]
    found = found[found["similarity"] > 0]
    if template and template.example not in found["example"]:
        found = np.concatenate([found, first.found[first.found["example"] == template.example]])
    matches = matches_of(index, found, text)
    parts = _parts(index, source, words, placed, plain(target))
    used = [int(index.examples.room["id"][template.example])] if template else []
    method = Method.REPAIRED if template else Method.ASSEMBLED
    repaired = next((match.example for match in matches if [match.example.id] == used), None)
    if repaired and plain(repaired.target).split() == plain(target).split():
        method = Method.FUZZY
    proposal = Proposal(
        target,
        method,
        confidence=checks.capped(confidence.calibrated(estimate, index.facts.calibration), warnings),
        adaptability=template.adaptability if template else 0,
        similarity=matches[0].similarity if matches else 0,
        example_ids=tuple(dict.fromkeys([*used, *(part.example_id for part in parts if part.example_id is not None)])),
        matches=tuple(matches),
        parts=tuple(parts),
        warnings=tuple(dict.fromkeys(warnings)),
        unknown=tuple(source.texts[i] for i in np.flatnonzero((forms["count"] == 0) & (forms["kind"] == layouts.WORD))),
        coverage=sum(int(np.count_nonzero(draft.aligned)) for draft in drafts) / len(source.texts),
        explanation=tuple(lines),
    )
    return Outcome(proposal, drafts, estimate, _terms(decoder, first))


def _shifted(word: DraftWord, by: int) -> DraftWord:
    return word._replace(link=word.link + by * (word.link != NONE), span=(word.span[0] + by, word.span[1] + by))
