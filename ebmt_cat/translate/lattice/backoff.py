"""Arcs for single words, where fragments are missing or few: related forms, compound parts, and the word itself."""

import math
from functools import cache

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.vocabulary import DECIMAL, RESTYLED, UNKNOWN
from ebmt_cat.learn.paradigms import Paradigms, smoothed
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.lattice.arcs import Arc, Word
from ebmt_cat.translate.lattice.features import F

# A word seen this often has shown its translations.
FAMILIAR = 12
MOST_FORMS = 5
SHORTEST_PART = 4
LONGEST_ENDING = 3
CLOSE = 0.8

Guess = tuple[tuple[int, ...], F, float]


class Backoff:
    """Guesses from one state of an index. They are cached, so an index that has changed needs a new one."""

    def __init__(self, index: Index) -> None:
        self.index = index
        self.sources = Paradigms(index.source_words, index.target_words, index.source_stems)
        self.targets = Paradigms(index.target_words, index.source_words, index.target_stems)
        self.guesses = cache(self._guesses)
        self.other_forms = cache(self._other_forms)
        self.usual_form = cache(self._usual_form)

    def arcs(self, texts: list[str], words: Array, guessing: bool) -> list[Arc]:
        """At least one arc for every token."""
        arcs = []
        target_ids, names = self.index.target_words.ids, self.index.source_words.texts
        columns = zip(texts, words["kind"].tolist(), words["key"].tolist(), words["count"].tolist(), strict=True)
        for i, (text, kind, key, count) in enumerate(columns):
            if kind >= layouts.MEMBER:
                key = target_ids[names[key]]
                for style in (key, RESTYLED) if key == DECIMAL and self.index.facts.separators else (key,):
                    arcs.append(Arc(i, i + 1, (Word(style, style, twin=i, link=i),), F.PLACEABLE))
                continue
            form = target_ids.get(text, UNKNOWN)
            guesses = self.guesses(folded(text)) if guessing and kind == layouts.WORD and count < FAMILIAR else ()
            # Capitals and digits mark a name, which is likelier to stay as it is.
            name = kind != layouts.WORD or not text[not i :].islower() or not text.isalpha()
            # What the memory has often and leaves as it is, such as a comma, comes through as a fragment.
            guess = name - 1 - math.log1p(count) * (0.8 if kind == layouts.PUNCTUATION else 0.2)
            arcs.append(Arc(i, i + 1, (Word(form, form, twin=i, link=i),), F.COPY if count else F.UNKNOWN, guess=guess))
            for forms, source, chance in guesses:
                arcs.append(Arc(i, i + 1, [Word(form, form, link=i) for form in forms], source, guess=chance))
        return arcs

    def _usual_form(self, word: int) -> int:
        """A target word as it is most often written inside a sentence."""
        words = self.index.target_words
        text = words.texts[word]
        spellings = [words.ids.get(spelling, word) for spelling in (text, text.capitalize(), text.upper())]
        return int(spellings[np.argmax(words.forms.room["middle"][spellings])])

    def _other_forms(self, form: int) -> list[int]:
        """The commonest relatives of a target form."""
        forms = self.index.target_words.forms.room
        if forms["kind"][form] != layouts.WORD:
            return []
        return [self.usual_form(word) for word in self.targets.relatives(int(forms["word"][form]))[:MOST_FORMS]]

    def _translation(self, word: int) -> tuple[int, float] | None:
        """A source word's likeliest translation, with its probability."""
        row = self.index.source_words.forms.room[word]
        if row["partner"] == 0 or self.index.target_words.forms.room["kind"][row["partner"]] != layouts.WORD:
            return None
        return self.usual_form(int(row["partner"])), float(row["partner_links"] / (row["links"] + 0.5))

    def _related(self, word: str) -> list[tuple[int, float]]:
        """Known words that may be its other forms: not "with" for "without", nor "state" for "stateless"."""
        words = self.index.source_words
        alike = [] if word in words.markers else self.sources.look_alikes(word)
        return [
            (other, match)
            for other, match in alike
            if match >= CLOSE or abs(len(word) - len(words.texts[other])) <= LONGEST_ENDING
        ][:3]

    def _guesses(self, word: str) -> list[Guess]:
        texts = self.index.target_words.texts
        known = self.index.source_words.ids.get(word)
        own = None if known is None else self._translation(known)
        bases = [(own, F.VARIANT, 1.0)]
        bases += [(self._translation(other), F.RELATED, match**3) for other, match in self._related(word)]
        found: dict[tuple[int, ...], Guess] = {}
        for translation, kind, match in bases:
            if translation is not None:
                form, conviction = translation
                for other in (form, *self.other_forms(form)):
                    chance = match * max(smoothed(conviction, texts[form], texts[other]), 0.01)
                    found.setdefault((other,), ((other,), kind, math.log(chance)))
        return [*found.values(), *(() if own else self._compound(word))]

    def _compound(self, word: str) -> list[Guess]:
        """The translations of a word's two commonest parts, which one letter may join, in either order."""
        words = self.index.source_words
        counts = words.forms.room["count"]
        shortest = SHORTEST_PART if word[0] < "\u3000" else 1
        splits = [
            (int(counts[words.ids[left]]) * int(counts[words.ids[right]]), words.ids[left], words.ids[right])
            for cut in range(shortest, len(word) - shortest + 1)
            for left, right in ((word[:cut], word[cut:]), (word[: cut - 1], word[cut:]))
            if len(left) >= shortest and left in words.ids and right in words.ids
        ]
        if not splits:
            return []
        first, second = (self._translation(part) for part in max(splits)[1:])
        if first is None or second is None:
            return []
        guess = math.log(first[1] * second[1])
        return [((first[0], second[0]), F.COMPOUND, guess), ((second[0], first[0]), F.COMPOUND, guess - 0.5)]
