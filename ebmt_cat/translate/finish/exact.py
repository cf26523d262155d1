"""Exact matches: the same text, whatever its white space and codes. The target is the example's, word for word."""

import re

from ebmt_cat.learn.chains import with_source_hash
from ebmt_cat.learn.chunks import SAFE
from ebmt_cat.learn.index.example_text import normalised
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.quality import DOUBTFUL
from ebmt_cat.model import (
    Code,
    CodeKind,
    Concern,
    Example,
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
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checks import Finding, capped, missing_terms
from ebmt_cat.translate.finish.codes import PlacedWord, with_codes
from ebmt_cat.translate.finish.fact_checks import FactCheck
from ebmt_cat.translate.finish.negation import stored_negation_findings
from ebmt_cat.translate.finish.provenance import spans_of, word_ends
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.glossary import Hit

# Of the examples with one source, this many of the newest are compared.
MOST_COMPARED = 200
# A segment of more characters is not even hashed.
LONGEST = 1_000_000
# Checking takes time in the square of the length, so a pair of more tokens, a pasted page, is not checked.
MOST_CHECKED = 5_000
# Nor is an ICU message, whose translation has the branches of its own language.
_has_branches = re.compile(r"\{\w+,(?:plural|select|selectordinal),").search


def _in_context(example: Example, request: Request) -> bool:
    pairs = (example.previous, request.previous), (example.following, request.following)
    return bool(example.previous or example.following) and all(
        normalised(one) == normalised(other) for one, other in pairs
    )


def find_exact(view: IndexView, request: Request) -> list[tuple[int, Example]]:
    """The examples with the request's text and their numbers, the best first.

    A reviewed example beats one that is not. Then come context, a sound pair, the same codes, feedback and recency.
    """
    if len(plain(request.source)) > LONGEST:
        return []
    text, rows = normalised(plain(request.source)), view.examples
    found: list[tuple[int, Example]] = []
    for number in with_source_hash(view, text):
        example = view.example(number)
        if normalised(plain(example.source)) == text and plain(example.target).strip():
            found.append((number, example))
        if len(found) == MOST_COMPARED:
            break
    kinds = [code.kind for code in codes_of(request.source)]

    def merit(item: tuple[int, Example]) -> tuple[object, ...]:
        number, example = item
        sound = example.reviewed or rows["quality"][number] >= DOUBTFUL
        same_codes = [code.kind for code in codes_of(example.source)] == kinds
        return (
            example.reviewed,
            _in_context(example, request),
            sound,
            example.feedback,
            same_codes,
            example.date,
            number,
        )

    return sorted(found, key=merit, reverse=True) if len(found) > 1 else found


def _target(view: IndexView, number: int, example: Example, source: Parted) -> tuple[Segment, list[Concern]]:
    """The example's target with the job's codes. Codes at the edges of a segment do not count as a difference."""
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

    new, tokens = take_apart(target, markup=False), view.tokens(number).target
    usable = len(tokens) == len(new.texts) and len(old.texts) == len(source.texts)
    links = [link - 1 for link in tokens["link"].tolist()] if usable else [NONE] * len(new.texts)
    words = [PlacedWord(*word) for word in zip(new.gaps, new.texts, links, strict=False)]
    return with_codes(source, words, {placed.code: placed.position for placed in new.codes}), concerns


def _findings(view: IndexView, number: int, source: list[str], target: list[str], hits: list[Hit]) -> list[Finding]:
    """What is wrong with a stored pair that nobody has reviewed."""
    findings = []
    if view.examples["quality"][number] < DOUBTFUL:
        findings.append(Finding(Concern("doubtful", "The example's target may not be a translation of its source.")))
    if len(source) + len(target) <= MOST_CHECKED and not _has_branches("".join(source)):
        findings += FactCheck(view, source, target).findings(is_stored=True)
        findings += stored_negation_findings(view, source, target)
    return findings + missing_terms(hits, [folded(word) for word in target] if hits else [])


def exact_proposal(view: IndexView, request: Request, found: list[tuple[int, Example]], hits: list[Hit]) -> Proposal:
    number, example = found[0]
    text = plain(request.source)
    target = example.target
    warnings: list[Concern] = []
    if request.source != example.source or codes_of(example.source) or codes_of(target):
        target, warnings = _target(view, number, example, take_apart(request.source, markup=False))
    unsure: tuple[tuple[int, int], ...] = ()
    if not example.reviewed:
        words = take_apart(target, markup=False).texts
        findings = _findings(view, number, take_apart(request.source, markup=False).texts, words, hits)
        warnings += [finding.concern for finding in findings]
        if flagged := {j for finding in findings for j in finding.words}:
            unsure = spans_of([j in flagged for j in range(len(words))], words, word_ends(words, plain(target)))
    return Proposal(
        target,
        Method.EXACT,
        confidence=capped(100, warnings),
        adaptability=SAFE,
        similarity=100,
        in_context=_in_context(example, request),
        example_ids=(example.id,),
        matches=tuple(Match(other, 100) for _, other in found),
        parts=(Part(plain(target), Origin.KEPT, text, example.id),),
        warnings=tuple(warnings),
        coverage=1.0,
        unsure=unsure,
    )
