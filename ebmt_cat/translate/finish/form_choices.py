"""The forms that each word of a draft may take, and what speaks for each whichever its neighbours take."""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, positions_of, record
from ebmt_cat.kernels import quick_kernel, step, wide
from ebmt_cat.learn.determiners import fits
from ebmt_cat.learn.index.layouts import MEMBER, WORD
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.learn.index.vocabulary import DETERMINER, EDGE, UNKNOWN
from ebmt_cat.learn.language_model import has_pair, is_seen_pair
from ebmt_cat.learn.paradigms import MOST_FORMS
from ebmt_cat.learn.trained import context
from ebmt_cat.learn.trained.agreement_features import Sentence, last_letters
from ebmt_cat.model import Origin
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.features import FormFeature
from ebmt_cat.translate.lattice.templates import Slot
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.search.rescoring.forms import backward_of

# The candidates are of one mind about a word from this probability.
UNANIMOUS = 0.98
# The targets of this many retrieved examples are looked at.
NEAREST = 3
# A word is far from any change if none is among these places from its own.
_FIRST_NEAR, _LAST_NEAR = -1, 2
# The classes of determiners confuse cases. From this many examples the network does better, so the classes then serve
# only a determiner of the repaired example, or one before a word that the memory lacks.
WELL_TRAINED = 3000

CHOICE = record(
    forms=f"{MOST_FORMS}i8",  # of which the first is the one that it has
    size="i8",
    agreement="f4",  # see `choice.Agreement`
    replaced="i4",  # the memory's target tokens that its slot stands in for
    replaced_end="i4",
    is_kept="?",
    at_cut="?",  # it has another word before it than in its example
)


class Choices(NamedTuple):
    sentence: Sentence
    rows: Array  # a CHOICE for each word, and one for the closing edge
    features: Array  # by word, form and FormFeature


def new_choices(sentence: Sentence) -> Choices:
    size = len(sentence.words) + 1
    return Choices(sentence, np.zeros(size, CHOICE), np.zeros((size, MOST_FORMS, len(FormFeature)), np.float32))


@step
def _describe_change(ngrams: Array, choices: Choices, j: int, features: Array) -> None:
    """What it takes to change a word at all."""
    rows, own, is_far = choices.rows, choices.rows[j], True
    for k in range(max(j + _FIRST_NEAR, 0), min(j + _LAST_NEAR + 1, len(rows) - 1)):
        is_far &= rows[k].is_kept and not (rows[k].at_cut and k >= max(j, 1) and k < j + _LAST_NEAR)
    before, after = rows[j - 1].forms[0] if j else EDGE, rows[j + 1].forms[0]
    is_attested = is_seen_pair(ngrams, before, own.forms[0]) and is_seen_pair(ngrams, own.forms[0], after)
    features[FormFeature.CHANGE.value] = 1
    features[FormFeature.OF_KEPT.value] = own.is_kept
    features[FormFeature.OF_FAR.value] = is_far
    features[FormFeature.OF_ORPHAN.value] = rows[j + 1].at_cut and choices.sentence.words[j].marker == DETERMINER
    features[FormFeature.OF_ATTESTED.value] = is_attested
    features[FormFeature.OF_AGREED.value] = own.agreement
    features[FormFeature.OF_UNANIMOUS.value] = own.agreement > UNANIMOUS


@step
def _like_replaced(index: IndexArrays, choice: Any, word: Any) -> float:
    """Half for each last letter, up to two, that a form shares with a word of its kind that was in its slot."""
    likeness = 0.0
    for token in index.target[choice.replaced : choice.replaced_end]:
        old = index.target_forms[token.key]
        if old.kind == WORD and old.marker == word.marker and last_letters(old, 1) == last_letters(word, 1):
            likeness = max(likeness, 1.0 if last_letters(old, 2) == last_letters(word, 2) else 0.5)
    return likeness


@step
def _in_nearest(index: IndexArrays, nearest: Array, form: int) -> float:
    likeness = 0.0
    for item in nearest:
        example = index.examples[item.example]
        for token in index.target[example.target : example.target + example.target_length]:
            if token.key == form:
                likeness = max(likeness, (item.likeness + item.by_class) / 2)
    return likeness


@step
def _backward(index: IndexArrays, source: Array, link: int, word: Any) -> float:
    """A determiner may stand for two markers, as "des" does for "of the", and which it is linked to is chance."""
    best = backward_of(index, source[link], word)
    if word.marker == DETERMINER:
        for i in range(max(link - 1, 0), min(link + 2, len(source))):
            if source[i].marker:
                best = max(best, backward_of(index, source[i], word))
    return best


@quick_kernel
def _describe(index: IndexArrays, nearest: Array, choices: Choices, slots: Array) -> None:
    """All the features but those of a path, and CLASS. `slots` is scratch space for the context model's."""
    forms, source = index.target_forms, choices.sentence.source
    for j in range(len(choices.rows) - 1):
        choice, link = choices.rows[j], wide(choices.sentence.links[j])
        for number in range(choice.size if choice.size > 1 else 0):
            form, features = choice.forms[number], choices.features[j, number]
            word = forms[forms[form].word]
            if number:
                _describe_change(index.ngrams, choices, j, features)
            features[FormFeature.LETTERS.value] = word.size
            features[FormFeature.MADE.value] = word.count == 0
            features[FormFeature.LIKE_REPLACED.value] = _like_replaced(index, choice, word)
            features[FormFeature.IN_NEAREST.value] = _in_nearest(index, nearest, form)
            if link != NONE:
                features[FormFeature.BACKWARD.value] = _backward(index, source, link, word)
                features[FormFeature.CONTEXT.value] = context.score(index.context_weights, source, link, word, slots)


def describe(view: IndexView, retrieved: Array, choices: Choices) -> None:
    """Fill in the features of the rows. `retrieved` has RETRIEVED records."""
    _describe(view.arrays, retrieved[:NEAREST], choices, np.zeros(context.MOST_FEATURES, np.int64))
    rows, words = choices.rows, choices.sentence.words
    before_new_word = (words["marker"][:-1] == DETERMINER) & is_content(words)[1:] & rows["at_cut"][1:-1]
    if len(view) >= WELL_TRAINED:
        before_new_word &= rows["is_kept"][:-2] | (words["count"][1:] == 0)
    for j in positions_of(before_new_word & (rows["size"][:-2] > 1)):
        forms = rows["forms"][j, : rows["size"][j]]
        if not has_pair(view, forms[0], rows["forms"][j + 1, 0]):
            determiners = view.target_words.forms["word"][forms].tolist()
            choices.features[j, : len(forms), FormFeature.CLASS] = fits(view.determiners, determiners, words[j + 1])
            choices.features[j, :, FormFeature.CONTEXT] = 0  # it may know this sentence with another noun


def _sentence_of(view: IndexView, draft: Draft) -> Sentence:
    words, vocabulary = draft.words, view.target_words
    records = vocabulary.forms.take(vocabulary.forms["word"][[word.key for word in words]])
    if unknown := [j for j, word in enumerate(words) if word.key == UNKNOWN]:
        records[unknown] = vocabulary.look_up([words[j].text for j in unknown])
    source = draft.source.take(np.arange(len(draft.source)))  # which is quicker than `copy`, for records
    for i in positions_of(source["kind"] >= MEMBER):
        source[i] = view.source_words.forms[source["key"][i]]
    return Sentence(records, np.array([word.link for word in words], np.int64), source)


def choices_of(view: IndexView, backoff: Backoff, draft: Draft) -> Choices | None:
    """None if no word may change."""
    words, template = draft.words, draft.template
    # A word in capitals is a name, such as a function's.
    others = [[] if word.carried or word.text.isupper() else backoff.all_forms(word.key) for word in words]
    if not any(others) or not len(view.context_vectors) or (template and template.is_untouched):
        return None
    choices = new_choices(_sentence_of(view, draft))
    rows = choices.rows[:-1]
    choices.rows["forms"][:, 0] = [*(word.key for word in words), EDGE]
    choices.rows["size"] = [*(1 + len(own) for own in others), 1]
    for forms, own in zip(rows["forms"], others, strict=True):
        forms[1 : 1 + len(own)] = own
    rows["agreement"] = draft.decoding.agreement.by_word.take([word.place for word in words], mode="clip")
    rows["is_kept"] = [word.origin is Origin.KEPT for word in words]
    rows["at_cut"] = [word.gap == NONE for word in words]
    for slot in template.steps if template else ():
        if isinstance(slot, Slot):
            inside = [j for j, word in enumerate(words) if slot.start <= word.link < slot.end]
            rows["replaced"][inside], rows["replaced_end"][inside] = slot.replaced, slot.replaced_end
    describe(view, draft.decoding.retrieved, choices)
    return choices
