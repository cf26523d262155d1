"""The chosen candidate, copied out of the workspace: its words, where each came from, and what it lacks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.vocabulary import NEGATION, RESTYLED, UNKNOWN
from ebmt_cat.model import Concern, Origin
from ebmt_cat.translate.finish.checks import quoted
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import F
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.search import scoring
from ebmt_cat.translate.search.choice import Choice
from ebmt_cat.translate.search.decoder import Decoder, Decoding

_ORIGINS = {
    F.FRAGMENT: Origin.FRAGMENT,
    F.OVERLAP: Origin.OVERLAP,
    F.KEPT: Origin.KEPT,
    F.RETAINED: Origin.KEPT,
    F.INFLECTED: Origin.INFLECTED,
    F.GLOSSARY: Origin.GLOSSARY,
    F.PLACEABLE: Origin.PLACEABLE,
    F.COPY: Origin.UNKNOWN,
    F.UNKNOWN: Origin.UNKNOWN,
}
# A fragment whose best occurrence aligns with this probability is well aligned.
WELL_ALIGNED = 0.25
# A word that the memory leaves unlinked this often is not missed in a source, nor suspect in a target.
ELIDABLE = 0.25


class DraftWord(NamedTuple):
    text: str
    key: int
    gap: int  # see `layouts.GAPS`; NONE where two arcs meet
    shape: int
    link: int
    carried: bool  # it is the source's own text, or the glossary's
    origin: Origin
    example: int
    span: tuple[int, int]  # of the input, for its arc


@dataclass
class Draft:
    words: list[DraftWord]
    template: Template | None
    choice: Choice
    features: Array
    found: Array  # see `retrieval.retrieve`
    source: Array  # the input's FORM records
    support: Array  # by target word: how well the input accounts for it
    rendered: Array  # by input token: how well the target accounts for it
    matched: Array  # by input token: whether the memory has it in a run of two or more
    aligned: Array  # and whether such a run aligns well
    warnings: list[Concern]


def _carried_text(decoder: Decoder, decoding: Decoding, twin: int, key: int) -> str:
    if twin >= len(decoding.texts):
        return decoding.literals[twin - len(decoding.texts)]
    text, index = decoding.texts[twin], decoder.index
    if key == RESTYLED:
        seen = sorted(index.facts.separators, key=index.facts.separators.__getitem__)
        style = {pair[0]: pair[1] for pair in seen}
        # Where two separators change places, the memory may have shown only one of them.
        style = {new: old for old, new in style.items()} | style
        return "".join(style.get(character, character) for character in text)
    if decoding.query.words["kind"][twin] == layouts.MEMBER:
        return index.member_target(text)
    return '"' if text[0] == '"' else text


def _with_unchanged_as_kept(decoder: Decoder, template: Template, words: list[DraftWord]) -> list[DraftWord]:
    """A slot may be wider than the edit, and bring back the example's own words for what did not change."""
    own = set(decoder.index.tokens(template.example)[1]["key"].tolist())
    edited = {i for edit in template.edits for i in range(edit.start, edit.end)}
    return [
        word._replace(origin=Origin.KEPT, example=template.example, span=(0, 0), shape=word.shape & ~layouts.FIRST)
        if word.origin in (Origin.KEYHOLE, Origin.GRAFT) and word.key in own and edited.isdisjoint(range(*word.span))
        else word
        for word in words
    ]


def draft_of(decoder: Decoder, decoding: Decoding, choice: Choice) -> Draft:
    lattice, found, source = decoding.space.lattice, decoding.space.candidates, decoding.query.words
    row = found.rows[choice.candidate]
    template = decoding.plans[row["plan"]]
    kinds = source["kind"].tolist()
    words = []
    for start, end, first, length, kind, example, *_ in lattice.arcs.take(
        found.arcs[choice.candidate, row["arcs"] - 1 : 0 : -1]
    ).tolist():
        origin = _ORIGINS.get(kind, Origin.LEXICON)
        if template and origin is Origin.FRAGMENT:
            origin = Origin.KEYHOLE if end - start == 1 else Origin.GRAFT
        for key, form, gap, shape, twin, link in lattice.words[first : first + length].tolist():
            if twin == NONE:
                words.append(
                    DraftWord(
                        decoder.index.target_words.text_of(form),
                        key,
                        gap,
                        shape,
                        link,
                        False,
                        origin,
                        example,
                        (start, end),
                    )
                )
            else:
                own = Origin.PLACEABLE if twin < len(kinds) and kinds[twin] != layouts.WORD else origin
                text = _carried_text(decoder, decoding, twin, key)
                words.append(DraftWord(text, key, gap, shape, link, True, own, example, (start, end)))

    if not words:  # every candidate elides all of the source
        template, texts = None, (_carried_text(decoder, decoding, i, UNKNOWN) for i in range(len(kinds)))
        words = [
            DraftWord(text, UNKNOWN, NONE, 0, i, True, Origin.UNKNOWN, NONE, (i, i + 1)) for i, text in enumerate(texts)
        ]
    if template:
        words = _with_unchanged_as_kept(decoder, template, words)

    table = np.zeros((len(words) + 1, len(source)), np.float32)
    scoring.account(
        decoder.memory, source, np.array([word.key for word in words], np.int64), decoding.space.scorer, table
    )
    for j, word in enumerate(words):
        if word.origin is Origin.GLOSSARY:
            table[j, next(slice(hit.start, hit.end) for hit in decoding.hits if hit.start == word.link)] = 1
        elif word.link != NONE and (word.carried or word.origin is Origin.LEXICON):
            table[j, word.link] = 1 if word.carried else 0.2

    arcs = lattice.arcs[: decoding.fragments]
    good = arcs[
        (arcs["end"] - arcs["start"] > 1) & (lattice.features[: decoding.fragments, F.ALIGNED] > np.log(WELL_ALIGNED))
    ]
    n = len(source)
    aligned = np.cumsum(np.bincount(good["start"], minlength=n + 1) - np.bincount(good["end"], minlength=n + 1))[:n] > 0
    ranges = decoding.query.ranges[:, :, 1]
    matched = (ranges[..., 1] - ranges[..., 0]).sum(axis=0) > 0
    matched[1:] |= matched[:-1].copy()
    features = found.features[choice.candidate].copy()
    draft = Draft(
        words,
        template,
        choice,
        features,
        decoding.found,
        source,
        table[:-1].max(axis=1),
        table.max(axis=0),
        matched,
        aligned,
        [],
    )
    draft.warnings = _concerns(decoder, decoding, draft)
    return draft


def _concerns(decoder: Decoder, decoding: Decoding, draft: Draft) -> list[Concern]:
    source, texts, words = draft.source, decoding.texts, draft.words
    forms = decoder.memory.forms.take([word.key for word in words])
    markers, kinds = forms["marker"].tolist(), forms["kind"].tolist()
    concerns = []
    passed = [word for word in words if word.origin is Origin.UNKNOWN]
    # A word with capitals or digits is taken for a name, which is listed as unknown but may well be right.
    if plain := [
        word.text for word in passed if word.text.isalpha() and not any(map(str.isupper, word.text[not word.link :]))
    ]:
        concerns.append(Concern("untranslated", f"Left untranslated: {quoted(plain)}."))
    elif passed:
        concerns.append(Concern("name", f"Carried over as a name: {quoted(word.text for word in passed)}."))

    if guessed := [
        texts[word.link] for word in words if word.origin is Origin.LEXICON and not source["count"][word.link]
    ]:
        concerns.append(Concern("guess", f"Guessed from related words: {quoted(guessed)}."))

    stray = np.flatnonzero(draft.support < scoring.UNACCOUNTED).tolist()
    lost = np.flatnonzero((draft.rendered < scoring.UNACCOUNTED) & (source["kind"] == layouts.WORD)).tolist()
    negated, is_negated = NEGATION in source["marker"].tolist(), NEGATION in markers
    # Within a longer fragment, a negation may have become part of a word, as in Turkish.
    alone = (i for i in lost if not any(start <= i < end and end - start > 1 for *_, (start, end) in words))
    if draft.features[F.LOST_NEGATION] or (not is_negated and any(source["marker"][i] == NEGATION for i in alone)):
        concerns.append(Concern("negation", "The source's negation seems to be missing."))
    elif draft.features[F.ADDED_NEGATION] or (not negated and any(markers[j] == NEGATION for j in stray)):
        concerns.append(Concern("negation", "The proposal has a negation that the source lacks."))
    elif draft.template and _negation_ignored(decoder, draft, markers.count(NEGATION)):
        concerns.append(
            Concern("negation", "The source differs from the example in a negation, and the proposal may not.")
        )

    if draft.template:
        own = decoder.memory.forms[forms["word"]]
        insertable = own["alone"] > ELIDABLE * (own["count"] + 4)
        left = [
            words[j].text
            for j in stray
            if words[j].origin is Origin.KEPT and kinds[j] == layouts.WORD and not markers[j] and not insertable[j]
        ]
        old, new = decoder.index.tokens(draft.template.example)[0]["word"].tolist(), source["word"].tolist()
        old_markers = decoder.index.source_words.forms.room["marker"]
        changed = [
            word
            for *_, first, last in draft.template.edits
            for word in old[first:last]
            if word not in new and not old_markers[word]
        ]
        if left and changed:
            concerns.append(Concern("leftover", f"May be left over from the example: {quoted(left)}."))
        elif changed and F.UNTOUCHED in draft.template.features:
            was = quoted(map(decoder.index.source_words.text_of, changed))
            concerns.append(Concern("leftover", f"This is the example's own translation, made for {was}."))
    elidable = source["alone"] > ELIDABLE * (source["count"] + 1)
    if omitted := [texts[i] for i in lost if not source["marker"][i] and not elidable[i]]:
        concerns.append(Concern("omission", f"No translation found here for {quoted(omitted)}."))
    return concerns


def _negation_ignored(decoder: Decoder, draft: Draft, negations: int) -> bool:
    """Whether the input and its example differ in negation while no word was changed for it."""
    assert draft.template is not None
    index = decoder.index
    source, target, _ = index.tokens(draft.template.example)
    before = np.count_nonzero(index.source_words.forms.room["marker"][source["word"]] == NEGATION)
    if before == np.count_nonzero(draft.source["marker"] == NEGATION):
        return False
    same = negations == np.count_nonzero(decoder.memory.forms["marker"][target["form"]] == NEGATION)
    return same and (negations > 0 or all(word.origin is Origin.KEPT for word in draft.words))
