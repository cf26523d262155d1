"""The word edit distance between two draws. They mostly begin and end alike, so only what lies between is compared."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import step, wide
from ebmt_cat.translate.search.draws import COMPARED_WORDS


def new_distance_table() -> Array:
    return np.zeros((COMPARED_WORDS + 1, COMPARED_WORDS + 1), np.int16)


@step
def _tabulate(one: Array, other: Array, table: Array) -> tuple[int, int, int]:
    """Fill the table for the parts that differ. Return where they start, and the length of each."""
    start, n, m = 0, len(one), len(other)
    while n and m and one[start] == other[start]:
        start, n, m = start + 1, n - 1, m - 1
    while n and m and one[start + n - 1] == other[start + m - 1]:
        n, m = n - 1, m - 1
    for j in range(m + 1):
        table[0, j] = j
    for i in range(n):
        table[i + 1, 0] = left = i + 1
        for j in range(m):
            left = min(table[i, j] + (one[start + i] != other[start + j]), min(table[i, j + 1], left) + 1)
            table[i + 1, j + 1] = left
    return start, n, m


@step
def distance(one: Array, other: Array, table: Array) -> int:
    _, n, m = _tabulate(one, other, table)
    return wide(table[n, m])


@step
def charge_edited(one: Array, other: Array, table: Array, amount: float, accounts: Array) -> None:
    """Take an amount from the account of each word that is deleted or replaced in turning one draw into another."""
    start, i, j = _tabulate(one, other, table)
    while i:
        if table[i, j] == table[i - 1, j] + 1:
            i -= 1
            accounts[start + i] -= amount
        elif table[i, j - 1] < table[i - 1, j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            accounts[start + i] -= amount * (one[start + i] != other[start + j])
