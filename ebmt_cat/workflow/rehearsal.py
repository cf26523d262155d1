"""A tiny job that uses every kernel of the engine, and a dry run of it that tells what there is to compile.

A kernel is compiled for the types of its arguments, which are known only once it is called. In the dry run no kernel
does anything, so the types are known in a second or two.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ebmt_cat.kernels import Use
from ebmt_cat.learn.chains import with_source_hash
from ebmt_cat.learn.chunks import chunked
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.lexicon import probabilities
from ebmt_cat.learn.spacing import gap_counts
from ebmt_cat.learn.trained.agreement_features import Sentence
from ebmt_cat.learn.trained.edges import edge_odds
from ebmt_cat.model import Example, LanguagePair, Request
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.finish.doubts import DRAFT_WORD, word_signals
from ebmt_cat.translate.finish.form_choices import describe, new_choices
from ebmt_cat.translate.finish.inflection import Breadth, Paths
from ebmt_cat.translate.lattice.arcs import new_lattice
from ebmt_cat.translate.match.evidence import needs_rendering
from ebmt_cat.translate.match.pairing import Pairing
from ebmt_cat.translate.match.query import query_of
from ebmt_cat.translate.match.retrieval import RETRIEVED
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.search.settings import FEWEST_RESCORED, shipped
from ebmt_cat.translate.search.survey import survey_of
from ebmt_cat.translate.stored import boundaries

_LANGUAGES = LanguagePair("en", "fr")
# Agreement, boundaries and rescoring need a memory of some size, with words in several forms.
_SIZE = max(boundaries.FEWEST_EXAMPLES, FEWEST_RESCORED)
_TEXTS = ["one word", "two words", "the one word", "the two words"] * (_SIZE // 4)
_NEW = "one word and the two words or three more"


def _learned(languages: LanguagePair) -> Engine:
    examples = (Example((text,), (text,), id_) for id_, text in enumerate(_TEXTS, 1))
    return Engine.learn(examples, languages, jobs=1, calibrate=False)


def _add(engine: Engine) -> None:
    engine.add([Example(("three words",), ("three words",), engine.last_id + 1)])


def _translate(engine: Engine) -> None:
    engine.translate(Request((_NEW,)), Options(explain=True))


def rehearse(languages: LanguagePair = _LANGUAGES) -> None:
    """Learn, add and translate once, in a scratch engine."""
    engine = _learned(languages)
    _add(engine)
    _translate(engine)


def _search(engine: Engine) -> None:
    engine.search((_NEW,))


def _inflect(engine: Engine) -> None:
    words = engine.view.source_words.look_up(["word"])
    choices = new_choices(Sentence(words, np.zeros(1, np.int64), words))
    describe(engine.view, np.zeros(0, RETRIEVED), choices)
    Paths(engine.view, choices, shipped().form_weights, Breadth())


def _finish(engine: Engine) -> None:
    """The small kernels that come before and after a search. A test fails if one is missing."""
    view, query = engine.view, query_of(engine.view, ["one", "word"], [])
    probabilities(view, query.words, query.words)
    next(with_source_hash(view, "word"))
    chunked(query.words, False)
    needs_rendering(view, query.words)
    word_signals(view, Pairing(view, ["one", "word"], query.words, ["one"]), np.zeros(1, DRAFT_WORD))
    gap_counts(view, [0, 0])
    boundaries.signals_of(view, query, [0, 2], edge_odds(view, query.words))
    survey_of(new_lattice(1, 1), 1, 0, 0)


def print_uses(uses: list[Use]) -> None:
    """The dry run. A part stops where it needs a kernel's real result, so each starts afresh."""
    parts: list[Callable[[], object]] = [partial(_learned, _LANGUAGES)]
    settings = replace(shipped(), fewest_rescored=0)
    parts += [partial(part, Engine(Index(_LANGUAGES, ()), settings)) for part in (_add, _search, _inflect, _finish)]
    for part in parts:
        with suppress(Exception):
            part()
    sys.stdout.buffer.write(pickle.dumps(list(dict.fromkeys(uses))))
