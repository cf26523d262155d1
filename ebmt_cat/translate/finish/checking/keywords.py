"""A keyword need not be translated as the ordinary word is. Its capitals, quotes or place show it to be one."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import CASE_BITS, LOWER, UPPER, WORD
from ebmt_cat.model import Concern
from ebmt_cat.text.scripts import is_in_other_script
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import SHORTEST_WORD
from ebmt_cat.translate.match.literals import COPIED, are_copied, literals_in
from ebmt_cat.translate.match.query import places_of

# Of a word's occurrences, this many are searched for those in capitals. At least so many of those must be copied.
SEARCHED, FEWEST = 2000, 2


def keyword_findings(check: WordCheck) -> Iterator[Finding]:
    literals = literals_in(check.view, check.draft.decoding.passage)
    translated = [i for i in literals if check.edited[i] and check.texts[i] not in check.pairing.texts]
    if lost := frozenset(_lost_capitals(check) + translated + _lost_commands(check)):
        message = f"The name {quoted(check.texts[i] for i in sorted(lost))} is missing or changed."
        yield Finding(Concern("identifier", message), remedy=Constraints(lost, copied=lost))


def _lost_capitals(check: WordCheck) -> list[int]:
    source, written = check.source, check.pairing.texts
    in_capitals = (source["kind"] == WORD) & (source["case"] == UPPER)
    absent = [i for i in positions_of(in_capitals) if not any(check.texts[i] in text for text in written)]
    if not absent or not ((source["kind"] == WORD) & (source["case"] == LOWER)).any():
        return []
    template = check.draft.template
    old = check.view.tokens(template.example).source["shape"] & CASE_BITS == UPPER if template else np.zeros(0, bool)
    as_in_example = np.array(template.positions)[old].tolist() if template else []
    return [i for i in absent if i not in as_in_example and _stays(check, i, old)]


def _lost_commands(check: WordCheck) -> list[int]:
    """Words in place of one that the example left in Latin letters, among those of another script."""
    example, template = check.example, check.draft.template
    if example is None or template is None:
        return []
    places = [
        i
        for i, k in template.swaps
        if _is_latin_word(check.texts[i])
        and _is_latin_word(example.source_texts[k])
        and example.source_texts[k] in example.texts
        and check.source["content"][i]
        and check.texts[i] not in check.pairing.texts
    ]
    return places if places and any(map(is_in_other_script, example.texts)) else []


def _is_latin_word(text: str) -> bool:
    return text.isascii() and text.isalpha() and text.islower() and len(text) >= SHORTEST_WORD


def _stays(check: WordCheck, i: int, old_capitals: Array) -> bool:
    """Whether the memory copies the word where it is in capitals. In place of a copy, once is enough."""
    view, tokens = check.view, check.view.arrays.source
    places = np.concatenate(places_of(view, check.draft.decoding.passage.query, i, 1))
    places = places[:: len(places) // SEARCHED + 1]
    places = places[tokens["shape"][places] & CASE_BITS == UPPER]
    # The "NOT" of "NOT NULL" says nothing of that of "do NOT check".
    alike = places[tokens["key"][places - 1] == check.source["key"][i - 1]] if i else places[:0]
    copies = are_copied(view, alike if len(alike) >= FEWEST else places)
    if _replaces_a_copy(check, i, old_capitals):
        return any(copies) or not copies
    return len(copies) >= FEWEST and sum(copies) >= COPIED * len(copies)


def _replaces_a_copy(check: WordCheck, i: int, old_capitals: Array) -> bool:
    """`old_capitals` says which tokens of the repaired example's source are in capitals."""
    example, template = check.example, check.draft.template
    if example is None or template is None:
        return False
    old = [k for start, end, first, last in template.edits if start <= i < end for k in range(first, last)]
    return bool(old) and bool((old_capitals[old] & example.same[:, old].any(axis=0)).all())
