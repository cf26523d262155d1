"""The white space between a draft's words: as its examples have it, else as the memory or the source shows."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ebmt_cat.arrays import positions_of
from ebmt_cat.learn import spacing
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import PREPOSITION
from ebmt_cat.model import Origin
from ebmt_cat.text.parted import Parted
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import CLOSING_QUOTE, pieces_of
from ebmt_cat.translate.finish.drafts import DraftWord
from ebmt_cat.translate.lattice.arcs import NONE

# What is assumed of each gap before the memory has shown any.
_PRIOR = np.array([0.3, 0.68, 0.01, 0.01], np.float32)
_GLUED_TO_PREVIOUS = frozenset(".,:;!?)]…")
_GLUED_TO_NEXT = frozenset("([")
_QUOTES = frozenset('"„“«»')
# What follows a tag without a space may be the ending of the word within it.
_LONGEST_ENDING = 5
# So many tokens before two that meet are read with them.
_LONGEST_RUN = 4
# Those that no language sets off with a space, as French does guillemets.
_TIGHT_QUOTES = frozenset('"„“”')
_SYNTAX = frozenset("*=+-^|/([")
_DASHES = frozenset("-–—")
# The marks that a language may set off from the word before, and those whose spacing depends on their use.
_MAY_BE_SET_OFF, _SPACED_EITHER_WAY = frozenset(":!?("), _DASHES | frozenset(":(/+")
_WITH_SPACES = (layouts.SPACED_SCRIPT, layouts.FACT_SCRIPT)
_BETWEEN_ITEMS = frozenset("/=+-–—<>|*&→")


def _likeliest_gaps(view: IndexView, words: list[DraftWord]) -> list[int]:
    """For each join: what the two tokens prefer, each beside the other's script, and then what they did together."""
    seen = spacing.gap_counts(view, [word.key for word in words])
    totals = seen.sum(axis=2)
    by_scripts = (seen[spacing.BY_SCRIPTS] + _PRIOR) / (totals[spacing.BY_SCRIPTS, :, None] + 1)
    # That a word is mostly seen before a comma says nothing of a bracket, nor of a French colon.
    by_mark = [one.text.isalpha() and other.text in _MAY_BE_SET_OFF for one, other in pairwise(words)]
    seen[spacing.BY_LEFT, by_mark] = 0
    by_either = (seen[spacing.BY_LEFT] + by_scripts) * (seen[spacing.BY_RIGHT] + by_scripts) / by_scripts
    gaps: list[int] = (seen[spacing.BY_BOTH] + by_either / by_either.sum(axis=1, keepdims=True)).argmax(axis=1).tolist()
    # Where the memory has not shown one of the tokens, common punctuation is spaced as it usually is.
    left_unseen, right_unseen = totals[spacing.BY_LEFT] == 0, totals[spacing.BY_RIGHT] == 0
    for join in positions_of(left_unseen | right_unseen):
        if (words[join + 1].text in _GLUED_TO_PREVIOUS and right_unseen[join]) or words[join].text in _GLUED_TO_NEXT:
            gaps[join] = layouts.NO_GAP
    return gaps


def _as_in_example(view: IndexView, before: DraftWord, word: DraftWord) -> int | None:
    """At a new join of a word and a kept mark: the gap that the mark's example has between it and any word."""
    mark, other, side = (word, before, -1) if before.text[-1].isalnum() else (before, word, 1)
    if mark.origin is not Origin.KEPT or mark.text not in _SPACED_EITHER_WAY or not other.text[0].isalnum():
        return None
    tokens = view.tokens(mark.example).target
    scripts = view.target_words.forms["script"][tokens["key"]]
    places = [k for k in positions_of(tokens["key"] == mark.key) if 0 <= k + side < len(tokens)]
    gaps = {int(tokens["gap"][max(k, k + side)]) for k in places if scripts[k + side] in _WITH_SPACES}
    # No marker is part of a hyphenated word: "X- und Y-Achse".
    is_unlike = has_unspaced(other.text) or (gaps == {layouts.NO_GAP} and view.target_words.marker_of(other.text))
    return gaps.pop() if len(gaps) == 1 and not is_unlike else None


def _would_fuse(left: str, right: str) -> bool:
    """Whether two texts, without a space, would read as another word, number or placeholder."""
    if has_unspaced(left[-1] + right[0]) or "'" in left[-1] + right[:2].replace("’", "'") or left[-1] == "’":
        return False
    return right[0].isalnum() and pieces_of(left + right) != [*pieces_of(left), *pieces_of(right)]


def _glued_before(words: list[DraftWord], gaps: list[str]) -> str:
    """The text that runs without a space into the last word that has its gap."""
    last = first = len(gaps) - 1
    while first > max(last - _LONGEST_RUN, 0) and not gaps[first]:
        first -= 1
    return "".join(word.text for word in words[first:last])


def _is_plain_join(source: Parted, word: DraftWord) -> bool:
    is_punctuation = word.text in _GLUED_TO_PREVIOUS and source.texts[word.link - 1] != "+"  # not as in "Ctrl+;"
    return not is_punctuation and (word.carried or not source.gaps[word.link])


def _needs_space(view: IndexView, source: Parted, before: DraftWord, word: DraftWord) -> bool:
    """A memory may lack a space where it had a code, and a small one may never have shown a word after a comma."""
    left, right = before.text[-1], word.text[0]
    if has_unspaced(left + right):  # one that is left untranslated must not run into a translated one
        copy, other = (before, word) if has_unspaced(left) else (word, before)
        is_translated = other.text.isalpha() and not other.carried and not has_unspaced(other.text)
        return copy.origin is Origin.UNKNOWN and is_translated
    is_new_part = (word.carried and right not in _GLUED_TO_PREVIOUS) or right.isupper()
    if left == ":" and word.gap == NONE and is_new_part:
        return word.link <= 0 or bool(source.gaps[word.link])
    if not right.isalpha():
        return False
    is_no_ending = len(word.text) > _LONGEST_ENDING or view.target_words.marker_of(word.text) == PREPOSITION
    if left.isalpha() and before.shape & layouts.CLOSES and is_no_ending:
        return True
    if word.gap == NONE and word.carried and before.carried and left.isalnum() and source.gaps[word.link]:
        return True
    closes = left in ")]" or before.key == view.target_words.ids.get(CLOSING_QUOTE)
    if closes and word.gap == NONE and word.origin is Origin.UNKNOWN:
        return bool(source.gaps[word.link]) or not word.link
    if left.isdigit() and word.gap == NONE and not word.carried and before.link != NONE:
        return bool(source.gaps[before.link + 1])
    return (left.islower() and right.isupper()) or (left in ",;" and word.link != NONE and bool(source.gaps[word.link]))


def _spaced_as_in_source(source: Parted, words: list[DraftWord], gaps: list[str]) -> Iterator[int]:
    """The new joins that lack a space: after a leading dash, before a bracket, or beside a sign as in "Edit / Copy"."""
    if words[1:] and words[0].text in _DASHES and words[0].link == 0 and words[1].gap == NONE and source.gaps[1]:
        yield 1
    for j in range(1, len(words) - 1):
        before, mark, after = words[j - 1 : j + 2]
        if mark.link == NONE or not source.gaps[mark.link]:
            continue
        own = source.texts[mark.link]
        if own != mark.text and not (own in _QUOTES and mark.text in _QUOTES):
            continue
        is_spaced = not has_unspaced(before.text + after.text)
        may_part = gaps[j] or gaps[j + 1] or (is_spaced and mark.gap == after.gap == NONE)
        is_free = mark.text in _BETWEEN_ITEMS and source.gaps[mark.link + 1] and may_part
        if is_free and after.gap == NONE and (after.text[0].isalnum() or after.text == mark.text):
            yield j + 1
        opens = is_spaced and (own in _GLUED_TO_NEXT or (own in _QUOTES and not source.gaps[mark.link + 1]))
        if (is_free or opens) and mark.gap == NONE and before.text[-1].isalnum():
            yield j


def is_call(source: Parted, i: int) -> bool:
    """Whether a token of the source is a bracket that touches the name of a function."""
    return source.texts[i : i + 1] == ["("] and not source.gaps[i] and source.texts[i - 1].isupper()


def _is_glued_in_code(source: Parted, before: DraftWord, word: DraftWord) -> bool:
    """Of two words that are neighbours in the source too: a function's bracket, or a new join at a sign or quote."""
    if word.text == "(":
        return is_call(source, word.link)
    pairs = [{side.text, source.texts[side.link]} for side in (before, word)]
    has_syntax = any(pair <= _TIGHT_QUOTES or (pair <= _SYNTAX and len(pair) == 1) for pair in pairs)
    return has_syntax and word.gap == NONE and not (source.gaps[word.link] or has_unspaced(before.text + word.text))


def _is_glued_stop(source: Parted, word: DraftWord) -> bool:
    """A memory may have a space before a full stop or a comma where it had a code. No language does."""
    return word.text in (".", ",") and word.gap == NONE and (word.link == NONE or not source.gaps[word.link])


def gaps_of(view: IndexView, source: Parted, words: list[DraftWord]) -> list[str]:
    """The white space before each word."""
    likeliest = _likeliest_gaps(view, words) if any(word.gap == NONE for word in words[1:]) else []
    gaps = [""]
    for j in range(1, len(words)):
        before, word = words[j - 1], words[j]
        adjacent = word.link == before.link + 1 and before.link != NONE
        copied = adjacent and (before.text, word.text) == (source.texts[before.link], source.texts[word.link])
        # Where both tokens are the source's own, only the space before punctuation is a matter of language.
        is_own = (before.carried and word.carried) or source.texts[word.link : word.link + 2] == [".", "."]
        if copied and (is_own or (word.gap == NONE and _is_plain_join(source, word))):
            gaps.append(source.gaps[word.link])
        elif _is_glued_stop(source, word) or (adjacent and _is_glued_in_code(source, before, word)):
            gaps.append("")
        else:
            own = _as_in_example(view, before, word) if word.gap == NONE else word.gap
            gap = layouts.GAPS[likeliest[j - 1] if own is None else own]
            may_fuse = not gap and (word.gap == NONE or word.carried or before.carried)
            if not gap and _needs_space(view, source, before, word):
                gap = " "
            gaps.append(" " if may_fuse and _would_fuse(_glued_before(words, gaps) + before.text, word.text) else gap)
    for j in list(_spaced_as_in_source(source, words, gaps)):
        gaps[j] = gaps[j] or " "
    # Line breaks and tabs are the job's layout.
    for i in range(1, len(source.texts)):
        if "\n" in source.gaps[i] or "\t" in source.gaps[i]:
            place = next((j for j in range(1, len(words)) if words[j].link >= i), None)
            if place is not None:
                gaps[place] = source.gaps[i]
    return gaps
