"""How quickly the concordance and the page of `ebmt-cat open` answer. docs/browser.md has the figures.

python -m benchmarks.page concordance ../shared/corpora/office-en-fr
python -m benchmarks.page job ../shared/corpora/office-en-fr
"""

import argparse
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.sax.saxutils import escape

from playwright.sync_api import Page, sync_playwright

from benchmarks.corpora import languages_of, memory_of, table
from benchmarks.page_process import opened
from benchmarks.server_process import COMMAND, TIMEOUT_SECONDS, serving
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import plain

SEARCHES = 200
COMMONEST = 10
SEGMENTS = 10_000


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def concordance(corpus: Path, scratch: Path) -> None:
    """Through the JSON API, from sending the request to having read the reply."""
    examples, chance = memory_of(corpus), random.Random(1)
    kinds = {"The first after starting": ["file"]}
    for side, language in zip(("source", "target"), languages_of(corpus), strict=True):
        sentences = [words for example in examples if (words := plain(getattr(example, side)).lower().split())]
        counts = Counter(word for words in sentences for word in words)
        kinds[f"The {COMMONEST} commonest words, {language}"] = [word for word, _ in counts.most_common(COMMONEST)]
        kinds[f"1 to 3 words of a random sentence, {language}"] = [
            " ".join(words[chance.randrange(len(words)) :][: chance.randint(1, 3)])[:100]
            for words in chance.sample(sentences, SEARCHES)
        ]
    kinds["No hit"] = [f"{word}qx" for word in chance.sample(sorted(filter(str.isalpha, counts)), SEARCHES)]
    rows: list[list[object]] = []
    with serving("--tm", corpus / "memory.tmx.gz", log=scratch / "log") as server:
        for kind, texts in kinds.items():
            times = [1000 * seconds(partial(server.ask, "/v1/concordance", {"text": text})) for text in texts]
            rows.append([kind, len(times), round(statistics.median(times)), round(max(times))])
    table(["Milliseconds", "Searches", "Median", "Longest"], rows)


def job(corpus: Path, scratch: Path) -> None:
    """The job is the sources of units that are taken out of the memory at random."""
    examples, languages = memory_of(corpus), languages_of(corpus)
    random.Random(1).shuffle(examples)
    write_tmx(scratch / "memory.tmx", ((languages, example) for example in examples[SEGMENTS:]))
    units = "".join(
        f'<trans-unit id="{example.id}"><source>{escape(plain(example.source))}</source></trans-unit>'
        for example in examples[:SEGMENTS]
    )
    (scratch / "job.xlf").write_text(
        '<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2"><file original="a" datatype="plaintext" '
        f'source-language="{languages.source}" target-language="{languages.target}">'
        f"<body>{units}</body></file></xliff>",
        "utf-8",
    )
    with opened(scratch / "data") as (_, address), sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_default_timeout(1000 * TIMEOUT_SECONDS)
        page.goto(address)
        rows = [[name, f"{seconds(step):.2f}"] for name, step in _steps(page, scratch).items()]
        (store,) = scratch.glob("data/clients/*/store")
        command = [*COMMAND, "pretranslate", "job.xlf", "--store", str(store), "--review", "review.html"]
        taken = seconds(partial(subprocess.run, command, cwd=scratch, check=True, capture_output=True))
    table(["Step", "Seconds"], [*rows, ["The same job by `pretranslate --review`", f"{taken:.2f}"]])


def _steps(page: Page, scratch: Path) -> dict[str, Callable[[], None]]:
    page.fill("#client-name", "Client")
    page.keyboard.press("Enter")
    page.locator("#add-memories:focus").wait_for()

    def add() -> None:
        page.set_input_files("#add-memories", scratch / "memory.tmx")
        page.locator("#memories li").wait_for()

    def search(text: str) -> None:
        page.click("#search-tab")
        page.fill("#search-text", text)
        page.keyboard.press("Enter")
        page.locator("#search-results h2", has_text=text).first.wait_for()

    def translate() -> None:
        page.click("#translate-tab")
        page.set_input_files("#job", scratch / "job.xlf")
        page.click("#translate-form .primary")
        page.locator("#translate a.primary").wait_for()

    def review() -> None:
        page.frame_locator("#translate iframe").locator("#rows tr").first.wait_for()

    def download() -> None:
        with page.expect_download() as started:
            page.click("#translate a.primary")
        started.value.path()

    return {
        "Add the memory": add,
        "The first search, which learns the memory": partial(search, "file"),
        "The next search, with the clicks and the drawing": partial(search, "table"),
        "Translate, until the download is offered": translate,
        "Then draw the review": review,
        "Download": download,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["concordance", "job"])
    parser.add_argument("corpus", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (concordance if arguments.what == "concordance" else job)(arguments.corpus.resolve(), Path(scratch))


if __name__ == "__main__":
    main()
