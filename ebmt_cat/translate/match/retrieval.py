"""The examples nearest to a segment.

Candidates come from the postings of the segment's rarest words and word runs, within a fixed budget, and from
Gaijin's structure index. Each gets its similarity, which is one less the word edit distance over the longer
length, and, after ReVerb, the adaptability of the weakest chunk that would have to change.
"""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, step, wide
from ebmt_cat.learn import chunks
from ebmt_cat.learn.chains import SAME_STRUCTURE, newest_with
from ebmt_cat.learn.index.growing import with_spare
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.translate.match.likeness import InputKeys, input_has, likeness_of, new_input_keys, note_input
from ebmt_cat.translate.match.query import Query, occurrences_of

# With these budgets, `benchmarks.retrieval` finds every match that brute force does.
POSTINGS = 5000
BY_POSTINGS = 64
BY_STRUCTURE = 12
LONGEST_RUN = 3
# Runs are read in bands of frequency: first those that occur up to this often, then up to twice as often, and so on.
RAREST_BAND = 4
# What an example gains from a word of the input: 1, and this for each unit of its rarity. And from a longer run.
RARITY_ACTIVATION, RUN_ACTIVATION = 0.15, 0.6

RETRIEVED = record(
    example="i4",
    adaptability="i4",
    same_structure="i4",
    similarity="f4",
    by_class="f4",  # the similarity, when placeables of one class count as the same
    likeness="f4",  # see `likeness_of`
    activation="f4",
)
_DISTANCES = record(by_word="i8", by_key="i8")


class _Space(NamedTuple):
    activation: Array  # by example; all zero between segments
    touched: Array  # the examples that have any. A posting touches at most one
    retrieved: Array
    distances: Array  # a row of the edit distance's table
    chunk_of: Array
    markers: Array
    keys: InputKeys


@step
def _edit_distances(tokens: Array, words: Array, row: Array) -> Any:
    for j in range(len(tokens) + 1):
        row[j].by_word = row[j].by_key = j
    for i in range(len(words)):
        diagonal_by_word = diagonal_by_key = wide(i)
        row[0].by_word = row[0].by_key = i + 1
        for j in range(len(tokens)):
            left, own = row[j], row[j + 1]
            by_word = min(diagonal_by_word + (tokens[j].word != words[i].word), min(left.by_word, own.by_word) + 1)
            by_key = min(diagonal_by_key + (tokens[j].key != words[i].key), min(left.by_key, own.by_key) + 1)
            diagonal_by_word, diagonal_by_key = own.by_word, own.by_key
            own.by_word, own.by_key = by_word, by_key
    return row[len(tokens)]


@step
def _spread(source: Array, places: Array, amount: float, touched: int, space: _Space) -> int:
    """Activate the examples of some source positions; return how many have been touched in all."""
    for place in places:
        example = source[place].owner
        if space.activation[example] == 0:
            space.touched[touched] = example
            touched += 1
        space.activation[example] += amount
    return touched


@step
def _activate(index: IndexArrays, query: Query, space: _Space) -> int:
    """Spread activation from the rarest runs to their examples; return how many were touched."""
    touched, budget, low, high = wide(0), POSTINGS, 0, RAREST_BAND
    while budget > 0 and low < len(index.source):
        for length in range(1, LONGEST_RUN + 1):
            for start in range(len(query.words)):
                count = occurrences_of(query, start, length)
                if not low < count <= high or (count > budget and touched >= BY_POSTINGS):
                    continue
                amount = 1 + RARITY_ACTIVATION * query.rarity[start] if length == 1 else RUN_ACTIVATION
                for suffixes, ranges in ((index.recent_suffixes, query.recent), (index.suffixes, query.learned)):
                    places = suffixes[ranges[start, length - 1].low : ranges[start, length - 1].high][:budget]
                    touched = _spread(index.source, places, amount, touched, space)
                    budget -= len(places)
        low, high = high, high * 2
    return touched


@step
def _most_activated(index: IndexArrays, query: Query, space: _Space) -> int:
    """List the examples with most activation for their length, the best first; return their number."""
    retrieved, count, n = space.retrieved, 0, len(query.words)
    for number in space.touched[: _activate(index, query, space)]:
        example = index.examples[number]
        score = space.activation[number] / (max(example.source_length, n) + abs(example.source_length - n) / 2)
        space.activation[number] = 0
        if example.weight > 0 and (count < BY_POSTINGS or score > retrieved[count - 1].activation):
            count = min(count + 1, BY_POSTINGS)
            place = count - 1
            while place and retrieved[place - 1].activation < score:
                retrieved[place] = retrieved[place - 1]
                place -= 1
            retrieved[place].example, retrieved[place].activation = number, score
    return count


@step
def _add_by_structure(examples: Array, number: int, retrieved: Array, count: int) -> int:
    """List the newest examples of a chain too; return how many are listed in all."""
    for _ in range(BY_STRUCTURE):
        if number < 0:
            break
        is_new = examples[number].source_length > 0
        for item in retrieved[:count]:
            is_new &= item.example != number
        if is_new:
            retrieved[count].example = number
            count += 1
        number = examples[number].same_structure
    return count


@kernel
def _retrieve(index: IndexArrays, chains: Array, query: Query, markers_follow: bool, space: _Space) -> int:
    words = query.words
    note_input(space.keys, query)
    structure = chunks.structure_of(space.markers[: chunks.split(words, markers_follow, space.chunk_of, space.markers)])
    newest = newest_with(chains, wide(SAME_STRUCTURE), structure)
    count = _add_by_structure(index.examples, newest, space.retrieved, _most_activated(index, query, space))
    for item in space.retrieved[:count]:
        example = index.examples[item.example]
        tokens = index.source[example.source : example.source + example.source_length]
        distances, longer = _edit_distances(tokens, words, space.distances), max(len(words), len(tokens))
        item.similarity, item.by_class = 1 - distances.by_word / longer, 1 - distances.by_key / longer
        item.likeness = likeness_of(tokens, query, space.keys)
        item.same_structure = example.structure == structure
        item.adaptability = chunks.SAFE
        for token in tokens:
            if not input_has(space.keys, token.key):
                item.adaptability = min(item.adaptability, token.adaptability)
    return count


class Retriever:
    """Serves one thread."""

    def __init__(self) -> None:
        self._space = _Space(
            activation=np.zeros(0, np.float32),
            touched=np.zeros(POSTINGS, np.int32),
            retrieved=np.zeros(BY_POSTINGS + BY_STRUCTURE, RETRIEVED),
            distances=np.zeros(MAX_WORDS + 1, _DISTANCES),
            chunk_of=np.zeros(MAX_WORDS, np.int64),
            markers=np.zeros(MAX_WORDS, np.int64),
            keys=new_input_keys(0),
        )

    def keys_for(self, view: IndexView) -> InputKeys:
        """With room for its vocabulary."""
        if len(self._space.keys.positions) < len(view.source_words.forms):
            self._space = self._space._replace(keys=new_input_keys(with_spare(len(view.source_words.forms))))
        return self._space.keys

    def retrieve(self, view: IndexView, query: Query) -> Array:
        """RETRIEVED records, the most similar first and, among equals, the most alike and then the newest."""
        if len(self._space.activation) < len(view):
            self._space = self._space._replace(activation=np.zeros(with_spare(len(view)), np.float32))
        self.keys_for(view)
        count = _retrieve(view.arrays, view.chains, query, view.source_markers_follow, self._space)
        found = self._space.retrieved[:count]
        return found.take(np.lexsort((-found["example"], -found["likeness"], -found["similarity"])))
