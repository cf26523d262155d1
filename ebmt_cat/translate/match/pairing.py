"""Whether a target word can stand for a word of the input, going by the whole memory.

It knows nothing of how a translation was made, so it can judge any: a candidate, an arc or a reference.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import FORM, PUNCTUATION, UPPER, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import NEGATION
from ebmt_cat.learn.lexicon import PROBABILITIES, WORD_PAIR, fill_probabilities, links_between, probabilities
from ebmt_cat.learn.paradigms import are_forms_of_one
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.stems import inner_stems
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.match.evidence import LINKED_TO_NEGATION, NEGATIVE, PERHAPS_NEGATIVE, WELL_KNOWN, negativity

# A target word renders a source word that it translates in this share of that word's links, or of its own.
LEAST_FORWARD, LEAST_BACKWARD = 0.04, 0.1
# But not if it belongs to another word of the input this many times as surely, and is no usual translation.
OWNED, USUAL = 5, 0.25
# A marker or a mark is linked to many words by chance, so it must be this likely a translation to render one.
# To render a telling marker, such as "without", it must reach LEAST_BACKWARD in one direction or the other.
BY_MARKER = 0.3
# A part of a compound must be this likely a translation, or be the word itself with this many letters.
BY_PART, SHORTEST_PART = 0.12, 4

_CELL = record(forward="f4", backward="f4", same="?", renders="?", looks_alike="?", unrelated="?")
_TABLES = "forward", "backward", "same", "renders"


@step
def _looks_alike(lexicon: Array, source_forms: Array, target_forms: Array, old: Any, new: Any) -> bool:
    """A stem says nothing where the target word translates another word with it: "interval" for "interface"."""
    if new.partner == 0 or new.partner == old.word or source_forms[new.partner].stem != old.stem:
        return False
    usual = target_forms[old.partner]
    is_other_form = usual.word == new.word or (usual.head != 0 and usual.head == new.head)
    return not is_other_form and not links_between(lexicon, WORD_PAIR, old.key, new.word)


@step
def _mark_renderings(source: Array, new: Any, cells: Array) -> None:
    """Which source words a target word renders, going by its row of cells."""
    surest, is_minor = 0.0, new.marker != 0 or new.kind == PUNCTUATION
    for cell in cells:
        surest = max(surest, cell.backward)
    for i in range(len(source)):
        cell = cells[i]
        is_likely = cell.forward >= LEAST_FORWARD or cell.backward >= LEAST_BACKWARD
        is_own = OWNED * cell.backward >= surest or cell.forward >= USUAL
        is_slight = source[i].telling and max(cell.forward, cell.backward) < LEAST_BACKWARD
        by_chance = is_minor and ((source[i].content and cell.forward < BY_MARKER) or is_slight)
        cell.same = new.identity == source[i].identity
        cell.renders = cell.same or (is_likely and is_own and not by_chance)


@quick_kernel
def _relate(
    lexicon: Array, source_forms: Array, target_forms: Array, source: Array, target: Array, row: Array, cells: Array
) -> bool:
    """Fill in the cells, and return whether any looks alike. `row` is scratch space for PROBABILITIES."""
    any_alike = False
    for j in range(len(target)):
        fill_probabilities(lexicon, source, target[j], row)
        for i in range(len(source)):
            cell, old, chances = cells[j, i], source[i], row[i]
            # A marker's beginning may be another marker, as that of "without" is.
            if old.marker and old.count >= WELL_KNOWN:
                chances.stem_forward = chances.stem_backward = 0
            cell.forward = 0 if cell.unrelated else max(chances.word_forward, chances.stem_forward)
            cell.backward = 0 if cell.unrelated else max(chances.word_backward, chances.stem_backward)
            cell.looks_alike = cell.forward > 0 and _looks_alike(lexicon, source_forms, target_forms, old, target[j])
            any_alike |= cell.looks_alike
        _mark_renderings(source, target[j], cells[j])
    return any_alike


class Pairing:
    """Some target words beside the input's. Its tables are by target word and input position."""

    def __init__(self, view: IndexView, source_texts: Sequence[str], source: Array, texts: Sequence[str]) -> None:
        """`source` has the FORM records of the source's texts."""
        self.view, self.source_texts, self.texts = view, source_texts, texts
        self.source, self.target = source, view.target_words.look_up(list(texts))
        cells = np.zeros((len(self.target), len(source)), _CELL)
        self.forward, self.backward, self.same, self.renders = (cells[name] for name in _TABLES)
        forms, row = (view.source_words.forms, view.target_words.forms), np.zeros(len(source) + 1, PROBABILITIES)
        relate = partial(_relate, view.arrays.lexicon, *forms, source, self.target, row, cells)
        if relate() and self._rule_out_look_alikes(cells):
            relate()

    def _rule_out_look_alikes(self, cells: Array) -> bool:
        """Those that are not forms of one word. Return whether there are any."""
        words = self.view.source_words
        for j, i in zip(*cells["looks_alike"].nonzero(), strict=True):
            own, other = folded(self.source_texts[i]), words.texts[self.target["partner"][j]]
            cells["unrelated"][j, i] = not are_forms_of_one(words, self.view.target_words, own, other)
        return bool(cells["unrelated"].any())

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
        """The target words that have an input word in them, but perhaps for its last letter if it is no name."""
        word = folded(self.source_texts[i])
        if len(word) < SHORTEST_PART or has_unspaced(word):
            return []
        root = word if self.source["case"][i] == UPPER else word[: max(len(word) - 1, SHORTEST_PART + 1)]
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
