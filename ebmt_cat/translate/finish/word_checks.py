"""Warnings about a draft's words: those passed through, guessed, left over or left out, and its negations."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import NEGATION
from ebmt_cat.learn.lexicon import UNACCOUNTED
from ebmt_cat.model import Concern, Origin
from ebmt_cat.translate.finish.checks import quoted
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Template

# A word that the memory leaves unlinked this often is not missed in a source, nor suspect in a target.
ELIDABLE = 0.25


def word_concerns(view: IndexView, draft: Draft) -> Iterator[Concern]:
    source, texts = draft.source, draft.decoding.passage.texts
    stray = np.flatnonzero(draft.support < UNACCOUNTED).tolist()
    lost = np.flatnonzero((draft.rendered < UNACCOUNTED) & (source["kind"] == WORD)).tolist()

    passed = [word for word in draft.words if word.origin is Origin.UNKNOWN]
    if ordinary := [word.text for word in passed if not _is_name(word)]:
        yield Concern("untranslated", f"Left untranslated: {quoted(ordinary)}.")
    elif passed:
        yield Concern("name", f"Carried over as a name: {quoted(word.text for word in passed)}.")
    if guessed := [texts[w.link] for w in draft.words if w.origin is Origin.LEXICON and not source["count"][w.link]]:
        yield Concern("guess", f"Guessed from related words: {quoted(guessed)}.")
    yield from _negation_concerns(view, draft, stray, lost)
    if draft.template:
        yield from _leftover_concerns(view, draft, draft.template, stray)
    elidable = source["alone"] > ELIDABLE * (source["count"] + 1)
    if omitted := [texts[i] for i in lost if not source["marker"][i] and not elidable[i]]:
        yield Concern("omission", f"No translation found here for {quoted(omitted)}.")


def _is_name(word: DraftWord) -> bool:
    """Whether a word has digits, or capitals other than that which starts the segment."""
    return not word.text.isalpha() or any(map(str.isupper, word.text if word.link else word.text[1:]))


def _negation_concerns(view: IndexView, draft: Draft, stray: list[int], lost: list[int]) -> Iterator[Concern]:
    features, source_markers = draft.decoding.candidate.features, draft.source["marker"].tolist()
    markers = view.target_words.forms["marker"].take([word.key for word in draft.words]).tolist()
    # Within a longer fragment, a negation may have become part of a word, as in Turkish.
    in_fragments = {i for word in draft.words if word.span[1] - word.span[0] > 1 for i in range(*word.span)}
    lost_alone = NEGATION not in markers and any(source_markers[i] == NEGATION for i in set(lost) - in_fragments)
    added = NEGATION not in source_markers and any(markers[j] == NEGATION for j in stray)
    if features[Feature.LOST_NEGATION] or lost_alone:
        yield Concern("negation", "The source's negation seems to be missing.")
    elif features[Feature.ADDED_NEGATION] or added:
        yield Concern("negation", "The proposal has a negation that the source lacks.")
    elif draft.template and _negation_ignored(view, draft, draft.template, markers.count(NEGATION)):
        yield Concern("negation", "The source differs from the example in a negation, and the proposal may not.")


def _negation_ignored(view: IndexView, draft: Draft, template: Template, negations: int) -> bool:
    """Whether the input and its example differ in negation while no word was changed for it."""
    source, target, _ = view.tokens(template.example)
    before = np.count_nonzero(view.source_words.forms["marker"][source["word"]] == NEGATION)
    if before == np.count_nonzero(draft.source["marker"] == NEGATION):
        return False
    same = negations == np.count_nonzero(view.target_words.forms["marker"][target["form"]] == NEGATION)
    return same and (negations > 0 or all(word.origin is Origin.KEPT for word in draft.words))


def _leftover_concerns(view: IndexView, draft: Draft, template: Template, stray: list[int]) -> Iterator[Concern]:
    old, new = view.tokens(template.example).source["word"].tolist(), draft.source["word"].tolist()
    gone = [word for edit in template.edits for word in old[edit.first : edit.last] if word not in new]
    changed = [word for word in gone if not view.source_words.forms["marker"][word]]
    if not changed:
        return
    forms = view.target_words.forms.take([word.key for word in draft.words])
    words = view.target_words.forms.take(forms["word"])
    suspect = (forms["kind"] == WORD) & (forms["marker"] == 0) & (words["alone"] <= ELIDABLE * (words["count"] + 4))
    if left := [draft.words[j].text for j in stray if draft.words[j].origin is Origin.KEPT and suspect[j]]:
        yield Concern("leftover", f"May be left over from the example: {quoted(left)}.")
    elif template.is_untouched:
        was = quoted(map(view.source_words.text_of, changed))
        yield Concern("leftover", f"This is the example's own translation, made for {was}.")
