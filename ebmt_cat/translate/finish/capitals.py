"""The capitals that a draft's words take from where they stand: in a heading, a sentence or a label."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.casing import copies_take_capitals, opening
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import ExampleTokens, IndexView
from ebmt_cat.learn.index.vocabulary import UNKNOWN
from ebmt_cat.model import Origin
from ebmt_cat.text.languages import has_nouns_in_capitals
from ebmt_cat.text.parted import Parted
from ebmt_cat.text.scripts import is_in_capitals
from ebmt_cat.translate.finish.drafts import DraftWord
from ebmt_cat.translate.finish.gaps import is_call
from ebmt_cat.translate.lattice.arcs import NONE

# The first word may follow a list label such as "(1)".
_LONGEST_LABEL = 4
# A shorter word in capitals may be spelled out in the other language.
_LONGEST_ACRONYM = 4
_LONGEST_HEADING = 8
_HYPHEN = "-", layouts.NO_GAP
_IN_PATHS = frozenset("-–→>")


def _is_all_capitals(view: IndexView, source: Parted, forms: Array) -> bool:
    """Whether a source has ordinary words and no small letter. One of acronyms alone has no ordinary word."""
    words = [text for text, kind in zip(source.texts, forms["kind"].tolist(), strict=True) if kind == layouts.WORD]
    if not is_in_capitals("".join(words)):
        return False
    long_words = [word for word in words if len(word) > 1]
    return len(long_words) > 2 or any(word not in view.source_words.ids for word in long_words)


def cased(view: IndexView, source: Parted, forms: Array, words: list[DraftWord], nearest: list[int]) -> list[str]:
    """`forms` has the source's records, and `nearest` the numbers of the examples whose capitals are followed."""
    texts = [word.text for word in words]
    if _is_all_capitals(view, source, forms):
        return [word.text if word.carried else word.text.upper() for word in words]
    for j, word in enumerate(words):
        if _keeps_capitals(view, source, forms, word):
            texts[j] = word.text.upper()
        elif _is_shouted_copy(source, forms, word) or _is_lowered_name(view, source, forms, word):
            texts[j] = source.texts[word.link]
    for j in _borrowed_capitals(view, forms, words):
        texts[j] = texts[j].lower()
    for j in (*_sentence_starts(view, source, forms, words), *_label_starts(view, source, forms, words, nearest)):
        if texts[j].islower() and (not words[j].carried or texts[j] not in source.texts):
            texts[j] = texts[j][0].title() + texts[j][1:]
    for j in _new_nouns(view, source, forms, words):
        texts[j] = texts[j].title()
    for j, word in enumerate(words):
        if _is_letter(view, source, forms, word):
            texts[j] = source.texts[word.link]
    return texts


def _is_letter(view: IndexView, source: Parted, forms: Array, word: DraftWord) -> bool:
    """Whether a word is a single letter of the source, such as an option or a variable. Its case is its meaning."""
    if len(word.text) > 1 or word.link == NONE or word.text.lower() != source.texts[word.link].lower():
        return False
    following = slice(word.link + 1, word.link + 2)
    is_in_a_term = source.texts[following] == ["-"] or forms["content"][following].any()  # as in "y axis"
    if word.origin is Origin.KEPT or is_in_a_term:
        return False
    return not forms["marker"][word.link] and not view.target_words.forms["marker"][word.key]


def _keeps_capitals(view: IndexView, source: Parted, forms: Array, word: DraftWord) -> bool:
    """Whether a word is for one in capitals: that very word, or a new one that is a function's name or that the
    memory has in capitals too.
    """
    if word.link == NONE or forms["marker"][word.link]:
        return False
    own, upper = source.texts[word.link], word.text.upper()
    is_word = is_in_capitals(own) and len(own) > _LONGEST_ACRONYM and len(upper) >= _LONGEST_ACRONYM
    is_function = is_call(source, word.link + 1) and not view.target_words.forms["marker"][word.key]
    is_name = is_function or (is_word and upper in view.target_words.ids)
    return own == upper or (word.origin is not Origin.KEPT and is_name)


def _is_shouted_copy(source: Parted, forms: Array, word: DraftWord) -> bool:
    """Whether a new word is a name of the source, which its example had in capitals."""
    if word.link == NONE or word.origin in (Origin.KEPT, Origin.GLOSSARY) or forms["case"][word.link] != layouts.TITLE:
        return False
    return word.text == source.texts[word.link].upper() and len(word.text) > _LONGEST_ACRONYM


def _is_lowered_name(view: IndexView, source: Parted, forms: Array, word: DraftWord) -> bool:
    """Whether a word is a name of the source that has lost its capitals: inner ones, or one that it always has."""
    if word.link < 1 or word.origin is Origin.GLOSSARY or word.text != source.texts[word.link].lower():
        return False
    case = forms["case"][word.link]
    return bool(case == layouts.MIXED or (case and not view.target_words.forms["middle"][word.key]))


def _borrowed_capitals(view: IndexView, forms: Array, words: list[DraftWord]) -> Iterator[int]:
    """New words that have a capital only because they began a label or an item. The source must name nothing."""
    ids, middle = view.target_words.ids, view.target_words.forms["middle"]
    shows_no_name = (forms["case"][1:] == layouts.LOWER).all() and (forms["script"] != layouts.UNSPACED_SCRIPT).all()
    if not shows_no_name or has_nouns_in_capitals(view.languages.target):
        return
    for j, (before, word) in enumerate(pairwise(words), 1):
        is_new = word.origin not in (Origin.KEPT, Origin.GLOSSARY) and not word.carried
        if not is_new or not word.text.istitle() or word.link == NONE or forms["case"][word.link]:
            continue
        is_alone = before.text.islower() and not any(other.text.istitle() for other in words[j + 1 : j + 2])
        if is_alone and middle[ids.get(word.text.lower(), UNKNOWN)] > middle[ids.get(word.text, UNKNOWN)]:
            yield j


def _new_nouns(view: IndexView, source: Parted, forms: Array, words: list[DraftWord]) -> Iterator[int]:
    """Unknown words that take a capital, as "lapatinib" does in German.

    One that touches a quotation mark or a sign may be code, and one before a content word is seldom a noun.
    """
    if not has_nouns_in_capitals(view.languages.target):
        return
    for j, word in enumerate(words):
        i = word.link
        if word.origin is Origin.UNKNOWN and word.text.isalpha() and word.text.islower() and not forms["count"][i]:
            is_free = (source.gaps[i] or source.texts[i - 1] == "(") and not forms["content"][i + 1 : i + 2].any()
            if is_free and copies_take_capitals(view.source_words, view.target_words, forms[i]):
                yield j


def _sentence_starts(view: IndexView, source: Parted, forms: Array, words: list[DraftWord]) -> Iterator[int]:
    """The words that take a capital because of where they stand."""
    first = next((i for i, text in enumerate(source.texts[:_LONGEST_LABEL]) if text[0].isalpha()), None)
    start = next((j for j, word in enumerate(words[:_LONGEST_LABEL]) if word.text[0].isalpha()), None)
    if first is not None and start is not None:
        word, capital = words[start], forms["case"][first] != layouts.LOWER
        example = next((view.tokens(own.example) for own in words if own.origin is Origin.KEPT), None)
        is_kept = word.origin is Origin.KEPT and bool(word.shape & layouts.FIRST)
        if example and (is_kept or not first + start) and _starts_alike(view, example, forms, is_kept):
            wanted = bool(example.target["shape"][0] & layouts.CASE_BITS)
        elif example and first and start and _follows_a_label_alike(view, example, forms["case"][first], word):
            wanted = bool(word.shape & layouts.CASE_BITS)
        elif first:  # after a number or a bullet
            is_first_word = start or layouts.PLACEHOLDER not in forms["kind"][:first]
            wanted = bool(forms["case"][first] == layouts.TITLE and is_first_word)
        else:
            without, with_capital = view.statistics.capitals[int(opening(forms[0], forms[-1]))]
            wanted = with_capital + capital > without and not start
        if wanted:
            yield start
    for j, (stop, word) in enumerate(pairwise(words), 1):
        if stop.text in ".?!":
            follows = stop.link != NONE and stop.link + 1 < len(source.texts) and source.gaps[stop.link + 1]
            if (follows and forms["case"][stop.link + 1] == layouts.TITLE) or (
                stop.origin is word.origin is Origin.KEPT and word.shape & layouts.CASE_BITS
            ):
                yield j


def _starts_alike(view: IndexView, example: ExampleTokens, forms: Array, is_kept: bool) -> bool:
    """Whether the repaired example shows the first word's case. A name that has gone had a capital of its own."""
    first = view.target_words.forms[example.target["form"][0]]
    shows_place = is_kept or (first["kind"] == layouts.WORD and first["case"] == layouts.LOWER)
    return bool(shows_place and bool(example.source["shape"][0] & layouts.CASE_BITS) == bool(forms["case"][0]))


def _follows_a_label_alike(view: IndexView, example: ExampleTokens, case: int, word: DraftWord) -> bool:
    """Whether a kept word came after a list label in its example too, for a source whose first word had this case."""
    old = np.flatnonzero(view.source_words.forms["kind"][example.source["word"]] == layouts.WORD)
    new = np.flatnonzero(view.target_words.forms["kind"][example.target["form"]] == layouts.WORD)
    if word.origin is not Origin.KEPT or not len(old) or not len(new) or not new[0]:
        return False
    old_case = example.source["shape"][old[0]] & layouts.CASE_BITS
    return bool(example.target["key"][new[0]] == word.key and old_case == case)


def _label_starts(
    view: IndexView, source: Parted, forms: Array, words: list[DraftWord], nearest: list[int]
) -> Iterator[int]:
    """The words that newly start a label, if those of the examples have capitals after the same word or mark.

    A label has a capital in the source: "zone Ancre" for "Anchor area", or after the arrow of a menu path. There it
    takes one unless an example shows otherwise.
    """
    records, is_title = view.target_words.forms, [*(forms["case"] == layouts.TITLE).tolist(), False]
    for j, (before, word) in enumerate(pairwise(words), 1):
        if (word.origin is Origin.KEPT and word.gap != NONE) or not word.text.islower():
            continue
        is_after_mark = records["kind"][before.key] == layouts.PUNCTUATION and before.link != NONE
        is_after_mark = is_after_mark and is_title[before.link + 1] and (before.text, before.gap) != _HYPHEN
        is_in_path = is_after_mark and before.text in _IN_PATHS and source.texts[before.link] in _IN_PATHS
        # In a longer assembly, the examples' capitals after a word are mostly those of names.
        is_in_slot = before.origin is Origin.KEPT or (word.gap == NONE and len(forms) <= _LONGEST_HEADING)
        is_in_slot = is_in_slot and not records["marker"][[before.key, word.key]].any()
        if is_after_mark or (is_in_slot and word.link != NONE and is_title[word.link]):
            cases = [case for number in nearest for case in _cases_after(view, number, before.key, is_after_mark)]
            if all(cases) and (cases or (is_in_path and source.gaps[before.link])):
                yield j


def _cases_after(view: IndexView, number: int, key: int, by_mark: bool) -> list[int]:
    """Of the words after a key in an example's target whose source has a capital, or else what follows the mark's."""
    source, target, _ = view.tokens(number)
    following = target[1:]
    links = (target["link"][:-1] if by_mark else following["link"]).astype(int)
    in_source = source["shape"].take(links if by_mark else links - 1, mode="clip") & layouts.CASE_BITS
    is_word = view.target_words.forms["kind"][following["form"]] == layouts.WORD
    is_word &= following["shape"] & layouts.BOUND == 0  # the "plan" of "Arrière-plan" starts nothing
    chosen = (target["key"][:-1] == key) & (links > 0) & (in_source == layouts.TITLE) & is_word
    cases: list[int] = (following["shape"][chosen] & layouts.CASE_BITS).tolist()
    return cases
