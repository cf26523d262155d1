"""What the page can have done. Each action is one of the commands' workflows, and runs in a worker process.

An action returns what the page shows, as JSON. The files that it makes go into the order's `output` folder. What is
slow to import is imported inside, since the server needs only the actions' names.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ebmt_cat.browser.clients import Client, Kind
from ebmt_cat.browser.file_names import distinct, safe_name
from ebmt_cat.concordance import TRANSLATIONS
from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.jobs.finished import Accept
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, LanguagePair, Progress
from ebmt_cat.store.shelf import cache_shelf
from ebmt_cat.store.store import Store

if TYPE_CHECKING:
    from ebmt_cat.reports.layout import Report
    from ebmt_cat.workflow.memory import Memory
    from ebmt_cat.workflow.pretranslate import JobResult

Result = dict[str, Any]

# The page shows the first few examples of a translation, and has the others ready.
_EXAMPLES = 6


@dataclass(frozen=True, slots=True)
class Choices:
    """What the user has set on the page. Each action reads those that concern it."""

    source_lang: str = ""
    target_lang: str = ""
    min_confidence: int = DEFAULT_MIN_CONFIDENCE
    overwrite: bool = False
    accept: str = Accept.TRANSLATED.value
    text: str = ""  # to search for
    translations: int = TRANSLATIONS
    item: str = ""  # the id of what is to be removed

    @property
    def languages(self) -> dict[str, Any]:
        """As the workflows take them."""
        return {"source_lang": self.source_lang or None, "target_lang": self.target_lang or None}


@dataclass(frozen=True, slots=True)
class Order:
    client: Client
    choices: Choices
    files: tuple[Path, ...]
    output: Path


def translate(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.reports.review import write_review
    from ebmt_cat.workflow.outputs import output_beside

    names = distinct(output_beside(path).name for path in order.files)
    results, errors = _pretranslate(order, [order.output / name for name in names], order.choices, progress, warn)
    progress("Writing the review", 0, 0)
    write_review(order.output / "review.html", results, order.choices.min_confidence)
    jobs = [
        {
            "name": result.path.name,
            "output": result.output and result.output.name,
            "languages": result.languages,
            "merge_as": result.merge_as,
            **result.counts(),
        }
        for result in results
    ]
    return {"jobs": jobs, "errors": errors, "page": "review.html"}


def report_job(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.reports.job import DEFAULT_RATES, job_report

    choices = replace(order.choices, overwrite=True)
    results, errors = _pretranslate(order, [None] * len(order.files), choices, progress, warn)
    subject = results[0].path.name if len(results) == 1 else f"{len(results)} files"
    report = job_report(results, f"{order.client.name}, {subject}", DEFAULT_RATES, choices.min_confidence)
    return {**_written(report, order, "job"), "errors": errors}


def report_memory(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.reports.cleaning import REMOVED_BY_DEFAULT, removed_path, write_cleaned
    from ebmt_cat.reports.memory import memory_report

    engine = _open(order, progress, warn).engine
    report, findings = memory_report(engine, f"{order.client.name}, {' to '.join(engine.languages)}", progress=progress)
    result = _written(report, order, "memory")
    if any(finding.fault in REMOVED_BY_DEFAULT for finding in findings):
        progress("Writing a cleaned copy", 0, 0)
        cleaned = order.output / safe_name(f"{order.client.name} cleaned.tmx")
        write_cleaned(list(engine.examples()), engine.languages, findings, REMOVED_BY_DEFAULT, cleaned, None)
        result |= {"cleaned": cleaned.name, "taken_out": removed_path(cleaned).name}
    return result


def learn(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.workflow.feedback import by_method
    from ebmt_cat.workflow.reimport import reimport

    store, accept = order.client.store, Accept(order.choices.accept)
    result, failures = reimport(
        order.files, store=store, accept=accept, progress=progress, warn=warn, **order.choices.languages
    )
    errors = _messages([error for _, error in failures], all_failed=len(failures) == len(order.files))
    totals: Counter[str] = Counter()
    for added in result.added:
        totals.update(added=added.added, confirmed=added.confirmed, duplicates=added.duplicates)
    skipped = {reason.value: count for reason, count in result.skipped.most_common()}
    return {**totals, "skipped": skipped, "proposals": by_method(result.judgements), "errors": errors}


def add_memories(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.workflow.stores import import_memories

    results = import_memories(order.files, order.client.store, progress=progress, warn=warn, **order.choices.languages)
    return {"files": [asdict(result) for result in results]}


def add_glossaries(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.formats.terms.glossary import read_glossaries

    languages = _languages_of_files(order)
    files = [{"name": path.name, "terms": len(read_glossaries([path], languages, warn))} for path in order.files]
    for path in order.files:
        order.client.keep(Kind.GLOSSARY, path, languages)
    return {"files": files}


def add_backgrounds(order: Order, progress: Progress, warn: Warn) -> Result:
    """Each is read to its end, so that a fault shows now and not in the middle of a job."""
    from ebmt_cat.workflow.memory_examples import read_examples

    languages, files = _languages_of_files(order), []
    for path in order.files:
        progress(f"Reading {path.name}", 0, 0)
        files.append({"name": path.name, "added": len(read_examples([path], None, *languages, warn)[1])})
    for path in order.files:
        order.client.keep(Kind.BACKGROUND, path, languages)
    return {"files": files}


def remove_memory(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.workflow.stores import remove_import

    return {"removed": remove_import(order.client.store, order.choices.item)[0].name}


def remove_file(kind: Kind, order: Order, progress: Progress, warn: Warn) -> Result:
    path = next((file.path for file in order.client.files(kind) if file.id == order.choices.item), None)
    if path is None:
        raise InputError("That file has been removed already", "Reload the page.")
    path.unlink()
    cache_shelf().clear(lambda entry: str(path.resolve()) in entry.manifest.get("paths", ()))
    return {"removed": path.name}


def export(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.workflow.stores import export_store

    name = safe_name(f"{order.client.name}.tmx")
    return {"examples": export_store(order.client.store, order.output / name, progress=progress), "output": name}


# A process that searches stays, and serves one client, so it keeps the memory open.
_searched: dict[tuple[Path, str, str], "Memory"] = {}


def search(order: Order, progress: Progress, warn: Warn) -> Result:
    from ebmt_cat.concordance import search as concordance

    choices = order.choices
    concordance.checked_atoms(choices.text)
    key = order.client.store, choices.source_lang, choices.target_lang
    if key not in _searched:
        _searched.clear()
        _searched[key] = _open(order, progress, warn)
    memory = _searched[key]
    memory.follow_store(warn)
    return asdict(concordance.search(memory.engine.view, choices.text, choices.translations, _EXAMPLES))


@dataclass(frozen=True, slots=True)
class Action:
    run: Callable[[Order, Progress, Warn], Result]
    panel: str  # where the page shows its result
    takes_files: bool = False
    changes_store: bool = False


ACTIONS = {
    "translate": Action(translate, "translate", takes_files=True),
    "learn": Action(learn, "learn", takes_files=True, changes_store=True),
    "search": Action(search, "search"),
    "report-job": Action(report_job, "reports", takes_files=True),
    "report-memory": Action(report_memory, "reports"),
    "add-memories": Action(add_memories, "memory", takes_files=True, changes_store=True),
    "add-glossaries": Action(add_glossaries, "memory", takes_files=True),
    "add-backgrounds": Action(add_backgrounds, "memory", takes_files=True),
    "remove-memories": Action(remove_memory, "memory", changes_store=True),
    "remove-glossaries": Action(partial(remove_file, Kind.GLOSSARY), "memory"),
    "remove-backgrounds": Action(partial(remove_file, Kind.BACKGROUND), "memory"),
    "export": Action(export, "memory"),
}


def _open(order: Order, progress: Progress, warn: Warn) -> "Memory":
    from ebmt_cat.workflow.memory import open_memory

    return open_memory((), order.client.store, progress=progress, warn=warn, **order.choices.languages)


def _pretranslate(
    order: Order, outputs: Sequence[Path | None], choices: Choices, progress: Progress, warn: Warn
) -> tuple[list["JobResult"], list[str]]:
    """The jobs that could be done, under their bare names, and what is wrong with the others."""
    from ebmt_cat.workflow.pretranslate import Pretranslator, Settings

    glossaries, backgrounds = order.client.files(Kind.GLOSSARY), order.client.files(Kind.BACKGROUND)
    settings = Settings(
        store=order.client.store,
        glossaries=[file.path for file in glossaries],
        backgrounds=[file.path for file in backgrounds],
        only_for={file.path: file.languages for file in (*glossaries, *backgrounds)},
        min_confidence=choices.min_confidence,
        overwrite=choices.overwrite,
        **choices.languages,
    )
    results, failures = Pretranslator(settings, progress, warn).run_all(order.files, outputs)
    errors = _messages([error for _, error in failures], all_failed=not results)
    return [replace(result, path=Path(result.path.name)) for result in results], errors


def _messages(errors: list[InputError], *, all_failed: bool) -> list[str]:
    """Each once, since a bad memory fails every job alike."""
    if all_failed:
        raise ExceptionGroup("no file could be used", errors)
    return list(dict.fromkeys(map(str, errors)))


def _languages_of_files(order: Order) -> LanguagePair:
    """A file without a header fits any languages, so it is tied to one pair, and reaches no job in another."""
    from ebmt_cat.workflow.memory_languages import settle_languages

    store, choices = Store(order.client.store), order.choices
    if not (choices.source_lang and choices.target_lang) and not store.pairs():
        cause = "its languages are not known yet"
        raise InputError(cause, "Add a memory first, or fill in Languages.", path=order.files[0])
    return settle_languages((), store, **choices.languages)


def _written(report: "Report", order: Order, kind: str) -> Result:
    from ebmt_cat.reports.output import write_report

    names = {"page": f"{kind}-report.html", "table": f"{kind}-report.csv"}
    for name in names.values():
        write_report(report, order.output / name)
    return names
