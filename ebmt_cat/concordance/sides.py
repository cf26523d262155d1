"""One language of an index, and the places where a phrase occurs in it.

The suffix array covers only the source, and files numbers and names under their class. So a search scans the tokens.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from ebmt_cat.align.words.links import SURE
from ebmt_cat.arrays import Array
from ebmt_cat.concordance.spelling import spelled
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import plain
from ebmt_cat.text.scripts import has_unspaced

MOST_SUGGESTIONS = 8
# A word of fewer letters is part of too many others, and one slip away from as many.
_SHORTEST_FOR_SUGGESTIONS = 3
_SHORTEST_FOR_TWO_SLIPS = 8

# For a run of a search's atoms, from the first to before the last, the words that stand for it.
_Steps = dict[tuple[int, int], list[int]]


class Places(NamedTuple):
    """Runs of tokens, in the order of the index."""

    starts: Array
    ends: Array


class Side:
    def __init__(self, view: IndexView, name: str) -> None:
        """`name` is "source" or "target", as in the index's records."""
        self.name = name
        self.language: str = getattr(view.languages, name)
        vocabulary = view.source_words if name == "source" else view.target_words
        tokens = getattr(view.arrays, name)
        self.forms = vocabulary.forms
        self.words = tokens["word"].copy() if name == "source" else self.forms["word"][tokens["form"]]
        self.shapes = tokens["shape"]
        self.starts = view.examples[name].astype(np.int64)
        self.lengths = view.examples[f"{name}_length"]
        self.is_punctuation = self.forms["kind"] == layouts.PUNCTUATION  # by word
        self.is_content = ~self.is_punctuation & (self.forms["marker"] == 0)
        links = view.arrays.links
        self.is_linked = np.zeros(len(tokens), bool)  # by token
        positions = np.repeat(view.examples[name], view.examples["link_count"]) + links[name]
        self.is_linked[positions[links["strength"] >= SURE]] = True
        self._counts = np.bincount(self.words)
        self._counts[0] = 0  # the edge between two examples
        self._by_spelling: defaultdict[str, list[int]] = defaultdict(list)
        for word in np.flatnonzero(self._counts).tolist():
            self._by_spelling[spelled(vocabulary.text_of(word))].append(word)
        self._texts = vocabulary.texts
        # An example that is too long to be aligned has no tokens.
        self._unaligned = {
            number: f" {spelled(plain(getattr(view.example(number), name)))} "
            for number in np.flatnonzero(self.lengths == 0).tolist()
        }

    def owners(self, positions: Array) -> Array:
        """The number of the example that each token is in."""
        return self.starts.searchsorted(positions, "right") - 1

    def places(self, atoms: list[str]) -> Places:
        """The runs of whole tokens that spell the atoms or, if there are none, the runs that hold them."""
        whole = self._follow(self._whole_steps(atoms), len(atoms))
        return whole if len(whole.starts) else self._follow(self._partial_steps(atoms), len(atoms))

    def unaligned(self, atoms: list[str]) -> list[int]:
        """The numbers of the examples without tokens that hold the atoms."""
        wanted = f" {' '.join(atoms)} "
        return [number for number, text in self._unaligned.items() if wanted in text]

    def knows(self, text: str) -> bool:
        return spelled(text) in self._by_spelling

    def similar(self, atom: str) -> list[tuple[int, str]]:
        """Words that contain an atom or are a slip away from it, each after its count."""
        if len(atom) < _SHORTEST_FOR_SUGGESTIONS or has_unspaced(atom):
            return []
        known, slips = list(self._by_spelling), 1 if len(atom) < _SHORTEST_FOR_TWO_SLIPS else 2
        near = process.extract(atom, known, scorer=OSA.distance, score_cutoff=slips, limit=MOST_SUGGESTIONS)
        found = {text for text, _, _ in near} | {text for text in known if atom in text and " " not in text}
        words = sorted((self._by_spelling[text][0] for text in found), key=lambda word: (-self._counts[word], word))
        return [(int(self._counts[word]), self._usual_form(word)) for word in words[:MOST_SUGGESTIONS]]

    def _usual_form(self, word: int) -> str:
        """With the capitals that it has inside a sentence, where those have been counted."""
        forms = np.flatnonzero(self.forms["word"] == word)
        return self._texts[int(forms[self.forms["middle"][forms].argmax()])]

    def _whole_steps(self, atoms: list[str]) -> _Steps:
        runs = ((first, last) for first in range(len(atoms)) for last in range(first + 1, len(atoms) + 1))
        return {run: words for run in runs if (words := self._by_spelling.get(" ".join(atoms[slice(*run)])))}

    def _partial_steps(self, atoms: list[str]) -> _Steps:
        """The first token may also end with the search's beginning, and the last begin with its end."""
        steps = defaultdict(list, {run: list(words) for run, words in self._whole_steps(atoms).items()})
        size, wanted = len(atoms), f" {' '.join(atoms)} "
        for text, words in self._by_spelling.items():
            if " " not in text or not (atoms[0] in text or atoms[-1] in text):
                continue
            if wanted in f" {text} ":
                steps[0, size] += words
            own = text.split(" ")
            for shared in range(1, min(size, len(own))):
                if own[-shared:] == atoms[:shared]:
                    steps[0, shared] += words
                if own[:shared] == atoms[-shared:]:
                    steps[size - shared, size] += words
        return steps

    def _follow(self, steps: _Steps, size: int) -> Places:
        """The runs of tokens that lead, a step for each, from the first atom to the last."""
        reached: defaultdict[int, list[Array]] = defaultdict(list)  # by atoms matched: rows of starts and of ends
        for (first, last), words in sorted(steps.items()):
            if first and first not in reached:
                continue
            is_wanted = np.zeros(len(self._counts), bool)
            is_wanted[words] = True
            if first:
                starts, ends = np.hstack(reached[first])
                goes_on = is_wanted[self.words[ends]]
                starts, ends = starts[goes_on], ends[goes_on]
            else:
                starts = ends = np.flatnonzero(is_wanted.take(self.words))
            reached[last].append(np.stack([starts, ends + 1]))
        starts, ends = np.hstack([np.zeros((2, 0), np.int64), *reached[size]])
        order = np.lexsort((ends, starts))
        starts, ends = starts[order], ends[order]
        is_first = np.diff(starts, prepend=-1) > 0  # of the runs that start together, the shortest
        return Places(starts[is_first], ends[is_first])
