"""Glossary terms in a segment. They win over what the memory has, but may take an inflected form from it."""

from collections.abc import Sequence
from typing import NamedTuple

from ebmt_cat.learn.paradigms import string_match
from ebmt_cat.model import Term
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import Token, folded, tokenise

# How alike a word and a term's word must be to count as its form.
INFLECTED = 0.78
# The most letters that a source word may have beyond its term's.
LONGEST_ENDING = 2
# A shorter word has no ending, and is not looked for within a compound.
SHORTEST_STEM = 5


class Hit(NamedTuple):
    """A term in the input, with every translation that the glossary allows."""

    start: int
    end: int
    terms: tuple[Term, ...]
    targets: tuple[tuple[Token, ...], ...]


def words_of(text: str) -> list[str]:
    return [folded(token.text) for token in tokenise(text.strip())]


class Glossary:
    def __init__(self, terms: Sequence[Term]) -> None:
        self._terms: dict[tuple[str, ...], list[Term]] = {}
        for term in terms:
            if term.source.strip() and term.target.strip():
                self._terms.setdefault(tuple(words_of(term.source)), []).append(term)
        self._longest = max(map(len, self._terms), default=0)

    def find(self, texts: list[str]) -> list[Hit]:
        """The longest terms from left to right. One with capitals that stays untranslated must match in case."""
        words = [folded(text) for text in texts] if self._terms else []
        hits: list[Hit] = []
        for start in range(len(words)):
            if hits and start < hits[-1].end:
                continue
            for end in range(min(start + self._longest, len(words)), start, -1):
                written = "".join(texts[start:end])
                terms = [term for term in self._terms_for(words[start:end]) if _case_fits(term, written)]
                if terms:
                    hits.append(Hit(start, end, tuple(terms), tuple(tuple(tokenise(t.target.strip())) for t in terms)))
                    break
        return hits

    def _terms_for(self, words: list[str]) -> list[Term]:
        *first, last = words
        longest_ending = LONGEST_ENDING if len(last) >= SHORTEST_STEM and last[-1] in "snx" else 0
        for cut in range(longest_ending + 1):
            if terms := self._terms.get((*first, last[: len(last) - cut])):
                return terms
        return []


def _case_fits(term: Term, written: str) -> bool:
    source = "".join(term.source.split())
    return term.source != term.target or source.islower() or written.startswith(source)


def is_used(hit: Hit, words: Sequence[str]) -> bool:
    """Whether folded target words hold one of a hit's translations, in some form or within a compound."""

    def holds(term: Term, wanted: list[str]) -> bool:
        if has_unspaced(term.target):
            return "".join(wanted) in "".join(words)
        if term.source == term.target:
            return all(part in words for part in wanted)
        return all(
            any(
                string_match(part, word) >= INFLECTED or (len(part) >= SHORTEST_STEM and part in word) for word in words
            )
            for part in wanted
        )

    pairs = zip(hit.terms, hit.targets, strict=True)
    return any(holds(term, [folded(token.text) for token in target]) for term, target in pairs)
