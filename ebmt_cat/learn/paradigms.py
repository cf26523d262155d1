"""Word paradigms, found by string matching as in Gaijin (section 3.1), and the parts of compounds.

Two words are forms of one when they share more than two thirds of their leading characters and so do their
translations. Determiners, whose forms seldom share a beginning, need only the same translation. Paradigms that a
regular change of ending links are then joined, and those that only a rare one links are parted. Where the language
has declension tables, their paradigms are added.
"""

from weakref import WeakKeyDictionary

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.alternations import joined_by_endings, parted_by_endings
from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.vocabulary import DETERMINER, NEGATION, Vocabulary
from ebmt_cat.text.stems import LETTER_BITS, shared_letters, stem_of, tail_of, text_hash

SHARED = 0.66
# Of the words with one stem, only this many of the commonest are compared.
MOST_COMPARED = 60
# Paradigms are made of this many of the commonest words. Each has at most so many forms, and endings this long.
MOST_WORDS, MOST_MATCHED, LONGEST_ENDING = 40_000, 12, 4
# With the forms of the declension tables, a paradigm has at most this many.
MOST_FORMS = 24
# A compound's parts have this many letters, or one in the scripts from this character on.
SHORTEST_PART, FIRST_IDEOGRAPHIC = 4, "\u3000"
# A change of ending is one of the language's if this many words show it. It need not be after a stem this long, nor
# can fewer words than this show it.
ATTESTED, LONG_STEM, FEWEST_WORDS = 2, 7, 2000
# Words are compared if they share this many first letters.
_BEGINNING = 3

# For a frozen vocabulary: whether it attests each change of ending that has been asked about.
_CHANGES: WeakKeyDictionary[Vocabulary, dict[tuple[str, str], bool]] = WeakKeyDictionary()


def string_match(one: str, other: str) -> float:
    """The leading characters that two words share, as a share of their mean length."""
    return 2 * shared_letters(one, other) / (len(one) + len(other))


def smoothed(conviction: float, known: str, relative: str) -> float:
    """The conviction that a word translates as `relative`, given that in `known`."""
    return conviction * string_match(known, relative)


def sorted_by_stem(words: Vocabulary) -> Array:
    """Rows of stems, sorted, and of their words, the commonest first."""
    forms = words.forms
    ids = np.flatnonzero((forms["word"] == np.arange(len(forms))) & (forms["kind"] == WORD))
    ids = ids[np.lexsort((-forms["count"][ids], forms["stem"][ids]))]
    return np.stack([forms["stem"][ids], ids.astype(np.int32)])


def look_alikes(words: Vocabulary, word: str) -> list[tuple[int, float]]:
    """The learned words that begin like a folded word, with their string match, the closest first."""
    matches = [(other, string_match(word, words.texts[other])) for other in with_stem_of(words, word)[:MOST_COMPARED]]
    return sorted([(other, match) for other, match in matches if SHARED < match < 1], key=lambda item: -item[1])


def are_forms_of_one(words: Vocabulary, translations: Vocabulary, one: str, other: str) -> bool:
    """Whether two words begin alike, and end as other pairs with one translation do. "Wind" and "window" do not."""
    if string_match(one, other) <= SHARED:
        return False
    shared = shared_letters(one, other)
    if shared >= LONG_STEM or len(words.forms) < FEWEST_WORDS:
        return True
    shorter, longer = sorted((one[shared:], other[shared:]), key=len)
    known = _CHANGES.setdefault(words, {})
    if (shorter, longer) not in known:
        known[shorter, longer] = _is_attested(words, translations, shorter, longer)
    return known[shorter, longer]


def _is_attested(words: Vocabulary, translations: Vocabulary, shorter: str, longer: str) -> bool:
    forms = words.forms[:MOST_WORDS]
    mask, stems, seen = (1 << LETTER_BITS * len(longer[-3:])) - 1, translations.forms["stem"], 0
    for word in np.flatnonzero((forms["tail"] & mask == tail_of(longer)) & (forms["partner"] != 0)).tolist():
        text = words.texts[word]
        twin = words.ids.get(text.removesuffix(longer) + shorter) if text.endswith(longer) else None
        seen += twin is not None and stems[words.forms["partner"][twin]] == stems[forms["partner"][word]]
        if seen == ATTESTED:
            return True
    return False


def with_stem_of(words: Vocabulary, word: str) -> list[int]:
    """The learned words that are in use and have the stem of a folded word, the commonest first."""
    stems, ids = words.by_stem
    stem = np.int32(text_hash(stem_of(word)))
    found = ids[stems.searchsorted(stem) : stems.searchsorted(stem, "right")]
    in_use: list[int] = found[words.forms["count"][found] > 0].tolist()
    return in_use


def parts_of(words: Vocabulary, word: str) -> tuple[int, ...]:
    """The two commonest known words that a folded word is made of, which one letter may join; or none."""
    counts = words.forms["count"]
    shortest = SHORTEST_PART if word[0] < FIRST_IDEOGRAPHIC else 1
    splits = [
        (int(counts[words.ids[left]]) * int(counts[words.ids[right]]), words.ids[left], words.ids[right])
        for cut in range(shortest, len(word) - shortest + 1)
        for left, right in ((word[:cut], word[cut:]), (word[: cut - 1], word[cut:]))
        if len(left) >= shortest and left in words.ids and right in words.ids
    ]
    return max(splits)[1:] if splits else ()


def is_part_of_compound(words: Vocabulary, part: str, whole: str) -> bool:
    """Whether a folded word is another with a known word added, which one letter may join."""
    rest = whole.removeprefix(part)
    return rest != whole and any(len(last) > SHORTEST_PART and last in words.ids for last in (rest, rest[1:]))


def relatives(words: Vocabulary, word: int) -> list[int]:
    """The other members of a target word's paradigm, the commonest first. A word added since learning has none.

    Some may have been made by a declension table, and never seen.
    """
    found, member = [], int(words.forms["head"][word])
    while member:
        if member != word:
            found.append(member)
        member = int(words.forms["sibling"][member])
    return found


def link_paradigms(words: Vocabulary, translations: Vocabulary, declined: list[list[int]]) -> None:
    """Give the words that have other forms their head and sibling. `declined` are the paradigms of the tables."""
    forms = words.forms
    ids = words.commonest((forms["marker"] != NEGATION) & (forms["partner"] != 0), MOST_WORDS)
    found = _translated_alike(ids, words, translations)
    of_markers = [members for members in found if forms["marker"][members[0]]]
    others = joined_by_endings(
        [members for members in found if not forms["marker"][members[0]]], words.texts, MOST_MATCHED
    )
    if len(ids) >= FEWEST_WORDS:
        others = parted_by_endings(others, words.texts)
    counts = forms["count"].tolist()
    for members in _united(of_markers + others, declined):
        if len(members) > 1:
            ordered = sorted(members, key=lambda word: (-counts[word], word))
            forms["head"][ordered], forms["sibling"][ordered[:-1]] = ordered[0], ordered[1:]


def _united(matched: list[list[int]], declined: list[list[int]]) -> list[list[int]]:
    """Those that share a word become one, unless it would be too large."""
    own = {word: members for members in matched for word in members}
    for members in declined:
        both = list(dict.fromkeys(other for word in members for other in own.get(word, [word])))
        if len(both) <= MOST_FORMS:
            own |= dict.fromkeys(both, both)
    return [members for word, members in own.items() if members[0] == word]


def _translated_alike(ids: Array, words: Vocabulary, translations: Vocabulary) -> list[list[int]]:
    """Paradigms of some words, which come with the commonest first."""
    forms = words.forms
    partners = {word: translations.texts[forms["partner"][word]] for word in ids.tolist()}
    by_beginning: dict[tuple[str, int], list[list[int]]] = {}
    determiners: dict[str, list[int]] = {}
    for word, marker in zip(ids.tolist(), forms["marker"][ids].tolist(), strict=True):
        text = words.texts[word]
        if not marker and text != text.lower():  # a name, which keeps its capitals
            continue
        alike = by_beginning.setdefault((text[: _BEGINNING - bool(marker)], marker), [])
        own = determiners.get(partners[word]) if marker == DETERMINER else None
        if own is None:
            # A determiner in an oblique case may be linked to a preposition, which says nothing against it.
            is_oblique = marker == DETERMINER and translations.forms["marker"][forms["partner"][word]] != DETERMINER
            own = _closest(word, alike, words, None if is_oblique else partners)
        if own is None or len(own) == MOST_MATCHED:
            own = []
            alike.append(own)
        if marker == DETERMINER and translations.forms["marker"][forms["partner"][word]] == DETERMINER:
            determiners.setdefault(partners[word], own)
        own.append(word)
    return [members for alike in by_beginning.values() for members in alike]


def _closest(
    word: int, paradigms: list[list[int]], words: Vocabulary, partners: dict[int, str] | None
) -> list[int] | None:
    """The paradigm whose head shares most with a word. With `partners`, a member must be translated alike."""
    text, best, most = words.texts[word], None, 0
    for members in paradigms[:MOST_COMPARED]:
        head = words.texts[members[0]]
        if not head.startswith(text[:-LONGEST_ENDING]) or len(members) == MOST_MATCHED:
            continue
        shared = shared_letters(text, head)
        if shared <= most or len(head) - shared > LONGEST_ENDING or string_match(text, head) <= SHARED:
            continue
        ending = max(text, head, key=len)[shared:]
        if len(ending) == LONGEST_ENDING and ending in words.ids:  # a compound, as "Quellbild" is beside "Quelle"
            continue
        if partners is None or any(string_match(partners[word], partners[other]) > SHARED for other in members):
            best, most = members, shared
    return best
