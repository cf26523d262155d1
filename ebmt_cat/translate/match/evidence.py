"""Whether a target word can stand for a word of the input, going by the whole memory.

It knows nothing of how a translation was made, so it can judge any: a candidate, an arc or a reference.
"""

import unicodedata
from collections.abc import Sequence

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.layouts import FORM, LOWER, PUNCTUATION, SPACED_SCRIPT, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import DETERMINER, NEGATION, PRONOUN, Vocabulary
from ebmt_cat.learn.lexicon import pair_counts, probabilities
from ebmt_cat.learn.paradigms import are_forms_of_one
from ebmt_cat.text.markers import telling_markers
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.stems import inner_stems
from ebmt_cat.text.tokens import folded

# A target word renders a source word that it translates in this share of that word's links, or of its own.
LEAST_FORWARD, LEAST_BACKWARD = 0.04, 0.1
# But not if it belongs to another word of the input this many times as surely, and is no usual translation.
OWNED, USUAL = 5, 0.25
# A marker or a mark is linked to many words by chance, so it must be this likely a translation to render one.
BY_MARKER = 0.3
# A part of a compound must be this likely a translation, or be the word itself with this many letters.
BY_PART, SHORTEST_PART = 0.12, 4
# A word that the memory leaves unlinked in this share of its examples, such as "please", needs no rendering.
ELIDABLE = 0.45
# The links of a word that has been seen this often show how it is translated.
WELL_KNOWN = 5
# Nor does a stray letter or two.
SHORTEST_WORD = 3
# A marker word has a meaning to lose, as "without" and "only" have, unless it makes up more than this share of the
# memory's tokens, as "for" does, or is often unlinked, or has no usual translation.
GRAMMATICAL, MARKER_ELIDABLE, MARKER_FAITHFUL = 0.003, 0.3, 0.25
# A word stands for a negation, as "failed" and "unknown" may, if the other language alone has one in this share of
# its examples; or in the smaller share, if it is also linked to that negation with this probability.
NEGATIVE, PERHAPS_NEGATIVE, LINKED_TO_NEGATION = 0.3, 0.08, 0.08
# Marks that say something, as commas and quotation marks do not; so do all that Unicode calls symbols.
_MEANINGFUL_MARKS = frozenset("%‰§¶#@•‣◦†‡?¿")
_SPACING_SYMBOLS = frozenset("`´^¨")


def is_symbol(text: str) -> bool:
    category = unicodedata.category(text[0])
    return text in _MEANINGFUL_MARKS or (category[0] == "S" and text not in _SPACING_SYMBOLS)


def elidability(words: Array) -> Array:
    """Of FORM records: the share of their occurrences that have no link, with a doubt for the rare."""
    return np.asarray(words["alone"] / (words["count"] + 2))


def negativity(words: Array) -> Array:
    return np.asarray(words["negated"] / (words["count"] + 0.5))


def is_content(words: Array) -> Array:
    return np.asarray((words["kind"] == WORD) & (words["marker"] == 0))


class Pairing:
    """Some target words beside the input's. Its tables are by target word and input position."""

    def __init__(self, view: IndexView, source_texts: Sequence[str], source: Array, texts: Sequence[str]) -> None:
        """`source` has the FORM records of the source's texts."""
        self.view, self.source_texts, self.texts = view, source_texts, texts
        self.source, self.target = source, view.target_words.look_up(list(texts))
        cells = probabilities(view, self.source, self.target)
        self._discount_look_alikes(cells)
        # A marker's beginning may be another marker, as that of "without" is.
        is_known_marker = (source["marker"] != 0) & (source["count"] >= WELL_KNOWN)
        cells["stem_forward"][:, is_known_marker] = cells["stem_backward"][:, is_known_marker] = 0
        self.forward = np.maximum(cells["word_forward"], cells["stem_forward"])
        self.backward = np.maximum(cells["word_backward"], cells["stem_backward"])
        self.same = self.target["identity"][:, None] == self.source["identity"]

        is_minor = (self.target["marker"] != 0) | (self.target["kind"] == PUNCTUATION)
        likely = (self.forward >= LEAST_FORWARD) | (self.backward >= LEAST_BACKWARD)
        own = OWNED * self.backward >= self.backward.max(axis=1, keepdims=True, initial=0)
        own |= self.forward >= USUAL
        by_chance = is_minor[:, None] & is_content(self.source) & (self.forward < BY_MARKER)
        self.renders = self.same | (likely & own & ~by_chance)

    def _discount_look_alikes(self, cells: Array) -> None:
        """A stem says nothing where the target word translates another word with it: "interval" for "interface"."""
        words, partners = self.view.source_words, self.target["partner"]
        alike = (words.forms["stem"][partners][:, None] == self.source["stem"]) & (partners != 0)[:, None]
        for j, i in zip(*(alike & (partners[:, None] != self.source["word"])).nonzero(), strict=True):
            if self.view.target_words.forms["stem"][self.source["partner"][i]] == self.target["stem"][j]:
                continue
            own, other = folded(self.source_texts[i]), words.texts[partners[j]]
            is_seen = pair_counts(self.view, self.source[i : i + 1], self.target[j : j + 1])["words"].any()
            if not is_seen and not are_forms_of_one(words, self.view.target_words, own, other):
                cells[j, i] = 0

    def renders_within(self, i: int, among: Sequence[int] | None = None) -> list[int]:
        """The target words that have a translation of an input word as a part, as a compound does."""
        texts = {j: folded(self.texts[j]) for j in (range(len(self.texts)) if among is None else among)}
        parts = [(j, stem) for j, text in texts.items() for stem in inner_stems(text)]
        stems = np.zeros(len(parts), FORM)
        stems["stem"] = [stem for _, stem in parts]
        cells = probabilities(self.view, self.source[i : i + 1], stems)["stem_forward"][:, 0]
        found = {j for (j, _), cell in zip(parts, cells.tolist(), strict=True) if cell >= BY_PART}
        return sorted(found | set(self.cognates_of(i)) & set(texts))

    def cognates_of(self, i: int) -> list[int]:
        """The target words that have an input word in them, but perhaps for its last letter."""
        word = folded(self.source_texts[i])
        if len(word) < SHORTEST_PART or has_unspaced(word):
            return []
        root = word[: max(len(word) - 1, SHORTEST_PART + 1)]
        return [j for j, text in enumerate(self.texts) if root in folded(text) and text.isalpha()]

    def negations_in_target(self) -> Array:
        """By target word: whether it is a negation, or stands for one that the input has."""
        linked = self.backward[:, self.source["marker"] == NEGATION].max(axis=1, initial=0)
        return _negations(self.target, linked, needs_link=True)

    def negations_in_source(self) -> Array:
        linked = self.forward[self.target["marker"] == NEGATION].max(axis=0, initial=0)
        return _negations(self.source, linked, needs_link=False)


def example_pairing(view: IndexView, number: int) -> Pairing:
    """An example's own two sides."""
    source, target, _ = view.tokens(number)
    texts = [view.source_words.texts[word] for word in source["word"].tolist()]
    forms = view.source_words.forms.take(source["word"])
    return Pairing(view, texts, forms, [view.target_words.texts[form] for form in target["form"].tolist()])


def _negations(words: Array, linked: Array, needs_link: bool) -> Array:
    share = negativity(words)
    stands_for = (share >= PERHAPS_NEGATIVE) & (linked >= LINKED_TO_NEGATION)
    usually = (share >= NEGATIVE) & ((linked > 0) | (not needs_link))
    return np.asarray((words["marker"] == NEGATION) | ((words["kind"] == WORD) & (stands_for | usually)))


def is_telling(words: Array, vocabulary: Vocabulary, language: str) -> Array:
    """By word: whether it is a marker that says as much as a content word, such as "without"."""
    texts, telling = vocabulary.texts, telling_markers(language)
    return np.array([texts[word] in telling for word in words["word"].tolist()], bool)


def is_often_left_out(words: Array) -> Array:
    return np.asarray((elidability(words) >= ELIDABLE) & (words["count"] >= WELL_KNOWN))


def needs_rendering(view: IndexView, words: Array) -> Array:
    """By source word: whether a reader would miss it. Facts, symbols and negations have checks of their own."""
    alone, markers, counts = elidability(words), words["marker"], words["count"]
    is_scrap = (words["size"] < SHORTEST_WORD) & (words["script"] == SPACED_SCRIPT) & (words["case"] == LOWER)
    meaningful = (markers != 0) & (markers != NEGATION) & (markers != DETERMINER) & (markers != PRONOUN)
    meaningful &= (counts <= max(GRAMMATICAL * len(view.arrays.source), 1)) & (alone < MARKER_ELIDABLE)
    meaningful &= words["partner_links"] >= MARKER_FAITHFUL * counts
    telling = is_telling(words, view.source_words, view.languages.source)
    return np.asarray((((is_content(words) & ~is_scrap) | telling) & ~is_often_left_out(words)) | meaningful)
