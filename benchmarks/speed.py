"""Time and memory on office-en-fr, against a yardstick measured in the same run.

    python -m benchmarks.speed [UNITS]...

Y is the CPU time that rapidfuzz takes to compare the job with the memory. A shared machine's speed drifts, so Y and the
job take turns, and each figure is the median of the rounds. Each UNITS is the size of a synthetic memory to try as
well, for one round; the default is 380000 and 1000000.
"""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np
from lxml import etree
from rapidfuzz import fuzz, process

from benchmarks.corpora import SHARED, memory_of, table
from benchmarks.processes import ROOT, Cost, run
from ebmt_cat.model import Example, Request, plain
from ebmt_cat.workflow.memory import open_memory

CORPUS = SHARED / "corpora" / "office-en-fr"
MEMORY = CORPUS / "memory.tmx.gz"
LANGUAGES = ("--source-lang", "en", "--target-lang", "fr")
ROUNDS = 5
ONE_SEGMENT = "translate", "Opens the first dialog again.", *LANGUAGES, "--tm"


def sources_of(job):
    return ["".join(source.itertext()) for source in etree.parse(job).iter("{*}source")]


def yardstick():
    job, memory = sources_of(CORPUS / "job.xlf"), [plain(example.source) for example in memory_of(CORPUS)]
    began = time.process_time()
    process.cdist(job, memory, scorer=fuzz.ratio)
    return time.process_time() - began


def milliseconds(work, items):
    times = []
    for item in items:
        began = time.perf_counter()
        work(item)
        times.append(1000 * (time.perf_counter() - began))
    return times


def in_an_editor(tmx):
    """The mean, median and 99th percentile for a searched segment, then the median and worst for adding an example."""
    engine = open_memory([tmx], source_lang="en", target_lang="fr").engine
    new = [(text,) for text in sources_of(CORPUS / "job.xlf") if text.strip()]
    new = [source for source in new if not any(match.similarity == 100 for match in engine.matches(source))]
    translating = milliseconds(lambda source: engine.translate(Request(source)), new)
    examples = [Example(source, engine.translate(Request(source)).target, reviewed=True) for source in new[:100]]
    adding = milliseconds(lambda example: engine.add([replace(example, id=engine.last_id + 1)]), examples)
    searching = [float(np.mean(translating)), *np.percentile(translating, [50, 99]).tolist()]
    return [*searching, float(np.median(adding)), max(adding)]


def whole_job(tmx, scratch):
    """From the TMX, from the cache, and then one segment."""
    shutil.rmtree(scratch / "cache", ignore_errors=True)
    arguments = "pretranslate", CORPUS / "job.xlf", "--tm", tmx, "--min-confidence", 0, "-o", scratch / "out.xlf"
    raw, cached = run(*arguments), run(*arguments)
    return raw, cached, run(*ONE_SEGMENT, tmx)


def grown_by_a_few(tmx):
    """Opening a cached TMX after a tool has added five units and dated its header."""
    unit = '<tu><tuv xml:lang="en"><seg>Tab {0}</seg></tuv><tuv xml:lang="fr"><seg>Onglet {0}</seg></tuv></tu>\n'
    grown, opener = tmx.with_name("grown"), gzip.open if tmx.suffix == ".gz" else open
    # Line by line, since a child's peak memory starts from its parent's.
    with opener(tmx, "rt", encoding="utf-8") as old, opener(grown, "wt", encoding="utf-8") as new:
        for line in old:
            dated = line.replace("<header ", '<header changedate="20260131T120000Z" ')
            new.write(dated.replace("</body>", "".join([*map(unit.format, "VWXYZ"), "</body>"])))
    grown.replace(tmx)
    return run(*ONE_SEGMENT, tmx)


def medians(costs):
    return Cost(*map(median, zip(*costs, strict=True)))


def row_of(name, tmx, costs, y):
    raw, cached, opening = costs
    jobs = [f"{cost.cpu:.1f} s, {cost.cpu / y:.2f} Y; wall {cost.wall / cost.cpu:.2f}" for cost in (raw, cached)]
    learning = f"{raw.cpu - cached.cpu:.1f} s, {(raw.cpu - cached.cpu) / y:.2f} Y"
    return [name, *jobs, learning, f"{raw.gigabytes:.2f}", wall(opening, y), wall(grown_by_a_few(tmx), y)]


def wall(cost, y):
    return f"{cost.wall:.2f} s, {cost.wall / y:.2f} Y"


def main(sizes, scratch):
    os.environ["EBMT_CAT_CACHE"] = str(scratch / "cache")
    sample = "pretranslate", ROOT / "samples/job.xlf", "--tm", ROOT / "samples/memory.tmx", "-o", scratch / "out.xlf"
    first = run(*sample, NUMBA_CACHE_DIR=scratch / "kernels", EBMT_CAT_CACHE=scratch / "first")
    run(*sample, EBMT_CAT_CACHE=scratch / "warm")
    starts = {"--help": run("--help"), "the sample": run(*sample), "the very first run": first}
    real = Path(shutil.copy(MEMORY, scratch))
    ys, rounds = zip(*((yardstick(), whole_job(real, scratch)) for _ in range(ROUNDS)), strict=True)
    y, memories = median(ys), {"37,906": real}
    print(f"Y = {y:.2f} s, from {min(ys):.2f} to {max(ys):.2f}")
    print("Cached, by round:", *(f"{costs[1].cpu / own:.2f} Y" for own, costs in zip(ys, rounds, strict=True)), "\n")
    rows = [row_of("37,906", real, map(medians, zip(*rounds, strict=True)), y)]
    table(["start", "wall"], [[name, wall(cost, y)] for name, cost in starts.items()])

    for size in sizes:
        memories[f"{size:,}"] = tmx = scratch / f"{size}.tmx"
        subprocess.run([sys.executable, SHARED / "tools/grow_memory.py", MEMORY, str(size), tmx], check=True)
        rows.append(row_of(f"{size:,}", tmx, whole_job(tmx, scratch), y))
    table(
        [
            "units",
            "from the TMX: CPU, wall over CPU",
            "cached",
            "learning, CPU",
            "peak GB",
            "start, open and one segment, wall",
            "the same after five more units",
        ],
        rows,
    )
    # Last, since a child's peak memory starts from its parent's.
    header = ["units", "a searched segment, mean ms", "median", "99th percentile", "adding one, median ms", "worst"]
    table(header, [[name, *in_an_editor(tmx)] for name, tmx in memories.items()])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main([int(size) for size in sys.argv[1:] or (380_000, 1_000_000) if int(size)], Path(temporary))
