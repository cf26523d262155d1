"""Fit the two signs of a shifted pair, and print them as they stand in `ebmt_cat/reports/shifted.py`.

    python -m benchmarks.fit_shifted

Each sign is a logistic regression that tells displaced targets from those left alone, in the first units of every
real memory. MOVED learns from targets that moved to a neighbour, and UNRELATED from those that came from afar.
The displacements are not the ones that `benchmarks.shifted_pairs` measures with.
"""

import random

import numpy as np

from benchmarks.corpora import folders, languages_of, memory_of
from benchmarks.shifted_pairs import DAMAGE, FROM_AFAR, displaced, made_wrong
from ebmt_cat.reports.shifted import Sign, evidence

UNITS = 10_000
SEED = 1
NEWTON_STEPS = 25


def samples(folder):
    """For each kind of damage: its name, the evidence on every unit and whether its target was displaced."""
    examples = memory_of(folder)[:UNITS]
    for name, damage in DAMAGE.items():
        moves = damage(len(examples), random.Random(SEED))
        wrong = np.isin(np.arange(len(examples)), list(made_wrong(examples, moves)))
        yield name, evidence(*displaced(examples, languages_of(folder), moves)), wrong


def fitted(parts):
    """The sign that shows where a regression on these (measures, labels) finds a displacement likelier than not."""
    measures, labels = (np.concatenate(column) for column in zip(*parts, strict=True))
    inputs = np.column_stack([measures, np.ones(len(labels))])
    weights = np.zeros(inputs.shape[1])
    for _ in range(NEWTON_STEPS):
        chances = 1 / (1 + np.exp(-inputs @ weights))
        curvature = (inputs.T * chances * (1 - chances)) @ inputs
        weights += np.linalg.solve(curvature, inputs.T @ (labels - chances))
    *slopes, constant = weights.round(2).tolist()
    return Sign(tuple(slopes), threshold=-constant)


if __name__ == "__main__":
    of_moving, of_relation = [], []
    for folder in folders():
        for name, found, wrong in samples(folder):
            if name == FROM_AFAR:
                of_relation.append((found.of_relation, wrong))
            else:
                of_moving.append((found.of_moving, wrong))
    print(f"MOVED = {fitted(of_moving)}")
    print(f"UNRELATED = {fitted(of_relation)}")
