"""A span's choices, which are found among the words near its links, held to weighing every word."""

import numba
import numpy as np
import pytest

from ebmt_cat.align.words.links import CERTAIN, links_of
from ebmt_cat.translate.lattice import spans


@numba.njit
def listed(links, first, last, length, space):
    return spans.list_target_spans(links, first, last, length, space)


def by_brute_force(links, first, last, length):
    outside, inside = np.ones((2, length))
    for k, j, strength in links.tolist():
        (inside if first <= k < last else outside)[j] *= 1 - spans.TRUST * strength / CERTAIN
    odds = outside / inside * (1 - (1 - spans.INSERTABLE) * inside * outside)
    runs = {(start, end): odds[start:end].prod() for end in range(length + 1) for start in range(end)}
    (low, high), best = max(runs.items(), key=lambda item: item[1])
    choices = {(0, 0): 1} if last - first <= spans.LONGEST_ELIDED and best < spans.ODDS_AGAINST_ELISION else {}
    for (start, end), own in runs.items():
        is_near = low - spans.OUTSIDE <= start <= low + 1 and start < high and high - 1 <= end <= high + spans.OUTSIDE
        if best > 1 and is_near and own > spans.LEAST_SHARE * best:
            choices[start, end] = own
    return {span: own * inside.prod() for span, own in choices.items()}


def test_a_span_has_the_choices_that_brute_force_gives():
    chance, space, found = np.random.default_rng(0), spans.new_span_space(), 0
    for _ in range(400):
        cells = np.argwhere(chance.random((8, spans.LONGEST_TARGET)) < 0.08)
        links = links_of(*cells.T, chance.uniform(0.1, 1, len(cells)))
        first = int(chance.integers(6))
        arguments = links, first, first + int(chance.integers(1, 4)), spans.LONGEST_TARGET
        choices = {(start, end): own for start, end, own in space.choices[: listed(*arguments, space)].tolist()}
        assert choices == pytest.approx(by_brute_force(*arguments), rel=1e-3)
        found += len(choices)
    assert found > 800
