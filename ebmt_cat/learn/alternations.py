"""Joining and parting paradigms, by the changes of ending that the other paradigms show.

A rare word's likeliest translation is often a synonym or a chance link. If most pairs of words that differ as "suivant"
and "suivante" do are in one paradigm, these two are as well, though one is known as "next" and one as "following".
Words that look alike in both languages, as "Aspartam" and "Aspartat" do, are parted if few others differ as they do.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from ebmt_cat.text.stems import STEM_LETTERS, shared_letters

LONGEST_ENDING = 3
# A word is compared with at most this many of those that follow it in the alphabet.
MOST_COMPARED = 20
# A change is regular if this share of the pairs that show it are in one paradigm, with a few more counted that are not.
# Both were chosen on held-back units.
REGULAR, DOUBT = 0.4, 5
# A change holds a paradigm together if this many pairs of forms show it.
FEWEST_PAIRS = 3

_Change = tuple[str, str]


def _change(one: str, other: str) -> _Change:
    shared = shared_letters(one, other)
    return min(one, other)[shared:], max(one, other)[shared:]


def _changes(words: list[int], texts: Sequence[str]) -> Iterator[tuple[_Change, int, int]]:
    """The pairs of words that differ only in their endings, with those endings."""
    ordered = sorted(words, key=texts.__getitem__)
    for place, one in enumerate(ordered, 1):
        for other in ordered[place : place + MOST_COMPARED]:
            shared = shared_letters(texts[one], texts[other])
            if shared < max(STEM_LETTERS, len(texts[one]) - LONGEST_ENDING):
                break
            if len(texts[other]) - shared <= LONGEST_ENDING:
                yield (texts[one][shared:], texts[other][shared:]), one, other


def joined_by_endings(paradigms: list[list[int]], texts: Sequence[str], most_forms: int) -> list[list[int]]:
    """The paradigms, with those joined that a regular change links. The most regular changes go first."""
    own = {word: members for members in paradigms for word in members}
    pairs = list(_changes(list(own), texts))
    seen = Counter(change for change, _, _ in pairs)
    within = Counter(change for change, one, other in pairs if own[one] is own[other])
    shares = {change: share for change in within if (share := within[change] / (seen[change] + DOUBT)) >= REGULAR}
    for _, one, other in sorted((pair for pair in pairs if pair[0] in shares), key=lambda pair: -shares[pair[0]]):
        if own[one] is not own[other] and len(both := own[one] + own[other]) <= most_forms:
            own |= dict.fromkeys(both, both)
    return [members for word, members in own.items() if members[0] == word]


def parted_by_endings(paradigms: list[list[int]], texts: Sequence[str]) -> list[list[int]]:
    """The parts of the paradigms that changes hold together."""
    changes = {pair: _change(texts[pair[0]], texts[pair[1]]) for own in paradigms for pair in combinations(own, 2)}
    seen, part_of = Counter(changes.values()), {word: [word] for members in paradigms for word in members}
    for (one, other), change in changes.items():
        if seen[change] >= FEWEST_PAIRS and part_of[one] is not part_of[other]:
            both = part_of[one] + part_of[other]
            part_of |= dict.fromkeys(both, both)
    return [members for word, members in part_of.items() if members[0] == word]
