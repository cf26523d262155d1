"""Fitting the networks that rescore a search's best draws: a part of `tune`.

They have many more weights than the search, so each memory is held back from several times. Some trials keep only as
many units as the smallest memory that is rescored. Where the check faults a repair, the second search counts too.
"""

from collections import Counter
from dataclasses import replace
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from benchmarks.corpora import CLOSE, folders, trial_of
from benchmarks.fitting import LEAST_EFFECT, adam
from benchmarks.judging import Costs, costs_of
from ebmt_cat.stages import alone
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.finish.faithful import faithful_draft, tidied_draft
from ebmt_cat.translate.finish.inflection import inflected
from ebmt_cat.translate.match.query import passage_of
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.search.rescoring.networks import RESCORED
from ebmt_cat.translate.search.settings import FEWEST_RESCORED, WordNetwork

UNITS = 1500
# Each trial's seed, whether its memory is read in reverse, and how many of its units are kept if not all.
TRIALS = [(seed, seed % 3 == 0, None) for seed in range(11, 20)] + [
    (seed, False, FEWEST_RESCORED * 6 // 5) for seed in (20, 21)
]
# Of the units that have no close match, a trial in reverse takes one in this many.
THINNING = 3
# The second searches are those of units with a match this similar.
REPAIRED = 55
# Besides its edits and shortfall, a candidate costs this much for a fault, and for each loss.
FAULT, LOSS = 0.7, 0.35
# On a close match its cost counts again, with these edits more for being worse than the match and for being imperfect.
HARM, FLAW, CLOSE_WORTH = 11, 4, 0.25
REVERSE_WORTH, SMALL_WORTH = 0.5, 0.1
TARGET_UNITS, SOURCE_UNITS = 48, 24
# What scores are multiplied by, to give the candidates' probabilities.
SHARPNESS = 0.3
# The corrections are shrunk to this afterwards, since a new memory may be unlike all of the trials.
TRUST = 0.85
# Fitted on half of the units and tried on the rest, one long fit with a strong decay beat a mean of short ones.
LISTS_AT_ONCE, PASSES, RATE, DECAY, ENTROPY, LONGEST_GRADIENT = 48, 60, 0.001, 1e-3, 0.06, 2.0
WIDENED = np.arange(1 << 16, dtype=np.uint16).view(np.float16).astype(np.float32)


class Words(NamedTuple):
    """The rows of inputs in which some candidates differ, and how often each candidate has each."""

    inputs: np.ndarray
    counts: np.ndarray  # by row and candidate


class Judged(NamedTuple):
    """One unit's candidates, the best first."""

    scores: np.ndarray
    costs: Costs
    is_close: bool
    target: Words
    source: Words


class Choice(NamedTuple):
    """The same for training, with one cost each. A candidate that is lacking has a hopeless score."""

    scores: np.ndarray
    costs: np.ndarray
    target: Words
    source: Words


def words_of(inputs):
    rows = np.concatenate(inputs).astype(np.float16)
    _, first, same = np.unique(rows.view(f"V{rows[0].nbytes}").ravel(), return_index=True, return_inverse=True)
    counts = np.zeros((len(first), RESCORED), np.int8)
    np.add.at(counts, (same, np.repeat(np.arange(len(inputs)), [len(own) for own in inputs])), 1)
    counts[:, : len(inputs)] -= counts[:, : len(inputs)].min(axis=1, keepdims=True)
    return Words(rows[first][counts.any(axis=1)], counts[counts.any(axis=1)])


def tasks_for(decoder, passage, similarity):
    """The first search, and the second if there is one. The decoder must stop at the first."""
    groundwork = alone(decoder.groundwork(passage))
    yield alone(decoder.task(groundwork))
    if similarity >= REPAIRED and (remedy := alone(faithful_draft(decoder, passage, 0)).remedy):
        yield alone(decoder.task(groundwork, constraints=remedy))


def inflected_tokens(decoder, task, candidates):
    """Each candidate's, as the agreement pass would leave them if it were chosen."""
    view, settings, decoding = decoder.view, decoder.settings, decoder.decode(task)
    chances = np.exp(settings.sharpness * np.array([own.score - candidates[0].score for own in candidates]))
    keys, support = [[word.key for word in own.words] for own in candidates], Counter()
    for own, chance in zip(keys, chances / chances.sum(), strict=True):
        support.update(dict.fromkeys(own, chance))
    for candidate, own in zip(candidates, keys, strict=True):
        agreement = decoding.agreement._replace(by_word=np.array([support[key] for key in own]))
        draft = tidied_draft(view, replace(decoding, candidate=candidate, agreement=agreement))
        yield [word.text for word in inflected(view, decoder.backoff, settings.form_weights, draft).words]


def judged_in(folder, settings, seed, reverse, kept):
    """One trial's searches that have several candidates."""
    trial = trial_of(folder, UNITS, seed, reverse=reverse, kept=kept)
    view, found = trial.engine.view, []
    decoder = Decoder(view, replace(settings, constraints=False))
    for number, (unit, match, similarity) in enumerate(
        zip(trial.units, trial.matches, trial.similarities, strict=True)
    ):
        if similarity < CLOSE and reverse and number % THINNING:
            continue
        passage = passage_of(view, take_apart(unit.source))
        for task in tasks_for(decoder, passage, similarity):
            described = [own for own in decoder.described(task) if len(own.target)]
            if len(described) > 1:
                candidates, target, source = zip(*described, strict=True)
                scores = np.array([candidate.score for candidate in candidates])
                costs = costs_of(view, passage, unit, match, list(inflected_tokens(decoder, task, candidates)))
                found.append(Judged(scores, costs, similarity >= CLOSE, words_of(target), words_of(source)))
    return found


def choices_of(found, reverse, kept):
    """The costs are scaled so that every trial counts the same, whatever its difficulty."""
    in_all = sum(own.costs.edits[0] + 1 for own in found) / 1000
    when_close = sum(own.costs.edits[0] + FLAW for own in found if own.is_close) / 1000
    worth = SMALL_WORTH if kept else REVERSE_WORTH if reverse else 1
    for scores, own, is_close, target, source in found:
        plain = own.edits + own.shortfall + FAULT * own.faults + LOSS * own.losses
        costs = plain / in_all
        if is_close:
            costs += CLOSE_WORTH * (plain + HARM * own.harms + FLAW * (own.edits > 0)) / when_close
        room = 0, RESCORED - len(costs)
        scores, costs = np.pad(scores - scores[0], room, constant_values=-1e4), np.pad(costs - costs.min(), room)
        yield Choice(scores.astype(np.float32), (worth * costs).astype(np.float32), target, source)


def choices_by_corpus(pool, settings):
    tasks = [(folder, *trial) for folder in folders() for trial in TRIALS]
    places, *trials = zip(*tasks, strict=True)
    choices = {folder.name: [] for folder in folders()}
    for (folder, _, *trial), found in zip(tasks, pool.map(judged_in, places, repeat(settings), *trials), strict=True):
        choices[folder.name] += choices_of(found, *trial)
    return choices


class Side:
    """One network in training, which sees its inputs centred and scaled."""

    def __init__(self, samples, units, random):
        self.sample = inputs = np.concatenate([words.inputs for words in samples]).astype(np.float32)
        self.centre, self.scale = inputs.mean(axis=0), inputs.std(axis=0) + 0.05
        start = random.uniform(-1, 1, (inputs.shape[1], units)) / inputs.shape[1] ** 0.5, np.zeros(units)
        self.start = [array.astype(np.float32) for array in (*start, random.uniform(-0.01, 0.01, units))]

    def forward(self, batch, hidden, biases, output):
        """The candidates' corrections, by list; and a function from the gradient of those to the parameters'."""
        # A table widens half precision several times as fast as numpy does, and the weights are cheaper to scale.
        inputs = WIDENED.take(np.concatenate([words.inputs for words in batch]).view(np.uint16))
        hidden = hidden / self.scale[:, None]
        counts = np.concatenate([words.counts for words in batch], dtype=np.float32)
        owners = np.repeat(np.arange(len(batch)), [len(words.inputs) for words in batch])
        units = np.maximum(inputs @ hidden + (biases - self.centre @ hidden), 0)
        corrections = (owners == np.arange(len(batch))[:, None]) @ (counts * (units @ output)[:, None])

        def backward(pulls):
            by_row = np.einsum("ij,ij->i", pulls[owners], counts)
            by_unit = by_row[:, None] * output * (units > 0)
            in_all = by_unit.sum(axis=0)
            return [(inputs.T @ by_unit - np.outer(self.centre, in_all)) / self.scale[:, None], in_all, by_row @ units]

        return corrections, backward

    def network(self, hidden, biases, output):
        """For inputs as they are, and without the units that do nothing."""
        hidden, output = hidden / self.scale[:, None], TRUST * output / SHARPNESS
        biases = biases - self.centre @ hidden
        used = np.abs(np.maximum(self.sample @ hidden + biases, 0) * output).mean(axis=0) >= LEAST_EFFECT
        return WordNetwork(np.ascontiguousarray(hidden[:, used]), biases[used], output[used])


def fitted_networks(choices):
    """The two that lower the expected cost of the choices."""
    random, mean_cost = np.random.RandomState(0), np.mean([choice.costs.max() for choice in choices])
    of_target = Side([choice.target for choice in choices[::20]], TARGET_UNITS, random)
    of_source = Side([choice.source for choice in choices[::20]], SOURCE_UNITS, random)

    def gradients(*parameters):
        batch = [choices[number] for number in random.randint(0, len(choices), LISTS_AT_ONCE)]
        scores, costs, target, source = zip(*batch, strict=True)
        by_target, to_target = of_target.forward(target, *parameters[:3])
        by_source, to_source = of_source.forward(source, *parameters[3:])
        logs, costs = SHARPNESS * np.array(scores) + by_target + by_source, np.array(costs) / mean_cost
        logs -= logs.max(axis=1, keepdims=True)
        logs -= np.log(np.exp(logs).sum(axis=1, keepdims=True))
        chances, loss = np.exp(logs), costs + ENTROPY * costs.max(axis=1, keepdims=True) ** 0.5 * np.maximum(logs, -30)
        pulls = chances * (loss - (chances * loss).sum(axis=1, keepdims=True)) / len(batch)
        found = [*to_target(pulls), *to_source(pulls)]
        shrinking = min(1, LONGEST_GRADIENT / (sum((own**2).sum() for own in found) ** 0.5 + 1e-9))
        return [shrinking * own + DECAY * parameter for own, parameter in zip(found, parameters, strict=True)]

    parameters = adam(gradients, [*of_target.start, *of_source.start], PASSES * len(choices) // LISTS_AT_ONCE, RATE)
    return {"of_target": of_target.network(*parameters[:3]), "of_source": of_source.network(*parameters[3:])}


def tune_rescoring(pool, settings):
    return replace(settings, **fitted_networks(list(chain(*choices_by_corpus(pool, settings).values()))))
