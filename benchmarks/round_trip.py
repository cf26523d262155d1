"""Reimport each corpus's reference into a store, pre-translate its job, and count the targets that come back.

Also the cost of reading and writing the job, against lxml parsing and serialising the same output.

usage: python -m benchmarks.round_trip [CORPUS_DIR...]
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from lxml import etree

from ebmt_cat.formats.jobs.job import Offer, check_of
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.workflow.pretranslate import JobResult, Pretranslator, Settings
from ebmt_cat.workflow.reimport import reimport

CORPORA = Path(__file__).resolve().parents[2] / "shared" / "corpora"


def file_seconds(result: JobResult) -> tuple[float, float]:
    """CPU seconds to read and write the job with these proposals, and for lxml alone."""
    start = time.process_time()
    job = read_job(result.path)
    pairs = zip(job.segments, result.rows, strict=True)
    data = job.write(
        [Offer(segment, row.proposal, row.languages, True, True) for segment, row in pairs if row.proposal]
    )
    middle = time.process_time()
    etree.tostring(etree.fromstring(data))
    return middle - start, time.process_time() - middle


def measure(corpus: Path, scratch: Path) -> str:
    store, output = scratch / "store", scratch / "out.xlf"
    reimport([corpus / "reference.xlf"], store=store)
    again, _ = reimport([corpus / "reference.xlf"], store=store)
    result = Pretranslator(Settings(store=store)).run(corpus / "job.xlf", output)
    pairs = zip(read_job(output).segments, read_job(corpus / "reference.xlf").segments, strict=True)
    back = sum(check_of(ours.target) == check_of(theirs.target) for ours, theirs in pairs)
    added = sum(added.added + added.confirmed for added in again.added)
    ours, bare = file_seconds(result)
    return f"{corpus.name:<16}{len(result.rows):>9}{back:>7}{added:>13}{ours:>15.2f}{ours / bare:>8.0f}"


def main() -> None:
    print(f"{'corpus':<16}{'segments':>9}{'back':>7}{'added again':>13}{'read+write, s':>15}{'x lxml':>8}")
    for corpus in [Path(name) for name in sys.argv[1:]] or sorted(CORPORA.iterdir()):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            os.environ["EBMT_CAT_CACHE"] = str(Path(scratch) / "cache")
            print(measure(corpus, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
