"""What words share without a morphological analyser: their beginnings, endings and letter pairs."""

import unicodedata
import zlib
from functools import lru_cache

from ebmt_cat.text.scripts import has_unspaced

STEM_LETTERS = 4
LETTER_BITS = 21
_SHORTEST_FIRST_PART, _LONGEST_COMPOUND = 3, 40


def stem_of(word: str) -> str:
    """The beginning of a folded word, which its other forms are likely to share."""
    if not word[:1].isalpha():
        return word
    if has_unspaced(word[0]):
        return word[:1] if word[0] >= "\u3400" else word[:STEM_LETTERS]
    return word[:STEM_LETTERS]


def shared_letters(one: str, other: str) -> int:
    """How many leading characters two words have in common."""
    shared, most = 0, min(len(one), len(other))
    while shared < most and one[shared] == other[shared]:
        shared += 1
    return shared


@lru_cache(maxsize=20_000)
def inner_stems(word: str) -> tuple[int, ...]:
    """The hashes of the stems that could start a later part of a folded compound."""
    if has_unspaced(word):
        return tuple(text_hash(stem_of(word[start:])) for start in range(1, len(word)))
    starts = range(_SHORTEST_FIRST_PART, min(len(word), _LONGEST_COMPOUND) - STEM_LETTERS + 1)
    return tuple(text_hash(word[start : start + STEM_LETTERS]) for start in starts)


def spelling_of(word: str) -> int:
    """The letter pairs of a folded word, without accents, as 63 bits. Cognates share most of theirs."""
    if len(word) < 4 or not word.isalpha():
        return 0
    letters = unicodedata.normalize("NFD", word).encode("ascii", "ignore").replace(b"k", b"c").replace(b"z", b"c")
    bits = 0
    previous = 32
    for letter in letters:
        bits |= 1 << (previous * 37 + letter * 11 + previous * letter) % 63
        previous = letter
    return bits


def tail_of(word: str) -> int:
    """The last three letters of a word, the last in the lowest bits."""
    bits = 0
    for letter in word[-3:]:
        bits = bits << LETTER_BITS | ord(letter)
    return bits


def text_hash(text: str) -> int:
    """31 bits that are the same in every run."""
    return zlib.crc32(text.encode("utf-8", "surrogatepass")) >> 1
