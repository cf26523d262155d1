import pickle
from dataclasses import replace

from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.reading import encoding
from ebmt_cat.learn.reading.sides import Wording
from ebmt_cat.learn.reading.tokenising import tokenised, tokeniser
from ebmt_cat.workers import start_python
from tests.support.engines import ENGLISH_GERMAN, SAMPLE, example

ODD = [
    example("Click <g0>OK</g0> or <x1/>.", "<g0>OK</g0> oder <x1/> klicken."),
    example("E&xit", "&Beenden"),
    example("word " * 300, "Wort " * 300),
    example("red brush", "roter Pinsel", "0-0 1-1"),
]


def encoded(examples, jobs):
    index = Index(ENGLISH_GERMAN, ())
    encoder = encoding.Encoder(index.source_words, index.target_words)
    sizes = [size for lot in encoder.read(examples, jobs) for size in lot]
    batch = encoder.batch()
    arrays = [array.tolist() for array in (batch.examples, *batch.source, *batch.target)]
    return sizes, arrays, batch.texts, batch.corrections, index.source_words.texts, index.target_words.texts


def test_a_memory_is_encoded_alike_in_any_lots_and_with_help(monkeypatch):
    examples = [replace(own, id=number) for number, own in enumerate([*ODD, *SAMPLE, *ODD], 1)]
    in_one_lot = encoded(examples, 1)
    monkeypatch.setattr(encoding, "AT_ONCE", 7)
    monkeypatch.setattr(encoding, "WITHOUT_HELP", 2)
    assert encoded(examples, 1) == encoded(examples, 2) == in_one_lot
    assert list(in_one_lot[3]) == [3, len(examples) - 1]


def test_another_process_tokenises_as_this_one_does():
    wordings = [Wording(own.source, own.target, own.links) for own in ODD]
    with start_python("from ebmt_cat.workers import serve; serve()") as process:
        for message in ((tokeniser, ()), wordings):
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            reply = pickle.load(process.stdout)
    assert repr(reply) == repr(tokenised(wordings))
