"""The facts of a source and of its translation, compared by value. It needs no memory."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ebmt_cat.text.facts.conventions import Conventions
from ebmt_cat.text.facts.kinds import NUMBERS, PLACEHOLDERS, Kind, kind_of
from ebmt_cat.text.facts.units import is_currency, may_be_unit, unit_value
from ebmt_cat.text.facts.values import date_fields, time_as_number, value_of, western
from ebmt_cat.text.scripts import has_unspaced

# A word spells a number if it starts with that number's word, as "dreimal" does. An inflected form may lack the last
# letter of a word that is longer than this.
_SHORTEST_STEM = 4


class Fact(NamedTuple):
    position: int
    text: str
    kind: Kind
    value: str
    unit: str  # of a number: the unit, currency or word of magnitude beside it, as it is written


class Text:
    """One side's tokens, and the facts among them."""

    def __init__(self, tokens: Sequence[str], conventions: Conventions) -> None:
        self.tokens, self.conventions = tokens, conventions
        self.facts = [
            Fact(i, token, kind, value_of(token, kind, conventions), self._unit_at(i) if kind in NUMBERS else "")
            for i, token in enumerate(tokens)
            if (kind := kind_of(token))
        ]

    def _unit_at(self, i: int) -> str:
        following = self.tokens[i + 1] if i + 1 < len(self.tokens) else ""
        if following.lower() in self.conventions.magnitudes:
            return following
        if i and is_currency(self.tokens[i - 1]) and (i == 1 or kind_of(self.tokens[i - 2]) not in NUMBERS):
            return self.tokens[i - 1]
        return following if may_be_unit(following) and following != "in" else ""

    def unit_of(self, fact: Fact) -> str:
        return str(self.conventions.magnitudes.get(fact.unit.lower()) or unit_value(fact.unit))

    def says(self, fact: Fact) -> bool:
        """Whether this text has another's fact, as a fact of its own or in other words."""
        if any(_same(fact, own) for own in self.facts):
            return True
        if fact.kind is Kind.DATE:
            return all(self._has_number(str(int(number))) for number in date_fields(fact.text))
        if fact.kind is Kind.TIME:
            return all(self._has_number(str(int(number))) for number in fact.value.split(":") if int(number))
        return fact.kind in NUMBERS and self._has_number(fact.value)

    def _has_number(self, value: str) -> bool:
        """As a number, in words, as part of a date or a time, or in groups that the tokeniser took for two numbers."""
        for place, own in enumerate(self.facts):
            if own.kind in NUMBERS:
                beside = self.facts[max(place - 1, 0) : place + 2]
                groups = [other.text for other in beside if abs(other.position - own.position) == 1]
                pairs = [western(own.text + other) for other in groups] + [
                    western(other + own.text) for other in groups
                ]
                if value == own.value or value in pairs:
                    return True
            elif (own.kind is Kind.DATE and value in (str(int(number)) for number in date_fields(own.text))) or (
                own.kind is Kind.TIME and value in (str(int(number)) for number in own.value.split(":"))
            ):
                return True
        return value.isdecimal() and len(value) <= _SHORTEST_STEM and self._spells(int(value))

    def _spells(self, number: int) -> bool:
        for word, value in self.conventions.number_words.items():
            if value == number:
                stem = word[:-1] if len(word) > _SHORTEST_STEM else word
                if has_unspaced(word):
                    found = any(word in token for token in self.tokens)
                else:
                    found = any(token.lower().startswith(stem) for token in self.tokens if len(stem) > 3) or any(
                        token.lower() == word for token in self.tokens
                    )
                if found:
                    return True
        return False


def _same(one: Fact, other: Fact) -> bool:
    if one.value == other.value or one.text == other.text:
        return True
    time, number = (one, other) if one.kind is Kind.TIME else (other, one)
    return time.kind is Kind.TIME and number.kind in NUMBERS and time_as_number(time.text) == number.value


def _is_group_of(fact: Fact, text: Text, other: Text) -> bool:
    """Whether a number is one group of a longer one that the other text has, as in "2 500"."""
    neighbours = [own for own in text.facts if abs(own.position - fact.position) == 1 and own.kind in NUMBERS]
    joined = {"".join(own.text for own in sorted([fact, neighbour])) for neighbour in neighbours}
    return any(own.value in joined for own in other.facts)


def unmatched(text: Text, other: Text) -> list[Fact]:
    """The facts of one text that the other lacks. A placeholder must be there as often; any other fact, once."""
    if not text.facts:
        return []
    surplus = Counter(fact.value for fact in text.facts if fact.kind in PLACEHOLDERS)
    surplus.subtract(fact.value for fact in other.facts)
    return [
        fact
        for fact in text.facts
        if (
            surplus[fact.value] > 0
            if fact.kind in PLACEHOLDERS
            else not other.says(fact) and not (fact.kind in NUMBERS and _is_group_of(fact, text, other))
        )
    ]


def with_other_units(source: Text, target: Text) -> Iterator[tuple[Fact, Fact]]:
    """Each number of the source whose value the target has with other units only, and the first of those."""
    for fact in source.facts:
        twins = [other for other in target.facts if other.kind in NUMBERS and _same(fact, other)] if fact.unit else []
        if twins and all(twin.unit and target.unit_of(twin) != source.unit_of(fact) for twin in twins):
            yield fact, twins[0]
