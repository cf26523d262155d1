"""The tokens of one language, as numbers.

Facts and the members of the user's equivalence classes are indexed under their class
(PanEBMT's tokenisation), and put back when a translation is written.
"""

import copy
from collections.abc import Callable, Mapping
from typing import Self

import numpy as np

from ebmt_cat.align.words.aligner import Spellings
from ebmt_cat.arrays import Array, read_only
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.growing import Growing
from ebmt_cat.text.facts.conventions import conventions_of
from ebmt_cat.text.facts.kinds import NUMERALS, PLACEHOLDERS, Kind, kind_of
from ebmt_cat.text.facts.placeholders import argument_of
from ebmt_cat.text.facts.values import time_as_number, value_of
from ebmt_cat.text.markers import MARKER_CLASSES, markers_for, telling_markers
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.stems import spelling_of, stem_of, tail_of, text_hash
from ebmt_cat.text.tokens import CLOSING_QUOTE, folded

# The classes. Their names start as no token does. RESTYLED is a numeral in the target's own style, and AS_HOUR a time
# that one language writes as a bare number.
_RESERVED = ("< edge>", "< unknown>", "< restyled>", "< as hour>", *(f"< {kind}>" for kind in Kind))
EDGE, UNKNOWN, RESTYLED, AS_HOUR = range(4)
CLASS_KEYS = {kind: _RESERVED.index(f"< {kind}>") for kind in Kind}
# Rare words share an induced class with the others that end like them. Endings are hashed into this many groups.
ENDING_GROUPS = 4096
DETERMINER = MARKER_CLASSES.index("det") + 1
PREPOSITION = MARKER_CLASSES.index("prep") + 1
PRONOUN = MARKER_CLASSES.index("pro") + 1
CONJUNCTION = MARKER_CLASSES.index("conj") + 1
AUXILIARY = MARKER_CLASSES.index("aux") + 1
NEGATION = MARKER_CLASSES.index("neg") + 1
_BRACKETS = dict.fromkeys('([«（「"', 1) | dict.fromkeys([*")]»）」", CLOSING_QUOTE], -1)
_PAUSES = frozenset(",;:.!?–—、。，；：！？،؛؟।")
_LARGEST_SIZE = np.iinfo(layouts.FORM["size"]).max
_BLANK = dict.fromkeys(layouts.FORM.names or (), 0)


def case_of(text: str) -> int:
    if text.islower() or text == text.lower():
        return layouts.LOWER
    if text[1:] == text[1:].lower():
        return layouts.TITLE
    return layouts.UPPER if text.isupper() else layouts.MIXED


def word_of(text: str) -> str:
    """What a token shares with its other spellings. Case is part of a fact, so "Mg" is not "mg"."""
    word = folded(text)
    return word if word == text or not (kind_of(text) or kind_of(word)) else text


def is_translated_name(words: Array) -> Array:
    """Of FORM records: whether each is a name or a unit that is treated as a word. Only those words have no tail."""
    return np.asarray((words["kind"] == layouts.WORD) & (words["tail"] == 0))


class Vocabulary:
    def __init__(self, language: str, members: Mapping[str, tuple[str, str]]) -> None:
        """`members` gives each folded word of the user's classes its class and its source word."""
        self.language, self.conventions = language, conventions_of(language)
        self.markers = markers_for(language)
        self._telling = telling_markers(language)
        self.members = members
        self.texts: list[str] = []
        self.ids: dict[str, int] = {}
        self.rows = Growing(np.zeros(0, layouts.FORM))
        self.forms = self.rows.filled  # the FORM record of each text
        self.ending_clusters = np.zeros(ENDING_GROUPS, np.uint8)
        self.by_stem = np.zeros((2, 0), np.int32)  # see `paradigms.sorted_by_stem`
        self._pending: list[tuple[int, ...]] = []
        for name in (*_RESERVED, *sorted({f"< {name} >" for name, _ in members.values()})):
            self.number(name)
        self.settle()

    def restore(self, texts: list[str], rows: Array) -> None:
        self.texts, self.ids = texts, dict(zip(texts, range(len(texts)), strict=True))
        self.rows = Growing(rows, len(texts))
        self.forms = self.rows.filled

    def frozen(self) -> Self:
        """A twin whose records cannot be changed or added to."""
        twin = copy.copy(self)
        twin.forms = read_only(self.forms)
        del twin.rows, twin._pending
        return twin

    def number(self, text: str) -> int:
        """The form's number. A new form is in `forms` only after `settle`."""
        found = self.ids.get(text)
        if found is None:
            word = word_of(text)
            word_id = len(self.texts) if word == text else self.number(word)
            found = len(self.texts)
            self._pending.append(self._describe(text, word, word_id))
            self.ids[text] = found
            self.texts.append(text)
        return found

    def settle(self) -> None:
        if self._pending:
            new = self.rows.grow(len(self._pending))
            new[:] = self._pending
            self.forms = self.rows.filled
            # Another spelling of a known word is in that word's classes.
            for field in ("cluster", "ending"):
                new[field] = self.forms[field][new["word"]]
            self._pending.clear()

    def look_up(self, texts: list[str]) -> Array:
        """The record of each token's word, with the token's own case. Nothing is added."""
        ids = [self.ids.get(text, UNKNOWN) for text in texts]
        forms = self.forms.take(ids)
        found = self.forms.take(forms["word"])
        found["case"] = forms["case"]
        for position in [position for position, id_ in enumerate(ids) if id_ == UNKNOWN]:
            text = texts[position]
            word = word_of(text)
            known = self.ids.get(word)
            found[position] = self._describe(text, word, UNKNOWN) if known is None else self.forms[known]
            found["case"][position] = case_of(text)
        return found

    def treat_as_word(self, form: int) -> None:
        """Index a name or a unit as a word. Its stem stays the whole of it."""
        row = self.forms[form]
        row["kind"], row["key"], row["script"] = layouts.WORD, form, layouts.SPACED_SCRIPT
        row["ending"], row["content"] = text_hash(self.texts[form][-2:]), row["marker"] == 0

    def text_of(self, form: int) -> str:
        text = self.texts[form]
        return '"' if text == CLOSING_QUOTE else text

    def usual_form(self, word: int, *recasings: Callable[[str], str]) -> int:
        """Of a word and its spellings by these, the one that stands most often inside a sentence."""
        others = [self.ids.get(recased(self.texts[word]), word) for recased in recasings]
        return max([word, *others], key=self.forms["middle"].item)

    def commonest(self, wanted: Array, most: int) -> Array:
        """The wanted words of scripts with spaces, which alone have endings. The commonest come first."""
        forms = self.forms
        ids = np.flatnonzero(wanted & (forms["kind"] == layouts.WORD) & (forms["script"] == layouts.SPACED_SCRIPT))
        return np.asarray(ids[np.argsort(-forms["count"][ids], kind="stable")[:most]])

    def spellings(self, ids: Array | None = None) -> Spellings:
        forms = self.forms if ids is None else self.forms[ids]
        is_mark, size = forms["kind"] == layouts.PUNCTUATION, forms["size"] * (forms["kind"] == layouts.WORD)
        return Spellings(forms["stem"], forms["identity"], forms["letters"], is_mark, size)

    def marker_of(self, word: str) -> int:
        name = self.markers.get(word)
        return 0 if name is None else MARKER_CLASSES.index(name) + 1

    def _describe(self, text: str, word: str, word_id: int) -> tuple[int, ...]:
        """A new FORM record, whose counts are 0."""
        key, value, stem = word_id, word, stem_of(word)
        # "One" is left out, since it is an article in so many languages.
        also = str(number) if (number := self.conventions.cardinals.get(word, 0)) > 1 else ""
        if word.startswith("< "):
            kind, script, ending = layouts.PLACEHOLDER, layouts.FACT_SCRIPT, word
        elif (fact := kind_of(text)) is not None:
            kind = (
                layouts.NUMERAL if fact in NUMERALS else layouts.PLACEHOLDER if fact in PLACEHOLDERS else layouts.NAME
            )
            key, script, ending, stem = CLASS_KEYS[fact], layouts.FACT_SCRIPT, _RESERVED[CLASS_KEYS[fact]], word
            value, also = value_of(word, fact, self.conventions), time_as_number(word) if fact is Kind.TIME else ""
        elif word == CLOSING_QUOTE or not (word[0].isalnum() or word[-1].isalnum() or word[0] == "_"):
            kind, script, ending = layouts.PUNCTUATION, layouts.MARK_SCRIPT, word
        elif has_unspaced(word[0]):
            kind, script, ending = layouts.WORD, layouts.UNSPACED_SCRIPT, word[-1]
        else:
            kind, script, ending = layouts.WORD, layouts.SPACED_SCRIPT, word[-2:]
        if kind == layouts.WORD and word in self.members:
            name, value = self.members[word]
            kind, key = layouts.MEMBER, self.ids[f"< {name} >"]
        ending_hash, marker = text_hash(ending), self.marker_of(word)
        fields = _BLANK | {
            "letters": spelling_of(word),
            "tail": tail_of(word) if kind < layouts.MEMBER else 0,
            "word": word_id,
            "key": key,
            "stem": text_hash(stem),
            "also": text_hash(also),
            "identity": text_hash(value),
            "ending": ending_hash,
            "kind": kind,
            "case": case_of(text),
            "size": 1 if word == CLOSING_QUOTE else min(len(text), _LARGEST_SIZE),
            "script": script,
            "bracket": _BRACKETS.get(word, 0),
            "pause": word in _PAUSES,
            "marker": marker,
            "content": kind == layouts.WORD and not marker,
            "telling": word in self._telling,
            "argument": argument_of(text) if kind == layouts.PLACEHOLDER else 0,
            "cluster": self.ending_clusters.item(ending_hash % ENDING_GROUPS),
        }
        return tuple(fields.values())
