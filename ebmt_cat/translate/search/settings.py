"""The shipped weights and the sizes of the search. Only the benchmarks change them, to tune or to ablate."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.translate.lattice.features import Feature, FormFeature
from ebmt_cat.translate.search.rescoring.names import OF_SOURCE, OF_TARGET

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
# The networks that rescore were fitted on no memory of fewer units, and would misread its counts.
FEWEST_RESCORED = 1000


@dataclass(frozen=True, eq=False)
class Network:
    """One hidden layer beside a linear path."""

    linear: Array  # by input
    constant: float
    hidden: Array  # by input and unit
    biases: Array
    output: Array

    def __call__(self, inputs: Array) -> Array:
        """The value of each row of inputs."""
        units = np.tanh(inputs @ self.hidden + self.biases)
        return np.asarray(inputs @ self.linear + self.constant + units @ self.output)

    @classmethod
    def from_json(cls, saved: Mapping[str, Any], inputs: Sequence[str]) -> Self:
        """Each input has its linear weight and then its units'. One that is newer than the file counts for nothing."""
        unused = [0.0] * (1 + len(saved["biases"]))
        rows = np.array([saved["inputs"].get(name, unused) for name in inputs], np.float32)
        biases, output = (np.array(saved[name], np.float32) for name in ("biases", "output"))
        return cls(rows[:, 0].copy(), saved["constant"], rows[:, 1:].copy(), biases, output)


class WordNetwork(NamedTuple):
    """One layer of rectified units, as a kernel reads it."""

    hidden: Array  # by input and unit
    biases: Array
    output: Array

    @classmethod
    def from_json(cls, saved: Mapping[str, Any], inputs: Sequence[str]) -> Self:
        rows = [saved["inputs"].get(name, [0.0] * len(saved["biases"])) for name in inputs]
        return cls(*(np.array(values, np.float32) for values in (rows, saved["biases"], saved["output"])))


class Width(NamedTuple):
    beam: int
    draws: int  # the paths that are drawn from the search


class Effort(NamedTuple):
    """How far the search of one passage reaches."""

    examples: int  # the most that are repaired
    assembly: Width
    template: Width  # of each
    margin: float  # see `beam.Limits`


_USUAL = Effort(examples=3, assembly=Width(12, 48), template=Width(6, 6), margin=10.0)
# It has few slots, so a wider search costs little, and one word decides whether it needs an edit.
_FOR_CLOSE_MATCH = _USUAL._replace(examples=5, template=Width(20, 6), margin=16.0)


@dataclass(frozen=True, eq=False)
class SearchSettings:
    weights: Array  # by Feature
    form_weights: Array  # by FormFeature
    of_target: WordNetwork  # see `rescoring/`
    of_source: WordNetwork
    effort: Effort = _USUAL
    close_effort: Effort = _FOR_CLOSE_MATCH
    temperature: float = 1.5  # what scores are divided by, when paths are drawn
    sharpness: float = 0.6  # what they are multiplied by, to give the candidates' probabilities
    preference: float = 0.02  # the expected edits that a point of score is worth, which breaks ties
    fair_price: float = 8.0  # the score that is worth giving up to mend a word
    fewest_rescored: int = FEWEST_RESCORED
    # The methods that can be switched off, to measure what each is worth.
    constraints: bool = True
    agreement: bool = True
    compounds: bool = True
    analogy: bool = True
    templates: bool = True
    paradigms: bool = True
    adaptability: bool = True
    overlap: bool = True
    longest_fragment: int = DEPTH


@cache
def saved_weights() -> Mapping[str, Any]:
    return dict(json.loads(WEIGHTS_FILE.read_text("utf-8")))


def _weights_of(section: str, features: Iterable[IntEnum]) -> Array:
    """A feature that is newer than the weights counts for nothing."""
    return np.array([saved_weights()[section].get(feature.name.lower(), 0) for feature in features], np.float32)


@cache
def shipped() -> SearchSettings:
    return SearchSettings(
        _weights_of("search", Feature),
        _weights_of("forms", FormFeature),
        WordNetwork.from_json(saved_weights()["target words"], OF_TARGET),
        WordNetwork.from_json(saved_weights()["source words"], OF_SOURCE),
    )
