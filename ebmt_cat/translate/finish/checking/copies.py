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
from ebmt_cat.translate.match.evidence import Pairing, is_content

# A word with this many links, of which less than this share lead to itself, is one that the memory translates. Where
# it stands as it is, it is neither a name nor a loan: it comes from a unit that somebody left untranslated.
ENOUGH_LINKS, SELDOM_COPIED, ALWAYS_COPIED = 3, 0.2, 0.8
SHORTEST_WORD = 3
# So many untranslated words, if they are this share of the content words, make a proposal no translation. So do all.
MANY, MOSTLY = 4, 0.25


def copy_findings(view: IndexView, draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    words = draft.words
    passed = [j for j, word in enumerate(words) if word.origin is Origin.UNKNOWN and word.text[0].isalnum()]
    shares = _shares_copied(view, pairing)
    passed = [j for j in passed if shares.get(j, 0) < SELDOM_COPIED]
    ordinary = {j for j in passed if not _is_name(words[j], pairing)}
    ordinary |= {
        j for j, share in shares.items() if share < SELDOM_COPIED and _is_untranslated(view, words[j], pairing, j)
    }
    if places := tuple(sorted(ordinary)):
        yield Finding(untranslated(words[j].text for j in places), places)
        content = np.count_nonzero(is_content(pairing.source))
        # A memory with many untranslated units takes some of their words for loans.
        loans = [j for j, share in shares.items() if share < ALWAYS_COPIED and words[j].text.islower()]
        copies = {pairing.texts[j] for j in (*ordinary, *loans)}
        is_mostly = len(places) >= max(MANY, MOSTLY * content) or len(copies) >= max(MANY, content / 2)
        if is_mostly or len(places) >= content > 1:
            yield Finding(Concern("omission", "Much of the proposal is still in the source language."))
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


def _shares_copied(view: IndexView, pairing: Pairing) -> dict[int, float]:
    """For the target words that are a well-known word of the source: the share of its links that lead to itself."""
    source = pairing.source
    rows, columns = (pairing.same & ((source["kind"] == WORD) & (source["links"] >= ENOUGH_LINKS))).nonzero()
    if not len(rows):
        return {}
    copies = pair_counts(view, source.take(columns), pairing.target.take(rows))["words"].diagonal()
    return dict(zip(rows.tolist(), (copies / source["links"][columns]).tolist(), strict=True))


def _is_untranslated(view: IndexView, word: DraftWord, pairing: Pairing, j: int) -> bool:
    """Of a copy of a word that the memory translates. A name in a close match is its translator's choice."""
    own = pairing.target[j]
    if own["marker"] or own["case"] > TITLE or own["size"] < SHORTEST_WORD or word.origin is Origin.GLOSSARY:
        return False
    return word.origin is not Origin.KEPT or not _is_name(word, pairing)


def _is_name(word: DraftWord, pairing: Pairing) -> bool:
    """Whether a word has digits, is a single letter, or has a capital that an ordinary word would not have there."""
    follows_a_word = any(text.isalpha() and len(text) > 1 for text in pairing.source_texts[: max(word.link, 0)])
    first_tells = follows_a_word and not has_nouns_in_capitals(pairing.view.languages.source)
    capitals = any(map(str.isupper, word.text if first_tells else word.text[1:]))
    return capitals or not word.text.isalpha() or (len(word.text) == 1 and word.text.isascii())
