"""Near-identical segments of a job: each follows the terms of the first that is like it."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.stages import AT_ONCE
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import Terms

# A little under 80%, so that rounding does not decide.
NEAR_IDENTICAL = 0.799
# Text with more characters than this to a word is taken to have no spaces, and is compared by character.
LONGEST_MEAN_WORD = 12
# Words are folded into the code points below the surrogates.
_CODE_POINTS = 55_000
# A segment is compared with at least this many before it, which keeps the time linear.
WINDOW = 1500


def leaders_of(texts: Sequence[str]) -> dict[int, int]:
    """For each text that is near-identical to an earlier one, the first such that follows no other."""
    numbers: dict[str, int] = {}
    coded = [
        "".join([chr(numbers.setdefault(word, len(numbers)) % _CODE_POINTS) for word in text.lower().split()])
        for text in texts
    ]
    coded = [
        text if len(text) > LONGEST_MEAN_WORD * len(words) else words for text, words in zip(texts, coded, strict=True)
    ]
    leaders: dict[int, int] = {}
    for start in range(0, len(texts), WINDOW):
        first = max(start - WINDOW, 0)
        block, earlier = coded[start : start + WINDOW], coded[first : start + WINDOW]
        alike = cdist(block, earlier, scorer=Levenshtein.normalized_similarity, score_cutoff=NEAR_IDENTICAL)
        for row, column in np.argwhere(np.tril(alike > 0, start - first - 1)).tolist():
            if first + column not in leaders:
                leaders.setdefault(start + row, first + column)
    return leaders


def terms_of(draft: Draft, pairing: Pairing) -> Terms:
    """How a draft translates the content words that it has once: by the best supported of their words."""
    source, keys = draft.source, draft.source["key"].tolist()
    content = ((source["kind"] == WORD) & (source["marker"] == 0) & (source["count"] > 0)).tolist()
    stems, markers = pairing.target["stem"].tolist(), pairing.target["marker"].tolist()
    terms = {}
    for j in np.argsort(np.maximum(pairing.forward, pairing.backward).max(axis=1), kind="stable").tolist():
        word = draft.words[j]
        translates_content = word.link != NONE and content[word.link] and not markers[j] and not word.carried
        if translates_content and keys.count(keys[word.link]) == 1:
            terms[keys[word.link]] = stems[j]
    return terms


def tasks_of(texts: Sequence[str]) -> list[list[list[int]]]:
    """The positions of the texts in families, each a leader and its followers, and the families in small tasks."""
    leaders = leaders_of(texts)
    families: dict[int, list[int]] = {}
    for position in range(len(texts)):
        families.setdefault(leaders.get(position, position), []).append(position)
    ordered = list(families.values())
    return [ordered[start : start + AT_ONCE] for start in range(0, len(ordered), AT_ONCE)]
