"""Edits left on each corpus's job, beside the fuzzy match and Moses, as the corpora's own scorer counts them."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.corpora import SHARED, folders, table

PEERS = ("fuzzy", "moses", "moses+tm")
OURS = "ebmt-cat"


def pretranslated(folder: Path, scratch: Path) -> Path:
    output = scratch / f"{folder.name}.xlf"
    arguments = [folder / "job.xlf", "--tm", folder / "memory.tmx.gz", "--min-confidence", "0", "-o", output]
    subprocess.run([sys.executable, "-m", "ebmt_cat", "pretranslate", *arguments], check=True, capture_output=True)
    return output


def scored(folder: Path, output: Path) -> dict[str, Any]:
    scorer = [sys.executable, SHARED / "tools" / "score.py", folder, output, "--json"]
    return dict(json.loads(subprocess.run(scorer, check=True, capture_output=True).stdout))


def of_best_peer(result: dict[str, Any], band: str) -> float:
    return float(result[OURS][band]["edit_rate"] / min(result[peer][band]["edit_rate"] for peer in PEERS))


def with_means(rows: list[list[Any]], formats: list[str]) -> list[list[object]]:
    columns = list(zip(*rows, strict=True))[1:]
    rows = [*rows, ["mean", *(mean(cell for cell in column if cell is not None) for column in columns)]]
    return [
        [name, *("" if cell is None else format(cell, spec) for cell, spec in zip(cells, formats, strict=True))]
        for name, *cells in rows
    ]


def main(scratch: Path) -> None:
    results = {folder.name: scored(folder, pretranslated(folder, scratch)) for folder in folders()}
    for band, title in (("new", "new segments"), ("fuzzy", "70-99% matches")):
        rows = []
        for name, result in results.items():
            rates = [result[system][band]["edit_rate"] for system in (*PEERS, OURS)]
            rows.append([name, *rates, of_best_peer(result, band)])
        table(
            [title, "fuzzy match", "Moses", "Moses+TM", OURS, "of the best peer"],
            with_means(rows, [".1f"] * 4 + [".3f"]),
        )
    rows = [
        [
            name,
            *(result[system]["new"]["chrf"] for system in ("moses+tm", OURS)),
            *(result[system]["fuzzy"]["perfect"] for system in ("moses+tm", OURS)),
            *(result[system]["fuzzy"]["harmed"] for system in ("moses+tm", OURS)),
            *result[OURS]["confidence"].values(),
            *(result[OURS]["markup"].get(key) for key in ("codes_complete", "codes_placed", "placeholders_complete")),
        ]
        for name, result in results.items()
    ]
    header = ["chrF, Moses+TM", "chrF", "perfect, Moses+TM", "perfect", "harmed, Moses+TM", "harmed"]
    header += ["Pearson", "calibration error", "tags complete", "tags placed", "placeholders complete"]
    table(["corpus", *header], with_means(rows, [".1f"] * 6 + [".2f"] + [".1f"] * 4))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if sys.argv[1:] else temporary))
