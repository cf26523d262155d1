"""Text in a stored target that its source lacks: a reviewer's remark, a sentence of the next unit, or a name."""

import math
from collections.abc import Iterator

from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern, plain
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.names import added_names
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.stored.choice import Stored

_BRACKETS = {")": "(", "]": "[", "}": "{", "）": "（", "】": "【"}
# A stray has at most this share of linked words.
MOST_LINKED = 0.34
# Without it, the target's length must be this much nearer to what the source leads one to expect, as a logarithm.
LEAST_GAIN = 0.1


def stray_findings(view: IndexView, stored: Stored, source: Pieces, target: Pieces) -> Iterator[Finding]:
    if names := added_names(view, source.texts, target.texts):
        message = f"Nothing in the source stands for {quoted(target.texts[j] for j in names)}."
        yield Finding(Concern("stray", message), tuple(names))
    count, links = len(target.texts), stored.links
    if len(links) != count or not source.texts:
        return
    expected = view.length_ratio * len(source.texts)
    for start, end in _surplus_edges(view, source, target):
        words = [j for j in range(start, end) if target.texts[j][0].isalpha()]
        if not words or end - start == count or target.text(start, end) in plain(stored.example.source):
            continue
        gain = abs(math.log(count / expected)) - abs(math.log((count - end + start) / expected))
        if gain >= LEAST_GAIN and sum(links[j] != NONE for j in words) <= MOST_LINKED * len(words):
            message = f"Nothing in the source stands for “{target.text(start, end)}”."
            yield Finding(Concern("stray", message), tuple(range(start, end)))
            return


def _surplus_edges(view: IndexView, source: Pieces, target: Pieces) -> Iterator[tuple[int, int]]:
    """The target's outer sentences, if it has more than the source; and what it has in brackets at its edges."""
    texts = target.texts
    cuts = target.sentence_cuts(view.languages.target)
    if len(cuts) > 2 and len(cuts) > len(source.sentence_cuts(view.languages.source)):
        yield cuts[-2], cuts[-1]
        yield cuts[0], cuts[1]
    if any(text in _BRACKETS for text in source.texts):
        return
    for closing, opening in _BRACKETS.items():
        if opening in texts and closing in texts:
            start = len(texts) - 1 - texts[::-1].index(opening)
            # Not the "(s)" of a plural, nor an accelerator key.
            if texts[-1] == closing and target.gaps[start] and texts[start + 1][0] not in "&_~":
                yield start, len(texts)
            if texts[0] == opening:
                yield 0, texts.index(closing) + 1
