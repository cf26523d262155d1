"""What the words of a bead say: how much likelier each side is given the other than by itself.

Words are cut to stems. A stem translates as the lexicon says with the probability that the lexicon has grounds for,
and as any word at all otherwise, so an unknown word counts neither for nor against a bead. The lexicon starts from
stems that both documents share and from known pairs of words, and grows from the beads already found (Gaijin's
bootstrapping cycle). One occurrence of each learned pair is disregarded, so that a wrong bead cannot vouch for itself.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.documents.beads import IMPOSSIBLE, MOST_SENTENCES
from ebmt_cat.align.words.aligner import align_words
from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.kernels import kernel
from ebmt_cat.model import LexiconEntry
from ebmt_cat.text.tokens import folded, pieces_of

STEM_LETTERS = 5
# Of a longer sentence, the rest is not read.
MOST_WORDS = 400
# How often a stem that both documents have translates as itself, and a known pair as its score says.
SAME_STEM = 0.7
KNOWN_PAIR = 0.7
# How many observations those guesses are worth.
PRIOR_WEIGHT = 1.0
# The share of a side's words that the lexicon is never trusted to explain.
UNEXPLAINED = 0.2
# How fast a link weakens with the distance between its words' relative places in the bead. It is fitted to the links
# found, up to the most: a strong pull to the diagonal would merge the beads of languages whose word orders differ.
MOST_DIAGONAL = 6.0
MOST_TRANSLATIONS = 8
# The lexicon is learned from at most this many words of the source, spread over the document.
TRAINING_WORDS = 120_000

_RESPELLINGS = str.maketrans(
    dict(zip("абвгдезиклмнопрстуфхцэыіkzywj", "abvgdeciclmnoprstufhceiiccivi", strict=True)) | dict.fromkeys("ьъ", "")
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_DOUBLED = re.compile(r"(.)\1")
_MARKS = dict.fromkeys("«»„“”「」", '"') | {"。": ".", "、": ",", "؟": "?", "،": ","}


@lru_cache(maxsize=100_000)
def stem_of_token(token: str) -> str:
    """A token's beginning, respelled so that cognates and names tend to agree across languages."""
    word = unicodedata.normalize("NFKC", folded(token))
    if word[:1].isdecimal():
        return "".join(str(int(digit)) for digit in word if digit.isdecimal())
    if not word[:1].isalpha():
        return _MARKS.get(word, word)
    word = _ACCENTS.sub("", unicodedata.normalize("NFD", word)).replace("ph", "f").replace("th", "t")
    return unicodedata.normalize("NFC", _DOUBLED.sub(r"\1", word.translate(_RESPELLINGS)))[:STEM_LETTERS] or word


def _tokens(text: str) -> list[str]:
    return [token for piece in pieces_of(text) if (token := piece.strip())]


class Words:
    """The stems of a document's sentences, as numbers."""

    def __init__(self, sentences: Sequence[str]) -> None:
        self.number: dict[str, int] = {}
        lines = [_tokens(sentence)[:MOST_WORDS] for sentence in sentences]
        self.tokens = [token for line in lines for token in line]
        numbers = [self.number.setdefault(stem_of_token(token), len(self.number)) for token in self.tokens]
        self.stems = np.array(numbers, np.int64)
        self.starts = offsets_of([len(line) for line in lines])
        self.counts = np.bincount(self.stems, minlength=len(self.number))


class Table(NamedTuple):
    """One direction of the lexicon, by the stem that explains."""

    starts: Array
    translations: Array
    ratios: Array  # the probability of the translation, over its frequency
    known: Array  # the probability of all the stem's translations together


class Lexicon:
    """Pairs of stems, guessed and observed."""

    def __init__(self, source: Words, target: Words, entries: Iterable[LexiconEntry]) -> None:
        self.sides = (source, target)
        self.guesses = {
            (number, target.number[stem]): SAME_STEM for stem, number in source.number.items() if stem in target.number
        }
        for entry in entries:
            ours, theirs = (
                [side.number.get(stem_of_token(token), -1) for token in _tokens(text)]
                for side, text in ((source, entry.source), (target, entry.target))
            )
            for pair in ((one, other) for one in ours for other in theirs if min(one, other) >= 0):
                score = KNOWN_PAIR * entry.score / max(len(ours), len(theirs))
                self.guesses[pair] = max(score, self.guesses.get(pair, 0))
        self.diagonal = MOST_DIAGONAL / 2
        self.links: Counter[tuple[int, int]] = Counter()
        self.seen = [np.zeros(len(side.counts)) for side in self.sides]

    def learn(self, firsts: Array, lasts: Array) -> None:
        """Replace what was observed with the word links of these beads, given as the nodes around each."""
        source, target = self.sides
        stride = int((source.starts[lasts[:, 0]] - source.starts[firsts[:, 0]]).sum()) // TRAINING_WORDS + 1
        spans = [
            [slice(side.starts[first[way]], side.starts[last[way]]) for way, side in enumerate(self.sides)]
            for first, last in zip(firsts[::stride], lasts[::stride], strict=True)
        ]
        links = align_words([source.tokens[ours] for ours, _ in spans], [target.tokens[theirs] for _, theirs in spans])
        self.links = Counter()
        distances = np.zeros(65)
        self.seen = [np.zeros(len(side.counts)) for side in self.sides]
        for (ours, theirs), found in zip(spans, links, strict=True):
            one, other = source.stems[ours].tolist(), target.stems[theirs].tolist()
            self.links.update({(one[i], other[j]) for i, j in found})
            self.seen[0][one] += 1
            self.seen[1][other] += 1
            for i, j in found:
                if source.tokens[ours.start + i].isalpha():
                    distances[int(64 * abs((i + 0.5) / len(one) - (j + 0.5) / len(other)))] += 1
        if distances.any():
            rates = np.linspace(0, MOST_DIAGONAL, 13).tolist()
            self.diagonal = max(rates, key=lambda rate: np.log(_closeness(rate)) @ distances)

    def table(self, way: int) -> Table:
        """The lexicon from the source (way 0) or from the target (way 1)."""
        given, explained = self.sides[way], self.sides[1 - way]
        pairs = sorted(self.guesses.keys() | {pair for pair, count in self.links.items() if count > 1})
        stems, translations = (np.array([pair[side] for pair in pairs], np.int64) for side in (way, 1 - way))
        guess = np.array([self.guesses.get(pair, 0) for pair in pairs], float)
        guess *= np.minimum(1, 2 * explained.counts[translations] / given.counts[stems])
        observed = np.array([max(self.links[pair] - 1, 0) for pair in pairs], float)
        probability = (observed + PRIOR_WEIGHT * guess) / (np.maximum(self.seen[way][stems] - 1, 0) + PRIOR_WEIGHT)
        order = np.lexsort((-probability, stems))
        rank = np.arange(len(order)) - np.searchsorted(stems[order], stems[order])
        order = order[(rank < MOST_TRANSLATIONS) & (probability[order] > 0.01)]
        stems, translations, probability = stems[order], translations[order], probability[order]
        known = np.bincount(stems, probability, minlength=len(given.counts)).astype(float)
        probability *= (1 - UNEXPLAINED) / np.maximum(known, 1)[stems]
        return Table(
            offsets_of(np.bincount(stems, minlength=len(given.counts))),
            translations,
            probability * len(explained.stems) / explained.counts[translations],
            (1 - UNEXPLAINED) * np.minimum(known, 1),
        )

    def rare_pairs(self, most: int) -> list[tuple[Array, Array]]:
        """For each likely pair of stems that neither document has more than `most` times, the sentences of each."""
        places = []
        for side in self.sides:
            order = np.argsort(side.stems, kind="stable")
            places.append((np.searchsorted(side.starts, order, side="right") - 1, offsets_of(side.counts)))
        likely = {pair for pair, guess in self.guesses.items() if guess > 0.3}
        likely |= {pair for pair, count in self.links.items() if count > max(1, self.seen[0][pair[0]] / 2)}
        (ours, our_starts), (theirs, their_starts) = places
        return [
            (ours[our_starts[one] : our_starts[one + 1]], theirs[their_starts[other] : their_starts[other + 1]])
            for one, other in sorted(likely)
            if max(self.sides[0].counts[one], self.sides[1].counts[other]) <= most
        ]

    def add_scores(self, nodes: tuple[Array, Array], shapes: Array, scores: Array) -> None:
        """Add the mean of the two directions' log likelihood ratios to each possible bead."""
        for way in range(2):
            given, explained, table = self.sides[way], self.sides[1 - way], self.table(way)
            room = MOST_SENTENCES * MOST_WORDS * MOST_TRANSLATIONS
            _explain(
                _Reading(given.starts, given.stems, nodes[way], shapes[:, way].copy()),
                _Reading(explained.starts, explained.stems, nodes[1 - way], shapes[:, 1 - way].copy()),
                table,
                np.argsort(nodes[way], kind="stable"),
                np.concatenate([[0], np.cumsum(table.known[given.stems])]),
                _Offers(np.full(len(explained.counts), -1), *np.zeros((3, room), np.int64)),
                _closeness(self.diagonal),
                scores,
            )


class _Reading(NamedTuple):
    starts: Array  # by sentence
    stems: Array  # by token
    ends: Array  # by node: the sentences before it
    sizes: Array  # by shape


class _Offers(NamedTuple):
    """The translations of the words before a node, chained by stem from the latest word to the earliest."""

    latest: Array  # by stem
    earlier: Array
    token: Array
    entry: Array  # in the table


def _closeness(rate: float) -> Array:
    """The weight of a link by the distance between its relative places, in 64ths. It averages 1."""
    distance = np.arange(65) / 64
    weight = np.exp(-rate * distance)
    return np.asarray(weight / np.average(weight, weights=1 - distance))


@kernel
def _explain(
    given: _Reading,
    explained: _Reading,
    table: Table,
    order: Array,
    known_before: Array,
    offers: _Offers,
    closeness: Array,
    scores: Array,
) -> None:
    row, count = -1, 0
    for node in order:
        if given.ends[node] != row:
            row = given.ends[node]
            for offer in range(count):
                offers.latest[table.translations[offers.entry[offer]]] = -1
            count = 0
            for token in range(given.starts[max(row - MOST_SENTENCES, 0)], given.starts[row]):
                for entry in range(table.starts[given.stems[token]], table.starts[given.stems[token] + 1]):
                    offers.earlier[count] = offers.latest[table.translations[entry]]
                    offers.token[count], offers.entry[count] = token, entry
                    offers.latest[table.translations[entry]] = count
                    count += 1
        for shape in range(len(given.sizes)):
            if scores[node, shape] <= IMPOSSIBLE:
                continue
            first, last = given.starts[row - given.sizes[shape]], given.starts[row]
            column = explained.ends[node]
            start, end = explained.starts[column - explained.sizes[shape]], explained.starts[column]
            if first == last or start == end:
                continue
            by_chance = 1 - (known_before[last] - known_before[first]) / (last - first)
            total, product = 0.0, 1.0
            for word in range(start, end):
                place, ratio = (word - start + 0.5) / (end - start), 0.0
                offer = offers.latest[explained.stems[word]]
                while offer >= 0 and offers.token[offer] >= first:
                    distance = abs((offers.token[offer] - first + 0.5) / (last - first) - place)
                    ratio += table.ratios[offers.entry[offer]] * closeness[int(64 * distance)]
                    offer = offers.earlier[offer]
                product *= by_chance + ratio / (last - first)
                if not 1e-100 < product < 1e100:
                    total, product = total + np.log(product), 1.0
            scores[node, shape] += (total + np.log(product)) / 2
