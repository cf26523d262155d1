"""Find the examples that the rest of a memory already reproduces.

Leaving out each example in turn would take a learning run for each. Instead the likely ones, which are one word from
an example that stays, are left out together, and an engine learned from the rest translates them. So all that are
found can be removed at once, and there may be more.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from rapidfuzz.distance import Levenshtein

from ebmt_cat.model import LanguagePair, Progress, Request
from ebmt_cat.reports.faults import Found
from ebmt_cat.reports.units import Unit
from ebmt_cat.translate.engine import Engine

MOST_TRIED = 1000
_LENGTHS = range(3, 41)


def reproduced(
    units: Sequence[Unit], sound: Iterable[int], languages: LanguagePair, jobs: int | None, progress: Progress
) -> Found:
    """Only the `sound` places are tried or learned from."""
    places = sorted(sound)
    tried = _likely(units, places)
    if not tried:
        return
    rest = (units[place].example for place in places if place not in tried)
    engine = Engine.learn(rest, languages, jobs=jobs, progress=progress, calibrate=False)
    requests = [Request(units[place].example.source) for place in tried]
    for place, proposal in zip(tried, engine.translate_all(requests, jobs=jobs, progress=progress), strict=True):
        if proposal.target == units[place].example.target and proposal.example_ids:
            yield place, f"made again, word for word, from unit {proposal.example_ids[0]} and others"


def _likely(units: Sequence[Unit], places: Sequence[int]) -> dict[int, None]:
    """Units whose words are all in other units, and which differ from one that stays by one word a side."""
    spare = [
        Counter(word for place in places for word in set(units[place].source.words)),
        Counter(word for place in places for word in set(units[place].target.words)),
    ]
    templates: dict[int, Unit] = {}
    likely: dict[int, None] = {}
    for place in places:
        unit = units[place]
        words = unit.source.words
        if len(words) not in _LENGTHS:
            continue
        keys = [hash((words[:gap], words[gap + 1 :])) for gap in range(len(words))]
        near = (templates[key] for key in keys if key in templates)
        sides = list(zip(spare, (words, unit.target.words), strict=True))
        if (
            not unit.example.reviewed
            and any(Levenshtein.distance(other.target.words, unit.target.words) == 1 for other in near)
            and all(counts[word] > 2 for counts, side in sides for word in side)
        ):
            likely[place] = None
            for counts, side in sides:
                counts.subtract(set(side))
            if len(likely) == MOST_TRIED:
                break
        else:
            templates.update(dict.fromkeys(keys, unit))
    return likely
