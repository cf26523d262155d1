"""Alignment by analogy: its precision as gold-linked examples grow, and its effect on the edits left."""

import random
from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate

import numpy as np

from benchmarks.corpora import SHARED, folders, languages_of, memory_of, table
from ebmt_cat.learn.reading.sides import token_ends
from ebmt_cat.model import Example, LanguagePair, Request, plain
from ebmt_cat.text.measures import edit_units, edits_between
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.addition import analogies
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.held_back import held_back
from ebmt_cat.translate.match.retrieval import Retriever
from ebmt_cat.translate.search.settings import shipped

GOLD = SHARED / "alignment" / "words" / "czenali-en-cs"
SIZES = (100, 500, 1000, 1500, 2300)
TESTED = 200


def word_starts(text):
    return [0, *accumulate(len(word) + 1 for word in text.split(" "))]


def gold_pairs():
    """Examples with their sure links, each with every link that the annotators allow."""
    files = ((GOLD / f"{name}.txt").read_text("utf-8").splitlines() for name in ("source", "target", "gold"))
    pairs = []
    for source, target, links in zip(*files, strict=True):
        starts = word_starts(source), word_starts(target)
        allowed = {tuple(map(int, link.replace("?", "-").split("-"))): "-" in link for link in links.split()}
        sure = tuple((starts[0][i], starts[1][j]) for (i, j), certain in allowed.items() if certain)
        pairs.append((Example((source,), (target,), links=sure), allowed))
    random.Random(0).shuffle(pairs)
    return pairs


def as_words(example, links):
    """Links between the engine's tokens, as links between the gold file's words."""
    one, other = (
        [bisect_right(word_starts(plain(side)), end - 1) - 1 for end in token_ends(side)]
        for side in (example.source, example.target)
    )
    return {(one[i], other[j]) for i, j in links}


def precision_and_recall(tested, guesses):
    right = sum(len(guess & allowed.keys()) for (_, allowed), guess in zip(tested, guesses, strict=True))
    sure = [
        [link in guess for link, certain in allowed.items() if certain]
        for (_, allowed), guess in zip(tested, guesses, strict=True)
    ]
    return [100 * right / sum(map(len, guesses)), 100 * float(np.concatenate(sure).mean())]


def growth():
    pairs, rows = gold_pairs(), []
    tested = pairs[-TESTED:]
    for size in SIZES:
        known = [replace(example, id=number) for number, (example, _) in enumerate(pairs[:size], 1)]
        engine = Engine.learn(known, LanguagePair("en", "cs"), calibrate=False)
        view, retriever, alone, by_words, combined = engine.view, Retriever(), [], [], []
        for example, _ in tested:
            sides = (view.source_words, example.source), (view.target_words, example.target)
            source, target = (words.look_up(take_apart(segment).texts) for words, segment in sides)
            found = analogies(view, source, target, retriever)
            alone.append(as_words(example, [link[:2] for link in found]))
            by_words.append(as_words(example, [link[:2] for link in found if link.exact]))
        for example, _ in tested:
            engine.add([replace(example, id=engine.last_id + 1, links=())])
            combined.append(as_words(example, engine.links(engine.last_id)))
        rows.append(
            [size, *(cell for guesses in (alone, by_words, combined) for cell in precision_and_recall(tested, guesses))]
        )
    ways = ("analogy alone", "by the same words", "as the engine adds a pair")
    table(["gold-linked examples", *(cell for way in ways for cell in (f"{way}: precision", "recall"))], rows)


def ablation(folder):
    """Every other unit of some held-back runs is added, as in a review, and the rest are translated."""
    examples, rates = memory_of(folder), []
    hidden = held_back(len(examples), 800, seed=2)
    learned, tested = (
        [examples[n] for n in sorted(set(range(len(examples))) - set(hidden))],
        [examples[n] for n in hidden[1::2]],
    )
    for analogy in (True, False):
        engine = Engine(
            Engine.learn(learned, languages_of(folder), calibrate=False).index, replace(shipped(), analogy=analogy)
        )
        engine.add(replace(examples[n], id=len(examples) + 1 + n) for n in hidden[::2])
        proposals = engine.translate_all([Request(unit.source) for unit in tested])
        pairs = [
            (edit_units(plain(p.target)), edit_units(plain(unit.target)))
            for p, unit in zip(proposals, tested, strict=True)
        ]
        rates.append(100 * sum(edits_between(*pair) for pair in pairs) / sum(len(wanted) for _, wanted in pairs))
    return [folder.name, *rates]


if __name__ == "__main__":
    growth()
    rows = [ablation(folder) for folder in folders()]
    table(
        ["edit rate", "with analogy", "without"],
        [*rows, ["mean", *np.mean([row[1:] for row in rows], axis=0).tolist()]],
    )
