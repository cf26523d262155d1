"""The CPU time of the two reports, beside that of pre-translating the same job.

    python -m benchmarks.report_time [CORPUS]

Fails if both together, starting with an empty cache, take over three times as long as a pre-translation that does.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def cpu_seconds(cache, *arguments):
    before = os.times()
    command = [sys.executable, "-m", "ebmt_cat", *map(str, arguments)]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"EBMT_CAT_CACHE": str(cache)}, check=True, capture_output=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


if __name__ == "__main__":
    corpus = ROOT.parent / "shared" / "corpora" / (sys.argv[1] if sys.argv[1:] else "office-en-fr")
    job, memory = corpus / "job.xlf", ["--tm", corpus / "memory.tmx.gz"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cpu_seconds(folder / "compiled", "report", "memory", "--tm", ROOT / "samples" / "memory.tmx")
        first, again = (cpu_seconds(folder / "a", "pretranslate", job, *memory, "-o", folder / "o.xlf") for _ in "12")
        of_job = cpu_seconds(folder / "b", "report", "job", job, *memory, "-o", folder / "job.html")
        of_memory = cpu_seconds(folder / "b", "report", "memory", *memory, "-o", folder / "memory.html")
    print(f"pretranslate: {first:.1f} s with learning, {again:.1f} s from the cache")
    print(f"report job: {of_job:.1f} s with learning; then report memory: {of_memory:.1f} s")
    print(f"both reports: {(of_job + of_memory) / first:.2f} times the pre-translation")
    sys.exit(of_job + of_memory > 3 * first)
