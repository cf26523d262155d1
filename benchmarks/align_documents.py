"""Sentence alignment: accuracy on Text+Berg, and accuracy and time on long documents made from real memories.

    python -m benchmarks.align_documents [dev]

Fails if strict F1 on the test set is under 0.82, or if four times the text takes over six times as long.
"""

import random
import sys
import time
from pathlib import Path

from ebmt_cat.align.documents.aligner import align_documents
from ebmt_cat.formats.documents import Block, read_document
from ebmt_cat.formats.files.decoding import ignore_warning
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import LanguagePair, plain

SHARED = Path(__file__).resolve().parents[2] / "shared"


def found_pairs(source, target, languages):
    """Whether each bead with two sides was marked doubtful."""
    found = align_documents(source, target, languages, presegmented=True)
    beads = [(tuple(one), tuple(other)) for one, other in found.beads if one and other]
    return {bead: bool(pair.doubt) for bead, pair in zip(beads, found.pairs, strict=True)}


def show(name, found, gold):
    f1 = 2 * len(found.keys() & gold) / (len(found) + len(gold))
    sure, doubtful = ([bead in gold for bead in found if found[bead] == marked] for marked in (False, True))
    print(
        f"{name}: strict F1 {f1:.3f}; right: {sum(sure)} of {len(sure)} unmarked pairs,"
        f" {sum(doubtful)} of {len(doubtful)} doubtful ones"
    )
    return f1


def text_and_berg(part):
    languages, found, gold = LanguagePair("de", "fr"), {}, set()
    for path in sorted((SHARED / "alignment" / "sentences" / part).glob("*.gold.txt")):
        source, target = (
            read_document(path.with_name(path.name.replace("gold", side)), tag, ignore_warning, presegmented=True)
            for side, tag in zip(("source", "target"), languages, strict=True)
        )
        found |= {(path, bead): doubt for bead, doubt in found_pairs(source, target, languages).items()}
        for line in path.read_text("utf-8").splitlines():
            if all(sides := line.split("\t")):
                gold.add((path, tuple(tuple(sorted(map(int, side.split(",")))) for side in sides)))
    return show(f"Text+Berg {part}", found, gold)


def long_document(corpus, count):
    """A memory's first pairs, with 3% merged and 1% dropped on each side, and a twentieth of the target cut out."""
    languages, rng = LanguagePair(*corpus.split("-")[1:]), random.Random(0)
    examples = list(read_memories([SHARED / "corpora" / corpus / "memory.tmx.gz"], languages))[:count]
    pairs, sides, gold = [(plain(unit.source), plain(unit.target)) for unit in examples], ([], []), set()
    place = 0
    while place < len(pairs):
        draw, side = rng.random(), rng.randrange(2)
        texts = [list(texts) for texts in zip(*pairs[place : place + 1 + (draw < 0.06)], strict=True)]
        texts[side] = [] if draw > 0.98 else [" ".join(texts[side])]
        if 0.3 <= place / len(pairs) < 0.35:
            texts[1] = []
        if all(texts):
            gold.add(tuple(tuple(range(len(old), len(old) + len(new))) for old, new in zip(sides, texts, strict=True)))
        for blocks, new in zip(sides, texts, strict=True):
            blocks += [Block((text,), line) for line, text in enumerate(new, len(blocks) + 1)]
        place += 1 + (draw < 0.06)
    began = time.process_time()
    found = found_pairs(*sides, languages)
    seconds = time.process_time() - began
    show(f"{corpus}, {len(sides[0]):,} and {len(sides[1]):,} sentences in {seconds:.1f} CPU s", found, gold)
    return seconds


if __name__ == "__main__":
    f1 = text_and_berg("dev" if "dev" in sys.argv else "test")
    short, long = long_document("office-en-fr", 5500), long_document("office-en-fr", 22_000)
    long_document("office-en-ja", 19_000)
    long_document("acquis-en-fi", 5000)
    print(f"Four times the text takes {long / short:.1f} times as long")
    sys.exit(f1 < 0.82 or long > 6 * short)
