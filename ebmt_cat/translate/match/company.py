"""What the targets of a word's examples have, whether it is linked to the word or not.

The links often miss a part of a translation: "Inhalt" in the examples of "moisture", or the "2" of "2 つ" for "two".
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.translate.match.query import places_of, query_of

# At most this many of a word's examples are read.
SAMPLE = 24


class Company(NamedTuple):
    together: int
    read: int

    @property
    def share(self) -> float:
        """With a doubt for the rare."""
        return self.together / (self.read + 1)


def company_of(view: IndexView, word: str, field: str, value: int, but: int | None = None) -> Company:
    """How many of a source word's examples, but for one, have a target word with this value in its FORM."""
    places = np.concatenate(places_of(view, query_of(view, [word], []), 0, 1))
    sample = view.arrays.source["owner"][places[:: len(places) // SAMPLE + 1]]
    numbers, values = set(sample.tolist()) - {but}, view.target_words.forms[field]
    return Company(sum(value in values[view.tokens(number).target["form"]] for number in numbers), len(numbers))
