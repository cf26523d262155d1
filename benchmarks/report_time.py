"""The CPU time of the two reports, beside that of pre-translating the same job.

    python -m benchmarks.report_time [CORPUS]

Fails if both together, starting with an empty cache, take over three times as long as a pre-translation that does.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.processes import ROOT, run

if __name__ == "__main__":
    corpus = ROOT.parent / "shared" / "corpora" / (sys.argv[1] if sys.argv[1:] else "office-en-fr")
    job, memory = corpus / "job.xlf", ["--tm", corpus / "memory.tmx.gz"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run("report", "memory", "--tm", ROOT / "samples" / "memory.tmx", EBMT_CAT_CACHE=folder / "compiled")
        first = run("pretranslate", job, *memory, "-o", folder / "o.xlf", EBMT_CAT_CACHE=folder / "a").cpu
        again = run("pretranslate", job, *memory, "-o", folder / "o.xlf", EBMT_CAT_CACHE=folder / "a").cpu
        of_job = run("report", "job", job, *memory, "-o", folder / "job.html", EBMT_CAT_CACHE=folder / "b").cpu
        of_memory = run("report", "memory", *memory, "-o", folder / "memory.html", EBMT_CAT_CACHE=folder / "b").cpu
    print(f"pretranslate: {first:.1f} s with learning, {again:.1f} s from the cache")
    print(f"report job: {of_job:.1f} s with learning; then report memory: {of_memory:.1f} s")
    print(f"both reports: {(of_job + of_memory) / first:.2f} times the pre-translation")
    sys.exit(of_job + of_memory > 3 * first)
