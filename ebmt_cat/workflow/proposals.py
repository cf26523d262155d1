"""One proposal for each segment of a job. An ICU message is translated a text at a time and put together again."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from ebmt_cat.concerns import with_warning
from ebmt_cat.formats.jobs import icu
from ebmt_cat.formats.jobs.inline import Content
from ebmt_cat.formats.jobs.job import JobSegment, has_text
from ebmt_cat.formats.jobs.markup import conformed
from ebmt_cat.formats.jobs.restrictions import Restriction
from ebmt_cat.model import Code, Concern, Method, Progress, Proposal, Request, Segment, codes_of, no_progress, plain

if TYPE_CHECKING:
    from ebmt_cat.translate.layers import Layers
    from ebmt_cat.translate.options import Options

_BEST_FIRST = (Method.EXACT, Method.FUZZY, Method.REPAIRED, Method.ASSEMBLED, Method.NONE)
_MARK = "\ufdd0"  # Unicode keeps it for a program's own use


def propose(
    engine: Layers,
    segments: Sequence[JobSegment],
    options: Options,
    *,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> list[Proposal]:
    """The proposals, in the segments' order. That for an ICU message has no `parts`."""
    messages = [_message(segment.source) for segment in segments]
    texts = [
        text
        for message in messages
        if isinstance(message, icu.Message)
        for text in message.walk()
        if has_text(text.text)
    ]
    requests = [segment.request for segment in segments] + [Request(text.text) for text in texts]
    proposals = engine.translate_all(requests, options, jobs=jobs, progress=progress)
    by_text = dict(zip(texts, proposals[len(segments) :], strict=True))
    return [
        whole if message is None else _for_message(segment.source, message, whole, by_text, engine.languages.target)
        for segment, message, whole in zip(segments, messages, proposals, strict=False)
    ]


def restricted(segments: Sequence[JobSegment], proposals: Mapping[JobSegment, Proposal]) -> dict[JobSegment, Proposal]:
    """The proposals, with a warning where they would break a restriction of the job. `segments` are all of its own."""
    scopes: dict[Restriction, list[JobSegment]] = {}
    for segment in segments:
        for restriction in segment.restrictions:
            scopes.setdefault(restriction, []).append(segment)
    result = dict(proposals)
    for restriction, scope in scopes.items():
        proposed = [segment for segment in scope if segment in result and result[segment].method is not Method.NONE]
        targets = {segment: segment.target or segment.source for segment in scope}
        targets.update((segment, result[segment].target) for segment in proposed)
        source, target = _run_together(segment.source for segment in scope), _run_together(targets.values())
        if complaint := restriction.complaint(source, target):
            result.update((own, with_warning(result[own], Concern("restriction", complaint))) for own in proposed)
    return result


def _run_together(segments: Iterable[Segment]) -> str:
    """The space between two segments belongs to neither, so it is supplied."""
    texts = [text for text in map(plain, segments) if text]
    gaps = ["", *("" if left[-1].isspace() or right[0].isspace() else " " for left, right in pairwise(texts))]
    return "".join(map(operator.add, gaps, texts))


def _message(segment: Segment) -> icu.Message | icu.MalformedMessageError | None:
    try:
        return icu.parse(segment)
    except icu.MalformedMessageError as error:
        return error


def _for_message(
    source: Segment,
    message: icu.Message | icu.MalformedMessageError,
    whole: Proposal,
    by_text: Mapping[icu.Message, Proposal],
    language: str,
) -> Proposal:
    exact = whole.method is Method.EXACT
    if not isinstance(message, icu.Message):
        concern = Concern("placeholder", f"Its plural or select is malformed: {message}.")
        return whole if exact else Proposal((), Method.NONE, 0, 0, 0, warnings=(concern,))
    # A whole message from the memory brings the plural forms of the target language with it.
    if exact and _fits(source, message, whole.target):
        return whole
    parts = [by_text[text] for text in message.walk() if text in by_text]
    if not parts:
        return Proposal(source, Method.EXACT, 100, 3, 100)

    def translation(text: icu.Message) -> Segment:
        return conformed(by_text[text].target, Content(text.text)) if text in by_text else text.text

    def marked(text: icu.Message) -> Segment:
        return _marked(translation(text), by_text[text].unsure if text in by_text else ())

    weakest = min(parts, key=lambda part: part.confidence)
    method = max((part.method for part in parts), key=_BEST_FIRST.index)
    warnings = [concern for part in parts for concern in part.warnings]
    missing = icu.missing_forms(message, language)
    if missing:
        warnings.append(Concern("omission", f"The language also needs these plural forms: {', '.join(missing)}."))
    target = () if method is Method.NONE else icu.render(message, translation)
    return replace(
        weakest,
        target=target,
        method=method,
        confidence=min(weakest.confidence, 99 if missing else 100),
        adaptability=min(part.adaptability for part in parts),
        similarity=min(part.similarity for part in parts),
        in_context=False,
        example_ids=tuple(dict.fromkeys(number for part in (weakest, *parts) for number in part.example_ids)),
        parts=(),
        warnings=tuple(dict.fromkeys(warnings)),
        unknown=tuple(dict.fromkeys(word for part in parts for word in part.unknown)),
        coverage=sum(part.coverage for part in parts) / len(parts),
        memories=tuple(dict.fromkeys(name for part in (weakest, *parts) for name in part.memories)),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        unsure=_unsure_in(plain(target), icu.render(message, marked)),
    )


def _marked(target: Segment, spans: Sequence[tuple[int, int]]) -> Segment:
    """A target with a mark at each end of each span, so that they can be found again in the whole message."""
    edges, start = [edge for span in spans for edge in span], 0
    items: list[str | Code] = []
    for item in target:
        if isinstance(item, Code):
            items.append(item)
            continue
        own = [edges.pop(0) - start for edge in edges[:] if edge <= start + len(item)]
        items.append(_MARK.join(item[left:right] for left, right in pairwise([0, *own, len(item)])))
        start += len(item)
    return tuple(items)


def _unsure_in(text: str, marked: Segment) -> tuple[tuple[int, int], ...]:
    pieces = plain(marked).split(_MARK)
    if "".join(pieces) != text:  # a mark came between an apostrophe and what it quotes
        return ()
    edges = list(accumulate(map(len, pieces)))
    return tuple(zip(edges[::2], edges[1::2], strict=False))


def _fits(source: Segment, message: icu.Message, target: Segment) -> bool:
    """Whether a target has the message's arguments. Each inline code occurs once, so it cannot serve more branches."""
    other = _message(target)
    if not isinstance(other, icu.Message):
        return False
    ours, theirs = ([choice for text in tree.walk() for choice in text.choices()] for tree in (message, other))
    if {(choice.name, choice.kind) for choice in ours} != {(choice.name, choice.kind) for choice in theirs}:
        return False
    if not codes_of(source):
        return True
    pairs = list(icu.paired(message, other))
    return len(pairs) == len(list(other.walk())) and all(
        set(codes_of(first.text)) - set(first.syntax) == set(codes_of(second.text)) - set(second.syntax)
        for first, second in pairs
    )
