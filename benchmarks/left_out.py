"""Each corpus's job, translated with the search's weights, rescoring and forms fitted on the other five corpora.

The fit starts from the shipped weights, on the candidates that those find, and is repeated until it has moved away
from them as far as it will. The networks that rescore start from nothing.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path

from lxml import etree

from benchmarks.corpora import folders, languages_of, memory_of, table
from benchmarks.quality import of_best_peer, scored, with_means
from benchmarks.tune import candidates, fitted, pooled, prepared
from benchmarks.tune_forms import fitted_forms, form_lists
from benchmarks.tune_rescoring import choices_by_corpus, fitted_networks
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Request, plain
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.search.settings import shipped

FITS = 4
XLIFF = "{urn:oasis:names:tc:xliff:document:1.2}"


def lists_of(trial):
    """Those for the search, and those for the forms."""
    of_search, _ = pooled(trial, [{} for _ in trial.units], candidates(trial, shipped()), shipped().weights)
    return of_search, form_lists(trial, shipped())


def refitted(lists, choices):
    of_search, of_forms = (list(chain(*own)) for own in zip(*lists, strict=True))
    weights = shipped().weights
    for _ in range(FITS):
        weights = fitted(of_search, weights)
    form_weights = fitted_forms(of_forms, shipped().form_weights)
    return replace(shipped(), weights=weights, form_weights=form_weights, **fitted_networks(choices))


def measure(folder, lists, choices, scratch):
    index = Engine.learn(memory_of(folder), languages_of(folder), jobs=1).index
    requests = [Request(segment.source) for segment in read_job(folder / "job.xlf").segments]
    proposals = Engine(index, refitted(lists, choices)).translate_all(requests, jobs=1)
    job, output = etree.parse(folder / "job.xlf"), scratch / f"{folder.name}.xlf"
    for unit, proposal in zip(job.iter(f"{XLIFF}trans-unit"), proposals, strict=True):
        etree.SubElement(unit, f"{XLIFF}target").text = plain(proposal.target)
    job.write(output)
    result = scored(folder, output)
    return [folder.name, of_best_peer(result, "new"), of_best_peer(result, "fuzzy")]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary, ProcessPoolExecutor() as pool:
        trials = prepared(pool, temporary)
        found = list(zip(trials, pool.map(lists_of, trials), strict=True))
        others = [[own for trial, own in found if trial.name != folder.name] for folder in folders()]
        by_corpus = choices_by_corpus(pool, shipped())
        choices = [[item for name, own in by_corpus.items() if name != left for item in own] for left in by_corpus]
        rows = list(pool.map(measure, folders(), others, choices, repeat(Path(temporary))))
    table(["left out", "new segments", "70-99% matches"], with_means(rows, [".3f"] * 2))
