"""Every fact of the source has its rendering, and every fact of the target its source."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import UNKNOWN, Vocabulary
from ebmt_cat.learn.lexicon import probabilities
from ebmt_cat.model import Concern
from ebmt_cat.text.facts import comparison
from ebmt_cat.text.facts.comparison import Fact
from ebmt_cat.text.facts.kinds import NUMERALS, PLACEHOLDERS, Kind
from ebmt_cat.text.facts.units import is_currency, is_unit
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.company import company_of
from ebmt_cat.translate.match.evidence import is_content

# A name or a unit that the memory translates must have a translation that is this likely, either way.
LEAST_PROBABILITY = 0.1
# A name may stand for a word of the source only if it does so in this share of that word's links.
USUAL_NAME = 0.3
# A number in words may be given in digits if it is in this share of its examples.
IN_DIGITS = 0.4
# Two names that share a part of this many letters are two things of one family, not one thing in two languages.
_NAME_PART = re.compile(r"[A-Z]?[a-z]{3,}|[A-Z]{3,}")

_NOUNS = {Kind.COUNT: "placeholder", Kind.INTEGER: "number", Kind.DECIMAL: "number", Kind.NAME: "name"}
_QUANTITIES = NUMERALS | {Kind.UNIT, Kind.CURRENCY}


def _concern(facts: list[Fact], verdict: str) -> Concern:
    kind = facts[0].kind
    warning = "placeholder" if kind in PLACEHOLDERS else "number" if kind in _QUANTITIES else "identifier"
    return Concern(warning, f"The {_NOUNS.get(kind, kind)} {quoted(fact.text for fact in facts)} {verdict}.")


def _by_noun(facts: list[Fact]) -> list[list[Fact]]:
    groups: dict[str, list[Fact]] = {}
    for fact in facts:
        groups.setdefault(_NOUNS.get(fact.kind, fact.kind), []).append(fact)
    return list(groups.values())


class FactCheck:
    """Two lists of tokens, read against each other."""

    def __init__(self, view: IndexView, source: Sequence[str], target: Sequence[str]) -> None:
        self.view = view
        self.source = comparison.Text(source, view.source_words.conventions)
        self.target = comparison.Text(target, view.target_words.conventions)

    def findings(self, is_stored: bool = False) -> Iterator[Finding]:
        """`is_stored` says that a person wrote the target for this very source, and had some licence."""
        lost, added = comparison.unmatched(self.source, self.target), comparison.unmatched(self.target, self.source)
        if is_stored:
            lost, added = _beyond_licence(lost, added)
        swapped = {fact for old in lost for new in added if self._are_two_names(old, new) for fact in (old, new)}
        lost = [fact for fact in lost if fact in swapped or not self._is_translated(fact, is_stored)]
        added = [fact for fact in added if fact in swapped or not self._is_translation(fact, is_stored)]
        added = [fact for fact in added if not self._is_broken_in_source(fact)]

        for facts in _by_noun(lost):
            positions = frozenset(fact.position for fact in facts)
            yield Finding(_concern(facts, "is missing or changed"), remedy=Constraints(positions, positions))
        for facts in _by_noun(added):
            words = tuple(fact.position for fact in facts)
            yield Finding(_concern(facts, "is not in the source"), words, self._banning(words))
        if not is_stored:
            yield from self._digits_for_words()
        for old, new in comparison.with_other_units(self.source, self.target):
            if not self._is_usual(old.unit, new.unit):
                message = f"The source has “{old.text} {old.unit}”, and the proposal “{new.text} {new.unit}”."
                unit = self.source.tokens.index(old.unit, max(old.position - 1, 0))
                yield Finding(Concern("number", message), (new.position,), Constraints(frozenset([unit])))

    def _is_broken_in_source(self, fact: Fact) -> bool:
        """Text from a PDF may have spaces in an address: "www. example. org"."""
        if fact.kind is not Kind.ADDRESS or any(own.kind is Kind.ADDRESS for own in self.source.facts):
            return False
        return fact.text in "".join(self.source.tokens)

    def _digits_for_words(self) -> Iterator[Finding]:
        """A number in words stays in words if the memory's usually does. Checks in CAT tools flag the digits."""
        cardinals, values = self.source.conventions.cardinals, {fact.value for fact in self.source.facts}
        spelled = {str(cardinals[word]): word for word in map(str.lower, self.source.tokens) if word in cardinals}
        for fact in self.target.facts:
            is_for_a_word = fact.kind is Kind.INTEGER and fact.value in spelled and fact.value not in values
            if is_for_a_word and self._stays_in_words(spelled[fact.value]):
                message = f"The source has “{spelled[fact.value]}” in words, and the proposal “{fact.text}”."
                yield Finding(Concern("number", message), (fact.position,), self._banning([fact.position]))

    def _stays_in_words(self, number: str) -> bool:
        """Its usual partner may be a mere counter, which stands beside the digits."""
        (word,) = self.view.source_words.look_up([number])
        if not word["partner"] or not self.view.target_words.texts[word["partner"]].isalpha():
            return False
        return company_of(self.view, number, "identity", word["also"]).share < IN_DIGITS

    def _banning(self, words: Sequence[int]) -> Constraints:
        ids = self.view.target_words.look_up([self.target.tokens[j] for j in words])["word"].tolist()
        return Constraints(banned=frozenset(ids) - {UNKNOWN})

    def _are_two_names(self, old: Fact, new: Fact) -> bool:
        """Whether a name has been replaced by another thing's, rather than translated."""
        if old.kind is not Kind.NAME or new.kind is not Kind.NAME:
            return False
        old_parts, new_parts = (_NAME_PART.findall(fact.text) for fact in (old, new))
        # A function of a spreadsheet, in capitals, may be translated in part.
        shared = [part for part in old_parts if part in new_parts and not part.isupper()]
        same_family = (bool(shared) or (bool(old_parts) and old_parts[:1] == new_parts[:1])) and new.text.isascii()
        return new.text in self.view.source_words.ids or (same_family and not self._is_usual(old.text, new.text))

    def _is_usual(self, source: str, target: str) -> bool:
        """Whether the memory has the one for the other in more than one example."""
        old, new = self.view.source_words.look_up([source]), self.view.target_words.look_up([target])
        if all(is_unit(unit) or is_currency(unit) for unit in (source, target)) or min(old["count"], new["count"]) < 2:
            return False
        return bool(probabilities(self.view, old, new)["word_forward"] >= 0.5)

    def _is_translated(self, fact: Fact, is_stored: bool) -> bool:
        if not _may_be_a_word(self.view.source_words, fact):
            return False
        source, target = (
            self.view.source_words.look_up([fact.text]),
            self.view.target_words.look_up([*self.target.tokens]),
        )
        cells = probabilities(self.view, source, target[is_content(target)])
        return is_stored or bool((cells["word_forward"] >= LEAST_PROBABILITY).any())

    def _is_translation(self, fact: Fact, is_stored: bool) -> bool:
        has_option = any(own.text[0] == "-" for own in self.source.facts if own.kind not in NUMERALS)
        if _is_end_of_compound(fact.text) and _may_be_a_word(self.view.target_words, fact) and not has_option:
            return True
        if fact.kind not in (Kind.UNIT, Kind.CURRENCY) and not _may_be_a_word(self.view.target_words, fact):
            return False
        source, target = (
            self.view.source_words.look_up([*self.source.tokens]),
            self.view.target_words.look_up([fact.text]),
        )
        source = source[is_content(source)]
        cells = probabilities(self.view, source, target)
        # "Temperature" stands beside many a "°C", but only a word such as "degrees" gives one without its number.
        has_number = any(abs(own.position - fact.position) == 1 for own in self.target.facts if own.kind in NUMERALS)
        usual = cells["word_forward"] >= (
            LEAST_PROBABILITY if has_number and fact.kind is not Kind.NAME else USUAL_NAME
        )
        if not has_number and fact.kind is not Kind.NAME:
            usual &= ~self._has_other_rendering(source, fact)
        return is_stored or bool(((cells["word_backward"] >= LEAST_PROBABILITY) & usual).any())

    def _has_other_rendering(self, source: Array, fact: Fact) -> Array:
        others = self.view.target_words.look_up([text for text in self.target.tokens if text != fact.text])
        cells = probabilities(self.view, source, others[is_content(others)])
        return np.asarray((cells["stem_forward"] >= LEAST_PROBABILITY).any(axis=0))


def _beyond_licence(lost: list[Fact], added: list[Fact]) -> tuple[list[Fact], list[Fact]]:
    """A translator may localise an address, write a unit or a name in the target's own script, and write "a" as 1."""
    if sum(fact.kind is Kind.ADDRESS for fact in lost) == sum(fact.kind is Kind.ADDRESS for fact in added):
        lost, added = ([fact for fact in facts if fact.kind is not Kind.ADDRESS] for facts in (lost, added))
    if not any(fact.kind is Kind.UNIT for fact in added):
        lost = [fact for fact in lost if fact.kind is not Kind.UNIT]
    if not any(fact.kind in NUMERALS for fact in lost):
        added = [fact for fact in added if fact.value != "1" or fact.unit]
    return lost, [fact for fact in added if fact.kind is not Kind.NAME or fact.text.isascii()]


def _is_end_of_compound(text: str) -> bool:
    """As in "Ein- und -ausgabe", which looks like an option. The checks of words see to it."""
    return text[0] == "-" and text[2:].isalpha() and text.islower()


def _may_be_a_word(words: Vocabulary, fact: Fact) -> bool:
    """Whether the memory translates a name or a unit, rather than copying it."""
    return fact.text in words.ids and bool(words.forms["kind"][words.ids[fact.text]] == WORD)
