"""The features of a translation as a whole, which no single arc can have."""

import math
from typing import NamedTuple

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import step
from ebmt_cat.learn.index.vocabulary import NEGATION, UNKNOWN
from ebmt_cat.translate.lattice.features import Feature

# A word stands for a negation if the other language alone has one in this share of its examples.
MOSTLY = 0.3


class CloseMatch(NamedTuple):
    target: Array  # its words, or none if no match is close
    expected_edits: float  # going by the difference between its source and the input


class Negation(NamedTuple):
    possible: bool  # a word is a negation, or stands for one
    certain: bool  # a word is a negation, and the other language mostly mirrors it


@step
def _negation_of(words: Array) -> Negation:
    possible = certain = False
    for word in words:
        marked, mirrored = word.marker == NEGATION, word.negated > MOSTLY * (word.count + 1)
        possible |= marked or mirrored
        certain |= marked and mirrored
    return Negation(possible, certain)


@step
def _open_brackets(words: Array) -> int:
    total = 0
    for word in words:
        total += word.bracket
    return total


@step
def _is_content(words: Array, place: int) -> bool:
    return words[place].content and words[place].word != UNKNOWN  # type: ignore[no-any-return]


@step
def _repeated_words(words: Array) -> int:
    """How many content words have the stem of an earlier one."""
    repeats = 0
    for later in range(1, len(words)):
        if _is_content(words, later):
            for earlier in range(later):
                if words[earlier].stem == words[later].stem and _is_content(words, earlier):
                    repeats += 1
                    break
    return repeats


@step
def _repeated_pairs(words: Array) -> int:
    """How many pairs of neighbours have come before."""
    repeats = 0
    for later in range(1, len(words) - 1):
        for earlier in range(later):
            if words[earlier].key == words[later].key and words[earlier + 1].key == words[later + 1].key:
                repeats += 1
                break
    return repeats


@step
def score_whole(source: Array, target: Array, length_ratio: float, features: Array) -> None:
    """Both sides are FORM records."""
    n, m = len(source), len(target)
    in_source, in_target = _negation_of(source), _negation_of(target)
    features[Feature.LOST_NEGATION.value] = in_source.certain and not in_target.possible
    features[Feature.ADDED_NEGATION.value] = in_target.certain and not in_source.possible
    features[Feature.UNBALANCED.value] = abs(_open_brackets(target) - _open_brackets(source))
    features[Feature.REPEATED_WORDS.value] = max(_repeated_words(target) - _repeated_words(source), 0)
    features[Feature.REPEATED_PAIRS.value] = max(_repeated_pairs(target) - _repeated_pairs(source), 0)
    features[Feature.ODD_LENGTH.value] = (m - length_ratio * n) ** 2 / (n + 2)
    features[Feature.OTHER_END.value] = m == 0 or target[m - 1].pause != source[n - 1].pause


@step
def score_edits(match: CloseMatch, target: Array, row: Array, features: Array) -> None:
    """How far a target of FORM records is from a close match's. `row` is scratch space for the edit distance."""
    old = match.target
    if not len(old):
        return
    for k in range(len(old) + 1):
        row[k] = k
    for j in range(len(target)):
        diagonal, row[0] = row[0], j + 1
        for k in range(len(old)):
            replaced, diagonal = diagonal + (old[k] != target[j].word), row[k + 1]
            row[k + 1] = min(replaced, min(row[k], row[k + 1]) + 1)
    edits = row[len(old)]
    features[Feature.FROM_MATCH.value] = math.log1p(edits)
    features[Feature.SURPLUS_EDITS.value] = max(edits - match.expected_edits, 0)
    features[Feature.SAME_AS_MATCH.value] = edits == 0
