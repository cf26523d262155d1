"""What `translate --explain` prints: a line for each step that led to a proposal."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.align.words.links import FAINT
from ebmt_cat.arrays import Array
from ebmt_cat.learn.chunks import chunked
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.inspection import chunks_of, marker_name
from ebmt_cat.learn.paradigms import SHARED, string_match
from ebmt_cat.model import Origin, plain
from ebmt_cat.text.tokens import CLOSING_QUOTE, folded
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.finish.faithful import Checked
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Slot, Template
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import in_known_pairs
from ebmt_cat.translate.search.decoder import Decoder, Decoding

# How many of the retrieved examples are listed.
SHOWN = 3


def _shown(texts: list[str]) -> str:
    return " ".join('"' if text == CLOSING_QUOTE else text for text in texts)


def example_line(view: IndexView, number: int) -> str:
    row, example = view.examples[number], view.example(number)
    links = (
        "corrected by the user"
        if row["corrected"]
        else "by analogy"
        if number >= view.statistics.learned
        else "learned"
    )
    pair = f"{plain(example.source)} => {plain(example.target)}"
    return f"example {example.id} (feedback {example.feedback}, links {links}): {pair}"


def edit_kind(view: IndexView, template: Template, number: int, texts: list[str], source: Array) -> str:
    """Gaijin's name for the change that one of a template's edits needs."""
    start, end, first, last = template.edits[number]
    old = view.source_words.forms[view.tokens(template.example).source["word"][first:last]]
    if start == end:
        links = view.tokens(template.example).links.tolist()
        return (
            "deletion"
            if any(first <= k < last and strength >= FAINT for k, _, strength in links)
            else "trivial deletion"
        )
    if first == last:
        return (
            "trivial addition"
            if template.features[Feature.TRIVIAL] and template.edits[number] not in template.differences
            else "addition"
        )
    if end - start > 1 or last - first > 1:
        return "graft"
    if source["marker"][start] and source["marker"][start] == old["marker"][0]:
        return "marked swap"
    related = string_match(folded(texts[start]), view.source_words.texts[old["word"][0]]) > SHARED
    return "paradigmatic swap" if related else "keyhole swap"


def _template_lines(view: IndexView, decoding: Decoding, template: Template) -> Iterator[str]:
    words, texts = view.target_words, decoding.passage.texts
    for chunk in chunks_of(view, template.example):
        pair = f"{chunk.source} => {chunk.target or '(none)'}"
        yield f"Chunk link [{chunk.marker}], adaptability {chunk.adaptability}: {pair}"
    steps = [
        f"[{_shown(texts[part.start : part.end])}]"
        if isinstance(part, Slot)
        else _shown([words.text_of(word.form) for word in part[0].words])
        for part in template.steps
    ]
    yield f"Template: {' '.join(steps)}"
    if template.is_untouched:
        yield "Edit: none, since a repair was likelier to harm the match"
        return
    old = [view.source_words.texts[word] for word in view.tokens(template.example).source["word"].tolist()]
    for number, (start, end, first, last) in enumerate(template.edits):
        kind = edit_kind(view, template, number, texts, decoding.passage.query.words)
        yield f"Edit, {kind}: “{_shown(old[first:last])}” => “{_shown(texts[start:end])}”"


def _word_lines(decoder: Decoder, texts: list[str], draft: Draft, pairing: Pairing) -> Iterator[str]:
    """The lexicon's support for each swapped word, and the paradigm of each that took another form."""
    supports = np.maximum(pairing.forward, pairing.backward).max(axis=1).tolist()
    for word, support in zip(draft.words, supports, strict=True):
        if word.origin in (Origin.KEYHOLE, Origin.LEXICON) and word.link != NONE:
            yield f"Lexicon: {_shown([texts[word.link]])} => {word.text}, conviction {min(support, 1):.2f}"
        if word.origin in (Origin.INFLECTED, Origin.LEXICON) and (others := decoder.backoff.other_forms(word.key)):
            yield f"Paradigm: {word.text} is chosen over {', '.join(map(decoder.view.target_words.text_of, others))}"


def explain(decoder: Decoder, checked: Checked) -> Iterator[str]:
    draft = checked.draft
    view, decoding, source = decoder.view, draft.decoding, draft.source
    texts, survey, features = decoding.passage.texts, decoding.survey, decoding.candidate.features
    chunk_of, markers = chunked(source, view.source_markers_follow)
    chunks = [_shown([texts[i] for i in np.flatnonzero(chunk_of == number)]) for number in range(len(markers))]
    yield f"Chunks: ({') ('.join(chunks)}), structure {'-'.join(map(marker_name, markers))}"
    for i in np.flatnonzero(source["kind"] >= layouts.MEMBER):
        yield f"Class: {texts[i]} is indexed as {view.source_words.texts[source['key'][i]].replace(' ', '')}"
    for hit in decoding.passage.hits:
        yield f"Glossary: {hit.terms[0].source} => {' or '.join(term.target for term in hit.terms)}"
    for item in decoding.retrieved[:SHOWN]:
        structure = ", same structure" if item["same_structure"] else ""
        scores = f"{item['similarity']:.0%}, adaptability {item['adaptability']}{structure}"
        yield f"Retrieved at {scores}: {example_line(view, int(item['example']))}"
    matched = in_known_pairs(decoding.passage.query).mean()
    yield (
        f"Lattice: {survey.fragments} fragments, {survey.overlaps} overlaps, {survey.templates} templates; "
        f"{matched:.0%} of the source matched, {survey.aligned.mean():.0%} well aligned"
    )
    if draft.template:
        yield f"Repaired {example_line(view, draft.template.example)}"
        yield from _template_lines(view, decoding, draft.template)
    yield from _word_lines(decoder, texts, draft, checked.pairing)
    if checked.searches > 1:
        yield f"Check: the first search had a fault, so this is search {checked.searches}, made to avoid it"
    if checked.faults:
        yield "Check: a fault is left, since the search found no sound way to avoid it"
    counted = (
        (Feature.FRICTION, "words that lessen a graft's friction"),
        (Feature.DROPPED, "kept words dropped"),
        (Feature.EMPTY, "source spans elided"),
        (Feature.OVERLAP_WORDS, "words that overlap"),
    )
    notes = [f"{text}: {features[feature]:.0f}" for feature, text in counted if features[feature]]
    yield "; ".join(
        [
            f"Chosen from {survey.candidates} candidates",
            f"{decoding.agreement.expected_edits:.1f} expected edits",
            *notes,
        ]
    )
