"""One small word is changed in a memory's own sources. How often is the stored translation filled as it was?"""

import random
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.corpora import folders, languages_of, memory_of, table
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, Request, plain
from ebmt_cat.text.measures import edit_units
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.search.settings import shipped

# By kind: patterns of an English source, each with what takes its place.
CHANGES = {
    "may, must": [(" may ", " must "), (" must ", " may "), (" shall ", " may ")],
    "all, some": [(" all ", " some "), ("at least", "at most")],
    "and, or": [(" and ", " or "), (" or ", " and "), (r"(?<=\d) and (?=\d)", " to ")],
    "from, to": [(" from ", " to "), (" over ", " under "), (r" up\b", " down"), (r" off\b", " on")],
    "if, unless": [(r"\bif\b", "unless"), (r"\bwhen\b", "until")],
    "a limit added": [(r" (?=\d+ [a-z])", f" {word} ") for word in ("up to", "over", "about")],
    "a modal removed": [(rf" {word} (?!be|not|have)", " ") for word in ("may", "must", "should")],
    "tense": [(" is ", " was ")],
}
EACH, FEWEST_WORDS, MOST_WORDS = 8, 5, 13


def unchanged(folder: Path) -> dict[str, list[tuple[bool, bool]]]:
    """For each changed source: whether the first search kept the old words, and whether they were filled."""
    examples = memory_of(folder)
    engine = Engine.learn(examples, languages_of(folder))
    engines = Engine(engine.index, replace(shipped(), constraints=False)), engine
    examples = [
        e for e in examples if len(e.source) == 1 and FEWEST_WORDS <= len(plain(e.source).split()) <= MOST_WORDS
    ]
    random.Random(0).shuffle(examples)
    stored, results = {plain(example.source) for example in examples}, {kind: [] for kind in CHANGES}
    for kind, changes in CHANGES.items():
        for pattern, new in changes:
            sources = ((re.sub(pattern, new, plain(e.source), count=1), plain(e.target)) for e in examples)
            for source, old in [pair for pair in sources if pair[0] not in stored][:EACH]:
                unchecked, checked = (own.translate(Request((source,))) for own in engines)
                is_filled = checked.confidence >= DEFAULT_MIN_CONFIDENCE
                same = [edit_units(plain(proposal.target)) == edit_units(old) for proposal in (unchecked, checked)]
                results[kind].append((same[0], same[1] and is_filled))
    return results


def main() -> None:
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(unchanged, folders()))
    rows = []
    for kind in CHANGES:
        cases = [case for results in found for case in results[kind]]
        rows.append([kind, len(cases), *(100 * sum(column) / len(cases) for column in zip(*cases, strict=True))])
    table(["change", "sources", "unchanged by the first search, %", "filled unchanged, %"], rows)


if __name__ == "__main__":
    main()
