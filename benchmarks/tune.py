"""Fit the shipped weights on units held back from the corpora's memories, and write `weights.json`.

    python -m benchmarks.tune [ROUNDS]

Each round translates the units with the current weights and pools the candidates; the weights then move to lower
the expected cost of the pool (minimum risk training). Last, the confidence network is fitted to the share of each
proposal that needed no edit. No job or reference is read.
"""

import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import repeat
from pathlib import Path

import numpy as np

from benchmarks.corpora import folders, table, trial_of
from benchmarks.fitting import fit_network, minimise_risk
from ebmt_cat.model import plain
from ebmt_cat.text.measures import edit_units, edits_between, share_unedited
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.finish import confidence
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.query import passage_of
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.search.settings import WEIGHTS_FILE, shipped

# Edits alone would favour leaving words out, so a candidate also costs its reference's length times its shortfall
# in character n-grams. On a close match, leaving more edits than the match did costs extra, the more
# where such matches are few, and all costs double.
SHORTFALL = 0.9
HARM = 4
CLOSE = 70
POOL = 200
# Held-back units never exercise these.
FIXED = {Feature.INCONSISTENT: -20.0, Feature.TEMPLATE_REVIEWED: 1.0, Feature.GLOSSARY: 0.0}
# Two articles in a row, or a wrong negation, cost one edit, which the training would risk. They cost a reader more.
FIXED |= {Feature.CLASHES: -6.0, Feature.LOST_NEGATION: -8.0, Feature.ADDED_NEGATION: -8.0}


def prepare(folder, scratch):
    trial = trial_of(folder)
    trial.engine.save(scratch / trial.name)
    return replace(trial, engine=scratch / trial.name)


def words_of(text):
    text = text.strip()
    return edit_units(text[:1].lower() + text[1:])


def grams_of(words):
    text = "".join(words)
    return {text[start : start + 4] for start in range(max(len(text) - 3, 1))}


def candidates(trial, settings):
    """For each unit, the features, edits and cost of each candidate, by its text and plan."""
    view = Engine.open(trial.engine).view
    decoder, results = Decoder(view, settings), []
    harm = HARM * (0.15 * len(trial.units) / sum(similarity >= CLOSE for similarity in trial.similarities)) ** 0.5
    for unit, match, similarity in zip(trial.units, trial.matches, trial.similarities, strict=True):
        passage = passage_of(view, take_apart(unit.source))
        reference = words_of(plain(unit.target))
        wanted, untouched = grams_of(reference), edits_between(words_of(match), reference)
        results.append({})
        for candidate in decoder.candidates(passage):
            tokens = [
                view.target_words.text_of(word.key) if word.twin == NONE else passage.texts[word.twin].split()[0]
                for word in candidate.words
            ]
            words = words_of(" ".join(tokens))
            grams, edits = grams_of(words), edits_between(words, reference)
            cost = edits + SHORTFALL * len(reference) * (1 - 5 * len(grams & wanted) / (4 * len(wanted) + len(grams)))
            if similarity >= CLOSE:
                cost = 2 * (cost + harm * (edits > untouched))
            plan = candidate.template and (candidate.template.example, *candidate.template.differences)
            results[-1][tuple(tokens), plan] = candidate.features, edits, cost
    return results


def signals(trial, settings):
    engine = Engine(Engine.open(trial.engine).index, settings)
    outcomes = [engine.search(unit.source) for unit in trial.units]
    shares = [
        share_unedited(plain(o.proposal.target), plain(unit.target))
        for o, unit in zip(outcomes, trial.units, strict=True)
    ]
    return np.array([confidence.signals_of(engine.view, outcome.drafts[0]) for outcome in outcomes]), np.array(shares)


def tune_search(pool, trials, settings, rounds):
    pools = [[{} for _ in trial.units] for trial in trials]
    for _ in range(rounds):
        lists, rates = [], []
        for trial, old, new in zip(trials, pools, pool.map(candidates, trials, repeat(settings)), strict=True):
            edits = sum(max(found.values(), key=lambda item: item[0] @ settings.weights)[1] for found in new)
            rates.append(100 * edits / sum(len(edit_units(plain(unit.target))) for unit in trial.units))
            for known, found in zip(old, new, strict=True):
                for key, item in found.items():
                    known.pop(key, None)  # so that the newest come last
                    known[key] = item
                features, _, costs = zip(*list(known.values())[-POOL:], strict=True)
                # Every corpus counts the same, whatever its size and difficulty.
                lists.append((np.array(features), np.array(costs), 1 / edits))
        print("edit rates:", *(f"{rate:.1f}" for rate in rates), f"mean {np.mean(rates):.2f}", flush=True)
        weights = minimise_risk(lists, settings.weights)
        weights[list(FIXED)] = list(FIXED.values())
        weights[Feature.JUMP] = min(
            weights[Feature.JUMP], 0
        )  # or a memory too small to show an order would scramble it
        settings = replace(settings, weights=weights)
    return settings


def tune_confidence(pool, trials, settings):
    data = list(pool.map(signals, trials, repeat(settings)))
    rows = []
    for number, (trial, (inputs, shares)) in enumerate(zip(trials, data, strict=True)):
        others = fit_network(*map(np.concatenate, zip(*data[:number], *data[number + 1 :], strict=True)))
        rows.append([trial.name, f"{np.corrcoef(1 / (1 + np.exp(-others(inputs))), shares)[0, 1]:.3f}"])
    table(["corpus", "Pearson, fitted on the other corpora"], rows)
    return fit_network(*map(np.concatenate, zip(*data, strict=True)))


def write(weights, network):
    def rounded(values):
        return json.dumps(np.round(np.array(values, float), 4).tolist())

    search = ",\n".join(f'  "{feature.name.lower()}": {weights[feature]:.3f}' for feature in Feature)
    rows = zip(confidence.INPUTS, network.linear, network.hidden, strict=True)
    inputs = ",\n".join(f'    "{name}": {rounded([linear, *hidden])}' for name, linear, hidden in rows)
    rest = "".join(f'  "{name}": {rounded(getattr(network, name))},\n' for name in ("constant", "biases", "output"))
    text = f'{{"search": {{\n{search}\n}}, "confidence": {{\n{rest}  "inputs": {{\n{inputs}\n  }}\n}}}}\n'
    WEIGHTS_FILE.write_text(text, "utf-8")


def main(rounds):
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        trials = list(pool.map(prepare, folders(), repeat(Path(scratch))))
        settings = tune_search(pool, trials, shipped(), rounds)
        write(settings.weights, tune_confidence(pool, trials, settings))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 4)
