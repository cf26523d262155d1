"""Making a draft's words agree: each may take another form of its paradigm, where the gain is worth the change.

The search chooses words for few edits, and sees only the two or three before each. Here the words stay, and a beam
runs over their forms with the agreement network. Every change has a cost, so what need not change is not changed.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, positions_of, record
from ebmt_cat.kernels import mix, quick_kernel, step, wide
from ebmt_cat.learn import language_model
from ebmt_cat.learn.determiners import fits
from ebmt_cat.learn.index.layouts import MEMBER
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.learn.index.vocabulary import DETERMINER, EDGE, UNKNOWN
from ebmt_cat.learn.lexicon import WORD_DOUBT, WORD_PAIR, links_between
from ebmt_cat.learn.paradigms import MOST_FORMS
from ebmt_cat.learn.trained.agreement import (
    BEHIND,
    Judgement,
    Network,
    Sentence,
    judge,
    list_context,
    new_judgement,
)
from ebmt_cat.model import Origin
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.match.evidence import is_content

BEAM = 6
# A path this far below the best is not followed.
MARGIN = 6.0
# All in units of log probability, and chosen on held-back units. What it costs to change a word that the search put
# in, or that touches a new content word; another of the example's near a change; one further off; and a determiner
# before a new word.
NEW_COST, BESIDE_COST, KEPT_COST, ORPHAN_COST = 1.0, 3.0, 6.0, 0.5
# What it is worth that the memory has two words together, and that it has a form for the word's own source.
PAIR_WORTH, LEXICON_WORTH = 1.0, 1.1
# And each unit of how well a determiner's class suits the word after it.
CLASS_WORTH = 2.0
# Added to the network's chances, so that it cannot be too sure; least of all of a determiner before a new word, which
# it may know from the same sentence with another. And added to the chance of a translation.
LEAST_CHANCE, LEAST_BEFORE_NEW_WORD, LEAST_TRANSLATION = 0.002, 0.05, 0.03

# A word's forms, of which the first is the one that it has.
CHOICE = record(forms=f"{MOST_FORMS}i8", costs=f"{MOST_FORMS}f8", size="i8", least_chance="f8")
_PATH = record(score="f8", before="i8", form="i8")


class _Beam(NamedTuple):
    paths: Array  # by word and place, the best first; row 0 is the start
    judgement: Judgement


@step
def _pair_worth(ngrams: Array, first: int, second: int) -> float:
    key = mix(mix(language_model.root_of(language_model.WORDS), first), second)
    return PAIR_WORTH * (ngrams[slot_of(ngrams, key)].count > 0)  # type: ignore[no-any-return]


@step
def _lexicon_worth(index: IndexArrays, sentence: Sentence, j: int, form: int) -> float:
    if sentence.links[j] == NONE:
        return 0.0
    source = sentence.source[sentence.links[j]]
    links = links_between(index.lexicon, WORD_PAIR, source.key, index.target_forms[form].word)
    return LEXICON_WORTH * math.log(links / (source.links + WORD_DOUBT) + LEAST_TRANSLATION)


@step
def _recall(forms: Array, choices: Array, paths: Array, j: int, place: int, words: Array) -> None:
    """Give the words before j the forms of one path."""
    for k in range(j - 1, max(j - BEHIND, 0) - 1, -1):
        path = paths[k + 1, place]
        if choices[k].size > 1:
            words[k] = forms[forms[path.form].word]
        place = path.before


@step
def _admit(row: Array, size: int, score: float, before: int, form: int) -> int:
    """Put a path into a row of `size`, in order; return the new size."""
    if size == BEAM and score <= row[size - 1].score:
        return size
    place = min(size, BEAM - 1)
    while place and row[place - 1].score < score:
        row[place] = row[place - 1]
        place -= 1
    row[place].score, row[place].before, row[place].form = score, before, form
    return min(size + 1, BEAM)


@quick_kernel
def _choose(index: IndexArrays, network: Network, sentence: Sentence, choices: Array, beam: _Beam, out: Array) -> None:
    """Put the best form for each of the choices into `out`. The last choice is the closing edge."""
    forms, paths, judgement, size = index.target_forms, beam.paths, beam.judgement, 1
    for j in range(len(choices)):
        options, made = choices[j].forms[: choices[j].size], wide(0)
        for place in range(size):
            before = paths[j, place]
            if before.score < paths[j, 0].score - MARGIN:
                break
            if len(options) > 1:
                _recall(forms, choices, paths, j, place, sentence.words)
                count = list_context(forms, sentence, j, judgement.features)
                judge(network, forms, options, count, wide(0), judgement)
            for number in range(len(options)):
                score = before.score + _pair_worth(index.ngrams, before.form, options[number])
                if len(options) > 1:
                    score += math.log(judgement.chances[number] + choices[j].least_chance) - choices[j].costs[number]
                    score += _lexicon_worth(index, sentence, j, options[number])
                made = _admit(paths[j + 1], made, score, place, options[number])
        size = made
    place = 0
    for j in range(len(choices), 0, -1):
        out[j - 1], place = paths[j, place].form, paths[j, place].before


def best_forms(view: IndexView, sentence: Sentence, choices: Array) -> list[int]:
    """`choices` has a CHOICE for each word, and one for the closing edge."""
    beam, chosen = _Beam(np.zeros((len(choices) + 1, BEAM), _PATH), new_judgement()), np.zeros(len(choices), np.int64)
    _choose(view.arrays, Network(view.context_vectors, view.form_vectors), sentence, choices, beam, chosen)
    return list(chosen.tolist())


def _costs(view: IndexView, draft: Draft) -> list[float]:
    """What it costs to change each word. An example's words have a new neighbour where it was cut, too."""
    words = draft.words
    is_new = [word.origin is not Origin.KEPT for word in words]
    at_cut = [word.gap == NONE for word in words]
    is_new_content = (is_content(view.target_words.forms)[[word.key for word in words]] & is_new).tolist()
    costs = []
    for j, word in enumerate(words):
        is_beside = any(is_new[max(j - 1, 0) : j + 3] + at_cut[max(j, 1) : j + 2])
        # A determiner agreed with the word that stood after it, and says nothing of the one that does now.
        before_cut = j + 1 < len(words) and at_cut[j + 1]
        is_orphan = before_cut and view.target_words.forms["marker"][word.key] == DETERMINER
        is_open = is_new[j] or (j > 0 and is_new_content[j - 1]) or (before_cut and is_new_content[j + 1])
        costs.append(ORPHAN_COST if is_orphan else NEW_COST if is_open else BESIDE_COST if is_beside else KEPT_COST)
    return costs


def _in_form(view: IndexView, word: DraftWord, form: int) -> DraftWord:
    text = view.target_words.text_of(form)
    if word.text[0].isupper():
        text = text.upper() if word.text.isupper() else text[0].title() + text[1:]
    return word._replace(text=text, key=form, origin=word.origin if word.origin is Origin.LEXICON else Origin.INFLECTED)


def _choices(view: IndexView, draft: Draft, others: list[list[int]], records: Array) -> Array:
    """A choice for each word, and one for the closing edge. `records` are the words' FORM records."""
    words, choices = draft.words, np.zeros(len(others) + 1, CHOICE)
    choices["forms"][:, 0] = [*(word.key for word in words), EDGE]
    choices["size"] = [*(1 + len(own) for own in others), 1]
    choices["least_chance"] = LEAST_CHANCE
    choices["costs"][:-1, 1:] = np.array(_costs(view, draft))[:, None]
    for forms, own in zip(choices["forms"], others, strict=False):
        forms[1 : 1 + len(own)] = own
    for j in positions_of((records["marker"][:-1] == DETERMINER) & is_content(records)[1:]):
        if others[j] and words[j + 1].gap == NONE:
            determiners = view.target_words.forms["word"][[words[j].key, *others[j]]].tolist()
            choices["costs"][j, : len(determiners)] -= CLASS_WORTH * fits(view.determiners, determiners, records[j + 1])
            choices["least_chance"][j] = LEAST_BEFORE_NEW_WORD
    return choices


def inflected(view: IndexView, backoff: Backoff, draft: Draft) -> Draft:
    words, vocabulary = draft.words, view.target_words
    # A word in capitals is a name, such as a function's.
    others = [[] if word.carried or word.text.isupper() else backoff.all_forms(word.key) for word in words]
    if not any(others) or not len(view.context_vectors) or (draft.template and draft.template.is_untouched):
        return draft
    records = vocabulary.forms.take(vocabulary.forms["word"][[word.key for word in words]])
    if unknown := [j for j, word in enumerate(words) if word.key == UNKNOWN]:
        records[unknown] = vocabulary.look_up([words[j].text for j in unknown])
    choices = _choices(view, draft, others, records)
    source = draft.source.take(np.arange(len(draft.source)))  # which is quicker than `copy`, for records
    for i in positions_of(source["kind"] >= MEMBER):
        source[i] = view.source_words.forms[source["key"][i]]
    sentence = Sentence(records, np.array([word.link for word in words], np.int64), source)
    pairs = zip(words, best_forms(view, sentence, choices), strict=False)
    new = [word if form == word.key else _in_form(view, word, form) for word, form in pairs]
    # An elided article, such as "l'", is spaced unlike its other forms.
    respaced = [word._replace(gap=NONE) if j and new[j - 1] is not words[j - 1] else word for j, word in enumerate(new)]
    return replace(draft, words=respaced)
