"""The alignment error rate of `align words` on each human-labelled set, and its CPU time, start-up included."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.corpora import SHARED, table
from benchmarks.processes import run


def measure(folder, links):
    source, target = folder.name.split("-")[-2:]
    files = folder / "source.txt", folder / "target.txt"
    cost = run("align", "words", *files, "--source-lang", source, "--target-lang", target, "-o", links)
    scorer = [sys.executable, SHARED / "tools" / "score_alignment.py", "words", folder / "gold.txt", links]
    return [folder.name, float(subprocess.run(scorer, check=True, capture_output=True).stdout.split()[1]), cost.cpu]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sets = sorted((SHARED / "alignment" / "words").iterdir())
        # The first run compiles the kernels if need be, and is not counted.
        rows = [measure(folder, Path(scratch) / "links.txt") for folder in (sets[-1], *sets)][1:]
    total = ["mean; total", sum(row[1] for row in rows) / len(rows), sum(row[2] for row in rows)]
    table(["set", "AER", "CPU s"], [*rows, total])
