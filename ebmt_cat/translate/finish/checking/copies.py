"""The words of a draft that are still the source's, and those that were guessed."""

from collections.abc import Iterable, Iterator

import numpy as np

from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import TITLE, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import UNKNOWN
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.languages import has_nouns_in_capitals
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.match.evidence import Pairing

# A word with this many links, of which less than this share lead to itself, is one that the memory translates. Where
# it stands as it is, it is neither a name nor a loan: it comes from a unit that somebody left untranslated.
ENOUGH_LINKS, SELDOM_COPIED = 3, 0.2
SHORTEST_WORD = 3


def copy_findings(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    words = draft.words
    passed = [j for j, word in enumerate(words) if word.origin is Origin.UNKNOWN and word.text[0].isalnum()]
    ordinary = {j for j in passed if not _is_name(words[j], view.languages.source)}
    ordinary.update(_usually_translated(view, draft, pairing))
    if places := tuple(sorted(ordinary)):
        yield Finding(untranslated(words[j].text for j in places), places)
    if names := [j for j in passed if j not in ordinary]:
        yield Finding(Concern("name", f"Carried over as a name: {quoted(words[j].text for j in names)}."))
    if made := [j for j, word in enumerate(words) if word.parts and word.key == UNKNOWN]:
        yield Finding(Concern("guess", f"Joined from its parts: {quoted(words[j].text for j in made)}."), tuple(made))
    guessed = [j for j, w in enumerate(words) if w.origin is Origin.LEXICON and not draft.source["count"][w.link]]
    if guessed:
        sources = quoted(pairing.source_texts[words[j].link] for j in guessed)
        yield Finding(Concern("guess", f"Guessed from related words: {sources}."), tuple(guessed))


def untranslated(words: Iterable[str]) -> Concern:
    return Concern("untranslated", f"Left untranslated: {quoted(words)}.")


def _usually_translated(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[int]:
    """The copies of words that the memory translates. A close match's own copies are its translator's choice."""
    source = pairing.source
    known = (source["kind"] == WORD) & (source["case"] <= TITLE) & (source["links"] >= ENOUGH_LINKS)
    for j, i in np.argwhere(pairing.same & known & (source["size"] >= SHORTEST_WORD)).tolist():
        word = draft.words[j]
        if word.origin is not Origin.GLOSSARY and (
            word.origin is not Origin.KEPT or not _is_name(word, view.languages.source)
        ):
            copies = pair_counts(view, source[i : i + 1], pairing.target[j : j + 1])["words"][0, 0]
            if copies < SELDOM_COPIED * source["links"][i] and not pairing.target["marker"][j]:
                yield j


def _is_name(word: DraftWord, language: str) -> bool:
    """Whether a word has digits, is a single letter, or has a capital that an ordinary word would not have there."""
    first_tells = word.link > 0 and not has_nouns_in_capitals(language)
    capitals = any(map(str.isupper, word.text if first_tells else word.text[1:]))
    return capitals or not word.text.isalpha() or (len(word.text) == 1 and word.text.isascii())
