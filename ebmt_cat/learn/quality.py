"""How likely a pair is to be a translation, going by the aligner's evidence for it."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.reading.encoding import Batch, Text

# A pair of lower quality is doubtful.
DOUBTFUL = 0.5
# That is where it has this share of the memory's typical evidence.
DOUBTFUL_SHARE = 0.12
# In a memory whose typical evidence is lower, the aligner knows too little to doubt a pair. Each pair is then
# credited with a multiple of the shortfall.
ENOUGH_EVIDENCE, SHORTFALL_CREDIT = 0.8, 2
# The evidence that every pair starts with, which decides for a short one.
BENEFIT_OF_DOUBT = 6
# A target that repeats a source of so many tokens and marker words was probably never translated.
COPIED_TOKENS, COPIED_MARKERS, COPIED_QUALITY = 6, 2, 0.2
_LARGEST_LOG_ODDS = 20


def _sums(values: Array, text: Text) -> Array:
    """The total of a value by token, for each sentence. That of hashes may wrap around."""
    filled, sums = np.diff(text.starts) > 0, np.zeros(len(text.starts) - 1, np.int32)
    sums[filled] = np.add.reduceat(values, text.starts[:-1][filled], dtype=np.int32)
    return sums


def quality_of(index: Index, batch: Batch, evidence: Array) -> Array:
    """From 0 to 1 for each pair. One that is too long to align is not doubted."""
    rows, typical = batch.examples, index.statistics.typical_evidence
    tokens = rows["source_length"].astype(np.float32) + rows["target_length"]
    surplus = evidence - DOUBTFUL_SHARE * typical + SHORTFALL_CREDIT * max(ENOUGH_EVIDENCE - typical, 0)
    log_odds = (surplus * tokens + BENEFIT_OF_DOUBT) / np.sqrt(tokens + 1)
    quality = 1 / (1 + np.exp(-np.clip(log_odds, -_LARGEST_LOG_ODDS, _LARGEST_LOG_ODDS)))

    source_forms, target_forms = index.source_words.forms, index.target_words.forms
    source_sums = _sums(source_forms["identity"][batch.source.forms], batch.source)
    copied = source_sums == _sums(target_forms["identity"][batch.target.forms], batch.target)
    prose = _sums(source_forms["marker"][batch.source.forms] > 0, batch.source) >= COPIED_MARKERS
    quality[copied & prose & (rows["source_length"] >= COPIED_TOKENS)] = COPIED_QUALITY
    quality[rows["source_length"] == 0] = 1
    return np.asarray(quality)
