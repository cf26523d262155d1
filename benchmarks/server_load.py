"""Eight clients on loopback, with and without examples being added: `python -m benchmarks.server_load [TMX JOB]`.

Each client sends its next request as soon as the last is answered, going through all five protocols. In the learning
run every tenth request teaches a new example, and the client's next request asks for it back. Then the server is
killed and started again, and every example is asked for once more. The exit status is 1 if one is lost.
"""

import argparse
import html
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote, urlencode

from lxml import etree

from benchmarks.server_process import COMMAND, ROOT, Server, serving
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import LanguagePair, plain

CLIENTS = 8
LEARN_EVERY = 10
# A number would be a placeable, and the new examples would all be one.
_DIGITS_AS_LETTERS = str.maketrans("0123456789", "bcdfghjklm")


@dataclass
class Tally:
    reads: list[float] = field(default_factory=list)  # seconds
    writes: list[float] = field(default_factory=list)
    taught: dict[str, str] = field(default_factory=dict)
    lost: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Load:
    languages: LanguagePair
    queries: list[str]
    pairs: list[tuple[str, str]]  # new examples are these, each with a word of its own added

    @classmethod
    def of(cls, memory: Path, job: Path) -> "Load":
        tree = etree.parse(job)
        file = next(tree.iter("{*}file"))
        languages = LanguagePair(file.attrib["source-language"], file.attrib["target-language"])
        queries = ["".join(source.itertext()) for source in tree.iterfind(".//{*}trans-unit/{*}source")]
        examples = read_memories([memory], languages)
        return cls(languages, queries, [(plain(e.source).strip(), plain(e.target).strip()) for e in examples])

    def request(self, number: int) -> tuple[str, object]:
        """A path and a body, in the protocol whose turn it is."""
        text, (source, target) = self.queries[number % len(self.queries)], self.languages
        opus = {"input": text, "srcLangCode": source, "trgLangCode": target}
        return [
            (f"/tmserver/{source}/{target}/unit/{quote(text, safe='')}", None),
            (f"/translate?{urlencode({'q': html.escape(text), 'source': source, 'target': target})}", None),
            (f"/translate?{urlencode({'q': text, 'langpair': f'{source}|{target}'})}", None),
            (f"/MTRestService/TranslateJson?{urlencode(opus)}", None),
            ("/v1/translate", {"source": text}),
        ][number % 5]


def run(server: Server, load: Load, requests: int, *, learning: bool) -> Tally:
    """Send the requests from all the clients at once. An error from the server raises."""
    tally, share = Tally(), requests // CLIENTS
    with ThreadPoolExecutor(CLIENTS) as pool:
        shares = [range(client * share, (client + 1) * share) for client in range(CLIENTS)]
        list(pool.map(partial(_client, server, load, tally, learning), shares))
    return tally


def _client(server: Server, load: Load, tally: Tally, learning: bool, numbers: range) -> None:
    connection, unchecked = server.connect(), None
    for number in numbers:
        began, times = time.perf_counter(), tally.reads
        if unchecked is not None:
            if not knows(server, unchecked, tally.taught[unchecked], connection):
                tally.lost.append(unchecked)
            unchecked = None
        elif learning and number % LEARN_EVERY == 0:
            word = f"zq{number}".translate(_DIGITS_AS_LETTERS)
            source, target = load.pairs[number % len(load.pairs)]
            unchecked, target, times = f"{word} {source}", f"{word}en {target}", tally.writes
            server.ask("/v1/learn", {"source": unchecked, "target": target}, connection)
            tally.taught[unchecked] = target
        else:
            server.ask(*load.request(number), connection)
        times.append(time.perf_counter() - began)
    connection.close()


def knows(server: Server, source: str, target: str, connection: HTTPConnection | None = None) -> bool:
    proposal = server.ask("/v1/translate", {"source": source}, connection)
    return (proposal["method"], proposal["target"]) == ("exact", target)


def _row(name: str, seconds: list[float]) -> str:
    percentiles = statistics.quantiles(seconds, n=100, method="inclusive")
    figures = [percentiles[49], percentiles[94], percentiles[98], max(seconds)]
    return f"| {name} | {len(seconds):,} | " + " | ".join(f"{1000 * figure:.0f}" for figure in figures) + " |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("memory", type=Path, nargs="?", default=ROOT / "samples" / "memory.tmx")
    parser.add_argument("job", type=Path, nargs="?", default=ROOT / "samples" / "job.xlf", help="XLIFF 1.2")
    parser.add_argument("--requests", type=int, default=5000)
    arguments = parser.parse_args()
    load = Load.of(arguments.memory, arguments.job)
    with tempfile.TemporaryDirectory() as folder:
        store, log = Path(folder, "store"), Path(folder, "log")
        common = ["--store", store, "--source-lang", load.languages.source, "--target-lang", load.languages.target]
        subprocess.run([*COMMAND, "import", arguments.memory.resolve(), *common], cwd=ROOT, check=True)
        with serving(*common, log=log, token=secrets.token_hex()) as server:
            alone = Tally()
            for _ in range(2):  # the first pass warms the server up
                alone = Tally()
                _client(server, load, alone, False, range(arguments.requests // CLIENTS))
            quiet = run(server, load, arguments.requests, learning=False)
            busy = run(server, load, arguments.requests, learning=True)
        with serving(*common, log=log) as server:
            lost = {*busy.lost, *(source for source in busy.taught if not knows(server, source, busy.taught[source]))}
    print("| Milliseconds | Requests | Median | 95% | 99% | Longest |\n|---|--:|--:|--:|--:|--:|")
    print(_row("Translate, one client", alone.reads))
    print(_row("Translate, eight clients", quiet.reads))
    print(_row("Translate, eight clients that also teach", busy.reads))
    print(_row("Learn, in that run", busy.writes))
    print(f"\n{len(busy.taught)} examples taught, {len(lost)} lost")
    return 1 if lost else 0


if __name__ == "__main__":
    sys.exit(main())
