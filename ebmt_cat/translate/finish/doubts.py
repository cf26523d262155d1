"""Which words of a draft will need an edit.

A small network, shipped with the weights, estimates it for each word: from how far the other candidates agree on it,
its support in the lexicon and beside its neighbours, and where it came from.
"""

from functools import cache

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.layouts import MEMBER, PUNCTUATION, UNSPACED_SCRIPT
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.language_model import ngram_counts
from ebmt_cat.model import Origin
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.evidence import Pairing, elidability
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
    "agreement before",
    "agreement after",
    "least agreement near",
    "forward",
    "backward",
    "linked",
    "source frequency",
    "source consistency",
    "frequency",
    "elidability",
    "marker",
    "punctuation",
    "fact",
    "unspaced",
    "letters",
    "pair before",
    "pair after",
    "triple before",
    "triple around",
    "triple after",
    "predictability",
    "in nearest targets",
    "first",
    "last",
    "arc span",
    "displacement",
    "jump",
)
_OF_SEGMENT = ("log length", "similarity", "likeness", "expected edits", "mean agreement", "mean forward", "length gap")
INPUTS = (
    *_OF_WORD,
    *(f"arc {feature.name.lower()}" for feature in _ARC_FEATURES),
    *(f"origin {origin}" for origin in Origin),
    *_OF_SEGMENT,
)
_ORIGIN_ROWS = dict(zip(Origin, np.eye(len(Origin), dtype=np.float32), strict=True))
# The targets of this many retrieved examples are looked at.
_NEAREST = 3


def signals_of(view: IndexView, draft: Draft, pairing: Pairing) -> Array:
    """A row of the network's inputs for each word."""
    words, decoding, target = draft.words, draft.decoding, pairing.target
    m, n, retrieved = len(words), len(draft.source), decoding.retrieved[:_NEAREST]
    keys, links = np.array([word.key for word in words]), np.array([word.link for word in words])
    linked, source = links != NONE, draft.source.take(links)
    places = [word.place for word in words if word.place != NONE]
    agreement = decoding.agreement.by_word.take(places, mode="clip") if places else np.ones(m)
    padded = np.concatenate([[1], agreement, [1]])
    singles, pairs, triples = np.log1p(ngram_counts(view, keys))
    forward = np.where(pairing.same, 1, pairing.forward).max(axis=1)
    nearest = [set(view.tokens(number).target["key"].tolist()) for number in retrieved["example"].tolist()]
    columns = {
        "agreement": agreement,
        "agreement before": padded[:-2],
        "agreement after": padded[2:],
        "least agreement near": np.minimum(agreement, np.minimum(padded[:-2], padded[2:])),
        "forward": np.sqrt(forward),
        "backward": np.sqrt(pairing.backward.max(axis=1)),
        "linked": linked,
        "source frequency": np.log1p(source["count"]) * linked,
        "source consistency": source["partner_links"] / (source["count"] + 1) * linked,
        "frequency": singles[:m],
        "elidability": elidability(target),
        "marker": target["marker"] != 0,
        "punctuation": target["kind"] == PUNCTUATION,
        "fact": target["kind"] >= MEMBER,
        "unspaced": target["script"] == UNSPACED_SCRIPT,
        "letters": np.log1p(target["size"], dtype=np.float32),
        "pair before": pairs[:m],
        "pair after": pairs[1 : m + 1],
        "triple before": triples[:m],
        "triple around": triples[1 : m + 1],
        "triple after": triples[2 : m + 2],
        "predictability": np.maximum(pairs[:m], pairs[1 : m + 1]) - singles[:m],
        "in nearest targets": [sum(word.key in own for own in nearest) / max(len(nearest), 1) for word in words],
        "first": np.arange(m) == 0,
        "last": np.arange(m) == m - 1,
        "arc span": np.log1p([word.span[1] - word.span[0] for word in words]),
        "displacement": np.abs(links / n - np.arange(m) / m) * linked,
        "jump": np.minimum(np.abs(links - np.concatenate([[NONE], links[:-1]]) - 1), 5) * linked,
        "log length": np.log(n),
        "similarity": retrieved["by_class"].max(initial=0),
        "likeness": retrieved["likeness"].max(initial=0),
        "expected edits": decoding.agreement.expected_edits / m,
        "mean agreement": agreement.mean(),
        "mean forward": np.sqrt(forward).mean(),
        "length gap": np.log(m / n / view.length_ratio),
    }
    rows = np.zeros((m, len(INPUTS)), np.float32)
    for column, name in enumerate(INPUTS):
        if name in columns:
            rows[:, column] = columns[name]
    arcs = slice(len(_OF_WORD), len(_OF_WORD) + len(_ARC_FEATURES))
    if places:
        lengths = [len(run.words) for run in decoding.candidate.runs]
        rows[:, arcs] = decoding.candidate.run_features[:, _ARC_FEATURES].repeat(lengths, axis=0)[places]
    rows[:, arcs.stop : arcs.stop + len(Origin)] = [_ORIGIN_ROWS[word.origin] for word in words]
    return rows


@cache
def _network() -> Network:
    return Network.from_json(saved_weights()["doubts"], INPUTS)


def doubts_of(signals: Array) -> Array:
    """Each word's probability of needing an edit."""
    return np.asarray(1 / (1 + np.exp(-_network()(signals))))
