"""Names that a translator added: one leaflet's "this medicine" was given as its product, and the job is another's."""

from collections.abc import Iterator, Sequence

import numpy as np

from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import CASE_BITS, TITLE
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import SHORTEST_WORD, is_content
from ebmt_cat.translate.match.pairing import USUAL, Pairing
from ebmt_cat.translate.match.query import places_of, query_of

# This many of a word's occurrences in the sources are read, and a name has at least the second number.
SAMPLE, FEWEST = 20, 2


def added_names(view: IndexView, source: Sequence[str], target: Sequence[str]) -> list[int]:
    """The target words that the memory has as names in both languages, and that nothing in the source stands for."""
    said, known = "".join(source).lower(), view.source_words.ids
    # A draft's first word has no capital yet, if the memory has never had it elsewhere.
    texts = [text.capitalize() if j == 0 and text.islower() else text for j, text in enumerate(target)]
    places = [j for j, text in enumerate(texts) if text.istitle() and text in known and text.lower() not in said]
    if not (places := [j for j in places if _is_name(view, texts[j])]):
        return []
    pairing = Pairing(view, source, view.source_words.look_up(list(source)), [target[j] for j in places])
    return [j for j, chance in zip(places, pairing.forward.max(axis=1, initial=0), strict=True) if chance < USUAL]


def invented_names(pairing: Pairing, places: list[int]) -> Iterator[Finding]:
    if places:
        message = f"The name {quoted(pairing.texts[j] for j in places)} is not in the source."
        banned = frozenset(pairing.target["word"][places].tolist())
        yield Finding(Concern("identifier", message), tuple(places), Constraints(banned=banned))


def _is_name(view: IndexView, text: str) -> bool:
    """Whether a word is mostly a copy, and has a capital wherever it stands in either language."""
    word = view.target_words.look_up([text])[0]
    is_copy = view.source_words.forms["identity"][word["partner"]] == word["identity"]
    if not is_copy or not is_content(word) or word["middle"] or len(text) < SHORTEST_WORD:
        return False
    places, tokens = np.concatenate(places_of(view, query_of(view, [text], []), 0, 1)), view.arrays.source
    places = places[:: len(places) // SAMPLE + 1]
    inside = places[tokens["key"][places - 1] != 0]
    return len(places) >= FEWEST and len(inside) > 0 and bool((tokens["shape"][places] & CASE_BITS >= TITLE).all())
