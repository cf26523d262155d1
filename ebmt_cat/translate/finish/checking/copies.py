"""The words of a draft that are still the source's, and those that were guessed."""

from collections.abc import Iterable, Iterator

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import LOWER, NAME, TITLE, UPPER, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import UNKNOWN, is_translated_name
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.languages import has_nouns_in_capitals
from ebmt_cat.text.tokens import APOSTROPHES, folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.match.literals import literals_in
from ebmt_cat.translate.match.pairing import Pairing

# A word with this many links, of which less than this share lead to itself, is one that the memory translates. Where
# it stands as it is, it is neither a name nor a loan: it comes from a unit that somebody left untranslated.
ENOUGH_LINKS, SELDOM_COPIED, ALWAYS_COPIED = 3, 0.2, 0.8
SHORTEST_WORD = 3
# So many untranslated words, if they are this share of the content words, make a proposal no translation. So do all.
MANY, MOSTLY = 4, 0.25


def copy_findings(view: IndexView, draft: Draft, pairing: Pairing, example: Pairing | None) -> Iterator[Finding]:
    """`example` is the one that was repaired."""
    words = draft.words
    as_names, as_words = _by_slot(draft, example) if example else ((), ())
    passed = [j for j, word in enumerate(words) if word.origin is Origin.UNKNOWN and word.text[0].isalnum()]
    shares = _shares_copied(view, pairing)
    passed = [j for j in passed if shares.get(j, 0) < SELDOM_COPIED]
    ordinary = {j for j in passed if not _is_name(words[j], pairing) and words[j].link not in as_names}
    ordinary |= {j for j, word in enumerate(words) if word.carried and word.link in as_words}
    ordinary |= {
        j for j, share in shares.items() if share < SELDOM_COPIED and _is_untranslated(view, words[j], pairing, j)
    }
    if ordinary:
        literals = literals_in(view, draft.decoding.passage)
        ordinary = {j for j in ordinary if words[j].link not in literals}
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
    if made := [j for j, word in enumerate(words) if word.made_from]:
        message = f"In a form that the memory does not have: {quoted(words[j].text for j in made)}."
        yield Finding(Concern("guess", message), tuple(made))
    guessed = [j for j, w in enumerate(words) if w.origin is Origin.LEXICON and not draft.source["count"][w.link]]
    if guessed:
        sources = quoted(pairing.source_texts[words[j].link] for j in guessed)
        yield Finding(Concern("guess", f"Guessed from related words: {sources}."), tuple(guessed))


def _by_slot(draft: Draft, example: Pairing) -> tuple[list[int], list[int]]:
    """Unknown words are treated as what they replace: which of them stand for a copy, and which for a translation."""
    for_copies, for_translations = [], []
    for i, k in draft.template.swaps if draft.template else ():
        if draft.decoding.passage.texts[i] in example.view.source_words.ids:
            continue
        old, new, copies = example.source[k], draft.source[i], example.target["word"][example.same[:, k]]
        if new["kind"] == WORD and new["case"] and not new["count"] and old["partner"] in copies:
            for_copies.append(i)
        elif not len(copies) and _are_names(example, k, new):
            spellings = {folded(text) for text in example.texts}
            for_translations += [i] if folded(example.source_texts[k]) not in spellings else []
    return for_copies, for_translations


def _are_names(example: Pairing, k: int, new: Array) -> bool:
    """Whether a word is a name, as was the one that the example translates, such as a spreadsheet's function."""
    if new["kind"] == NAME:
        return bool(is_translated_name(example.source[k]))
    renderings = example.target[example.renders[:, k]]
    return bool(new["case"] == UPPER and (is_translated_name(renderings) | (renderings["case"] == UPPER)).any())


def untranslated(words: Iterable[str]) -> Concern:
    return Concern("untranslated", f"Left untranslated: {quoted(words)}.")


def _shares_copied(view: IndexView, pairing: Pairing) -> dict[int, float]:
    """For the target words that are a well-known word of the source: the share of its links that lead to itself."""
    source = pairing.source
    rows, columns = (pairing.same & ((source["kind"] == WORD) & (source["links"] >= ENOUGH_LINKS))).nonzero()
    if not len(rows):
        return {}
    copies = pair_counts(view, source.take(columns), pairing.target.take(rows))["words"].diagonal()
    # The copies of "delete" may all be the keyword DELETE.
    copies = copies * ((pairing.target["case"][rows] != LOWER) | (pairing.target["middle"][rows] > 0))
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
    return capitals or not word.text.strip(APOSTROPHES).isalpha() or (len(word.text) == 1 and word.text.isascii())
