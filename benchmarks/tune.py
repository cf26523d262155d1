"""Fit the shipped weights on units held back from the corpora's memories, and write `weights.json`.

    python -m benchmarks.tune [ROUNDS]

Each memory is read in both directions. Each round translates the units with the current weights and pools the
candidates; the weights then move to lower the expected cost of the pool (minimum risk training). The networks
that rescore and the weights of the forms are fitted in the same way. Then the network of doubts is fitted to the words
that needed an edit, that of confidence to the share of each proposal that needed none, and that of boundaries to units
that were joined in threes. No job or reference is read.
"""

import json
import random
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import accumulate, chain, repeat
from pathlib import Path

import numpy as np

from benchmarks.corpora import CLOSE, folders, table, trial_of
from benchmarks.fitting import fit_network, minimise_risk
from benchmarks.judging import costs_of, edited_words, tokens_of
from benchmarks.tune_forms import tune_forms
from benchmarks.tune_rescoring import tune_rescoring
from ebmt_cat.model import plain
from ebmt_cat.text.measures import edit_units, share_unedited
from ebmt_cat.text.parted import take_apart
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.finish import confidence, doubts
from ebmt_cat.translate.lattice.features import Feature, FormFeature
from ebmt_cat.translate.match.query import passage_of
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.search.rescoring.names import OF_SOURCE, OF_TARGET
from ebmt_cat.translate.search.settings import WEIGHTS_FILE, Network, shipped
from ebmt_cat.translate.stored import boundaries

UNITS, UNITS_REVERSED = 1500, 750
# A candidate costs its edits and its shortfall, and this many edits more for each word that it loses or invents.
FAULT = 1.5
# On a close match, leaving more edits than the match did costs extra, the more where such matches are few, and all
# costs double.
HARM = 8
POOL = 200
# First searches of held-back units never exercise these.
FIXED = {Feature.INCONSISTENT: -20.0, Feature.TEMPLATE_REVIEWED: 1.0, Feature.GLOSSARY: 0.0, Feature.MOVED: -1.5}
# Two articles in a row, or a wrong negation, cost one edit, which the training would risk. They cost a reader more.
FIXED |= {Feature.CLASHES: -6.0, Feature.LOST_NEGATION: -8.0, Feature.ADDED_NEGATION: -8.0}
# Friction decides only between grafts that are otherwise as good, so its fitted weight is noise about zero.
FIXED |= {Feature.FRICTION: 0.15}
LEAST_FOR_GUESS = 0.5
# There are many more words than segments, so their network is trained for longer and held back less.
WORD_STEPS, WORD_DECAY = 12_000, 4e-5
# The units are joined in this many ways. Few places are boundaries, so their network needs still more steps.
JOININGS, BOUNDARY_STEPS, BOUNDARY_DECAY = 2, 30_000, 3e-6


def prepare(folder, reverse, scratch):
    trial, saved = (
        trial_of(folder, UNITS_REVERSED if reverse else UNITS, reverse=reverse),
        scratch / f"{folder.name}-{reverse}",
    )
    trial.engine.save(saved)
    return replace(trial, engine=saved)


def prepared(pool, scratch):
    """A trial for each corpus, and then for each in reverse."""
    folders_and_ways = [(folder, reverse) for reverse in (False, True) for folder in folders()]
    return list(pool.map(prepare, *zip(*folders_and_ways, strict=True), repeat(Path(scratch))))


def candidates(trial, settings):
    """For each unit, the features, edits and cost of each candidate, by its text and plan."""
    view = Engine.open(trial.engine).view
    decoder, results = Decoder(view, settings), []
    harm = HARM * (0.15 * len(trial.units) / sum(similarity >= CLOSE for similarity in trial.similarities)) ** 0.5
    for unit, match, similarity in zip(trial.units, trial.matches, trial.similarities, strict=True):
        passage = passage_of(view, take_apart(unit.source))
        found = decoder.candidates(passage)
        texts = [tokens_of(view, passage, candidate) for candidate in found]
        own = costs_of(view, passage, unit, match, texts)
        costs = own.edits + own.shortfall + FAULT * own.faults
        if similarity >= CLOSE:
            costs = 2 * (costs + harm * own.harms)
        results.append({})
        for candidate, tokens, edits, cost in zip(found, texts, own.edits, costs, strict=True):
            plan = candidate.template and (candidate.template.example, *candidate.template.differences)
            results[-1][tuple(tokens), plan] = candidate.features, edits, cost
    return results


def searches(trial, settings):
    """The view, and each unit that one search translates with what that search found."""
    engine = Engine(Engine.open(trial.engine).index, settings)
    found = [(unit, engine.search(unit.source)) for unit in trial.units]
    return engine.view, [(unit, searched) for unit, searched in found if len(searched.passages) == 1]


def word_signals(trial, settings):
    view, found = searches(trial, settings)
    inputs = [doubts.signals_of(view, s.passages[0].draft, s.passages[0].pairing) for _, s in found]
    return np.concatenate(inputs), np.concatenate([edited_words(s, plain(unit.target)) for unit, s in found])


def segment_signals(trial, settings, of_words):
    view, found = searches(trial, settings)
    inputs = []
    for _, searched in found:
        (checked,) = searched.passages
        by_word = probabilities(of_words, doubts.signals_of(view, checked.draft, checked.pairing))
        inputs.append(confidence.signals_of(view, checked, by_word))
    return np.array(inputs), np.array([share_unedited(plain(s.proposal.target), plain(u.target)) for u, s in found])


def probabilities(network, inputs):
    return 1 / (1 + np.exp(-network(inputs)))


def boundary_signals(trial):
    """For the possible places of units, joined in threes and alone: the inputs, and whether a unit begins."""
    view, sources = Engine.open(trial.engine).view, [plain(unit.source).strip() for unit in trial.units]
    inputs, truth = [], []
    for seed in range(JOININGS):
        random.Random(seed).shuffle(sources)
        threes = zip(sources[::3], sources[1::3], sources[2::3], strict=False)
        for group in chain(threes, zip(sources, strict=True)):
            pieces = Pieces((" ".join(group),))
            starts = set(accumulate(len(take_apart((source,)).texts) for source in group))
            query = passage_of(view, pieces.parted, end=len(pieces.texts)).query
            cuts = pieces.sentence_cuts(view.languages.source)
            places, signals = boundaries.possible_places(view, pieces, query, cuts)
            inputs.append(signals)
            truth += [place in starts for place in places]
    return np.concatenate(inputs), np.array(truth)


def pooled(trial, old, new, weights):
    """Add new candidates to the old. Returns the lists for `minimise_risk`, and the edit rate of the best new ones."""
    edits = sum(max(found.values(), key=lambda item: item[0] @ weights)[1] for found in new)
    lists = []
    for known, found in zip(old, new, strict=True):
        for key, item in found.items():
            known.pop(key, None)  # so that the newest come last
            known[key] = item
        features, _, costs = zip(*list(known.values())[-POOL:], strict=True)
        # Every trial counts the same, whatever its size and difficulty.
        lists.append((np.array(features), np.array(costs), 1 / edits))
    return lists, 100 * edits / sum(len(edit_units(plain(unit.target))) for unit in trial.units)


def fitted(lists, weights):
    weights = weights.copy()
    weights[list(FIXED)] = list(FIXED.values())
    weights = minimise_risk(lists, weights, FIXED)
    # Or a memory too small to show an order would scramble it.
    weights[Feature.JUMP] = min(weights[Feature.JUMP], 0)
    # Or the less likely guess would win, and a glossary's later synonym over its first.
    weights[Feature.GUESS] = max(weights[Feature.GUESS], LEAST_FOR_GUESS)
    return weights


def tune_search(pool, trials, settings, rounds):
    pools = [[{} for _ in trial.units] for trial in trials]
    for _ in range(rounds):
        found = pool.map(candidates, trials, repeat(settings))
        lists, rates = zip(*map(pooled, trials, pools, found, repeat(settings.weights)), strict=False)
        print("edit rates:", *(f"{rate:.1f}" for rate in rates), f"mean {np.mean(rates):.2f}", flush=True)
        settings = replace(settings, weights=fitted(list(chain(*lists)), settings.weights))
    return settings


def together(data):
    return map(np.concatenate, zip(*data, strict=True))


def tune_network(title, trials, data, **options):
    """Fit on all the corpora, after showing how well a fit on the others serves each."""
    rows = []
    for name in dict.fromkeys(trial.name for trial in trials):
        own, rest = (
            [item for t, item in zip(trials, data, strict=True) if (t.name == name) == side] for side in (1, 0)
        )
        (inputs, truth), others = together(own), fit_network(*together(rest), **options)
        rows.append([name, f"{np.corrcoef(probabilities(others, inputs), truth)[0, 1]:.3f}"])
    table(["corpus", f"{title}: Pearson, fitted on the other corpora"], rows)
    return fit_network(*together(data), **options)


def network_text(network, names):
    def rounded(values):
        return json.dumps(np.round(np.array(values, float), 4).tolist())

    rows, fields = network.hidden, ("biases", "output")
    if isinstance(network, Network):
        rows, fields = np.column_stack([network.linear, rows]), ("constant", *fields)
    inputs = ",\n".join(f'    "{name}": {rounded(row)}' for name, row in zip(names, rows, strict=True))
    rest = "".join(f'  "{name}": {rounded(getattr(network, name))},\n' for name in fields)
    return f'{rest}  "inputs": {{\n{inputs}\n  }}'


def weights_text(weights, features):
    return ",\n".join(f'  "{feature.name.lower()}": {weights[feature]:.3f}' for feature in features)


def write(settings, of_boundaries, of_words, of_segments):
    sections = {
        "search": weights_text(settings.weights, Feature),
        "forms": weights_text(settings.form_weights, FormFeature),
        "target words": network_text(settings.of_target, OF_TARGET),
        "source words": network_text(settings.of_source, OF_SOURCE),
        "boundaries": network_text(of_boundaries, boundaries.INPUTS),
        "doubts": network_text(of_words, doubts.INPUTS),
        "confidence": network_text(of_segments, confidence.INPUTS),
    }
    text = ", ".join(f'"{name}": {{\n{section}\n}}' for name, section in sections.items())
    WEIGHTS_FILE.write_text(f"{{{text}}}\n", "utf-8")


def main(rounds):
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        trials = prepared(pool, scratch)
        settings = tune_rescoring(pool, tune_search(pool, trials, shipped(), rounds))
        settings = tune_forms(pool, trials, settings)
        by_word = list(pool.map(word_signals, trials, repeat(settings)))
        of_words = tune_network("doubts", trials, by_word, steps=WORD_STEPS, decay=WORD_DECAY)
        by_segment = list(pool.map(segment_signals, trials, repeat(settings), repeat(of_words)))
        by_place = together(pool.map(boundary_signals, trials))
        of_boundaries = fit_network(*by_place, steps=BOUNDARY_STEPS, decay=BOUNDARY_DECAY)
        write(settings, of_boundaries, of_words, tune_network("confidence", trials, by_segment))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 4)
