"""Where "may" has become "must", or "at least" "at most", the translation must change too.

Such words are common, loosely linked and often translated by an ending, so the search would leave the match as it is.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterator
from itertools import product

import numpy as np

from ebmt_cat.align.words.links import FAINT
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.markers import are_contrasted, differ_in_tense
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.pairing import LEAST_FORWARD, Pairing

# In an edit of more tokens than this, on either side, two such words have met by chance.
LONGEST_EDIT = 3
# A target word tells two words apart if it translates one this many times as often as the other.
TELLS_APART = 3


def contrast_findings(
    check: WordCheck, example: Pairing, template: Template, forced: Container[int]
) -> Iterator[Finding]:
    """`forced` are the positions that an earlier check made the search render. Such an edit is often clumsy."""
    for i, k in _swaps(check, example, template, are_contrasted):
        change = f"“{example.source_texts[k]}” has become “{check.texts[i]}”"
        if fault := _fault(check, example, template.example, i, k):
            yield Finding(Concern("leftover", f"{change} in the source, but perhaps not here."), *fault)
        elif i in forced:
            places = tuple(j for j, word in enumerate(check.draft.words) if word.link == i)
            yield Finding(Concern("sense", f"{change} in the source. Check that the edit says so."), places)
    # Another auxiliary alone would seldom make the other tense, so there is no remedy.
    for i, k in _swaps(check, example, template, differ_in_tense):
        if fault := _fault(check, example, template.example, i, k):
            message = f"“{example.source_texts[k]}” has become “{check.texts[i]}” in the source. Check the tense."
            yield Finding(Concern("leftover", message), fault[0])


def _swaps(
    check: WordCheck, example: Pairing, template: Template, differ: Callable[[str, str, str], bool]
) -> Iterator[tuple[int, int]]:
    """The positions, in the input and in the example's source, of two words that `differ` in their language."""
    for start, end, first, last in template.edits:
        if max(end - start, last - first) <= LONGEST_EDIT:
            new, old = [folded(text) for text in check.texts[start:end]], example.source_texts[first:last]
            for (i, one), (k, other) in product(enumerate(new, start), enumerate(old, first)):
                if differ(one, other, check.view.languages.source) and one not in old and other not in new:
                    yield i, k


def _fault(
    check: WordCheck, example: Pairing, number: int, i: int, k: int
) -> tuple[tuple[int, ...], Constraints] | None:
    """What the example has for its word k must go, and something must come for i if the memory has a word for it."""
    view, own, drafted = check.view, check.source[i], check.draft.words
    # The draft's words, then the example's, then the usual translation of i.
    texts = [*check.pairing.texts, *example.texts, view.target_words.texts[own["partner"]] or "."]
    both = Pairing(view, [check.texts[i], example.source_texts[k]], np.append(own, example.source[k]), texts)
    new, old = both.forward.T
    for_new, for_old = (
        one >= np.maximum(LEAST_FORWARD, TELLS_APART * other) for one, other in ((new, old), (old, new))
    )
    words, size = both.target["word"].tolist(), len(drafted)
    # Another edit may bring the same word, as where "with" and "without" change places.
    places = [
        j for j, w in enumerate(drafted) if w.origin is Origin.KEPT or w.link in (i, NONE) or not check.edited[w.link]
    ]
    now, before = Counter(words[j] for j in places), Counter(words[size:-1])
    links = view.tokens(number).links
    linked = links["target"][(links["source"] == k) & (links["strength"] >= FAINT)].tolist()
    to_go = {words[size + j] for j in linked if for_old[size + j]}
    stale = {word for word in to_go if now[word] >= before[word]}
    fresh = (j for j in places if now[words[j]] > before[words[j]] or (drafted[j].link == i and words[j] not in to_go))
    if not stale and (any(for_new[j] or both.same[j, 0] for j in fresh) or (to_go and not for_new[-1])):
        return None
    is_elsewhere = example.source["word"][k] in check.source["word"]
    banned = frozenset(word for word in stale if before[word] == 1 and not is_elsewhere)
    wholes = frozenset([(i, words[-1])] if for_new[-1] else [])
    return tuple(j for j in places if words[j] in stale), Constraints(frozenset([i]), banned=banned, wholes=wholes)
