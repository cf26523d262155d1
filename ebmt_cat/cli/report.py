"""`report memory` and `report job`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import print_json, printable, progress_bars, warn
from ebmt_cat.cli.plain_help import Commands
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE

if TYPE_CHECKING:
    from ebmt_cat.model import LanguagePair
    from ebmt_cat.reports.layout import Report

commands = Commands("Analyse a job for a quote, or find what to clean in a memory.")


def _known_format(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in (".html", ".htm", ".csv", ".json"):
        raise typer.BadParameter("the name must end in .html, .csv or .json.")
    return path


Output = Annotated[
    Path | None,
    typer.Option(
        "-o",
        "--output",
        metavar="OUT",
        callback=_known_format,
        help="Write the whole report to a .html, .csv or .json file.",
    ),
]


def subject_of(paths: Sequence[Path | None], pairs: Sequence["LanguagePair"]) -> str:
    from ebmt_cat.formats.files.containers import printable_name

    names = [printable_name(path) for path in paths if path]
    languages = dict.fromkeys(f"{source} to {target}" for source, target in pairs)
    return ", ".join([*(names if len(names) <= 3 else [f"{len(names)} files"]), *languages])


def deliver(report: "Report", output: Path | None, as_json: bool, extra: Mapping[str, object] | None = None) -> None:
    """Write the report where it is wanted, and print its summary or its JSON."""
    if output:
        from ebmt_cat.reports.output import write_report

        write_report(report, output)
    if as_json:
        print_json({**report.as_json(), **(extra or {})})
    else:
        ending = f"Wrote {output}" if output else "For the whole report, add -o report.html."
        print(printable("\n".join([*report.summary(), "", ending])))


@commands.command()
def memory(
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    output: Output = None,
    clean: Annotated[
        Path | None,
        typer.Option(metavar="OUT.tmx", help="Write a cleaned copy, and OUT.removed.tmx with what was taken out."),
    ] = None,
    remove: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND",
            help="A kind of unit that --clean takes out, as the report names it. "
            "Default: duplicate, wrong-language and shifted.",
        ),
    ] = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Show what to clean in a memory, and how far it covers new text.

    ebmt-cat report memory --tm memory.tmx -o memory.html
    ebmt-cat report memory --tm memory.tmx --clean clean.tmx
    """
    options.require_memory(tms, store)
    from ebmt_cat.reports.cleaning import REMOVED_BY_DEFAULT, removed_path, write_cleaned
    from ebmt_cat.reports.faults import TAGS, Fault
    from ebmt_cat.workflow.outputs import refuse_overwriting

    if remove and not clean:
        raise typer.BadParameter("--remove needs --clean OUT.tmx.")
    if clean and not clean.name.lower().endswith((".tmx", ".tmx.gz")):
        raise typer.BadParameter("the name must end in .tmx or .tmx.gz.", param_hint="--clean")
    try:
        kinds = [kind.strip() for listed in remove or () for kind in listed.split(",")]
        faults = [Fault.CODES if kind == TAGS else Fault(kind) for kind in kinds] or REMOVED_BY_DEFAULT
    except ValueError:
        choices = ", ".join(TAGS if fault is Fault.CODES else fault for fault in Fault)
        raise typer.BadParameter(f"choose from {choices}.", param_hint="--remove") from None
    refuse_overwriting(list(filter(None, [output, clean, clean and removed_path(clean)])), tms or ())
    with progress_bars() as progress:
        from ebmt_cat.reports.memory import memory_report
        from ebmt_cat.workflow.memory import open_memory

        engine = open_memory(
            tms or (), store, source_lang=source_lang, target_lang=target_lang, jobs=jobs, progress=progress, warn=warn
        ).engine
        subject = subject_of([*(tms or ()), store], [engine.languages])
        report, findings = memory_report(engine, subject, jobs=jobs, progress=progress)
    if clean is None:
        deliver(report, output, as_json)
        return
    original = tms[0] if tms and len(tms) == 1 and store is None else None
    count = write_cleaned(list(engine.examples()), engine.languages, findings, faults, clean, original)
    deliver(report, output, as_json, {"cleaned": clean, "removed": removed_path(clean), "removed_examples": count})
    if not as_json:
        print(printable(f"Wrote {clean}, and the {count:,} taken out to {removed_path(clean)}"))


def _rates(given: Sequence[str], defaults: Mapping[str, float]) -> dict[str, float]:
    rates = dict(defaults)
    for item in given:
        band, _, rate = item.partition("=")
        band = band.strip().lower().replace("no-match", "no match")
        try:
            value = float(rate.strip().removesuffix("%").replace(",", "."))
        except ValueError:
            value = -1
        if band not in rates or not 0 <= value <= 1000:
            bands = ", ".join(name.replace(" ", "-") for name in rates)
            raise typer.BadParameter(f"{item!r} is not BAND=PERCENT. The bands are {bands}.", param_hint="--rate")
        rates[band] = int(value) if value.is_integer() else value
    return rates


@commands.command()
def job(
    job_paths: options.JobPaths,
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    backgrounds: options.Backgrounds = None,
    glossaries: options.Glossaries = None,
    classes: options.Classes = None,
    output: Output = None,
    rate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="BAND=PERCENT", help="The share of the full price that a match band pays, such as 85-94=50."
        ),
    ] = None,
    min_confidence: options.MinConfidence = DEFAULT_MIN_CONFIDENCE,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Count a job's words by match, for a quote, and show how much would be filled.

    ebmt-cat report job job.xlf --tm memory.tmx -o analysis.html
    ebmt-cat report job job.xlf --tm memory.tmx --rate 85-94=50 -o quote.csv
    """
    options.require_memory_for(job_paths, tms, store)
    from ebmt_cat.formats.jobs.job_files import find_jobs
    from ebmt_cat.reports.job import DEFAULT_RATES, job_report
    from ebmt_cat.workflow.outputs import refuse_overwriting
    from ebmt_cat.workflow.pretranslate import Pretranslator, Settings

    rates = _rates(rate or (), DEFAULT_RATES)
    paths = find_jobs(job_paths)
    inputs = [*paths, *(tms or ()), *(backgrounds or ()), *(glossaries or ()), *filter(None, [classes])]
    refuse_overwriting([output] if output else [], inputs)
    settings = Settings(
        tms or (),
        store,
        glossaries or (),
        classes,
        source_lang,
        target_lang,
        min_confidence,
        overwrite=True,
        jobs=jobs,
        backgrounds=backgrounds or (),
    )
    with progress_bars() as progress:
        pretranslator = Pretranslator(settings, progress, warn)
        results = [pretranslator.run(path, None) for path in paths]
    subject = subject_of(paths, [row.languages for result in results for row in result.rows])
    deliver(job_report(results, subject, rates, min_confidence), output, as_json)
