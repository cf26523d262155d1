"""How long the review page of a large job takes to write, and to answer in headless Chromium.

    python -m benchmarks.review_time [CORPUS]

The corpus's job is pre-translated once, and its rows are repeated up to the size.
"""

import shutil
import sys
import tempfile
import time
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.processes import ROOT
from ebmt_cat.reports.review import write_review
from ebmt_cat.workflow.pretranslate import Pretranslator, Settings

SEGMENTS = 10_000
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"

if __name__ == "__main__":
    corpus = ROOT.parent / "shared" / "corpora" / (sys.argv[1] if sys.argv[1:] else "gimp-en-de")
    result = Pretranslator(Settings([corpus / "memory.tmx.gz"], jobs=1)).run(corpus / "job.xlf", None)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        path, began = Path(folder, "review.html"), time.perf_counter()
        write_review(path, [replace(result, rows=list(islice(cycle(result.rows), SEGMENTS)))])
        print(f"write: {time.perf_counter() - began:.2f} s, {path.stat().st_size / 1e6:.1f} MB")
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        actions = {
            "open": lambda: page.goto(path.as_uri()),
            "sort": lambda: page.select_option("#order", "lowest"),
            "next page": lambda: page.click("#next"),
            "find": lambda: page.fill("#find", "layer"),
            "all origins": lambda: page.check("#all-origins"),
        }
        for name, act in actions.items():
            began = time.perf_counter()
            act()
            page.evaluate(PAINTED)
            print(f"{name}: {time.perf_counter() - began:.2f} s")
