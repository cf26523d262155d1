"""What words share without a morphological analyser: their beginnings, endings and letter pairs."""

import unicodedata
import zlib

from ebmt_cat.text.tokens import has_unspaced

STEM_LETTERS = 4


def stem_of(word: str) -> str:
    """The beginning of a folded word, which its other forms are likely to share."""
    if not word[:1].isalpha():
        return word
    if has_unspaced(word[0]):
        return word[:1] if word[0] >= "\u3400" else word[:STEM_LETTERS]
    return word[:STEM_LETTERS]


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


def text_hash(text: str) -> int:
    """31 bits that are the same in every run."""
    return zlib.crc32(text.encode("utf-8", "surrogatepass")) >> 1
