"""From a draft's words to text: capitals and spacing as the memory has them, and placeholders that may move."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.concerns import quoted
from ebmt_cat.learn import spacing
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.facts import placeholders
from ebmt_cat.text.facts.kinds import Kind, kind_of
from ebmt_cat.text.parted import Parted
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import pieces_of
from ebmt_cat.translate.finish.capitals import cased
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.codes import PlacedWord
from ebmt_cat.translate.finish.drafts import DraftWord
from ebmt_cat.translate.lattice.arcs import NONE

# What is assumed of each gap before the memory has shown any.
_PRIOR = np.array([0.3, 0.68, 0.01, 0.01], np.float32)
_GLUED_TO_PREVIOUS = frozenset(".,:;!?)]…")
_GLUED_TO_NEXT = frozenset("([")
_BETWEEN_ITEMS = frozenset("/=+-–—<>|*&→")


def _likeliest_gaps(view: IndexView, words: list[DraftWord]) -> list[int]:
    """For each join: what the two tokens prefer, each beside the other's script, and then what they did together."""
    seen = spacing.gap_counts(view, [word.key for word in words])
    totals = seen.sum(axis=2)
    by_scripts = (seen[spacing.BY_SCRIPTS] + _PRIOR) / (totals[spacing.BY_SCRIPTS, :, None] + 1)
    by_either = (seen[spacing.BY_LEFT] + by_scripts) * (seen[spacing.BY_RIGHT] + by_scripts) / by_scripts
    gaps: list[int] = (seen[spacing.BY_BOTH] + by_either / by_either.sum(axis=1, keepdims=True)).argmax(axis=1).tolist()
    # Where the memory has not shown one of the tokens, common punctuation is spaced as it usually is.
    left_unseen, right_unseen = totals[spacing.BY_LEFT] == 0, totals[spacing.BY_RIGHT] == 0
    for join in np.flatnonzero(left_unseen | right_unseen).tolist():
        if (words[join + 1].text in _GLUED_TO_PREVIOUS and right_unseen[join]) or words[join].text in _GLUED_TO_NEXT:
            gaps[join] = layouts.NO_GAP
    return gaps


def _would_fuse(left: str, right: str) -> bool:
    """Whether two texts, without a space, would read as another word, number or placeholder."""
    if has_unspaced(left[-1] + right[0]) or "'" in left[-1] + right[:2].replace("’", "'") or left[-1] == "’":
        return False
    return right[0].isalnum() and pieces_of(left + right) != [*pieces_of(left), *pieces_of(right)]


def _is_plain_join(source: Parted, word: DraftWord) -> bool:
    return word.text not in _GLUED_TO_PREVIOUS and (word.carried or not source.gaps[word.link])


def _needs_space(source: Parted, before: DraftWord, word: DraftWord) -> bool:
    """A memory may lack a space where it had a code, and a small one may never have shown a word after a comma."""
    left, right = before.text[-1], word.text[0]
    if has_unspaced(left + right) or not right.isalpha():
        return False
    return (left.islower() and right.isupper()) or (left in ",;" and word.link != NONE and bool(source.gaps[word.link]))


def _stands_free(source: Parted, mark: DraftWord, word: DraftWord) -> bool:
    """Whether a new word follows a sign that has a space on both sides in the source, as in "Edit / Copy"."""
    is_sign = mark.text in _BETWEEN_ITEMS and mark.link != NONE and source.texts[mark.link] == mark.text
    return is_sign and word.gap == NONE and all(source.gaps[mark.link : mark.link + 2]) and word.text[0].isalnum()


def _gaps(view: IndexView, source: Parted, words: list[DraftWord]) -> list[str]:
    likeliest = _likeliest_gaps(view, words) if any(word.gap == NONE for word in words[1:]) else []
    gaps = [""]
    for j in range(1, len(words)):
        before, word = words[j - 1], words[j]
        adjacent = word.link == before.link + 1 and before.link != NONE
        copied = adjacent and (before.text, word.text) == (source.texts[before.link], source.texts[word.link])
        # Where both tokens are the source's own, only the space before punctuation is a matter of language.
        if copied and ((before.carried and word.carried) or (word.gap == NONE and _is_plain_join(source, word))):
            gaps.append(source.gaps[word.link])
        else:
            gap = layouts.GAPS[likeliest[j - 1] if word.gap == NONE else word.gap]
            glued = words[j - 2].text if j > 1 and not gaps[-1] else ""
            may_fuse = not gap and (word.gap == NONE or word.carried or before.carried)
            if not gap and (_needs_space(source, before, word) or (gaps[-1] and _stands_free(source, before, word))):
                gap = " "
            gaps.append(" " if may_fuse and _would_fuse(glued + before.text, word.text) else gap)
    # Line breaks and tabs are the job's layout.
    for i in range(1, len(source.texts)):
        if "\n" in source.gaps[i] or "\t" in source.gaps[i]:
            place = next((j for j in range(1, len(words)) if words[j].link >= i), None)
            if place is not None:
                gaps[place] = source.gaps[i]
    return gaps


def written(
    view: IndexView, source: Parted, forms: Array, words: list[DraftWord], nearest: list[int]
) -> tuple[list[PlacedWord], list[Finding]]:
    """The words as they are to be read. `forms` has the source's records; for `nearest`, see `cased`."""
    texts, findings = cased(view, source, forms, words, nearest), []
    arguments = [j for j, word in enumerate(words) if word.carried and placeholders.takes_next_argument(word.text)]
    in_order = sorted(arguments, key=lambda j: words[j].link)
    if arguments != in_order:
        old = [texts[j] for j in in_order]
        if not all(map(placeholders.can_be_numbered, old)):
            new, in_order = old, arguments
            message = f"The placeholders {quoted(old)} keep the source's order, which may not suit the words."
            findings.append(Finding(Concern("placeholder", message), tuple(arguments)))
        else:
            new = placeholders.numbered(old)
            findings.append(
                Finding(Concern("numbered", f"The placeholders {quoted(old)} changed order, so they were numbered."))
            )
        for j, text in zip(in_order, new, strict=True):
            texts[j] = text
    for j, word in enumerate(words):
        is_date = word.carried and word.origin is Origin.PLACEABLE and kind_of(source.texts[word.link]) is Kind.DATE
        if is_date and (doubt := view.style.restyled(source.texts[word.link]).doubt):
            findings.append(Finding(Concern("number", f"Check the date “{word.text}”: {doubt}."), (j,)))
    gaps = _gaps(view, source, words)
    return [
        PlacedWord(gap, text, word.link, word.shape) for gap, text, word in zip(gaps, texts, words, strict=True)
    ], findings
