"""The shipped weights and the sizes of the search. Only the benchmarks change them, to tune or to ablate."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.translate.lattice.features import F

WEIGHTS_FILE = Path(__file__).with_name("weights.json")


@dataclass(frozen=True, eq=False)
class Network:
    """One hidden layer beside a linear path."""

    linear: Array
    hidden: Array  # by input and unit
    biases: Array
    output: Array

    def __call__(self, inputs: Array) -> Array:
        """The value of each row of inputs. The last linear weight is the constant."""
        units = np.tanh(inputs @ self.hidden + self.biases)
        return np.asarray(inputs @ self.linear[:-1] + self.linear[-1] + units @ self.output)


@dataclass(frozen=True, eq=False)
class Settings:
    weights: Array  # by feature
    confidence: Network
    beam: int = 12
    draws: int = 48
    temperature: float = 1.5
    sharpness: float = 0.6
    preference: float = 0.02
    analogy: bool = True
    templates: bool = True
    paradigms: bool = True
    adaptability: bool = True
    overlap: bool = True
    longest_fragment: int = DEPTH


@cache
def shipped() -> Settings:
    weights = json.loads(WEIGHTS_FILE.read_text("utf-8"))
    search = np.array([weights["search"].get(feature.name.lower(), 0) for feature in F], np.float32)
    return Settings(
        search, Network(**{name: np.array(rows, np.float32) for name, rows in weights["confidence"].items()})
    )
