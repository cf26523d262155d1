"""Arcs for single words, where fragments are missing or few: related forms, compound parts, and the word itself."""

import math
from bisect import bisect_right
from functools import cache
from itertools import islice
from typing import NamedTuple

from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import RESTYLED, UNKNOWN
from ebmt_cat.learn.paradigms import (
    FIRST_IDEOGRAPHIC,
    are_forms_of_one,
    is_part_of_compound,
    look_alikes,
    parts_of,
    relatives,
    smoothed,
)
from ebmt_cat.text.facts.kinds import Kind, kind_of
from ebmt_cat.text.scripts import is_in_capitals
from ebmt_cat.text.tokens import APOSTROPHES, folded
from ebmt_cat.translate.lattice.arcs import Arc, ArcWord
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.evidence import NEGATIVE, is_content, negativity
from ebmt_cat.translate.match.query import places_of, query_of

# A word seen this often has shown its translations.
FAMILIAR = 12
# The lattice gets at most this many other forms of a word, and guesses from this many words that look like it.
MOST_FORMS, MOST_RELATED = 5, 3
# A word that looks like another is its form if their string match is close, or their lengths differ by an ending.
CLOSE, LONGEST_ENDING = 0.8, 3
LEAST_CONVICTION = 0.01
# A word with this many links for each occurrence is translated by several words.
SEVERAL_WORDS = 1.3
# Log probabilities: of a compound's parts changing places, and of an ordinary word staying as it is.
REVERSED_PARTS, ORDINARY_COPY = -0.5, -1
# What the memory often leaves as it is, such as a comma, comes through as a fragment. So a copy is less likely by
# this much for each unit of the logarithm of its count.
SEEN_PUNCTUATION, SEEN_WORD = 0.8, 0.2


class Guess(NamedTuple):
    forms: tuple[int, ...]
    kind: Feature
    log_probability: float


class Translation(NamedTuple):
    form: int
    probability: float


class Backoff:
    """Guesses from one state of an index. They are cached, so an index that has changed needs a new one."""

    def __init__(self, view: IndexView) -> None:
        self.view = view
        self.guesses = cache(self._guesses)
        self.all_forms = cache(self._all_forms)
        self.other_forms = cache(self._other_forms)
        self.usual_form = cache(self._usual_form)
        self.phrase = cache(self._phrase)

    def arcs(self, texts: list[str], words: Array, guessing: bool) -> list[Arc]:
        """At least one arc for every token."""
        arcs = []
        target_ids = self.view.target_words.ids
        columns = zip(texts, words["kind"].tolist(), words["key"].tolist(), words["count"].tolist(), strict=True)
        for i, (text, kind, key, count) in enumerate(columns):
            if kind >= layouts.MEMBER:
                for style in self._styles(text, key) if kind == layouts.NUMERAL else (key,):
                    arcs.append(Arc(i, i + 1, (ArcWord(style, style, twin=i, link=i),), Feature.PLACEABLE))
                continue
            form, copied = target_ids.get(text, UNKNOWN), Feature.COPY if count else Feature.UNKNOWN
            # Capitals and digits mark a name, which is likelier to stay as it is.
            is_plain = text.strip(APOSTROPHES).isalpha() and (text if i else text[1:]).islower()
            is_name = kind != layouts.WORD or not is_plain
            seen = math.log1p(count) * (SEEN_PUNCTUATION if kind == layouts.PUNCTUATION else SEEN_WORD)
            chance = (0 if is_name else ORDINARY_COPY) - seen
            arcs.append(Arc(i, i + 1, (ArcWord(form, form, twin=i, link=i),), copied, guess=chance))
            # A name is never guessed from a word that looks like it.
            if (
                guessing
                and kind == layouts.WORD
                and count < FAMILIAR
                and not (kind_of(text) or _is_acronym(text, texts))
            ):
                for guess in self.guesses(folded(text)):
                    run = [ArcWord(form, form, link=i) for form in guess.forms]
                    arcs.append(Arc(i, i + 1, run, guess.kind, guess=guess.log_probability))
        return arcs

    def _styles(self, numeral: str, key: int) -> list[int]:
        """The keys for a numeral: its own class, under which it is copied, or RESTYLED, or either."""
        style = self.view.style
        if style.restyled(numeral).text == numeral:
            return [key]
        copied = style.may_be_copied(numeral) and (style.copies_decimals or kind_of(numeral) is not Kind.DECIMAL)
        return [key, RESTYLED] if copied else [RESTYLED]

    def _usual_form(self, word: int) -> int:
        """A target word as it is most often written inside a sentence."""
        return self.view.target_words.usual_form(word, str.capitalize, str.upper)

    def _all_forms(self, form: int) -> list[int]:
        """The relatives of a target form, the commonest first."""
        words = self.view.target_words
        return [self.usual_form(word) for word in relatives(words, int(words.forms["word"][form]))]

    def _other_forms(self, form: int) -> list[int]:
        """The commonest of those that the memory has."""
        forms = self.view.target_words.forms
        return [other for other in self.all_forms(form)[:MOST_FORMS] if forms["count"][forms["word"][other]]]

    def _translation(self, word: int) -> Translation | None:
        """A source word's likeliest translation."""
        row = self.view.source_words.forms[word]
        # Its partner alone would say the opposite of a word that is translated with a negation.
        if (
            negativity(row) >= NEGATIVE
            or row["partner"] == 0
            or self.view.target_words.forms["kind"][row["partner"]] != layouts.WORD
        ):
            return None
        return Translation(self.usual_form(int(row["partner"])), float(row["partner_links"] / (row["links"] + 0.5)))

    def _phrase(self, word: int) -> tuple[int, ...]:
        """The translation of a word that takes several, as an example has it. One of them would be half of it."""
        view, row = self.view, self.view.source_words.forms[word]
        takes_several, phrases = row["links"] >= SEVERAL_WORDS * row["count"], []
        _, learned = places_of(view, query_of(view, [view.source_words.texts[word]], []), 0, 1)
        for place in learned[:FAMILIAR].tolist():
            number = int(view.arrays.source["owner"][place])
            target = view.tokens(number).target
            linked = positions_of(target["link"] == place - view.examples["source"][number] + 1)
            if not linked or linked[-1] - linked[0] >= len(linked):
                continue
            words = view.target_words.forms.take(target["key"][linked])
            if row["partner"] not in words["word"].tolist():
                continue
            if takes_several and len(linked) > 1 and is_content(words).all():
                return tuple(target["form"][linked].tolist())
            phrases.append(_whole_word(target, linked[0]))
            if not takes_several and len(phrases[-1]) == 1:
                break
        return phrases[0] if len(set(phrases)) == 1 and len(phrases[0]) > 1 else ()

    def _related(self, word: str) -> list[tuple[int, float]]:
        """Known words that may be its other forms: not "with" for "without", nor "state" for "stateless"."""
        words = self.view.source_words
        alike = [] if word in words.markers else look_alikes(words, word)
        near = (
            (other, match)
            for other, match in alike
            if (match >= CLOSE or abs(len(word) - len(words.texts[other])) <= LONGEST_ENDING)
            and not is_part_of_compound(words, *sorted((word, words.texts[other]), key=len))
            and are_forms_of_one(words, self.view.target_words, word, words.texts[other])
        )
        return list(islice(near, MOST_RELATED))

    def _guesses(self, word: str) -> list[Guess]:
        texts = self.view.target_words.texts
        known = self.view.source_words.ids.get(word)
        own = None if known is None else self._translation(known)
        bases = [(own, Feature.VARIANT, 1.0)] if known is None or not self.phrase(known) else []
        found: dict[tuple[int, ...], Guess] = {}
        for other, match in self._related(word):
            if phrase := self.phrase(other):
                found.setdefault(phrase, Guess(phrase, Feature.RELATED, 3 * math.log(match)))
            else:
                bases.append((self._translation(other), Feature.RELATED, match**3))
        for translation, kind, match in bases:
            if translation is not None:
                form, conviction = translation
                for other in (form, *self.other_forms(form)):
                    chance = match * max(smoothed(conviction, texts[form], texts[other]), LEAST_CONVICTION)
                    found.setdefault((other,), Guess((other,), kind, math.log(chance)))
        return [*found.values(), *(() if own and word[0] >= FIRST_IDEOGRAPHIC else self._compound(word))]

    def _compound(self, word: str) -> list[Guess]:
        """The translations of a word's two parts, in either order."""
        parts = parts_of(self.view.source_words, word)
        if not parts:
            return []
        first, second = map(self._translation, parts)
        if first is None or second is None:
            return []
        chance = math.log(first.probability * second.probability)
        return [
            Guess((first.form, second.form), Feature.COMPOUND, chance),
            Guess((second.form, first.form), Feature.COMPOUND, chance + REVERSED_PARTS),
        ]


def _whole_word(target: Array, j: int) -> tuple[int, ...]:
    """The forms of the tokens that make one word with a target's token."""
    starts = [*positions_of(target["shape"] & layouts.BOUND == 0), len(target)]
    following = bisect_right(starts, j)
    return tuple(target["form"][starts[following - 1] : starts[following]].tolist())


def _is_acronym(text: str, texts: list[str]) -> bool:
    """Whether a word is in capitals, in a segment that is not."""
    return len(text) > 1 and text.isupper() and not is_in_capitals("".join(texts))
