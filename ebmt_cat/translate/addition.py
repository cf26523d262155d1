"""Adding examples to a learned index: each is aligned by the existing lexicon and by analogy with its nearest."""

from collections.abc import Iterable

import numpy as np

from ebmt_cat.align.words import analogy, hmm
from ebmt_cat.align.words.aligner import Alignment
from ebmt_cat.align.words.links import LINK, sure_pairs
from ebmt_cat.arrays import Array, offsets_of, positions_of
from ebmt_cat.learn import filling
from ebmt_cat.learn.facts import find_translated_names
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.new_pairs import align_pair
from ebmt_cat.learn.reading.encoding import Batch, encode
from ebmt_cat.model import Example
from ebmt_cat.translate.match.query import query_of
from ebmt_cat.translate.match.retrieval import Retriever

# The stored pairs that a new one is compared with.
ANALOGUES = 6


def add_examples(index: Index, examples: Iterable[Example], retriever: Retriever, by_analogy: bool) -> None:
    batch = encode(examples, index.source_words, index.target_words)
    if len(batch.examples):
        find_translated_names(index, batch)
        alignment = _align(IndexView(index), batch, retriever, by_analogy)
        filling.count(index, filling.append(index, batch, alignment))
        filling.sort_recent_suffixes(index)


def _align(view: IndexView, batch: Batch, retriever: Retriever, by_analogy: bool) -> Alignment:
    trellis = hmm.new_trellis()
    links, evidence = [np.zeros(0, LINK)] * len(batch.examples), np.zeros(len(batch.examples), np.float32)
    for position in positions_of(batch.examples["source_length"]):
        s, t = (slice(*text.starts[position : position + 2]) for text in (batch.source, batch.target))
        source = view.source_words.forms[batch.source.forms[s]]
        target = view.target_words.forms[batch.target.forms[t]]
        same_zone = batch.source.zones[s][:, None] == batch.target.zones[t]
        predictions = analogies(view, source, target, retriever) if by_analogy else []
        links[position], evidence[position] = align_pair(view, source, target, same_zone, predictions, trellis)
    return Alignment(offsets_of([len(found) for found in links]), np.concatenate(links), evidence, view.jumps)


def analogies(view: IndexView, source: Array, target: Array, retriever: Retriever) -> list[analogy.Prediction]:
    """The links predicted for a pair of FORM records, each with the number of the example that it follows."""
    query = query_of(view, [view.source_words.texts[word] for word in source["word"].tolist()], [])
    retrieved = retriever.retrieve(view, query)
    rows = view.examples[retrieved["example"]]
    merit = (retrieved["likeness"] + retrieved["by_class"]) * rows["weight"] * (1 + rows["corrected"])
    numbers = retrieved["example"][np.argsort(-merit, kind="stable")[:ANALOGUES]].tolist()
    predictions = analogy.predict(_sentence(source), _sentence(target), [_stored_pair(view, n) for n in numbers])
    return [prediction._replace(pair=numbers[prediction.pair]) for prediction in predictions]


def _stored_pair(view: IndexView, number: int) -> analogy.StoredPair:
    source, target, links = view.tokens(number)
    return analogy.StoredPair(
        _sentence(view.source_words.forms[source["word"]]),
        _sentence(view.target_words.forms[target["form"]]),
        sure_pairs(links),
        int(view.examples["feedback"][number]),
    )


def _sentence(forms: Array) -> analogy.Sentence:
    return analogy.Sentence(forms["word"].tolist(), forms["cluster"].tolist())
