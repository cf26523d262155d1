"""From a draft's words to text: capitals and spacing as the memory has them, and placeholders that may move."""

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn import counts, records
from ebmt_cat.learn.index import Index, opening
from ebmt_cat.model import Concern
from ebmt_cat.text import placeables
from ebmt_cat.text.tokens import has_unspaced
from ebmt_cat.translate.codes import Placed, Source
from ebmt_cat.translate.drafts import DraftWord
from ebmt_cat.translate.lattice import NONE

# What is assumed of each gap before the memory has shown any.
_PRIOR = np.array([0.3, 0.68, 0.01, 0.01], np.float32)
_GLUED_TO_PREVIOUS = frozenset(".,:;!?)]")
_GLUED_TO_NEXT = frozenset("([")


def _likeliest_gaps(index: Index, words: list[DraftWord]) -> list[int]:
    """For each join: what the two tokens prefer, each beside the other's script, and then what they did together."""
    seen = np.zeros((4, len(words), 4), np.float32)
    keys = np.array([word.key for word in words], np.int64)
    counts.spacing_counts(index.counts.entries, index.target_words.forms.room, keys, seen)
    totals = seen.sum(axis=2, keepdims=True) + 1
    scripts = (seen[0] + _PRIOR) / totals[0]
    either = (seen[1] + scripts) * (seen[2] + scripts) / scripts
    gaps: list[int] = (seen[3] + either / either.sum(axis=1, keepdims=True)).argmax(axis=1).tolist()
    for join in np.flatnonzero(np.minimum(totals[1], totals[2]) == 1).tolist()[:-1]:
        left, right = words[join].text, words[join + 1].text
        if (right in _GLUED_TO_PREVIOUS and totals[2, join] == 1) or left in _GLUED_TO_NEXT:
            gaps[join] = 0
    return gaps


def _would_fuse(left: str, right: str) -> bool:
    return left[-1].isalnum() and right[0].isalnum() and not has_unspaced(left[-1] + right[0])


def _gaps(index: Index, source: Source, words: list[DraftWord]) -> list[str]:
    likeliest = _likeliest_gaps(index, words) if any(word.gap == NONE for word in words[1:]) else []
    gaps = [""]
    for j in range(1, len(words)):
        before, word = words[j - 1], words[j]
        adjacent = word.link == before.link + 1 and before.link != NONE
        if (
            adjacent
            and (before.text, word.text) == (source.texts[before.link], source.texts[word.link])
            and (
                (before.carried and word.carried)
                or (not source.gaps[word.link] and word.gap == NONE and word.text not in _GLUED_TO_PREVIOUS)
            )
        ):
            gaps.append(source.gaps[word.link])
        elif word.gap != NONE:
            gaps.append(records.GAPS[word.gap])
        else:
            gaps.append(records.GAPS[likeliest[j - 1]] or " " * _would_fuse(before.text, word.text))
    # Line breaks and tabs are the job's layout.
    for i in range(1, len(source.texts)):
        if "\n" in source.gaps[i] or "\t" in source.gaps[i]:
            j = next((j for j in range(1, len(words)) if words[j].link >= i), None)
            if j is not None:
                gaps[j] = source.gaps[i]
    return gaps


def _cased(index: Index, source: Source, forms: Array, words: list[DraftWord]) -> list[str]:
    texts = [word.text for word in words]
    if np.count_nonzero(forms["case"] == records.UPPER) > 2 and not any(map(str.islower, "".join(source.texts))):
        return [word.text if word.carried else word.text.upper() for word in words]
    at = int(opening(forms[0], forms[-1]))
    without, with_capital = index.facts.capitals[at : at + 2]
    starts = (
        [0]
        if forms["kind"][0] in (records.WORD, records.MEMBER) and with_capital + (forms["case"][0] != 0) > without
        else []
    )
    if any(
        text == "." and following[0].isupper() for text, following in zip(source.texts, source.texts[1:], strict=False)
    ):
        starts += [
            j for j in range(1, len(words)) if texts[j - 1] == "." and _starts_sentence(source, words[j - 1].link)
        ]
    for j in starts:
        if texts[j].islower() and (not words[j].carried or texts[j] not in source.texts):
            texts[j] = texts[j][0].title() + texts[j][1:]
    return texts


def _starts_sentence(source: Source, stop: int) -> bool:
    return stop != NONE and stop + 1 < len(source.texts) and source.texts[stop + 1][0].isupper()


def written(index: Index, source: Source, forms: Array, words: list[DraftWord]) -> tuple[list[Placed], list[Concern]]:
    """The words as they are to be read. `forms` has the source's records."""
    texts, concerns = _cased(index, source, forms, words), []
    arguments = [j for j, word in enumerate(words) if word.carried and placeables.takes_next_argument(word.text)]
    in_order = sorted(arguments, key=lambda j: words[j].link)
    if arguments != in_order:
        old = [texts[j] for j in in_order]
        if any("*" in text for text in old):
            # A width argument cannot be numbered safely, so the placeholders go back to the source's order.
            new, in_order = old, arguments
            concerns.append(
                Concern("placeholder", "The placeholders keep the source's order, which may not suit the words.")
            )
        else:
            new = placeables.numbered(old)
            concerns.append(Concern("numbered", "The placeholders changed order, so they were numbered."))
        for j, text in zip(in_order, new, strict=True):
            texts[j] = text
    gaps = _gaps(index, source, words)
    return [
        Placed(gap, text, word.link, word.shape) for gap, text, word in zip(gaps, texts, words, strict=True)
    ], concerns
