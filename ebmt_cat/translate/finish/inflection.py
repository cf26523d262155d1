"""Making a draft's words agree: each may take another form of its paradigm, where the gain is worth the change.

The search chooses words for few edits, and sees only the two or three before each. Here the words stay, and a beam
runs over their forms with the agreement network. Every change has a cost, so what need not change is not changed.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import quick_kernel, step, wide
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.trained.agreement import Judgement, judge, new_judgement
from ebmt_cat.learn.trained.agreement_features import BEHIND, list_context
from ebmt_cat.model import Origin
from ebmt_cat.text.declension_tables import Part
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.finish.form_choices import Choices, choices_of
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.features import FormFeature
from ebmt_cat.translate.search.rescoring.forms import LEAST_CHANCE, FormModels, form_models
from ebmt_cat.translate.search.settings import FEWEST_RESCORED

# The least chance of a determiner before a new word, which the network may know from the same sentence with another.
LEAST_OF_ORPHAN = 0.05
# The weights have seen no memory too small to be rescored, whose network knows its few sentences by heart. There it
# costs this much more to change a word that the memory has beside each of its neighbours.
ATTESTED_IN_SMALL = 2.0

# A path's last step: the place of the path before it, the number of its form, and the features that depend on both.
_PATH = record(score="f8", before="i8", number="i8", chance="f4", log_chance="f4", broken="?")


class Breadth(NamedTuple):
    paths: int = 6
    margin: float = 4.0  # a path this far below the best is not followed


class _Beam(NamedTuple):
    paths: Array  # by word and place, the best first; row 0 is the start
    new: Array  # room for one more
    margin: float
    weights: Array  # by FormFeature
    judgement: Judgement


@step
def _recall(forms: Array, choices: Choices, paths: Array, j: int, place: int) -> None:
    """Give the words before j the forms of one path."""
    for k in range(j - 1, max(j - BEHIND, 0) - 1, -1):
        path, choice = paths[k + 1, place], choices.rows[k]
        if choice.size > 1:
            choices.sentence.words[k] = forms[forms[choice.forms[path.number]].word]
        place = path.before


@step
def _admit(row: Array, size: int, new: Array) -> int:
    """Put a path into a row of `size`, in order; return the new size."""
    if size == len(row) and new[0].score <= row[size - 1].score:
        return size
    place = min(size, len(row) - 1)
    while place and row[place - 1].score < new[0].score:
        row[place] = row[place - 1]
        place -= 1
    row[place] = new[0]
    return min(size + 1, len(row))


@step
def _leads_a_noun(forms: Array, form: int) -> bool:
    return wide(forms[forms[form].word].part) in (Part.ADJECTIVE.value, Part.DETERMINER.value)


@step
def _agree(forms: Array, first: int, second: int) -> bool:
    return forms[forms[first].word].cells & forms[forms[second].word].cells != 0  # type: ignore[no-any-return]


@step
def _breaks(forms: Array, rows: Array, j: int, before: int, number: int) -> bool:
    """Whether two forms would end the agreement of word j with a determiner or an adjective before it.

    A pair that the search left at odds is not charged, since the tables may have misread a noun's gender.
    """
    if not j or not _leads_a_noun(forms, rows[j - 1].forms[0]):
        return False
    first, second = rows[j - 1].forms, rows[j].forms
    if not forms[forms[first[before]].word].part or not forms[forms[second[number]].word].part:
        return False
    return _agree(forms, first[0], second[0]) and not _agree(forms, first[before], second[number])


@step
def _extend(models: FormModels, choices: Choices, j: int, place: int, made: int, beam: _Beam) -> int:
    """Offer a path each form of word j. `made` is the size of the next row, and the new size is returned."""
    before, new, judgement, weights = beam.paths[j, place], beam.new[0], beam.judgement, beam.weights
    options = choices.rows[j].forms[: choices.rows[j].size]
    if len(options) > 1:
        _recall(models.forms, choices, beam.paths, j, place)
        count = list_context(models.forms, choices.sentence, j, judgement.features, judgement.peers)
        judge(models.network, models.forms, models.source_forms, options, count, wide(0), judgement)
    least = LEAST_OF_ORPHAN if choices.features[j, 1, FormFeature.OF_ORPHAN.value] else LEAST_CHANCE
    for number in range(len(options)):
        new.before, new.number, new.chance = place, number, judgement.chances[number] if len(options) > 1 else 1.0
        new.log_chance = math.log(new.chance + least)
        new.score = before.score + weights[FormFeature.CHANCE.value] * new.chance
        new.score += weights[FormFeature.LOG_CHANCE.value] * new.log_chance
        new.broken = _breaks(models.forms, choices.rows, j, before.number, number)
        new.score += weights[FormFeature.BROKEN.value] * new.broken
        for feature in range(len(weights)):
            new.score += weights[feature] * choices.features[j, number, feature]
        made = _admit(beam.paths[j + 1], made, beam.new)
    return made


@quick_kernel
def _search(models: FormModels, choices: Choices, beam: _Beam) -> int:
    """Fill in the paths, and return how many are whole."""
    size = wide(1)
    for j in range(len(choices.rows)):
        # The best path that leaves a determiner or an adjective as it is goes on, since its noun may yet vouch for it.
        made, awaits_noun = wide(0), j > 0 and _leads_a_noun(models.forms, choices.rows[j - 1].forms[0])
        for place in range(size):
            path = beam.paths[j, place]
            if path.score >= beam.paths[j, 0].score - beam.margin or (awaits_noun and path.number == 0):
                made = _extend(models, choices, j, place, made, beam)
                awaits_noun &= path.number != 0
        size = made
    return size


class Paths:
    """The best ways through some choices, the best first."""

    def __init__(self, view: IndexView, choices: Choices, weights: Array, breadth: Breadth) -> None:
        self._choices, self._paths = choices, np.zeros((len(choices.rows) + 1, breadth.paths), _PATH)
        beam = _Beam(self._paths, np.zeros(1, _PATH), breadth.margin, weights, new_judgement())
        self.count = _search(form_models(view), choices, beam)

    def _steps(self, rank: int) -> Array:
        places = [rank]
        for befores in self._paths["before"][:1:-1].tolist():
            places.append(befores[places[-1]])
        return self._paths[np.arange(1, len(self._paths)), places[::-1]]

    def forms(self, rank: int) -> list[int]:
        """One for each word."""
        numbers = self._steps(rank)["number"][:-1]
        return list(self._choices.rows["forms"][np.arange(len(numbers)), numbers].tolist())

    def chances(self, rank: int) -> list[float]:
        """Of each word's form."""
        return list(self._steps(rank)["chance"][:-1].tolist())

    def features(self, rank: int) -> Array:
        steps = self._steps(rank)
        features: Array = self._choices.features[np.arange(len(steps)), steps["number"]].sum(axis=0)
        features[[FormFeature.CHANCE, FormFeature.LOG_CHANCE]] = steps["chance"].sum(), steps["log_chance"].sum()
        features[FormFeature.BROKEN] = steps["broken"].sum()
        return features


def _in_form(view: IndexView, word: DraftWord, form: int) -> DraftWord:
    text = view.target_words.text_of(form)
    if word.text[0].isupper():
        text = text.upper() if word.text.isupper() else text[0].title() + text[1:]
    forms, origin = view.target_words.forms, word.origin if word.origin is Origin.LEXICON else Origin.INFLECTED
    is_made = not forms["count"][forms["word"][form]]
    return word._replace(text=text, key=form, origin=origin, made_from=word.text if is_made else "")


def inflected(view: IndexView, backoff: Backoff, weights: Array, draft: Draft) -> Draft:
    """`weights` are by FormFeature."""
    words, choices = draft.words, choices_of(view, backoff, draft)
    if choices is None:
        return draft
    if len(view) < FEWEST_RESCORED:
        weights = weights.copy()
        weights[FormFeature.OF_ATTESTED] -= ATTESTED_IN_SMALL
    paths = Paths(view, choices, weights, Breadth())
    pairs = zip(words, paths.forms(0), strict=True)
    new = [word if form == word.key else _in_form(view, word, form) for word, form in pairs]
    # An elided article, such as "l'", is spaced unlike its other forms.
    respaced = [word._replace(gap=NONE) if j and new[j - 1] is not words[j - 1] else word for j, word in enumerate(new)]
    judged = zip(respaced, paths.chances(0), strict=True)
    return replace(draft, words=[word._replace(form_chance=chance) if chance < 1 else word for word, chance in judged])
