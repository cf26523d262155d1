"""The memory report's detector of shifted pairs, on real memories with 4% of their targets displaced.

    python -m benchmarks.shifted_pairs [CORPUS]...

Each cell is the share found / the precision / the precision without the pairs that the untouched memory already has
flagged. Fails if the means for a shift are under 80% found at 80% precision.
"""

import random
import sys
from dataclasses import replace
from statistics import fmean

from benchmarks.corpora import SHARED, folders, languages_of, memory_of
from ebmt_cat.model import plain
from ebmt_cat.reports.shifted import shifted
from ebmt_cat.reports.units import units_of
from ebmt_cat.translate.engine import Engine

SHARE = 0.04
FROM_AFAR = "targets from afar"


def in_runs(count, length, rng):
    """Runs of pairs that each get the target of the next."""
    blocks = rng.sample(range(count // (length + 2)), round(SHARE * count / length))
    return {
        place: place + 1 for block in blocks for place in range(block * (length + 2), block * (length + 2) + length)
    }


def far_apart(count, rng):
    places = rng.sample(range(count), round(SHARE * count))
    return dict(zip(places, places[1:] + places[:1], strict=True))


DAMAGE = {
    "runs of 10": lambda count, rng: in_runs(count, 10, rng),
    "single pairs": lambda count, rng: in_runs(count, 1, rng),
    FROM_AFAR: far_apart,
}


def displaced(examples, languages, moves):
    """The units and the engine of a memory in which each place in `moves` has the target of another."""
    damaged = [
        replace(example, target=examples[moves.get(place, place)].target) for place, example in enumerate(examples)
    ]
    return units_of(damaged), Engine.learn(damaged, languages, calibrate=False)


def made_wrong(examples, moves):
    return {place for place in moves if plain(examples[place].target) != plain(examples[moves[place]].target)}


def flagged(examples, languages, moves):
    return {place for place, _ in shifted(*displaced(examples, languages, moves))}


def measure(folder):
    languages, examples = languages_of(folder), memory_of(folder)
    already, row = flagged(examples, languages, {}), []
    for damage in DAMAGE.values():
        moves = damage(len(examples), random.Random(0))
        wrong = made_wrong(examples, moves)
        found = flagged(examples, languages, moves)
        hits = len(found & wrong)
        row.append((hits / len(wrong), hits / len(found), hits / (hits + len(found - wrong - already))))
    show(folder.name, row, f"{len(already) / len(examples):.1%}")
    return row


def show(name, row, already=""):
    cells = [" / ".join(f"{100 * share:.0f}" for share in cell) for cell in row]
    print("|", " | ".join([name, *cells, already]), "|", flush=True)


if __name__ == "__main__":
    print("| Memory |", " | ".join(DAMAGE), "| flagged untouched |")
    rows = [measure(folder) for folder in [SHARED / "corpora" / name for name in sys.argv[1:]] or folders()]
    means = [[fmean(shares) for shares in zip(*cells, strict=True)] for cells in zip(*rows, strict=True)]
    show("mean", means)
    sys.exit(min(*means[0][:2], *means[1][:2]) < 0.8)
