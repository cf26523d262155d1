"""How a segment is to be answered: from what the memory holds, sentence by sentence, or by one search."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

from ebmt_cat.concerns import FAULTS
from ebmt_cat.model import (
    MAX_SEGMENT_CHARACTERS,
    Concern,
    Match,
    Method,
    Origin,
    Part,
    Proposal,
    Request,
    Segment,
    plain,
    spliced,
)
from ebmt_cat.stages import Staged
from ebmt_cat.text.facts.placeholders import takes_next_argument
from ebmt_cat.text.parted import take_apart
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.text.surface import key_in, key_of_label
from ebmt_cat.translate.finish import confidence
from ebmt_cat.translate.finish.explanation import example_line
from ebmt_cat.translate.finish.keys import with_key, without_key
from ebmt_cat.translate.finish.provenance import matches_of
from ebmt_cat.translate.joining import joined_proposal
from ebmt_cat.translate.match.glossary import Glossary
from ebmt_cat.translate.match.query import Query, passage_of
from ebmt_cat.translate.match.split_words import with_whole_words
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.plans import Found, Plan, Row, keeps_arguments, settled, trial
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.stored.boundaries import divisions_of
from ebmt_cat.translate.stored.choice import alike, ranked, with_text
from ebmt_cat.translate.stored.covers import Cuts, cuts_for, runs_in_memory
from ebmt_cat.translate.stored.exact import exact_proposal, nearly_exact
from ebmt_cat.translate.stored.paragraphs import within_paragraphs
from ebmt_cat.translate.stored.variants import variant_proposal

# Several sentences are also searched together if they have a match this close, which may be a paragraph.
CLOSE = 70
# The repair of a paragraph is credited with this much confidence against its sentences. A stored sentence scores 100
# alone, and the same words about that much less within a repair.
AS_PARAGRAPH = 20
# A sentence that was cut from a paragraph may have leant on its neighbours.
FROM_PARAGRAPH = 96
# The highest confidence of sentences that were joined, and of pieces that have no stop between them.
JOINED, JOINED_WITHOUT_STOPS = 98, 70
# Pieces are credited with this much confidence, over their number of tokens, for each unit of the log odds of their
# cuts. Each cut costs half a unit, since a wrong one does more harm than one that is missed.
ODDS_WORTH, CUT_COST = 40, 0.5


def _refused(reason: str) -> Plan:
    return settled(Proposal((), Method.NONE, 0, 0, 0, warnings=(Concern("limit", reason),)))


def with_nearest(decoder: Decoder, known: list[Match], source: Segment, limit: int) -> list[Match]:
    """Some matches, and then the nearest other examples."""
    text = plain(source)
    if len(known) >= limit or not text.strip() or len(text) > MAX_SEGMENT_CHARACTERS:
        return known[:limit]
    tokens = take_apart(source)
    if not tokens.texts:
        return known
    found = decoder.retrieve(passage_of(decoder.view, tokens).query)[: limit + len(known)]
    near = matches_of(decoder.view, found[found["similarity"] > 0], text)
    ids = {match.example.id for match in known}
    return [*known, *(match for match in near if match.example.id not in ids)][:limit]


class Planner:
    def __init__(self, decoder: Decoder, options: Options, glossary: Glossary) -> None:
        self._decoder, self._view, self._options, self._glossary = decoder, decoder.view, options, glossary

    def plan(self, request: Request) -> Staged[Plan]:
        text = plain(request.source)
        if not text.strip():
            return _refused("The segment has no text.")
        if stored := self._stored(request):
            return settled(stored)
        yield
        if len(text) > MAX_SEGMENT_CHARACTERS:
            limit = f"{MAX_SEGMENT_CHARACTERS:,}"
            return _refused(f"The segment has {len(text):,} characters; the limit is {limit}. Split it.")
        request = replace(request, source=with_whole_words(request.source, self._view.source_words.ids))
        pieces = Pieces(request.source)
        if not pieces.texts:  # nothing but tags, written as text
            parts = (Part(text, Origin.PLACEABLE, text),)
            return settled(Proposal(request.source, Method.ASSEMBLED, confidence.HIGHEST, 0, 0, parts=parts))
        query = self._query(pieces)
        yield
        cuts = cuts_for(self._view, pieces, query)
        yield
        spans = [pieces.trimmed(*span) for span in pairwise(cuts.places)]
        # The memory may hold a sentence without the markup around it.
        if len(spans) > 1 or plain(pieces.cut(spans)[0][0]) != text.strip():
            return self._by_sentences(request, pieces, query, spans, cuts)
        whole = self._for_sentence(request, pieces, query)
        if not cuts.may_be_more or self._closeness(request.source) >= CLOSE:
            return whole
        return self._with_trials(request.source, pieces, query, whole)

    def _closeness(self, source: Segment) -> int:
        return max((match.similarity for match in with_nearest(self._decoder, [], source, 1)), default=0)

    def _sentences_in(self, source: Segment) -> int:
        return len(Pieces(source).sentence_cuts(self._view.languages.source)) - 1

    def _query(self, pieces: Pieces) -> Query:
        return passage_of(self._view, pieces.parted, end=len(pieces.texts)).query

    def _stored(self, request: Request) -> Proposal | None:
        """An exact match, or one that differs in its surface alone."""
        text = plain(request.source)
        candidates = list(alike(self._view, text))
        if not candidates:
            return None
        hits = self._glossary.find(take_apart(request.source).texts) if self._options.glossary else []
        if same := with_text(candidates, text):
            return self._described(
                exact_proposal(self._view, request, ranked(same, request), hits), request, "Exact match"
            )
        variant = (
            variant_proposal(self._view, request, candidates, hits) if len(text) <= MAX_SEGMENT_CHARACTERS else None
        )
        return variant and self._described(variant, request, "The same wording")

    def _described(self, proposal: Proposal, request: Request, title: str) -> Proposal:
        matches = with_nearest(self._decoder, list(proposal.matches), request.source, max(self._options.matches, 1))
        lines: tuple[str, ...] = ()
        if self._options.explain:
            lines = (f"{title}: {example_line(self._view, self._view.number_of(proposal.example_ids[0]))}",)
        return replace(proposal, matches=tuple(matches), explanation=lines)

    def _for_sentence(self, request: Request, pieces: Pieces, query: Query) -> Plan:
        source, language = request.source, self._view.languages.target
        if found := within_paragraphs(self._view, pieces, query):
            proposal = exact_proposal(self._view, request, ranked(found, request), self._glossary.find(pieces.texts))
            return settled(self._described(nearly_exact(proposal, FROM_PARAGRAPH), request, "A sentence of"))
        text = plain(source)
        key = key_of_label(text)
        if key is None:
            return Plan((source,), lambda found: _without_stray_key(found[source], text))
        bare = spliced(source, key.start, key.end, "")
        return Plan((bare,), lambda found: with_key(_without_stray_key(found[bare], plain(bare)), key, language))

    def _for_piece(self, request: Request, may_be_more: bool = False) -> Plan:
        if stored := self._stored(request):
            return settled(stored)
        pieces = Pieces(request.source)
        query = self._query(pieces)
        whole = self._for_sentence(request, pieces, query)
        return self._with_trials(request.source, pieces, query, whole) if may_be_more else whole

    def _with_trials(self, source: Segment, pieces: Pieces, query: Query, whole: Plan) -> Plan:
        """The plan for a piece that may be several messages."""
        plan_of, rows = cache(lambda part: self._for_piece(Request(part))), []
        for cuts, odds in divisions_of(self._view, pieces, query) if whole.searches else ():
            sources, between = pieces.cut(list(pairwise(cuts)))
            row = Row(sources, [*map(plan_of, sources)], between, JOINED_WITHOUT_STOPS)
            rows.append((row, ODDS_WORTH * (odds - CUT_COST * (len(sources) - 1)) / len(pieces.texts)))
        return trial(source, whole, rows)

    def _by_sentences(
        self, request: Request, pieces: Pieces, query: Query, spans: list[tuple[int, int]], cuts: Cuts
    ) -> Plan:
        sources, between = pieces.cut(spans)
        texts = [request.previous, *map(plain, sources), request.following]
        plans = [
            self._for_piece(Request(source, texts[place], texts[place + 2]), cuts.may_be_more)
            for place, source in enumerate(sources)
        ]
        row = Row(sources, plans, between, JOINED if cuts.at_sentences else JOINED_WITHOUT_STOPS)
        if len(spans) == 1 and row.searches:
            return self._for_sentence(request, pieces, query)
        row = self._with_close_runs(row, runs_in_memory(query, spans))
        matches = with_nearest(self._decoder, [], request.source, max(self._options.matches, 1))
        shares_arguments = sum(any(map(takes_next_argument, pieces.texts[start:end])) for start, end in spans) > 1
        is_close = bool(row.searches and matches) and matches[0].similarity >= CLOSE
        is_paragraph = is_close and self._sentences_in(matches[0].example.source) >= len(spans)

        def finish(found: Found) -> Proposal:
            several = row.proposals(found)
            proposal = joined_proposal(row.sources, several, row.between, matches, row.highest)
            if shares_arguments and not keeps_arguments(request.source, proposal):
                return found[request.source]
            if not is_close:
                return proposal
            whole = found[request.source]
            credit = _credit_for(whole, several) if is_paragraph else 0
            return whole if whole.confidence + credit >= proposal.confidence else proposal

        return Plan((*row.searches, request.source) if is_close or shares_arguments else row.searches, finish)

    def _with_close_runs(self, row: Row, runs: list[tuple[int, int]]) -> Row:
        """The row, in which some runs of pieces are also searched together. The closest matches come first."""
        close = []
        for first, last in runs:
            run = row.part(first, last)
            if run.searches and run.is_plain and (similarity := self._closeness(run.source)) >= CLOSE:
                close.append((similarity, first, last))
        chosen: list[tuple[int, int]] = []
        for _, first, last in sorted(close, reverse=True):
            if all(last <= start or end <= first for start, end in chosen):
                chosen.append((first, last))
        for first, last in sorted(chosen, reverse=True):
            run = row.part(first, last)
            row = row.with_one_for(first, last, trial(run.source, self._for_piece(Request(run.source)), [(run, 0)]))
        return row


def _credit_for(paragraph: Proposal, sentences: list[Proposal]) -> int:
    """There is none for a repair that has a fault, nor against a sentence whose best match was reviewed."""
    is_reviewed = any(match.example.reviewed for own in sentences for match in own.matches[:1])
    return 0 if is_reviewed or any(warning.kind in FAULTS for warning in paragraph.warnings) else AS_PARAGRAPH


def _without_stray_key(proposal: Proposal, source: str) -> Proposal:
    """Words of the memory's labels may bring their key with them."""
    key = key_in(plain(proposal.target))
    is_stray = key and key.marker not in source and (key.marker != "_" or key_of_label(plain(proposal.target)))
    return without_key(proposal) if is_stray else proposal
