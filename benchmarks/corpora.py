"""The real corpora beside the checkout, and units held back from their memories."""

import random
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import Example, LanguagePair, plain
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.held_back import held_back

SHARED = Path(__file__).resolve().parents[2] / "shared"
# A match is close from this similarity, as in the corpora's scorer.
CLOSE = 70


def folders() -> list[Path]:
    found = sorted(path.parent for path in SHARED.glob("corpora/*/memory.tmx.gz"))
    if not found:
        sys.exit(f"This benchmark needs the corpora in {SHARED}.")
    return found


def languages_of(folder: Path) -> LanguagePair:
    return LanguagePair(*folder.name.split("-")[-2:])


def memory_of(folder: Path) -> list[Example]:
    examples = read_memories([folder / "memory.tmx.gz"], languages_of(folder))
    return [replace(example, id=number) for number, example in enumerate(examples, 1)]


@dataclass
class Trial:
    """An engine, and new segments of its own memory that it has not seen."""

    name: str
    engine: Engine
    units: list[Example]
    matches: list[str]  # the target of each unit's nearest example
    similarities: list[int]


def trial_of(
    folder: Path,
    wanted: int = 1500,
    seed: int = 1,
    calibrate: bool = False,
    reverse: bool = False,
    kept: int | None = None,
) -> Trial:
    """With `kept`, the memory is only that many neighbouring units."""
    examples, languages = memory_of(folder), languages_of(folder)
    if kept:
        start = random.Random(seed).randrange(len(examples) - kept)
        examples = examples[start : start + kept]
    if reverse:
        examples = [replace(example, source=example.target, target=example.source) for example in examples]
        languages = LanguagePair(languages.target, languages.source)
    hidden = set(held_back(len(examples), min(wanted, len(examples) // 6), seed))
    known = (example for position, example in enumerate(examples) if position not in hidden)
    trial = Trial(folder.name, Engine.learn(known, languages, calibrate=calibrate), [], [], [])
    for unit in {plain(examples[position].source): examples[position] for position in sorted(hidden)}.values():
        nearest = trial.engine.matches(unit.source)
        if plain(unit.source).strip() and (not nearest or nearest[0].similarity < 100):
            trial.units.append(unit)
            trial.matches.append(plain(nearest[0].example.target) if nearest else "")
            trial.similarities.append(nearest[0].similarity if nearest else 0)
    return trial


def table(header: list[str], rows: list[list[object]]) -> None:
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    print(flush=True)
