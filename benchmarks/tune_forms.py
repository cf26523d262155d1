"""Fitting the weights by which a draft's words take other forms: a part of `tune`."""

from collections import Counter
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from benchmarks.corpora import CLOSE
from benchmarks.fitting import minimise_risk
from ebmt_cat.text.measures import edits_between
from ebmt_cat.text.parted import take_apart
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.finish.faithful import tidied_draft
from ebmt_cat.translate.finish.form_choices import choices_of
from ebmt_cat.translate.finish.inflection import Breadth, Paths
from ebmt_cat.translate.lattice.features import FormFeature
from ebmt_cat.translate.match.query import passage_of
from ebmt_cat.translate.search.decoder import Decoder

BREADTH = Breadth(paths=24, margin=20.0)
# A path costs this much for each edit, and for each word that the reference lacks: a word in the wrong place may still
# have the right form. On a close match both double.
EDIT, LACKED = 0.7, 0.5
# An article of the wrong gender or case costs one edit, which the training would risk. It costs a reader more.
FIXED = {FormFeature.CLASS: 2.5, FormFeature.BROKEN: -6.0}
# So does a change to the example that nothing near it explains.
FIXED |= {FormFeature.OF_FAR: -1.0}
FITS = 3


def form_lists(trial, settings):
    """The lists for `minimise_risk`: one for each unit in which the forms make a difference."""
    view = Engine.open(trial.engine).view
    decoder, lists = Decoder(view, settings), []
    for unit, similarity in zip(trial.units, trial.similarities, strict=True):
        draft = tidied_draft(view, decoder.decode(decoder.free_task(passage_of(view, take_apart(unit.source)))))
        if choices := choices_of(view, decoder.backoff, draft):
            paths = Paths(view, choices, settings.form_weights, BREADTH)
            reference = [folded(text) for text in take_apart(unit.target).texts]
            costs = [cost_of(view, draft, paths.forms(rank), reference) for rank in range(paths.count)]
            if min(costs) < max(costs):
                features = np.array([paths.features(rank) for rank in range(paths.count)])
                lists.append((features, np.array(costs), 1 + (similarity >= CLOSE)))
    return lists


def cost_of(view, draft, forms, reference):
    pairs = zip(draft.words, forms, strict=True)
    words = [folded(word.text if form == word.key else view.target_words.text_of(form)) for word, form in pairs]
    return EDIT * edits_between(words, reference) + LACKED * (Counter(words) - Counter(reference)).total()


def fitted_forms(lists, weights):
    weights = weights.copy()
    weights[list(FIXED)] = list(FIXED.values())
    for _ in range(FITS):
        weights = minimise_risk(lists, weights, FIXED)
    return weights


def tune_forms(pool, trials, settings):
    lists = list(chain(*pool.map(form_lists, trials, repeat(settings))))
    return replace(settings, form_weights=fitted_forms(lists, settings.form_weights))
