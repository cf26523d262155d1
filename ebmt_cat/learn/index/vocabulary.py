"""The tokens of one language, as numbers.

Numbers, placeholders, addresses and the members of the user's equivalence classes are indexed under their class
(PanEBMT's tokenisation), and put back when a translation is written.
"""

from collections.abc import Mapping

import numpy as np

from ebmt_cat.align.words.aligner import Spellings
from ebmt_cat.kernels import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.growing import Growing
from ebmt_cat.text import placeables
from ebmt_cat.text.markers import MARKER_CLASSES
from ebmt_cat.text.stems import spelling_of, stem_of, text_hash
from ebmt_cat.text.tokens import folded, has_unspaced

# A straight quotation mark that closes is another token than one that opens.
CLOSING_QUOTE = '" closing'
# Names hold a space, which no token does. RESTYLED is a decimal number written with the target's separators.
_RESERVED = ("< edge>", "< unknown>", "< restyled>", *placeables.CLASSES)
EDGE, UNKNOWN, RESTYLED = range(3)
DECIMAL = _RESERVED.index(placeables.DECIMAL_CLASS)
# Rare words share a class with the others that end like them.
ENDINGS = 4096
NEGATION = MARKER_CLASSES.index("neg") + 1
_BRACKETS = dict.fromkeys('([«（「"', 1) | dict.fromkeys([*")]»）」", CLOSING_QUOTE], -1)
_PAUSES = frozenset(",;:.!?–—、。，；：！？،؛؟।")
_NO_COUNTS = (0, 0, 0, 0, 0.0, 0.0, 0.0)


def case_of(text: str) -> int:
    if text.islower() or text == text.lower():
        return layouts.LOWER
    if text[1:] == text[1:].lower():
        return layouts.TITLE
    return layouts.UPPER if text.isupper() else layouts.MIXED


class Vocabulary:
    def __init__(self, markers: Mapping[str, str], members: Mapping[str, tuple[str, str]]) -> None:
        """`members` gives each folded word of the user's classes its class and its source word."""
        self.markers = dict(markers)
        self.members = members
        self.texts: list[str] = []
        self.ids: dict[str, int] = {}
        self.forms = Growing(layouts.no_records(layouts.FORM))
        self.ending_clusters = np.zeros(ENDINGS, np.uint8)
        self._pending: list[tuple[float, ...]] = []
        for name in (*_RESERVED, *sorted({f"< {name} >" for name, _ in members.values()})):
            self.number(name)
        self.settle()

    def restore(self, texts: list[str], forms: Array, ending_clusters: Array) -> None:
        self.texts, self.ids = texts, dict(zip(texts, range(len(texts)), strict=True))
        self.forms, self.ending_clusters = Growing(forms, len(texts)), ending_clusters

    def number(self, text: str) -> int:
        """The form's number. A new form is in `forms` only after `settle`."""
        found = self.ids.get(text)
        if found is None:
            word = folded(text)
            word_id = len(self.texts) if word == text else self.number(word)
            found = self.ids[text] = len(self.texts)
            self.texts.append(text)
            self._pending.append(self._describe(text, word, word_id))
        return found

    def settle(self) -> None:
        if self._pending:
            new = self.forms.grow(len(self._pending))
            new[:] = self._pending
            # Another spelling of a known word is in that word's classes.
            for field in ("cluster", "ending"):
                new[field] = self.forms.room[field][new["word"]]
            self._pending.clear()

    def look_up(self, texts: list[str]) -> Array:
        """The record of each token's word, with the token's own case. Nothing is added."""
        ids = [self.ids.get(text, UNKNOWN) for text in texts]
        forms = self.forms.room
        found = forms.take(forms["word"][ids])
        for position, text in enumerate(texts):
            if ids[position] == UNKNOWN:
                word = folded(text)
                known = self.ids.get(word)
                found[position] = self._describe(text, word, UNKNOWN) if known is None else forms[known]
        found["case"] = [case_of(text) for text in texts]
        return found

    def text_of(self, form: int) -> str:
        text = self.texts[form]
        return '"' if text == CLOSING_QUOTE else text

    def spellings(self, ids: Array | None = None) -> Spellings:
        forms = self.forms.filled if ids is None else self.forms.room[ids]
        return Spellings(forms["stem"], forms["identity"], forms["letters"], forms["kind"] == layouts.PUNCTUATION)

    def marker_of(self, word: str) -> int:
        name = self.markers.get(word)
        return 0 if name is None else MARKER_CLASSES.index(name) + 1

    def _describe(self, text: str, word: str, word_id: int) -> tuple[float, ...]:
        key, value, ending = word_id, word, word[-2:]
        if word.startswith("< "):
            kind, script, ending = layouts.PLACEABLE, 3, word
        elif (name := placeables.class_of(text)) is not None:
            kind = layouts.NUMERAL if name in placeables.NUMBER_CLASSES else layouts.PLACEABLE
            key, value, ending, script = self.ids[name], placeables.value_of(word), name, 3
        elif word != CLOSING_QUOTE and (word[0].isalnum() or word[-1].isalnum() or word[0] == "_"):
            kind, script = layouts.WORD, 1 if has_unspaced(word[0]) else 0
            ending = word[-1] if script else ending
            if word in self.members:
                name, value = self.members[word]
                kind, key = layouts.MEMBER, self.ids[f"< {name} >"]
        else:
            kind, script, ending = layouts.PUNCTUATION, 2, word
        ending_hash = text_hash(ending)
        return (
            spelling_of(word),
            word_id,
            key,
            text_hash(stem_of(word)),
            text_hash(value),
            ending_hash,
            *_NO_COUNTS,
            kind,
            case_of(text),
            1 if word == CLOSING_QUOTE else min(len(text), 255),
            script,
            _BRACKETS.get(word, 0),
            word in _PAUSES,
            self.marker_of(word),
            self.ending_clusters[ending_hash % ENDINGS],
        )
