"""Everything that is learned from a memory, in arrays that can be added to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import first_jumps
from ebmt_cat.align.words.links import LINK
from ebmt_cat.arrays import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.growing import Growing
from ebmt_cat.learn.index.table import HashTable
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.model import ClassMember, LanguagePair
from ebmt_cat.text.facts.style import Habits
from ebmt_cat.text.tokens import folded

# The linear models hash their features into this many weights. Their samples are bounded, and so are their features.
ORDER_WEIGHTS = 1 << 19
CONTEXT_WEIGHTS = 1 << 21
EDGE_WEIGHTS = 1 << 20
VECTOR_SIZE = 32
# The ways in which a source can begin and end: see `casing.opening`.
OPENINGS = 8


@dataclass
class Statistics:
    """The few things learned that are not arrays."""

    learned: int = 0  # the examples that the models were trained on
    typical_evidence: float = 0.0  # the median, over the pairs, of the aligner's evidence
    # By the opening of a source: how many targets start without a capital, and how many with one.
    capitals: list[list[int]] = field(default_factory=lambda: [[0, 0] for _ in range(OPENINGS)])
    habits: Habits = field(default_factory=dict)  # how it writes numbers, dates and times
    calibration: list[float] = field(default_factory=list)


class DeterminerClasses(NamedTuple):
    """See `learn/determiners.py`."""

    determiners: Array  # their words, in order
    keys: Array  # of words and endings, in order
    counts: Array  # by key and determiner
    totals: Array  # by determiner


class Index:
    """Only `learn` changes an index. All else reads it through an `IndexView`."""

    def __init__(self, languages: LanguagePair, classes: Sequence[ClassMember]) -> None:
        self.languages = languages
        self.classes = tuple(classes)
        members = [(folded(m.source), folded(m.target), (m.name, folded(m.source))) for m in classes]
        self.source_words = Vocabulary(languages.source, {word: of for word, _, of in members})
        self.target_words = Vocabulary(languages.target, {word: of for _, word, of in members})
        self.examples = Growing(np.zeros(0, layouts.EXAMPLE))
        self.texts = Growing(np.zeros(0, np.uint8))
        # Each language's tokens start with an edge.
        self.source = Growing(np.zeros(1, layouts.SOURCE_TOKEN), 1)
        self.target = Growing(np.zeros(1, layouts.TARGET_TOKEN), 1)
        self.links = Growing(np.zeros(0, LINK))
        self.lexicon = HashTable.empty(layouts.LINK_COUNT)
        self.spacing = HashTable.empty(layouts.SPACING)
        self.chains = HashTable.empty(layouts.CHAIN)
        self.ngrams = HashTable.empty(layouts.NGRAM)
        # The source positions that were there when the memory was learned, and those added since.
        self.suffixes = np.zeros(0, np.int32)
        self.recent_suffixes = np.zeros(0, np.int32)
        self.order_weights = np.zeros(ORDER_WEIGHTS, np.float32)
        self.context_weights = np.zeros(CONTEXT_WEIGHTS, np.float32)
        self.edge_weights = np.zeros(EDGE_WEIGHTS, np.float32)
        # The agreement network: a vector for each hashed feature of a context, and of a form. None if untrained.
        self.context_vectors = np.zeros((0, VECTOR_SIZE), np.float32)
        self.form_vectors = np.zeros((0, VECTOR_SIZE), np.float32)
        self.determiners = DeterminerClasses(*np.zeros((len(DeterminerClasses._fields), 0)))
        self.jumps = first_jumps(1)[:, 0]
        self.statistics = Statistics()

    def __len__(self) -> int:
        return self.examples.size

    @property
    def tables(self) -> tuple[HashTable, ...]:
        return self.lexicon, self.spacing, self.chains, self.ngrams
