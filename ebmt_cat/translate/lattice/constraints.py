"""What a search must do, whatever its weights would prefer. A check of its last result says what that is."""

from dataclasses import dataclass

import numpy as np

from ebmt_cat.arrays import Array, among
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import NEGATION
from ebmt_cat.translate.lattice.arcs import NONE, Arc, ArcWord, Lattice
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import Passage

# A word that was left out has no translation that the search believed in. Rather than an unlikely one, it is copied.
LEAST_FORWARD, LEAST_BACKWARD = 0.12, 0.03


@dataclass(frozen=True)
class Constraints:
    rendered: frozenset[int] = frozenset()  # input positions whose own arc must translate or copy them
    copied: frozenset[int] = frozenset()  # those of them that it must copy
    banned: frozenset[int] = frozenset()  # target words that may not be used, unless they are the input's own
    wholes: frozenset[tuple[int, int]] = frozenset()  # a rendered position, and a word that its translation must have
    phrases: frozenset[tuple[int, tuple[int, ...]]] = frozenset()  # a position, and forms to have rather than a copy

    def __or__(self, other: "Constraints") -> "Constraints":
        return Constraints(
            self.rendered | other.rendered,
            self.copied | other.copied,
            self.banned | other.banned,
            self.wholes | other.wholes,
            self.phrases | other.phrases,
        )

    def __bool__(self) -> bool:
        return bool(self.rendered or self.banned)

    def arcs(self) -> list[Arc]:
        return [
            Arc(i, i + 1, [ArcWord(form, form, link=i) for form in forms], Feature.VARIANT)
            for i, forms in sorted(self.phrases)
        ]


def obeying(view: IndexView, passage: Passage, constraints: Constraints, lattice: Lattice, numbers: Array) -> Array:
    """Those of some free arcs that obey the constraints. A copy does if no phrase will, so there is always a path."""
    if not constraints:
        return numbers
    arcs = lattice.arcs.take(numbers)
    # Each arc's words, with those that an overlap shares, laid end to end.
    lengths = arcs["head"] + arcs["length"]
    owners = np.repeat(np.arange(len(arcs)), lengths)
    words = lattice.words.take(
        np.repeat(arcs["first"] + arcs["length"] - lengths.cumsum(), lengths) + np.arange(len(owners))
    )

    def having(flags: Array) -> Array:
        return np.bincount(owners[flags], minlength=len(arcs)) > 0

    translated, stems = words["twin"] == NONE, view.target_words.forms["stem"]
    usable = ~having(translated & among(view.target_words.forms["word"][words["form"]], list(constraints.banned)))
    for i in sorted(constraints.rendered):
        covering = (arcs["start"] <= i) & (i < arcs["end"]) & (arcs["kind"] != Feature.GLOSSARY.value)
        if wanted := [stems[word] for position, word in constraints.wholes if position == i]:
            obeys = np.logical_and.reduce([having(translated & (stems[words["form"]] == stem)) for stem in wanted])
        else:
            forms = np.unique(words["form"][covering[owners] & translated])
            renderings = forms[_renders(view, passage, forms.tolist(), i, i in constraints.copied)]
            obeys = having(translated & among(words["form"], renderings))
        has_phrase = any(position == i for position, _ in constraints.phrases)
        if not (has_phrase and (usable & covering & obeys & (arcs["end"] - arcs["start"] == 1)).any()):
            obeys |= having(words["twin"] == i)
        usable &= ~covering | obeys
    return numbers[usable]


def _renders(view: IndexView, passage: Passage, forms: list[int], i: int, as_copy: bool) -> Array:
    texts = [view.target_words.texts[form] for form in forms]
    if as_copy or not texts:
        return np.array([text == passage.texts[i] for text in texts], bool)
    pairing = Pairing(view, passage.texts, passage.query.words, texts)
    if passage.query.words["marker"][i] == NEGATION:
        return pairing.negations_in_target()
    likely = (pairing.forward[:, i] >= LEAST_FORWARD) & (pairing.backward[:, i] >= LEAST_BACKWARD)
    if is_content(pairing.source)[i]:
        likely &= is_content(pairing.target)
    renders = pairing.renders[:, i] & (pairing.same[:, i] | likely)
    renders[pairing.renders_within(i)] = True
    return np.asarray(renders)
