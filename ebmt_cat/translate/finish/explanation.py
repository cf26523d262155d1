"""What `translate --explain` prints: a line for each step that led to a proposal."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.chunks import split
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.inspection import chunks_of, marker_name
from ebmt_cat.learn.paradigms import SHARED, string_match
from ebmt_cat.model import Origin, plain
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import F
from ebmt_cat.translate.lattice.repair import WEAK
from ebmt_cat.translate.lattice.templates import Slot, Template
from ebmt_cat.translate.search.decoder import Decoder, Decoding

SHOWN = 3


def _shown(texts: list[str]) -> str:
    return " ".join(text[0] if text[0] == '"' else text for text in texts)


def example_line(index: Index, number: int) -> str:
    row, example = index.examples.room[number], index.example(number)
    links = (
        "corrected by the user" if row["corrected"] else "by analogy" if number >= index.facts.learned else "learned"
    )
    pair = f"{plain(example.source)} => {plain(example.target)}"
    return f"example {example.id} (feedback {example.feedback}, links {links}): {pair}"


def edit_kind(index: Index, template: Template, number: int, texts: list[str], source: Array) -> str:
    """Gaijin's name for the change that one of a template's edits needs."""
    start, end, first, last = template.edits[number]
    old = index.source_words.forms.room[index.tokens(template.example)[0]["word"][first:last]]
    if start == end:
        links = index.tokens(template.example)[2].tolist()
        return (
            "deletion"
            if any(first <= k < last and strength >= WEAK for k, _, strength in links)
            else "trivial deletion"
        )
    if first == last:
        return (
            "trivial addition"
            if template.features[F.TRIVIAL] and template.edits[number] not in template.differences
            else "addition"
        )
    if end - start > 1 or last - first > 1:
        return "graft"
    if source["marker"][start] and source["marker"][start] == old["marker"][0]:
        return "marked swap"
    related = string_match(folded(texts[start]), index.source_words.texts[old["word"][0]]) > SHARED
    return "paradigmatic swap" if related else "keyhole swap"


def _template_lines(index: Index, decoding: Decoding, template: Template) -> Iterator[str]:
    words, texts = index.target_words, decoding.texts
    for chunk in chunks_of(index, template.example):
        pair = f"{chunk.source} => {chunk.target or '(none)'}"
        yield f"Chunk link [{chunk.marker}], adaptability {chunk.adaptability}: {pair}"
    steps = [
        f"[{_shown(texts[part.start : part.end])}]"
        if isinstance(part, Slot)
        else _shown([words.text_of(word.form) for word in part[0].words])
        for part in template.steps
    ]
    yield f"Template: {' '.join(steps)}"
    if F.UNTOUCHED in template.features:
        yield "Edit: none, since a repair was likelier to harm the match"
        return
    old = [index.source_words.texts[word] for word in index.tokens(template.example)[0]["word"].tolist()]
    for number, (start, end, first, last) in enumerate(template.edits):
        kind = edit_kind(index, template, number, texts, decoding.query.words)
        yield f"Edit, {kind}: “{_shown(old[first:last])}” => “{_shown(texts[start:end])}”"


def _word_lines(decoder: Decoder, texts: list[str], draft: Draft) -> Iterator[str]:
    """The lexicon's support for each swapped word, and the paradigm of each that took another form."""
    for word, support in zip(draft.words, draft.support.tolist(), strict=True):
        if word.origin in (Origin.KEYHOLE, Origin.LEXICON) and word.link != NONE:
            yield f"Lexicon: {_shown([texts[word.link]])} => {word.text}, conviction {min(support, 1):.2f}"
        if word.origin in (Origin.INFLECTED, Origin.LEXICON) and (others := decoder.backoff.other_forms(word.key)):
            yield f"Paradigm: {word.text} is chosen over {', '.join(map(decoder.index.target_words.text_of, others))}"


def explain(decoder: Decoder, decoding: Decoding, draft: Draft) -> Iterator[str]:
    index, texts, source = decoder.index, decoding.texts, decoding.query.words
    chunk, marker = np.zeros((2, len(texts)), np.int64)
    count = split(source, len(texts), bool(index.markers_follow[0]), chunk, marker)
    chunks = [_shown([texts[i] for i in np.flatnonzero(chunk == number)]) for number in range(count)]
    yield f"Chunks: ({') ('.join(chunks)}), structure {'-'.join(map(marker_name, marker[:count]))}"
    for i in np.flatnonzero(source["kind"] >= layouts.MEMBER):
        yield f"Class: {texts[i]} is indexed as {index.source_words.texts[source['key'][i]].replace(' ', '')}"
    for hit in decoding.hits:
        yield f"Glossary: {hit.terms[0].source} => {' or '.join(term.target for term in hit.terms)}"
    for item in decoding.found[:SHOWN]:
        structure = ", same structure" if item["same_structure"] else ""
        scores = f"{item['similarity']:.0%}, adaptability {item['adaptability']}{structure}"
        yield f"Retrieved at {scores}: {example_line(index, int(item['example']))}"
    kinds = decoding.space.lattice.arcs["kind"][: decoding.space.lattice.sizes[0]]
    yield (
        f"Lattice: {decoding.fragments} fragments, {np.count_nonzero(kinds == F.OVERLAP)} overlaps, "
        f"{sum(plan is not None for plan in decoding.plans)} templates; "
        f"{draft.matched.mean():.0%} of the source matched, {draft.aligned.mean():.0%} well aligned"
    )
    if draft.template:
        yield f"Repaired {example_line(index, draft.template.example)}"
        yield from _template_lines(index, decoding, draft.template)
    yield from _word_lines(decoder, texts, draft)
    counted = (
        (F.FRICTION, "words that lessen a graft's friction"),
        (F.DROPPED, "kept words dropped"),
        (F.EMPTY, "source spans elided"),
        (F.OVERLAP_WORDS, "words that overlap"),
    )
    notes = [f"{text}: {draft.features[feature]:.0f}" for feature, text in counted if draft.features[feature]]
    yield "; ".join(
        [
            f"Chosen from {decoding.space.candidates.size[0]} candidates",
            f"{draft.choice.expected_edits:.1f} expected edits",
            *notes,
        ]
    )
