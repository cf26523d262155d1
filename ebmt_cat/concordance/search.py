"""Search both languages of a memory for a word or phrase, and count its translations.

The fields of the results are the keys of the JSON that the command and the server give.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.concordance import EXAMPLES, TRANSLATIONS
from ebmt_cat.concordance.marks import Marks, as_written, marks_of
from ebmt_cat.concordance.renderings import renderings_of
from ebmt_cat.concordance.sides import MOST_SUGGESTIONS, Side
from ebmt_cat.concordance.spelling import atoms_of, spans_in
from ebmt_cat.errors import InputError
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.reading.sides import learned_sides
from ebmt_cat.model import Example, plain
from ebmt_cat.text.tokens import tokenise

MOST_CHARACTERS = 200
# The examples shown first have about so many tokens beside the phrase: some context, but read at a glance.
_CONTEXT_TOKENS = 6
# An example that weighs less aligns badly, has misled, or has been corrected since.
_BELIEVED = 0.5
# The same sentence may be in a memory many times. So many occurrences are tried for each example that is wanted.
_TRIES = 4

_SIDES: WeakKeyDictionary[IndexView, tuple[Side, Side]] = WeakKeyDictionary()


@dataclass(frozen=True, slots=True)
class MarkedExample:
    id: int
    origin: str
    source: str
    target: str
    source_marks: Marks
    target_marks: Marks


@dataclass(frozen=True, slots=True)
class Translation:
    text: str  # empty for the occurrences that are linked to nothing
    count: int
    examples: list[MarkedExample]


@dataclass(frozen=True, slots=True)
class Finding:
    """The phrase in one language."""

    side: str  # source or target
    language: str
    count: int
    translations: list[Translation]  # the commonest first; the unlinked occurrences come last
    more_translations: int  # rarer ones, which are not listed


@dataclass(frozen=True, slots=True)
class Concordance:
    text: str
    source_lang: str
    target_lang: str
    found: list[Finding]  # the language with more occurrences first
    suggestions: list[str]  # what to search for, if nothing was found


def search(view: IndexView, text: str, translations: int = TRANSLATIONS, examples: int = EXAMPLES) -> Concordance:
    """List up to so many translations for each language that has the text, and so many examples of each."""
    atoms = checked_atoms(text)
    if view not in _SIDES:
        _SIDES[view] = Side(view, "source"), Side(view, "target")
    sides = _SIDES[view]
    findings = [_Search(view, atoms, *pair).finding(translations, examples) for pair in (sides, sides[::-1])]
    found = sorted((finding for finding in findings if finding.count), key=lambda finding: -finding.count)
    return Concordance(text, *view.languages, found, [] if found else _suggestions(text, atoms, sides))


def checked_atoms(text: str) -> list[str]:
    atoms = atoms_of(text[: MOST_CHARACTERS + 1])
    if max(len(text), len(atoms)) > MOST_CHARACTERS:
        raise InputError(f"a search may have {MOST_CHARACTERS} characters", "Search for a few of its words.")
    if not atoms:
        raise InputError("there is nothing to search for", "Give a word or a phrase.")
    return atoms


def _suggestions(text: str, atoms: list[str], sides: tuple[Side, Side]) -> list[str]:
    """For a word, those like it, the commonest first. For a phrase, its words that the memory has."""
    if len(atoms) == 1:
        words = [word for _, word in sorted((-count, word) for side in sides for count, word in side.similar(atoms[0]))]
    else:
        words = [word for _, word in tokenise(text) if word.isalpha() and any(side.knows(word) for side in sides)]
    return list(dict.fromkeys(words))[:MOST_SUGGESTIONS]


class _Search:
    """The occurrences in one language. They are known by their numbers."""

    def __init__(self, view: IndexView, atoms: list[str], side: Side, other: Side) -> None:
        self._view, self._atoms, self._side, self._other = view, atoms, side, other
        self._places = side.places(atoms)
        self._owners = side.owners(self._places.starts)
        self._renderings = renderings_of(view, self._places, side, other)

    def finding(self, most_translations: int, most_examples: int) -> Finding:
        keys = self._renderings.keys
        distinct, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
        ranked = [key for key in distinct[np.lexsort((firsts, -counts))] if key]
        listed = [self._translation(np.flatnonzero(keys == key), most_examples) for key in ranked[:most_translations]]
        more = len(ranked) - len(listed)
        unlinked = self._unlinked(np.flatnonzero(keys == 0), most_examples)
        count = int(np.count_nonzero(keys)) + unlinked.count
        return Finding(self._side.name, self._side.language, count, listed + [unlinked] * bool(unlinked.count), more)

    def _translation(self, occurrences: Array, most: int) -> Translation:
        return Translation(self._wording(occurrences), len(occurrences), self._examples(occurrences, most))

    def _unlinked(self, occurrences: Array, most: int) -> Translation:
        count, examples = len(occurrences), self._examples(occurrences, most)
        for number in self._side.unaligned(self._atoms):
            example = self._view.example(number)
            marks = tuple(spans_in(plain(getattr(example, self._side.name)), self._atoms))
            count += len(marks)
            examples.append(_with_marks(example, *((marks, ()) if self._side.name == "source" else ((), marks))))
        return Translation("", count, examples[:most])

    def _wording(self, occurrences: Array) -> str:
        """The translation, with the capitals that it most often has inside a sentence."""
        firsts = self._renderings.tokens[self._renderings.offsets[occurrences]]
        is_inside = firsts > self._other.starts[self._owners[occurrences]]
        if is_inside.any():
            occurrences, firsts = occurrences[is_inside], firsts[is_inside]
        cases = self._other.shapes[firsts] & layouts.CASE_BITS
        typical = int(occurrences[np.argmax(cases == np.bincount(cases).argmax())])
        source, target = learned_sides(self._view.example(int(self._owners[typical])))
        segment = source if self._other.name == "source" else target
        marks = marks_of(segment, self._positions(typical)[self._other.name])
        return " … ".join(" ".join(plain(segment)[start:end].split()) for start, end in marks)

    def _examples(self, occurrences: Array, most: int) -> list[MarkedExample]:
        """Believed ones before the others, then by length, then the newest."""
        owners = self._owners[occurrences]
        context = self._side.lengths[owners] - (self._places.ends - self._places.starts)[occurrences]
        is_doubted = self._view.examples["weight"][owners] < _BELIEVED
        order = np.lexsort((-owners, np.abs(context - _CONTEXT_TOKENS), is_doubted))
        chosen: dict[tuple[str, str], MarkedExample] = {}
        for occurrence in occurrences[order[: most * _TRIES]].tolist():
            example = self._view.example(int(self._owners[occurrence]))
            texts = plain(example.source), plain(example.target)
            if texts not in chosen:
                chosen[texts] = self._marked(example, occurrence)
            if len(chosen) == most:
                break
        return list(chosen.values())

    def _marked(self, example: Example, occurrence: int) -> MarkedExample:
        positions, (source, target) = self._positions(occurrence), learned_sides(example)
        return _with_marks(
            example,
            as_written(marks_of(source, positions["source"]), source, example.source),
            as_written(marks_of(target, positions["target"]), target, example.target),
        )

    def _positions(self, occurrence: int) -> dict[str, list[int]]:
        """By side, the tokens of the phrase or of its translation, counted from the start of their example."""
        owner = self._owners[occurrence]
        own = np.arange(self._places.starts[occurrence], self._places.ends[occurrence])
        return {
            self._side.name: (own - self._side.starts[owner]).tolist(),
            self._other.name: (self._renderings.tokens_of(occurrence) - self._other.starts[owner]).tolist(),
        }


def _with_marks(example: Example, source: Marks, target: Marks) -> MarkedExample:
    return MarkedExample(example.id, example.origin, plain(example.source), plain(example.target), source, target)
