"""Four papers' experiments and the ablation, on units held back from each memory."""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import mean

import numpy as np
from rapidfuzz.distance import Levenshtein
from sacrebleu import BLEU

from benchmarks.corpora import folders, table, trial_of
from ebmt_cat.model import Method, plain
from ebmt_cat.text.measures import edit_units, edits_between
from ebmt_cat.text.stems import stem_of
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.query import in_known_pairs
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.search.settings import shipped

UNITS = 700
LANGUAGE_MODELS = list(range(Feature.LANGUAGE_MODEL, Feature.FRICTION))
# Scoring like the overlap paper's: alignment, few fragments, no gaps and no reordering.
BARE = {
    Feature.FORWARD: 1,
    Feature.FRAGMENT: -1,
    Feature.OVERLAP: -1,
    Feature.EMPTY: -4,
    Feature.LOST_CONTENT: -2,
    Feature.COPY: -10,
    Feature.JUMP: -20,
}
# Without the language models: the best of 0, 1, 2 and 4 on units held back with another seed.
OVERLAP_REWARD = 4
# Rescoring would bring back the evidence that some experiments take out of the weights.
UNRESCORED = {"fewest_rescored": sys.maxsize}


def translated(trial, options=None, **changes):
    engine = Engine(trial.engine.index, replace(shipped(), **changes))
    return [engine.search(unit.source, options or Options()) for unit in trial.units]


def edits_of(trial, outcomes):
    pairs = zip(trial.units, outcomes, strict=True)
    return np.array(
        [edits_between(edit_units(plain(o.proposal.target)), edit_units(plain(unit.target))) for unit, o in pairs]
    )


def without(features, outcomes):
    """Weights that ignore some features, and charge their usual cost to every word so that lengths stay the same."""
    weights, totals = (
        shipped().weights.copy(),
        sum(outcome.passages[0].draft.decoding.candidate.features for outcome in outcomes),
    )
    weights[Feature.WORDS] += weights[features] @ totals[features] / totals[Feature.WORDS]
    weights[features] = 0
    return weights


def word_swaps(trial, outcomes):
    """Of the units one swapped word from their nearest example: right but for endings; exactly right; not adapted."""
    verdicts = []
    for unit, outcome in zip(trial.units, outcomes, strict=True):
        proposal = outcome.proposal
        new, old = (
            edit_units(plain(e.source).lower())
            for e in (unit, proposal.matches[0].example if proposal.matches else unit)
        )
        changes = Levenshtein.editops(new, old)
        if len(new) > 3 and len(changes) == 1 and changes[0].tag == "replace" and new[changes[0].src_pos].isalpha():
            got, wanted = (edit_units(plain(target).lower()) for target in (proposal.target, unit.target))
            verdicts.append(
                (list(map(stem_of, got)) == list(map(stem_of, wanted)), got == wanted, proposal.method is Method.FUZZY)
            )
    return [len(verdicts), *(100 * np.mean(verdicts, axis=0)).tolist()]


def by_adaptability(trial):
    """At each threshold: the share of units filled, and their edits for each segment."""
    cells = []
    for least in range(4):
        outcomes = translated(trial, Options(min_adaptability=least))
        filled = np.array([outcome.proposal.adaptability >= least for outcome in outcomes])
        cells += [100 * filled.mean(), edits_of(trial, outcomes)[filled].mean()]
    return cells


def bleu(trial, outcomes):
    proposals, references = (
        [" ".join(edit_units(plain(e.target))) for e in side] for side in ([o.proposal for o in outcomes], trial.units)
    )
    return BLEU(tokenize="none", force=True).corpus_score(proposals, [references]).score


def measure(folder):
    trial = trial_of(folder, UNITS, seed=2)
    full, words = translated(trial), np.array([len(edit_units(plain(unit.target))) for unit in trial.units])
    drafts = [passage.draft for outcome in full for passage in outcome.passages]
    no_models = without(LANGUAGE_MODELS, full)
    bare, rewarded = np.array([BARE.get(feature, 0) for feature in Feature], np.float32), no_models.copy()
    bare[Feature.OVERLAP_WORDS] = rewarded[Feature.OVERLAP_WORDS] = OVERLAP_REWARD
    assembled = [
        translated(trial, templates=False, paradigms=weights is not bare, overlap=on, weights=weights, **more)
        for weights, more in ((bare, UNRESCORED), (rewarded, UNRESCORED), (shipped().weights, {}))
        for on in (False, True)
    ]
    ablated = [
        full,
        assembled[-1],
        translated(trial, paradigms=False),
        translated(
            trial,
            adaptability=False,
            weights=np.where(np.arange(len(Feature)) == Feature.ADAPTABILITY, 0, shipped().weights),
        ),
        translated(trial, longest_fragment=1),
        translated(trial, overlap=False),
        translated(trial, constraints=False),
        translated(trial, agreement=False, compounds=False),
        translated(trial, **UNRESCORED),
        translated(trial, weights=no_models, **UNRESCORED),
        translated(
            trial,
            weights=np.where(np.arange(len(Feature)) == Feature.SWAPS, 0, shipped().weights),
            **UNRESCORED,
        ),
    ]
    return {
        "swaps": word_swaps(trial, full),
        "adaptability": by_adaptability(trial),
        "coverage": [
            100 * np.concatenate([in_known_pairs(draft.decoding.passage.query) for draft in drafts]).mean(),
            100 * np.concatenate([draft.decoding.survey.aligned for draft in drafts]).mean(),
        ],
        "overlap": [bleu(trial, outcomes) for outcomes in assembled],
        "ablation": [100 * edits_of(trial, outcomes).sum() / words.sum() for outcomes in ablated],
    }


HEADERS = {
    "swaps": ["pairs", "right but for endings, %", "exactly right, %", "not adapted, %"],
    "adaptability": [f"{least}: {what}" for least in range(4) for what in ("filled, %", "edits")],
    "coverage": ["matched, %", "well aligned, %"],
    "overlap": [name for base in ("bare", "no language models", "shipped weights") for name in (base, "with overlap")],
    "ablation": [
        "all",
        "no templates",
        "no paradigms",
        "no adaptability",
        "one-word fragments",
        "no overlap",
        "no second search",
        "no agreement or compounds",
        "no rescoring",
        "no language models",
        "no swap model",
    ],
}

if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        results = dict(zip((folder.name for folder in folders()), pool.map(measure, folders()), strict=True))
    for name, header in HEADERS.items():
        rows = [[corpus, *result[name]] for corpus, result in results.items()]
        table(
            [name, *header], [*rows, ["mean", *(float(mean(column)) for column in list(zip(*rows, strict=True))[1:])]]
        )
