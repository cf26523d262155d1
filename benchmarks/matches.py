"""Paragraphs against sentences, and a background memory, on each corpus's job."""

import random
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from sacrebleu import CHRF

from benchmarks.corpora import CLOSE, SHARED, folders, languages_of, memory_of, table
from benchmarks.quality import with_means
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import Example, Method, Request, plain
from ebmt_cat.text.measures import edit_units, edits_between
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.layers import Layers

TOGETHER = 3
MOST_NEW = 600
# One shuffle of the new segments is uncertain by about a per cent.
SHUFFLES = 4


def is_sentence(text):
    return text[:1].isupper() and text.endswith((".", "!", "?"))


def job_of(folder):
    """Each source and its reference, as text."""
    segments = read_job(folder / "reference.xlf").segments
    return [(plain(segment.source).strip(), plain(segment.target).strip()) for segment in segments]


def translated(engine, texts):
    return engine.translate_all([Request((text,)) for text in texts], jobs=1)


def in_threes(items):
    return [items[start : start + TOGETHER] for start in range(0, len(items) - TOGETHER + 1, TOGETHER)]


def edits(texts, references):
    return np.array([edits_between(edit_units(a), edit_units(b)) for a, b in zip(texts, references, strict=True)])


def texts_of(proposals):
    return [plain(proposal.target) for proposal in proposals]


def rejoined(engine, pairs):
    """The per cent of threes of (source, stored translation) that come back as the joined translations."""
    groups = [[" ".join(side) for side in zip(*group, strict=True)] for group in in_threes(pairs)]
    found = texts_of(translated(engine, [source for source, _ in groups]))
    same = [text.split() == target.split() for text, (_, target) in zip(found, groups, strict=True)]
    return 100 * np.mean(same) if groups else None


def joining_cost(engine, triples):
    """For (source, proposal, reference): the edits when joined in threes, over the edits apart."""
    orders = [random.Random(seed).sample(triples, len(triples)) for seed in range(SHUFFLES)]
    groups = [[" ".join(side) for side in zip(*group, strict=True)] for order in orders for group in in_threes(order)]
    if len(groups) < 10 * SHUFFLES:
        return None
    sources, apart, references = zip(*groups, strict=True)
    return edits(texts_of(translated(engine, sources)), references).sum() / edits(apart, references).sum()


def as_paragraphs(examples):
    """The memory with its sentences joined in threes, and its other units as they are."""
    sentences = [e for e in examples if is_sentence(plain(e.source)) and plain(e.target).endswith(tuple(".!?。"))]
    groups = in_threes(sentences)
    joined = [
        Example((" ".join(plain(e.source) for e in group),), (" ".join(plain(e.target) for e in group),))
        for group in groups
    ]
    used = {e.id for group in groups for e in group}
    units = [*(e for e in examples if e.id not in used), *joined]
    return [replace(example, id=number) for number, example in enumerate(units, 1)]


def paragraphs(folder):
    examples, job = memory_of(folder), job_of(folder)
    engine = Engine.learn(examples, languages_of(folder), jobs=1)
    random.Random(0).shuffle(job)
    is_exact = [bool(near) and near[0].similarity == 100 for near in (engine.matches((text,)) for text, _ in job)]
    exact = [source for (source, _), stored in zip(job, is_exact, strict=True) if stored]
    exact = list(zip(exact, texts_of(translated(engine, exact)), strict=True))
    sources, references = zip(
        *[pair for pair, stored in zip(job, is_exact, strict=True) if not stored][:MOST_NEW], strict=True
    )
    new = list(zip(sources, texts_of(translated(engine, sources)), references, strict=True))
    stored, unstored = ([row for row in rows if is_sentence(row[0])] for rows in (exact, new))

    other = Engine.learn(as_paragraphs(examples), languages_of(folder), jobs=1)
    found, made = (texts_of(translated(other, [row[0] for row in rows])) for rows in (stored, unstored))
    wanted = [reference for _, _, reference in unstored]
    return [
        folder.name,
        rejoined(engine, stored),
        rejoined(engine, exact),
        joining_cost(engine, unstored),
        joining_cost(engine, new),
        100 * np.mean([a.split() == b.split() for a, (_, b) in zip(found, stored, strict=True)]) if stored else None,
        edits(made, wanted).sum() / edits([text for _, text, _ in unstored], wanted).sum(),
    ]


def background(names):
    own, general = (SHARED / "corpora" / name for name in names)
    layers = Layers(*(Engine.learn(memory_of(folder), languages_of(folder), jobs=1) for folder in (own, general)))
    sources, references = zip(*job_of(own), strict=True)
    alone, rows = translated(layers.own, sources), []
    new = [place for place, proposal in enumerate(alone) if proposal.method is not Method.EXACT]
    wanted = [references[place] for place in new]
    close = np.array([alone[place].similarity >= CLOSE for place in new])
    matches = [plain(alone[place].matches[0].example.target) if alone[place].matches else "" for place in new]
    for title, proposals in (("alone", alone), (f"over {names[1]}", translated(layers, sources))):
        texts = [plain(proposals[place].target) for place in new]
        left = edits(texts, wanted)
        rate = 100 * left.sum() / sum(len(edit_units(text)) for text in wanted)
        harmed = 100 * np.mean((left > edits(matches, wanted))[close])
        untranslated = sum(any(w.kind == "untranslated" for w in proposals[place].warnings) for place in new)
        rows.append(
            [
                f"{names[0]}, {title}",
                f"{rate:.2f}",
                f"{CHRF().corpus_score(texts, [wanted]).score:.2f}",
                harmed,
                untranslated,
            ]
        )
    return rows


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        pair = "emea-en-de", "gimp-en-de"
        header = [
            "stored sentences, %",
            "all stored, %",
            "new sentences",
            "all new",
            "stored in paragraphs, %",
            "new, from paragraphs",
        ]
        table(
            ["corpus", *header],
            with_means(list(pool.map(paragraphs, folders())), [".1f", ".1f", ".3f", ".3f", ".1f", ".3f"]),
        )
        rows = [row for found in pool.map(background, [pair, pair[::-1]]) for row in found]
        table(["job", "edits", "chrF", "harmed, %", "with an untranslated word"], rows)
