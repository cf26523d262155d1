"""What each --min-confidence fills, how much of that misleads and what work it saves, on held-back units."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.corpora import folders, table, trial_of
from benchmarks.judging import FaultJudge
from ebmt_cat.model import plain
from ebmt_cat.reports.evaluation import BREAK_EVEN
from ebmt_cat.text.measures import edit_units, edits_between
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.match.query import passage_of

UNITS = 700
THRESHOLDS = range(40, 80, 5)
# An open segment is typed afresh. A misleading one costs its edits, and this many times that typing besides.
MISLEADING = 2


def measure(folder):
    trial = trial_of(folder, UNITS, seed=2, calibrate=True)
    view, rows = trial.engine.view, []
    for unit in trial.units:
        proposal = trial.engine.search(unit.source).proposal
        texts, reference = take_apart(proposal.target).texts, edit_units(plain(unit.target))
        judge = FaultJudge(view, passage_of(view, take_apart(unit.source)), take_apart(unit.target).texts, [texts])
        edits = edits_between(edit_units(plain(proposal.target)), reference)
        rows.append([proposal.confidence, len(reference), edits, judge.faults(texts) > 0])
    confidences, words, edits, misleads = np.array(rows).T
    saved = BREAK_EVEN * words - edits
    counted = saved - MISLEADING * BREAK_EVEN * words * misleads
    return [
        [filled.mean(), misleads[filled].mean(), saved[filled].sum() / words.sum(), counted[filled].sum() / words.sum()]
        for filled in (confidences >= least for least in THRESHOLDS)
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        means = 100 * np.mean(list(pool.map(measure, folders())), axis=0).T
    names = ["filled, %", "misleading, % of those", "work saved, % of words", "less the cost of misleading"]
    table(
        ["--min-confidence", *map(str, THRESHOLDS)],
        [[name, *row.tolist()] for name, row in zip(names, means, strict=True)],
    )
