"""How often retrieval finds a match as good as brute force does, for job segments whose best is 70 to 99%.

Exact matches are left out: they are found by a hash, not by retrieval.
"""

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from benchmarks.corpora import folders, languages_of, memory_of, table
from benchmarks.speed import sources_of
from ebmt_cat.model import plain
from ebmt_cat.text.tokens import folded, tokenise
from ebmt_cat.translate.engine import Engine


def measure(folder):
    examples, numbers = memory_of(folder), {}
    engine = Engine.learn(examples, languages_of(folder), calibrate=False)

    def coded(text):
        return [numbers.setdefault(folded(token.text), len(numbers)) for token in tokenise(text.strip())]

    job = [text for text in sources_of(folder / "job.xlf") if text.strip()]
    memory = [coded(plain(example.source)) for example in examples]
    best = cdist(list(map(coded, job)), memory, scorer=Levenshtein.normalized_similarity, score_cutoff=0.699).max(
        axis=1
    )
    close = [(text, score) for text, score in zip(job, best, strict=True) if 0 < score < 1]
    found = sum(
        Levenshtein.normalized_similarity(coded(text), coded(plain(match.example.source))) >= score - 1e-4
        for text, score in close
        for match in engine.matches((text,))
    )
    return [folder.name, len(close), 100 * found / len(close)]


if __name__ == "__main__":
    table(["corpus", "segments", "found, %"], [measure(folder) for folder in folders()])
