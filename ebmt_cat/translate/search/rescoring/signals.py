"""What is known of each word of a draw, and of each word of the input beside it: the networks' inputs."""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import step, wide
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.layouts import FORM, MEMBER, PUNCTUATION, UNSPACED_SCRIPT
from ebmt_cat.learn.index.vocabulary import EDGE
from ebmt_cat.translate.lattice.arcs import ARC_WORD, NONE, Lattice
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.history import remember
from ebmt_cat.translate.search.draws import COMPARED_WORDS
from ebmt_cat.translate.search.fluency import advance_models, near_entry, pair_count, surprise_of
from ebmt_cat.translate.search.rescoring import nearest
from ebmt_cat.translate.search.rescoring.forms import FormModels, Mender, describe_forms, new_mender
from ebmt_cat.translate.search.rescoring.names import OF_SOURCE, OF_TARGET
from ebmt_cat.translate.search.scoring import Scene
from ebmt_cat.translate.search.word_scores import WordScorer, row_of

TARGET_SIGNALS, SOURCE_SIGNALS = (record(**dict.fromkeys(names, "f4")) for names in (OF_TARGET, OF_SOURCE))

# Longer jumps in the input, and more links of one word, count as this many.
_LONGEST_JUMP, _MOST_LINKS = 4, 3


class Reading(NamedTuple):
    """Working space for one thread: a draw's words, between two edges."""

    words: Array
    arcs: Array  # by word
    forms: Array
    states: Array  # of the language models
    scores: Array  # and theirs for one word
    nearest: nearest.NearestExample
    mender: Mender


def new_reading() -> Reading:
    size, states = COMPARED_WORDS + 2, language_model.new_states(1)[0]
    words, arcs, forms = (np.zeros(size, kind) for kind in (ARC_WORD, np.int64, FORM))
    scores = np.zeros(len(states), np.float32)
    return Reading(words, arcs, forms, states, scores, nearest.new_nearest_example(), new_mender())


def new_signals(draws: int) -> tuple[Array, Array]:
    """By draw: room for the target's words with their edges, and for the input's."""
    return np.zeros((draws, COMPARED_WORDS + 2), TARGET_SIGNALS), np.zeros((draws, MAX_WORDS), SOURCE_SIGNALS)


@step
def _read(lattice: Lattice, forms: Array, arcs: Array, out: Reading) -> int:
    """List the words of some arcs, and return the place of the closing edge."""
    end = 1
    for number in arcs:
        arc = lattice.arcs[number]
        for word in lattice.words[arc.first : arc.first + arc.length]:
            if end <= COMPARED_WORDS:
                out.words[end], out.arcs[end], out.forms[end] = word, number, forms[forms[word.key].word]
                end += 1
    for place in (0, end):
        edge, out.forms[place] = out.words[place], forms[EDGE]
        edge.key, edge.gap, edge.twin, edge.link = EDGE, NONE, NONE, NONE
    return end


@step
def _describe_form(word: Any, own: Any) -> None:
    own.marker, own.punctuation, own.fact = word.marker != 0, word.kind == PUNCTUATION, word.kind >= MEMBER
    own.letters, own.frequency = math.log1p(word.size), math.log1p(word.count)
    own.elidability = max(word.alone, 0) / (word.count + 2)


@step
def describe_input(source: Array, example: nearest.NearestExample, signals: Array) -> None:
    """The signals that are the same beside every draw. The others are left as they are."""
    for i in range(len(source)):
        word, own, beside = source[i], signals[i], example.input[i]
        _describe_form(word, own)
        own.similarity, own.length = example.summary[0].similarity, math.log(len(source))
        own.telling, own.consistency, own.unknown = word.telling, word.partner_links / (word.count + 1), word.count == 0
        own.capital, own.first = word.case != 0 and i > 0, i == 0
        own.is_new, own.is_inserted, own.unlinked = beside.is_new, beside.is_inserted, beside.unlinked


@step
def _describe_rendering(scene: Scene, scorer: WordScorer, word: Any, form: Any, own: Any, of_input: Array) -> None:
    """How well a word translates those of the input, on both sides."""
    source = scene.query.words
    if word.twin != NONE:
        own.forward = own.backward = own.stem_forward = own.stem_backward = own.link_forward = own.link_backward = 1
        if word.link != NONE:
            old = of_input[word.link]
            old.forward = old.stem_forward = old.stem_backward = 1
            own.letters = old.letters
        return
    cells = scorer.rows[row_of(scene.arrays.lexicon, source, form, scorer)]
    best = cells[len(source)]
    own.forward, own.backward = math.sqrt(best.word_forward), math.sqrt(best.word_backward)
    own.stem_forward, own.stem_backward = math.sqrt(best.stem_forward), math.sqrt(best.stem_backward)
    if word.link != NONE:
        cell = cells[word.link]
        own.link_forward, own.link_backward = math.sqrt(cell.word_forward), math.sqrt(cell.word_backward)
    for i in range(len(source)):
        cell, old = cells[i], of_input[i]
        if cell.stem_forward > 0:
            old.forward = max(old.forward, math.sqrt(cell.word_forward))
            old.stem_forward = max(old.stem_forward, math.sqrt(cell.stem_forward))
            old.stem_backward = max(old.stem_backward, math.sqrt(cell.stem_backward))
            old.has_partner = max(old.has_partner, source[i].partner == form.word)


@step
def _describe_arc(arc: Any, features: Array, own: Any) -> None:
    own.kept, own.inflected = features[Feature.KEPT.value], features[Feature.INFLECTED.value]
    own.retained, own.overlap = features[Feature.RETAINED.value], features[Feature.OVERLAP.value]
    own.passed, own.unknown = features[Feature.COPY.value], features[Feature.UNKNOWN.value]
    own.guessed = features[Feature.VARIANT.value] + features[Feature.RELATED.value] + features[Feature.COMPOUND.value]
    own.arc_span = math.log1p(arc.end - arc.start)
    own.arc_forward = arc.guess if own.guessed else features[Feature.FORWARD.value]
    own.arc_similar, own.arc_in_context = features[Feature.SIMILAR.value], features[Feature.IN_CONTEXT.value]
    own.arc_backward, own.arc_evidence = features[Feature.BACKWARD.value], features[Feature.EVIDENCE.value]
    own.arc_aligned = features[Feature.ALIGNED.value]


@step
def _describe_joins(scene: Scene, reading: Reading, signals: Array) -> None:
    index, fluency, states, scores = scene.arrays, scene.fluency, reading.states, reading.scores
    language_model.forget(index.ngrams, states)
    advance_models(index, wide(EDGE), wide(0), fluency.memo, states, scores)
    history = wide(0)
    for j in range(1, len(signals)):
        word, before, own = reading.words[j], signals[j - 1], signals[j]
        key, previous = wide(word.key), states[language_model.WORDS, 1]
        stem = wide(scene.query.words[word.link].stem) if word.link != NONE and word.twin == NONE else wide(0)
        for model in range(len(scores)):
            scores[model] = 0
        advance_models(index, key, stem, fluency.memo, states, scores)
        own.language_model, own.ending_model = scores[language_model.WORDS], scores[language_model.ENDINGS]
        own.cluster_model, own.bilingual_model = scores[language_model.CLUSTERS], scores[language_model.PAIRS]
        own.cut_before = before.cut_after = word.gap == NONE
        own.pair_before = before.pair_after = math.log1p(pair_count(index, states))
        own.surprise_before = before.surprise_after = surprise_of(index, previous, states)
        alone, pair = near_entry(fluency.near, history, key, 1), near_entry(fluency.near, history, key, 2)
        own.near, own.blend = alone.weight, alone.share
        own.near_before = before.near_after = pair.weight
        own.blend_before = before.blend_after = pair.share
        before.near_around = near_entry(fluency.near, history, key, 3).weight
        history = remember(history, key)


@step
def _describe_order(scene: Scene, words: Array, signals: Array) -> None:
    regret, next_word, last, previous = scene.reordering.regret, scene.reordering.next_word, 0, NONE
    for j in range(1, len(words)):
        link = wide(words[j].link) if j < len(words) - 1 else len(scene.query.words)
        if link == NONE:
            continue
        if link != previous:
            signals[j].next_before = signals[last].next_after = next_word[previous + 1, link + 1]
        if last == j - 1:
            signals[j].jump = min(abs(link - previous - 1), _LONGEST_JUMP)
        total = 0.0
        for earlier in words[1 : j if j < len(words) - 1 else 1]:
            if earlier.link != NONE and earlier.link != link:
                total += regret[earlier.link + 1, link + 1]
        signals[j].regret, last, previous = math.log1p(total), j, link


@step
def _describe_link(old: Any, is_copy: bool, own: Any) -> None:
    own.linked, own.copied, own.source_frequency, own.source_consistency = 1, is_copy, old.frequency, old.consistency
    own.source_marker, own.source_capital, own.source_is_new = old.marker, old.capital, old.is_new
    old.links = min(old.links + 1, _MOST_LINKS)


@step
def describe_draw(
    scene: Scene, scorer: WordScorer, models: FormModels, arcs: Array, reading: Reading, signals: Array, of_input: Array
) -> None:
    """Fill in the signals of the words of some arcs, which must be 0, and the rest of those of the input."""
    lattice, source, all_forms = scene.lattice, scene.query.words, scene.arrays.target_forms
    end = _read(lattice, all_forms, arcs, reading)
    words, forms = reading.words, reading.forms
    for j in range(1, end):
        word, form, own = words[j], forms[j], signals[j]
        _describe_form(form, own)
        _describe_rendering(scene, scorer, word, form, own, of_input)
        _describe_arc(lattice.arcs[reading.arcs[j]], lattice.features[reading.arcs[j]], own)
        own.similarity, own.length = of_input[0].similarity, of_input[0].length
        own.unspaced, own.first, own.last = form.script == UNSPACED_SCRIPT, j == 1, j == end - 1
        if word.link != NONE:
            _describe_link(of_input[word.link], source[word.link].identity == form.identity, own)
        earlier = 0
        for k in range(1, j):
            earlier += forms[k].word == form.word
            if forms[k].stem == form.stem and words[k].twin == word.twin:
                own.repeated, own.repeated_stem = max(own.repeated, forms[k].word == form.word), 1
        is_new, case = own.source_is_new > 0 and not own.kept, all_forms[word.key].case
        nearest.describe_beside(reading.nearest, forms[j - 1 : j + 2], case, earlier, is_new, own)
    _describe_joins(scene, reading, signals[: end + 1])
    _describe_order(scene, words[: end + 1], signals)
    describe_forms(scene.arrays, models, len(source), words[1:end], forms[1:end], reading.mender, signals[1:end])
