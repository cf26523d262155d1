"""Faults in each corpus's job, and whether a changed fact comes through, as the corpora's own scorers count them."""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.corpora import SHARED, folders, table
from benchmarks.quality import OURS, pretranslated, with_means

FAULTS = dict.fromkeys(["silent", "omitted", "filled", "warned", "false_alarms"], ".1f") | {
    "unsure": ".3f",
    "endings": ".2f",
}


def run_scorer(name, *arguments):
    command = [sys.executable, SHARED / "tools" / name, *arguments, "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def shares(changes, of_words):
    """The per cent that came out wrong and right, of the changed words or of the other kinds."""
    rows = [row for kind, row in changes.items() if kind.startswith("word") == of_words]
    total = sum(sum(row.values()) for row in rows)
    return [100 * sum(row.get(verdict, 0) for row in rows) / total for verdict in ("wrong", "right")]


def measure(folder):
    with tempfile.TemporaryDirectory() as scratch:
        faults = run_scorer("score_faults.py", folder, pretranslated(folder, Path(scratch)))[OURS]
    changes = run_scorer("score_changes.py", folder, sys.executable, "-m", "ebmt_cat")
    return [folder.name, *map(faults.get, FAULTS)], [folder.name, *shares(changes, False), *shares(changes, True)]


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        of_faults, of_changes = map(list, zip(*pool.map(measure, folders()), strict=True))
    table(["corpus", *(name.replace("_", " ") for name in FAULTS)], with_means(of_faults, list(FAULTS.values())))
    table(["corpus", "facts: wrong", "right", "words: wrong", "right"], with_means(of_changes, [".1f"] * 4))
