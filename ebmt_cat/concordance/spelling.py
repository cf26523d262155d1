"""The form in which a search and the memory's words are compared.

A text is reduced to atoms: a run of letters, a run of digits, a character of a script without spaces, or one other
mark. Case, width and spacing are gone, so it does not matter where the tokeniser has cut either text.
"""

import re
import unicodedata

from ebmt_cat.text.scripts import MARKS, UNSPACED
from ebmt_cat.text.tokens import folded

# The tokeniser cuts "isn't" inside a run of letters, and its "n't" is "not" to the index. So it is here.
_NOT = r"[nN]['’] ?[tT]\b"
_ATOM = re.compile(rf"{_NOT}|(?:(?!{_NOT})[^\W\d_{UNSPACED}]|[{MARKS}])+|\d+|\S")
_LAST_PLAIN_LETTER = "\u052f"  # the end of Cyrillic


def atoms_of(text: str) -> list[str]:
    atoms: list[str] = _ATOM.findall(unicodedata.normalize("NFKC", folded(text)).casefold())
    return [folded(atom) if "'" in atom else atom for atom in atoms]


def spelled(text: str) -> str:
    """The text's atoms, with a space between each two."""
    if text.isalpha() and max(text) <= _LAST_PLAIN_LETTER and unicodedata.is_normalized("NFKC", text):
        return text.casefold()  # most of a vocabulary, at a fraction of the cost
    return " ".join(atoms_of(text))


def spans_in(text: str, atoms: list[str]) -> list[tuple[int, int]]:
    """Where the atoms stand in a text, as offsets."""
    placed = [(atom, found.span()) for found in _ATOM.finditer(text) for atom in atoms_of(found[0])]
    own = [atom for atom, _ in placed]
    starts = [start for start in range(len(own)) if own[start : start + len(atoms)] == atoms]
    return [(placed[start][1][0], placed[start + len(atoms) - 1][1][1]) for start in starts]
