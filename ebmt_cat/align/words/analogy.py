"""Word alignment by analogy: a new pair takes its links from stored pairs that it resembles in part.

The paper matches segments by words and then by part-of-speech tags; induced classes stand in for the tags. Links
with several words on a side, or with gaps, are taken only whole, from one stored pair.
"""

from collections.abc import Sequence
from typing import NamedTuple

# The worth of an exact match beside a match of class, and the segments kept for each word: the paper's values.
EXACT_WORTH = 10
SEGMENTS_PER_WORD = 5


class Sentence(NamedTuple):
    words: Sequence[int]
    classes: Sequence[int]


class StoredPair(NamedTuple):
    source: Sentence
    target: Sentence
    links: Sequence[tuple[int, int]]
    feedback: int = -1


class SharedSegment(NamedTuple):
    """A run of a stored sentence, from `start` up to `end`, that stands `shift` further on in the new one."""

    similarity: int
    start: int
    end: int
    shift: int


class Prediction(NamedTuple):
    source: int
    target: int
    pair: int  # the position of the stored pair that it follows
    exact: bool  # both its words are that pair's own


def shared_segments(new: Sentence, stored: Sentence) -> list[SharedSegment]:
    """From each word in common, spread both ways while the words match, then while their classes do."""
    found = set()
    places: dict[int, list[int]] = {}
    for place, word in enumerate(stored.words):
        places.setdefault(word, []).append(place)
    for position, word in enumerate(new.words):
        for place in places.get(word, ()):
            shift, similarity, ends = position - place, EXACT_WORTH, []
            if place and position and stored.words[place - 1] == new.words[position - 1]:
                continue  # the word before it has given the same segment
            for direction in (-1, 1):
                at, exact = place + direction, True
                while 0 <= at < len(stored.words) and 0 <= at + shift < len(new.words):
                    exact = exact and stored.words[at] == new.words[at + shift]
                    if not exact and stored.classes[at] != new.classes[at + shift]:
                        break
                    similarity += EXACT_WORTH if exact else 1
                    at += direction
                ends.append(at)
            found.add(SharedSegment(similarity, ends[0] + 1, ends[1], shift))
    return sorted(found, reverse=True)


def _correspondences(links: Sequence[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """The links, grouped where they share a word."""
    groups: list[list[tuple[int, int]]] = []
    for i, j in links:
        joined = [group for group in groups if any(i == s or j == t for s, t in group)]
        groups = [group for group in groups if group not in joined]
        groups.append([*(link for group in joined for link in group), (i, j)])
    return groups


def predict(source: Sentence, target: Sentence, pairs: Sequence[StoredPair]) -> list[Prediction]:
    """The links of a new pair. The most similar segments go first, and a word once linked is not linked again."""
    ranked = [
        (segment.similarity / -pair.feedback, number, segment)
        for number, pair in enumerate(pairs)
        for segment in shared_segments(source, pair.source)
    ]
    uses = [0] * len(source.words)
    chosen: dict[int, list[SharedSegment]] = {}
    for _, number, segment in sorted(ranked, reverse=True):
        covered = range(segment.start + segment.shift, segment.end + segment.shift)
        if any(uses[i] < SEGMENTS_PER_WORD for i in covered):
            chosen.setdefault(number, []).append(segment)
            for i in covered:
                uses[i] += 1

    offers = []
    for number, segments in chosen.items():
        pair = pairs[number]
        sides = segments, shared_segments(target, pair.target)
        for group in _correspondences(pair.links):
            for one, one_places in _placings(sides[0], sorted({i for i, _ in group})):
                for other, other_places in _placings(sides[1], sorted({j for _, j in group})):
                    exact = all(source.words[new] == pair.source.words[i] for i, new in one_places.items())
                    other_exact = all(target.words[new] == pair.target.words[j] for j, new in other_places.items())
                    # A word that is the stored one cannot take the translation of a word that is not.
                    if exact == other_exact:
                        links = [(one_places[i], other_places[j]) for i, j in group]
                        offers.append((exact, (one + other) / -pair.feedback, number, links))

    predictions: list[Prediction] = []
    taken: tuple[set[int], set[int]] = set(), set()
    for exact, _, number, links in sorted(offers, key=lambda offer: offer[:3], reverse=True):
        if not any(i in taken[0] or j in taken[1] for i, j in links):
            predictions += [Prediction(i, j, number, exact) for i, j in links]
            taken[0].update(i for i, _ in links)
            taken[1].update(j for _, j in links)
    return sorted(predictions)


def _placings(segments: list[SharedSegment], places: list[int]) -> list[tuple[int, dict[int, int]]]:
    """The ways in which some stored words stand in the new sentence, each with its similarity.

    A word that the first word's segment does not reach, as past a gap, goes by the best segment that has it.
    """
    found = []
    for first in segments:
        if first.start <= places[0] < first.end:
            mapped = {}
            for place in places:
                segment = next((other for other in (first, *segments) if other.start <= place < other.end), None)
                if segment is not None:
                    mapped[place] = place + segment.shift
            if len(mapped) == len(places):
                found.append((first.similarity, mapped))
    return found[:SEGMENTS_PER_WORD]
