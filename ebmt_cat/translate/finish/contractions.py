"""The forms that two words must take where the search has put them together: "de le" is "du", "a image" "an image".

They come from the language's list of markers. A join that an example has is left as it is.
"""

from dataclasses import replace
from functools import cache

from ebmt_cat.learn.index.layouts import NO_GAP, SPACE
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import PRONOUN, UNKNOWN
from ebmt_cat.learn.language_model import has_pair
from ebmt_cat.model import Origin
from ebmt_cat.text.markers import before_vowels, contractions, starts_with_vowel
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.lattice.arcs import NONE


def with_contractions(view: IndexView, draft: Draft) -> Draft:
    language, words = view.languages.target, list(draft.words)
    for j in range(len(words) - 1, 0, -1):
        first, second = words[j - 1 : j + 1]
        if (second.gap != NONE and second.origin is not Origin.INFLECTED) or first.carried:
            continue
        whole = contractions(language).get((folded(first.text), second.text.replace("’", "'")))
        is_article = not second.carried and (second.link == NONE or draft.source["marker"][second.link] != PRONOUN)
        if whole and is_article:
            words[j - 1 : j + 1] = [_written_as(view, first, whole)]
        elif (form := before_vowels(language).get(folded(first.text))) and _needs(view, form, first, second):
            words[j - 1] = _written_as(view, first, form)
            words[j] = second._replace(gap=NO_GAP) if form.endswith("'") else second
        elif parts := _undone(view, first, second):
            words[j - 1 : j + 1] = [*parts, second._replace(gap=NO_GAP)]
        elif full := _full_form(view, first, second):
            words[j - 1] = _written_as(view, first, full)._replace(gap=NONE)
            words[j] = second._replace(gap=SPACE)
    return replace(draft, words=words)


def _undone(view: IndexView, first: DraftWord, second: DraftWord) -> list[DraftWord]:
    """The two words of a contraction whose article must be elided: "du observateur" is "de l'observateur"."""
    language = view.languages.target
    for (preposition, article), whole in contractions(language).items():
        elided = before_vowels(language).get(article, "") if whole == folded(first.text) else ""
        if elided.endswith("'") and _needs(view, elided, first, second):
            lower = first._replace(text=first.text.lower(), gap=SPACE)
            return [_written_as(view, first, preposition), _written_as(view, lower, elided)]
    return []


@cache
def _full_forms(language: str) -> dict[str, list[str]]:
    """By form for vowels. Not the "gli" of Italian, which some consonants take too."""
    forms: dict[str, list[str]] = {}
    for full, form in before_vowels(language).items():
        if form.endswith("'") or form.startswith(full):
            forms.setdefault(form, []).append(full)
    return forms


def _full_form(view: IndexView, first: DraftWord, second: DraftWord) -> str:
    """What a marker's form for vowels must become before a consonant: "d' feuilles" is "de feuilles"."""
    language, own = view.languages.target, folded(first.text)
    forms = _full_forms(language).get(own)
    if not forms or not second.text.islower() or starts_with_vowel(second.text, language):
        return ""
    if second.text[0] in "hy" and own.endswith("'"):  # mostly silent where there are elisions
        return ""
    if len(second.text) == 1 or has_pair(view, first.key, second.key):
        return ""
    return max(forms, key=lambda form: has_pair(view, _written_as(view, first, form).key, second.key))


def _needs(view: IndexView, form: str, first: DraftWord, second: DraftWord) -> bool:
    """Whether a marker takes its form for vowels: as the memory has it before that word, else by the spelling."""
    usual, other = (
        UNKNOWN not in (key, second.key) and has_pair(view, key, second.key)
        for key in (first.key, _written_as(view, first, form).key)
    )
    is_word = second.text.islower() and len(second.text) > 1
    return not usual and bool(other or (is_word and starts_with_vowel(second.text, view.languages.target)))


def _written_as(view: IndexView, word: DraftWord, text: str) -> DraftWord:
    """The word with another text, which has the memory's usual apostrophe."""
    words = view.target_words
    known = [words.ids[spelling] for spelling in (text, text.replace("'", "’")) if spelling in words.ids]
    key = max(known, key=lambda form: words.forms["middle"][form], default=UNKNOWN)
    text = words.texts[key] if known else text
    return word._replace(text=text if word.text.islower() else text.capitalize(), key=key, origin=Origin.INFLECTED)
