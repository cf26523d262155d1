"""Small engines for tests."""

import random
from dataclasses import replace
from pathlib import Path

from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import Example, LanguagePair, Request
from ebmt_cat.text.parted import take_apart
from ebmt_cat.text.tokens import tokenise
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.finish.checking.stale import StaleCheck
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.match.query import passage_of
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.search.settings import shipped

ENGLISH_GERMAN = LanguagePair("en", "de")
SAMPLE = list(read_memories([Path(__file__).parents[2] / "samples" / "memory.tmx"], ENGLISH_GERMAN))


def example(source, target, links="", **fields):
    """Tags are written as OmegaT writes them, and links as `i-j` between tokens."""
    starts = []
    for text in (source, target):
        ends = [0]
        for token in tokenise(text):
            ends.append(ends[-1] + len(token.gap) + len(token.text))
        starts.append([end - 1 for end in ends[1:]])
    pairs = [tuple(map(int, link.split("-"))) for link in links.split()]
    return Example(*parse_pair(source, target), links=tuple((starts[0][i], starts[1][j]) for i, j in pairs), **fields)


def engine_of(*examples, languages=ENGLISH_GERMAN, **options):
    numbered = [replace(item, id=number) for number, item in enumerate(examples, 1)]
    return Engine.learn(numbered, LanguagePair(*languages), **options)


def teach(engine, source, target, links="", **fields):
    engine.add([example(source, target, links, id=engine.last_id + 1, **fields)])
    return engine.last_id


def propose(engine, text, **options):
    return engine.translate(Request(parse_pair(text, "")[0]), Options(**options))


def written(proposal):
    return "".join(item if isinstance(item, str) else item.data for item in proposal.target)


def translate(engine, text, **options):
    return written(propose(engine, text, **options))


def explained(engine, text, **options):
    return "\n".join(propose(engine, text, explain=True, **options).explanation)


def warnings_of(proposal):
    return {warning.kind for warning in proposal.warnings}


def grown_engine():
    """Part of the sample learned and part added, so that both suffix arrays are in use."""
    engine = engine_of(*SAMPLE[:-40])
    engine.add(replace(item, id=1000 + number) for number, item in enumerate(SAMPLE[-40:]))
    return engine


def with_settings(engine, **changes):
    return Engine(engine.index, replace(shipped(), **changes))


def passage_in(engine, text):
    return passage_of(engine.view, take_apart((text,)))


def decoded(engine, passage):
    return engine._decoder.decode(engine._decoder.free_task(passage))


def word_findings(engine, draft):
    return [finding for check in WordCheck(engine.view, draft).checks() for finding in check]


def stale_findings(engine, draft):
    check = WordCheck(engine.view, draft)
    return StaleCheck(check, check.example, draft.template).findings()


def mixtures(count):
    """Sentences of the sample with a word or two replaced."""
    chance = random.Random(0)
    sentences = [take_apart(item.source).texts for item in SAMPLE]
    for _ in range(count):
        words = list(chance.choice(sentences))
        for _ in range(chance.randint(1, 2)):
            words[chance.randrange(len(words))] = chance.choice(chance.choice(sentences))
        yield " ".join(words)
