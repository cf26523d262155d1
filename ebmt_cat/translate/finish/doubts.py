"""Which words of a draft will need an edit.

A small network, shipped with the weights, estimates it for each word: from how far the other candidates agree on it,
its support in the lexicon and beside its neighbours, how well its form agrees with them, and where it came from.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from ebmt_cat.arrays import Array, mean_of, record
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import MEMBER, PUNCTUATION, UNSPACED_SCRIPT
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.language_model import ngram_counts
from ebmt_cat.model import Origin
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.search.settings import Network, saved_weights

# A word is marked as unsure from this probability of an edit, at which the marks agree best with the edits of
# held-back units.
UNSURE = 0.4

# The features of a word's arc that say how well the memory attests it.
_ARC_FEATURES = (
    Feature.FORWARD,
    Feature.SIMILAR,
    Feature.IN_CONTEXT,
    Feature.BACKWARD,
    Feature.EVIDENCE,
    Feature.ALIGNED,
    Feature.SAME_LEFT,
    Feature.SAME_RIGHT,
)
_OF_WORD = (
    "agreement",
    "agreement_before",
    "agreement_after",
    "least_agreement_near",
    "forward",
    "backward",
    "linked",
    "source_frequency",
    "source_consistency",
    "frequency",
    "elidability",
    "marker",
    "punctuation",
    "fact",
    "unspaced",
    "letters",
    "pair_before",
    "pair_after",
    "triple_before",
    "triple_around",
    "triple_after",
    "predictability",
    "in_nearest_targets",
    "first",
    "last",
    "arc_span",
    "displacement",
    "jump",
    "inflects",
    "form_doubt",
    "form_doubt_after",
)
_OF_SEGMENT = ("log length", "similarity", "likeness", "expected edits", "mean agreement", "mean forward", "length gap")
INPUTS = (
    *(name.replace("_", " ") for name in _OF_WORD),
    *(f"arc {feature.name.lower()}" for feature in _ARC_FEATURES),
    *(f"origin {origin}" for origin in Origin),
    *_OF_SEGMENT,
)
_SIGNALS = record(**dict.fromkeys(_OF_WORD, "f4"))
DRAFT_WORD = record(key="i8", link="i8", span="i8", in_nearest="f4", agreement="f4", form_chance="f4")
_ORIGIN_ROWS = dict(zip(Origin, np.eye(len(Origin), dtype=np.float32), strict=True))
# The targets of this many retrieved examples are looked at.
_NEAREST = 3
# A longer jump in the input counts as this long.
_LONGEST_JUMP = 5


@step
def _describe_place(words: Array, j: int, n: int, counts: Array, own: Any) -> None:
    """The signals that a word has from its neighbours. `counts` are those of `ngram_counts`, as logarithms."""
    word, m = words[j], len(words)
    own.agreement, own.in_nearest_targets, own.arc_span = word.agreement, word.in_nearest, math.log1p(word.span)
    own.first, own.last = j == 0, j == m - 1
    own.agreement_before = words[j - 1].agreement if j > 0 else 1
    own.agreement_after = words[j + 1].agreement if j < m - 1 else 1
    own.least_agreement_near = min(own.agreement, own.agreement_before, own.agreement_after)
    own.frequency, own.pair_before, own.pair_after = counts[0, j], counts[1, j], counts[1, j + 1]
    own.triple_before, own.triple_around, own.triple_after = counts[2, j], counts[2, j + 1], counts[2, j + 2]
    own.predictability = max(own.pair_before, own.pair_after) - own.frequency
    own.inflects, own.form_doubt = word.form_chance < 1, math.sqrt(1 - word.form_chance)
    own.form_doubt_after = math.sqrt(1 - words[j + 1].form_chance) if j < m - 1 else 0
    if word.link != NONE:
        own.displacement = abs(word.link / n - j / m)
        own.jump = min(abs(word.link - (words[j - 1].link if j > 0 else NONE) - 1), _LONGEST_JUMP)


@quick_kernel
def _describe(source: Array, target: Array, words: Array, counts: Array, signals: Array) -> None:
    """All the signals but `forward` and `backward`. Both sides are FORM records."""
    for j in range(len(words)):
        own, form = signals[j], target[j]
        _describe_place(words, j, len(source), counts, own)
        own.elidability, own.letters = form.alone / (form.count + 2), math.log1p(form.size)
        own.marker, own.punctuation = form.marker != 0, form.kind == PUNCTUATION
        own.fact, own.unspaced = form.kind >= MEMBER, form.script == UNSPACED_SCRIPT
        if words[j].link != NONE:
            old = source[words[j].link]
            own.linked, own.source_frequency = 1, math.log1p(old.count)
            own.source_consistency = old.partner_links / (old.count + 1)


def word_signals(view: IndexView, pairing: Pairing, words: Array) -> Array:
    """A record of signals for each of some DRAFT_WORD records."""
    signals = np.zeros(len(words), _SIGNALS)
    _describe(pairing.source, pairing.target, words, np.log1p(ngram_counts(view, words["key"])), signals)
    signals["forward"] = np.sqrt(np.where(pairing.same, 1, pairing.forward).max(axis=1))
    signals["backward"] = np.sqrt(pairing.backward.max(axis=1))
    return signals


def signals_of(view: IndexView, draft: Draft, pairing: Pairing) -> Array:
    """A row of the network's inputs for each word."""
    decoding, m, n = draft.decoding, len(draft.words), len(draft.source)
    places = [word.place for word in draft.words if word.place != NONE]
    retrieved, words = decoding.retrieved[:_NEAREST], np.zeros(m, DRAFT_WORD)
    nearest = [key for e in retrieved["example"].tolist() for key in set(view.tokens(e).target["key"].tolist())]
    words[:] = [(w.key, w.link, w.span[1] - w.span[0], nearest.count(w.key), 1, w.form_chance) for w in draft.words]
    words["in_nearest"] /= max(len(retrieved), 1)
    of_arcs = np.zeros((m, len(_ARC_FEATURES)), np.float32)
    if places:
        words["agreement"] = decoding.agreement.by_word.take(places, mode="clip")
        arcs = [number for number, run in enumerate(decoding.candidate.runs) for _ in run.words]
        of_arcs = decoding.candidate.run_features.take(_ARC_FEATURES, axis=1)[[arcs[place] for place in places]]
    signals = word_signals(view, pairing, words)
    of_segment = (
        math.log(n),
        max(retrieved["by_class"].tolist(), default=0),
        max(retrieved["likeness"].tolist(), default=0),
        decoding.agreement.expected_edits / m,
        mean_of(signals["agreement"]),
        mean_of(signals["forward"]),
        math.log(m / n / view.length_ratio),
    )
    origins = np.array([_ORIGIN_ROWS[word.origin] for word in draft.words])
    columns = signals.view(np.float32).reshape(m, -1), of_arcs, origins, np.full((m, len(of_segment)), of_segment)
    return np.concatenate(columns, axis=1, dtype=np.float32)


@cache
def _network() -> Network:
    return Network.from_json(saved_weights()["doubts"], INPUTS)


def doubts_of(signals: Array) -> Array:
    """Each word's probability of needing an edit."""
    return np.asarray(1 / (1 + np.exp(-_network()(signals))))
