"""Which declension a word is of, where the tables allow several.

The reading that accounts for most of the memory's words wins. Between those that account for as many, the words that
were never in doubt decide: by how they end, and by what stands before their forms of each gender, number and case. So
"процедуру" is no masculine dative if it follows what feminine accusatives do, and "fichier" is masculine after "le".
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from ebmt_cat.text.declension_tables import Declensions, Reading

# The numbers of last letters by which words are alike. A shorter tail is worth this many words with a longer one.
TAILS, SHORTER_WORTH = (2, 3, 4), 3
# No tail rules a reading out.
LEAST_BY_TAIL = 0.02
# What stands before any word is worth this many words before one kind of form.
ANYWHERE_WORTH = 30
# A kind of form is counted once more, as one of about this many in a paradigm.
USUAL_FORMS = 10
# The words before a form are not independent witnesses, so their evidence is discounted.
BY_COMPANY = 0.7
# A form is this much less likely after a determiner that it does not agree with.
AT_ODDS = 0.1
# A reading is still likely at this share of the likeliest one's chance.
LIKELY = 0.15

# By word: what stands before it, with a weight.
Company = Mapping[str, Mapping[int, float]]
# The part of speech and the dictionary form's first cell, which has its gender.
_Gender = tuple[int, int]


class DeclensionChooser:
    def __init__(
        self,
        tables: Declensions,
        readings: Mapping[str, list[Reading]],
        company: Company,
        determiners: Mapping[int, int],
    ) -> None:
        """Each word has a reading at least. `determiners` has the cells of those among the company."""
        self._tables, self._company, self._determiners = tables, company, determiners
        self._words: dict[Reading, set[str]] = defaultdict(set)
        for word, own in readings.items():
            for reading in own:
                self._words[reading].add(word)
        self._fullest = {word: self._fullest_of(own) for word, own in readings.items()}

        self._by_tail: Counter[tuple[str, int, str]] = Counter()
        self._before: dict[tuple[_Gender, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        self._anywhere: dict[int, float] = defaultdict(float)
        for word in readings:
            _add(self._anywhere, company.get(word, {}))
        for reading in dict.fromkeys(own[0] for own in self._fullest.values() if len(own) == 1):
            if len(self._words[reading]) > 1 or tables.all[reading.number].is_certain:
                self._learn_from(reading)
        self._in_all = sum(self._anywhere.values())
        self._of_form = {kind: sum(before.values()) for kind, before in self._before.items()}
        self._of_gender: dict[_Gender, float] = defaultdict(float)
        for (gender, _), weight in self._of_form.items():
            self._of_gender[gender] += weight

    def likely(self, word: str) -> list[Reading]:
        """The likeliest first."""
        readings = self._fullest[word]
        if len(readings) == 1:
            return readings
        shared = sorted(set.intersection(*(self._words[reading] for reading in readings)))
        scores = [
            math.log(chance + LEAST_BY_TAIL) + BY_COMPANY * sum(self._fit(reading, form) for form in shared)
            for chance, reading in zip(self._chances_by_tail(word, readings), readings, strict=True)
        ]
        ranked = sorted(zip(scores, readings, strict=True), reverse=True)
        return [reading for score, reading in ranked if score >= max(scores) + math.log(LIKELY)]

    def _fullest_of(self, readings: list[Reading]) -> list[Reading]:
        most = max(len(self._words[reading]) for reading in readings)
        return [reading for reading in readings if len(self._words[reading]) == most]

    def _kind_of(self, reading: Reading, form: str) -> tuple[_Gender, int]:
        declension = self._tables.all[reading.number]
        first = next(iter(declension.cells.values()))
        return (declension.part, first & -first), declension.cells[form[len(reading.stem) :]]

    def _learn_from(self, reading: Reading) -> None:
        stem, number = reading
        endings = self._tables.all[number].cells
        self._by_tail.update([((stem + ending)[-size:], number, ending) for ending in endings for size in TAILS])
        for form in sorted(self._words[reading]):
            _add(self._before[self._kind_of(reading, form)], self._company.get(form, {}))

    def _chances_by_tail(self, word: str, readings: list[Reading]) -> list[float]:
        chances = [1 / len(readings)] * len(readings)
        for size in TAILS:
            counts = [self._by_tail[word[-size:], number, word[len(stem) :]] for stem, number in readings]
            total = sum(counts) + SHORTER_WORTH
            chances = [(count + SHORTER_WORTH * chance) / total for count, chance in zip(counts, chances, strict=True)]
        return chances

    def _fit(self, reading: Reading, form: str) -> float:
        """The log probability of a form and of what stands before it."""
        kind = self._kind_of(reading, form)
        before, weight = self._before.get(kind, {}), self._of_form.get(kind, 0)
        share = (weight + 1) / (self._of_gender[kind[0]] + USUAL_FORMS) / (weight + ANYWHERE_WORTH)
        usual = ANYWHERE_WORTH / max(self._in_all, 1)
        fit = 0.0
        for other, times in self._company.get(form, {}).items():
            is_at_odds = other in self._determiners and not self._determiners[other] & kind[1]
            chance = share * (before.get(other, 0) + usual * self._anywhere[other])
            fit += times * math.log(chance * AT_ODDS if is_at_odds else chance)
        return fit


def _add(totals: dict[int, float], weights: Mapping[int, float]) -> None:
    for key, weight in weights.items():
        totals[key] += weight
