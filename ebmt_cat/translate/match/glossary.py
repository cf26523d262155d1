"""Glossary terms in a segment. They win over what the memory has, but may take an inflected form from it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ebmt_cat.learn.paradigms import string_match
from ebmt_cat.model import LanguagePair, Term
from ebmt_cat.text.languages import language_of
from ebmt_cat.text.markers import is_negative_affix
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import Token, folded, tokenise

# How alike a word and a term's word must be to count as its form.
INFLECTED = 0.78
# Model-written: the endings that a noun of the source may have beyond its term. Other languages have only an "s".
_ENDINGS = {
    "de": r"e|e?[ns]|ern?",
    "en": r"s|(?:(?<=[sxzo])|(?<=[cs]h))es",
    "es": r"e?s",
    "fr": r"[sx]",
    "nl": r"s|e?n",
    "pt": r"e?s",
    "sv": r"[aeo]?r(?:na)?|e?[nt]|s",
}
LONGEST_ENDING = 4
# What else a compound has must be as long as a word. Fewer letters before a term are a prefix, as in "unsicher".
SHORTEST_PART = 3
# A shorter word is not looked for within a compound.
SHORTEST_STEM = 5
# A shorter term takes no ending.
SHORTEST_TERM = 3
# A longer term in capitals is a word of a glossary that is kept in capitals.
LONGEST_ACRONYM = 5


class Hit(NamedTuple):
    """A term in the input, with every translation that the glossary allows."""

    start: int
    end: int
    terms: tuple[Term, ...]
    targets: tuple[tuple[Token, ...], ...]
    language: str  # of the targets


def words_of(text: str) -> list[str]:
    return [folded(token.text) for token in tokenise(text.strip())]


class Glossary:
    def __init__(self, terms: Sequence[Term], languages: LanguagePair) -> None:
        self._language = languages.target
        self._ending = re.compile(_ENDINGS.get(language_of(languages.source), "s"))
        self._terms: dict[tuple[str, ...], list[Term]] = {}
        for term in terms:
            if term.source.strip() and term.target.strip():
                self._terms.setdefault(tuple(words_of(term.source)), []).append(term)
        self._longest = max(map(len, self._terms), default=0)

    def find(self, texts: list[str]) -> list[Hit]:
        """The longest terms from left to right. An acronym, or a name that stays as it is, must match in case."""
        words = [folded(text) for text in texts] if self._terms else []
        hits: list[Hit] = []
        for start in range(len(words)):
            if hits and start < hits[-1].end:
                continue
            for end in range(min(start + self._longest, len(words)), start, -1):
                written = "".join(texts[start:end])
                terms = [term for term in self._terms_for(words[start:end]) if _case_fits(term, written)]
                if terms:
                    targets = tuple(tuple(tokenise(term.target.strip())) for term in terms)
                    hits.append(Hit(start, end, tuple(terms), targets, self._language))
                    break
        return hits

    def _terms_for(self, words: list[str]) -> list[Term]:
        *first, last = words
        cuts = range(len(last) - 1, max(len(last) - LONGEST_ENDING, SHORTEST_TERM) - 1, -1)
        forms = [last, *(last[:cut] for cut in cuts if self._ending.fullmatch(last, cut))]
        forms += [last.removesuffix("ies") + "y"] if last.endswith("ies") else []
        return next(filter(None, (self._terms.get((*first, form)) for form in forms)), [])


def _case_fits(term: Term, written: str) -> bool:
    source = "".join(term.source.split())
    if len(source) > 1 and source.isupper() and len(term.source) <= LONGEST_ACRONYM:
        return written.startswith(source)
    return term.source != term.target or source.islower() or written.startswith(source)


def _has_part(word: str, part: str, language: str) -> bool:
    """Whether a word is a form of a term's word, or a compound with it that does not turn it into its opposite."""
    before, found, after = word.partition(part)
    if found and any(is_negative_affix(affix, language) for affix in (f"{before}*", f"*{after}")):
        return False
    is_compound = bool(found) and len(part) >= SHORTEST_STEM and not 0 < len(before) < SHORTEST_PART
    return is_compound or string_match(part, word) >= INFLECTED


def is_used(hit: Hit, words: Sequence[str]) -> bool:
    """Whether folded target words hold one of a hit's translations, in some form or within a compound."""

    def holds(term: Term, wanted: list[str]) -> bool:
        if has_unspaced(term.target):
            return "".join(wanted) in "".join(words)
        if term.source == term.target:
            return all(part in words for part in wanted)
        return all(any(_has_part(word, part, hit.language) for word in words) for part in wanted)

    pairs = zip(hit.terms, hit.targets, strict=True)
    return any(holds(term, [folded(token.text) for token in target]) for term, target in pairs)
