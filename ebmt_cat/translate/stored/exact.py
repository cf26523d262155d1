"""Exact matches: the same text, whatever its white space and codes. The target is the example's, word for word."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ebmt_cat.concerns import FAULTS, capped, quoted
from ebmt_cat.learn.chunks import SAFE
from ebmt_cat.learn.index.example_text import normalised
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import (
    FAULT_CONFIDENCE,
    Code,
    CodeKind,
    Concern,
    Match,
    Method,
    Origin,
    Part,
    Proposal,
    Request,
    Segment,
    codes_of,
    is_well_nested,
    plain,
)
from ebmt_cat.text.parted import Parted, paired_spans, take_apart
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.facts import FactCheck
from ebmt_cat.translate.finish.checking.findings import Finding, missing_terms
from ebmt_cat.translate.finish.checking.negation import stored_negation_findings
from ebmt_cat.translate.finish.codes import PlacedWord, with_codes
from ebmt_cat.translate.finish.provenance import spans_of, word_ends
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.glossary import Hit
from ebmt_cat.translate.stored.breaks import with_breaks_of
from ebmt_cat.translate.stored.choice import Stored, in_context, rivals_of
from ebmt_cat.translate.stored.soundness import UNSOUND, is_borne_out, is_outdone
from ebmt_cat.translate.stored.strays import stray_findings

# Checking takes time in the square of the length, so a pair of more characters, a pasted page, is not checked.
MOST_CHECKED = 25_000
# Nor is an ICU message, whose translation has the branches of its own language.
_has_branches = re.compile(r"\{\w+,(?:plural|select|selectordinal),").search
# The similarity that CAT tools give a match that differs in case or punctuation.
NEARLY = 99
# A warning quotes this many rival translations, and this many characters of each.
MOST_QUOTED, LONGEST_QUOTED = 3, 200
# This many of them are checked.
MOST_TRIED = 5


def _target(stored: Stored, source: Parted) -> tuple[Segment, list[Concern]]:
    """The example's target with the job's codes. Codes at the edges of a segment do not count as a difference."""
    example = stored.example
    old = take_apart(example.source, markup=False)
    unused = list(old.codes)
    own: dict[tuple[CodeKind, str], Code] = {}
    spans, old_spans = paired_spans(source.codes), paired_spans(old.codes)
    for code, _, _ in source.codes:
        alike = (other for other in unused if other.code.kind is code.kind)
        twin = next((other for other in alike if old_spans.get(other.code.id) == spans.get(code.id)), None)
        if twin:
            unused.remove(twin)
            own[twin.code.kind, twin.code.id] = code
    items = (item if isinstance(item, str) else own.pop((item.kind, item.id), None) for item in example.target)
    target = tuple(item for item in items if item is not None)
    complete = len(codes_of(target)) == len(source.codes) and is_well_nested(codes_of(target))
    concerns = []
    edges = {0, len(source.texts)}
    if any(code not in target and not edges.issuperset(spans.get(code.id, [NONE])) for code, _, _ in source.codes):
        concerns.append(Concern("codes", "The example does not show where some of the tags belong; check them."))
    elif any(0 < position < len(old.texts) for _, position, _ in unused):
        concerns.append(Concern("codes", "The example has tags that this segment lacks; they were left out."))
    if complete and (old.gaps[0], old.gaps[-1]) == (source.gaps[0], source.gaps[-1]):
        return target, concerns

    new = take_apart(target, markup=False)
    usable = len(stored.links) == len(new.texts) and len(old.texts) == len(source.texts)
    links = stored.links if usable else [NONE] * len(new.texts)
    words = [PlacedWord(*word) for word in zip(new.gaps, new.texts, links, strict=False)]
    return with_codes(source, words, {placed.code: placed.position for placed in new.codes}), concerns


def _findings(view: IndexView, stored: Stored, source: Pieces, target: Pieces, hits: list[Hit]) -> list[Finding]:
    """What is wrong with a stored pair that nobody has reviewed."""
    findings = []
    if not stored.is_sound:
        findings.append(Finding(UNSOUND))
    if not _has_branches("".join(source.texts)):
        findings += FactCheck(view, source.texts, target.texts).findings(is_stored=True)
        findings += stored_negation_findings(view, source.texts, target.texts)
        findings += stray_findings(view, stored, source, target)
    return findings + missing_terms(hits, [folded(word) for word in target.texts] if hits else [])


def _ambiguities(view: IndexView, found: list[Stored], request: Request) -> Iterator[Concern]:
    best = found[0].example
    if rivals := rivals_of(found, request):
        numbers = [view.number_of(own.id) for own in rivals[:MOST_TRIED]]
        if found[0].is_sound and not best.reviewed and is_outdone(view, view.number_of(best.id), numbers):
            yield UNSOUND
        texts = dict.fromkeys(normalised(plain(rival.target))[:LONGEST_QUOTED] for rival in rivals)
        yield Concern("ambiguous", f"The memory also has {quoted(list(texts)[:MOST_QUOTED])} for this source.")
    if request.plural and best.plural not in ("", request.plural):
        yield Concern("ambiguous", f"This is the plural form for “{best.plural}”, not for “{request.plural}”.")


def exact_proposal(view: IndexView, request: Request, found: list[Stored], hits: list[Hit]) -> Proposal:
    """`found` has the best example first. If that has a fault, such as a page number, it gives way to a rival."""
    best = _proposal(view, request, found, hits)
    if any(warning.kind in FAULTS for warning in best.warnings):
        same = [own for own in rivals_of(found, request) if plain(own.source) == plain(found[0].example.source)]
        for rival in same[:MOST_TRIED]:
            other = _proposal(view, request, sorted(found, key=lambda own: own.example is not rival), hits)
            if other.confidence > FAULT_CONFIDENCE and is_borne_out(view, view.number_of(rival.id)):
                return other
    return best


def _proposal(view: IndexView, request: Request, found: list[Stored], hits: list[Hit]) -> Proposal:
    example, text = found[0].example, plain(request.source)
    target = example.target
    warnings: list[Concern] = []
    if request.source != example.source or codes_of(example.source) or codes_of(target):
        target, warnings = _target(found[0], take_apart(request.source, markup=False))
    unsure: tuple[tuple[int, int], ...] = ()
    if not example.reviewed and len(text) + len(plain(target)) <= MOST_CHECKED:
        translation = Pieces(example.target, markup=False)
        findings = _findings(view, found[0], Pieces(example.source, markup=False), translation, hits)
        warnings += [finding.concern for finding in findings]
        if flagged := {j for finding in findings for j in finding.words}:
            words = translation.texts
            unsure = spans_of([j in flagged for j in range(len(words))], words, word_ends(words, plain(target)))
    warnings += _ambiguities(view, found, request)
    proposal = Proposal(
        target,
        Method.EXACT,
        confidence=capped(100, warnings),
        adaptability=SAFE,
        similarity=100,
        in_context=in_context(example, request),
        example_ids=(example.id,),
        matches=tuple(Match(other.example, 100) for other in found),
        parts=(Part(plain(target), Origin.KEPT, text, example.id),),
        warnings=tuple(warnings),
        coverage=1.0,
        unsure=unsure,
        memories=(example.origin,) if example.origin else (),
    )
    return with_breaks_of(proposal, text, plain(example.source))


def nearly_exact(proposal: Proposal, highest: int) -> Proposal:
    """An exact match of a text that is not quite the segment's, as the repair that it is."""
    return replace(
        proposal,
        method=Method.REPAIRED,
        confidence=min(proposal.confidence, highest),
        similarity=NEARLY,
        in_context=False,
        matches=tuple(replace(match, similarity=NEARLY) for match in proposal.matches),
    )
