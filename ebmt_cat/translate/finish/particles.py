"""A particle that follows its noun, as Japanese ones do, cannot start a sentence once that noun is gone."""

from dataclasses import replace

from ebmt_cat.learn.index.layouts import AFTER_CODE, FIRST
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import PREPOSITION
from ebmt_cat.text.markers import markers_follow
from ebmt_cat.translate.finish.drafts import Draft


def without_leading_particle(view: IndexView, draft: Draft) -> Draft:
    """It stays where its example starts with it too, or where a lone tag of the source may be its noun."""
    first, *rest = draft.words
    if not rest or first.carried or first.shape & FIRST or not markers_follow(view.languages.target):
        return draft
    has_tag = (draft.decoding.passage.query.tokens["shape"] & AFTER_CODE).any()
    if has_tag or view.target_words.marker_of(first.text) != PREPOSITION:
        return draft
    return without_leading_particle(view, replace(draft, words=rest))
