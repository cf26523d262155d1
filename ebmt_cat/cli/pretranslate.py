"""`ebmt-cat pretranslate`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import print_error, print_json, printable, progress_bars, warn
from ebmt_cat.errors import InputError
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, Example

if TYPE_CHECKING:
    from ebmt_cat.workflow.pretranslate import JobResult

_LABELS = {
    "exact": "exact matches",
    "fuzzy": "fuzzy matches, unchanged",
    "repaired": "repaired from a near match",
    "assembled": "assembled from fragments",
    "open": "left open",
    "kept": "already translated",
    "copies": "copies of the source, left as they are; --overwrite redoes them, and the translated ones too",
    "unstarted": "marked as untranslated but not empty, so left; --overwrite redoes them, and the translated ones too",
    "locked": "locked",
}
_ALWAYS_SHOWN = ("exact", "repaired", "assembled", "open")


def pretranslate(
    job_paths: options.JobPaths,
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    backgrounds: options.Backgrounds = None,
    glossaries: options.Glossaries = None,
    classes: options.Classes = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT",
            help="The file to write, or a folder for several jobs. Default: job.pretranslated.xlf for job.xlf.",
        ),
    ] = None,
    min_confidence: options.MinConfidence = DEFAULT_MIN_CONFIDENCE,
    min_adaptability: options.MinAdaptability = 0,
    matches: Annotated[
        int,
        typer.Option(
            min=0,
            max=100,
            metavar="N",
            help="How many matches to attach to a segment, up to 100: the proposal, then the fuzzy matches.",
        ),
    ] = 1,
    overwrite: Annotated[
        bool,
        typer.Option("--overwrite", help="Replace existing translations too, but never locked or signed-off ones."),
    ] = False,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    review: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Also write a page that shows what to check."),
    ] = None,
    write_tmx: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the filled segments as TMX, for OmegaT's tm/mt folder."),
    ] = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
) -> None:
    """Fill a job's empty segments from your memory.

    The result is a new file beside the job. A Trados package can bring its own memory.

    ebmt-cat pretranslate job.xlf --tm memory.tmx --review review.html
    ebmt-cat pretranslate job.sdlppx --tm client.sdltm --glossary terms.xlsx
    """
    options.require_memory_for(job_paths, tms, store)
    from ebmt_cat.formats.jobs.job_files import find_jobs
    from ebmt_cat.workflow.outputs import output_paths, refuse_overwriting
    from ebmt_cat.workflow.pretranslate import Pretranslator, Settings

    settings = Settings(
        tms or (),
        store,
        glossaries or (),
        classes,
        source_lang,
        target_lang,
        min_confidence,
        min_adaptability,
        matches,
        overwrite,
        jobs,
        backgrounds or (),
    )
    paths = find_jobs(job_paths, without=output)
    outputs = output_paths(paths, output, into_folder=job_paths[0].is_dir())
    resources = [*settings.tms, *settings.backgrounds, *settings.glossaries, *filter(None, [classes])]
    extras = [path for path in (review, write_tmx) if path]
    # Only its own output may replace a job, and `output_paths` allows that only where -o names the job.
    refuse_overwriting([*outputs, *extras], resources)
    refuse_overwriting(extras, paths)

    with progress_bars() as progress:
        results, failures = Pretranslator(settings, progress, warn).run_all(paths, outputs)
    for failure in {str(error): error for _, error in failures}.values():  # a bad memory fails every job alike
        print_error(failure)
    if results:
        _write_extras(results, review, write_tmx, min_confidence)
        if json:
            print_json(_as_json(results, failures, review, write_tmx))
        else:
            print(printable(_summary(results, failures, review, write_tmx)))
    if failures:
        raise typer.Exit(1)


def _write_extras(results: Sequence["JobResult"], review: Path | None, tmx: Path | None, min_confidence: int) -> None:
    if tmx:
        from ebmt_cat.formats.memories.tmx_writer import write_tmx

        filled = [(row, row.proposal) for result in results for row in result.rows if row.filled and row.proposal]
        drafts = [(row.languages, Example(row.segment.source, proposal.target)) for row, proposal in filled]
        write_tmx(tmx, dict.fromkeys(drafts), drafts=True)
    if review:
        from ebmt_cat.reports.review import write_review

        write_review(review, results, min_confidence)


def _total(results: Sequence["JobResult"]) -> dict[str, int]:
    total: Counter[str] = Counter()
    for result in results:
        total.update(result.counts())
    return dict(total)


def _as_json(
    results: Sequence["JobResult"], failures: Sequence[tuple[Path, InputError]], review: Path | None, tmx: Path | None
) -> dict[str, object]:
    jobs = [
        {
            "job": result.path,
            "output": result.output,
            "format": result.format,
            "source_lang": result.languages.source,
            "target_lang": result.languages.target,
            "merge_as": result.merge_as or None,
            **result.counts(),
        }
        for result in results
    ]
    failed = [{"job": path, "error": str(error)} for path, error in failures]
    return {**_total(results), "jobs": jobs, "failed": failed, "review": review, "tmx": tmx}


def _summary(
    results: Sequence["JobResult"], failures: Sequence[tuple[Path, InputError]], review: Path | None, tmx: Path | None
) -> str:
    blocks = []
    for result in results:
        source, target = result.languages
        targets = dict.fromkeys([target, *(row.languages.target for row in result.rows if row.languages.target)])
        title = f"{result.path} ({result.format}, {source} to {', '.join(targets)})"
        blocks.append(f"{_table(title, result.counts())}\nWrote {result.output}{_merge_advice(result)}")
    if len(results) > 1:
        blocks.append(_table(f"All {len(results)} jobs", _total(results)))
    lines = ["\n\n".join(blocks), *(f"Wrote {path}" for path in (review, tmx) if path)]
    return "\n".join(lines + [f"Not done: {path}" for path, _ in failures])


def _merge_advice(result: "JobResult") -> str:
    if not result.merge_as:
        return ""
    name, (source, target) = result.merge_as, result.languages
    return (
        f"\nTikal merges it only under the name {name}, beside the original document. Rename it after review, then run:"
        f'\n  tikal -m "{name}" -sl {source} -tl {target}'
    )


def _table(title: str, counts: Mapping[str, int]) -> str:
    counts = {**counts, "kept": counts["kept"] - counts["copies"] - counts["unstarted"]}
    lines = [f"{title}: {counts['segments']:,} segment{'' if counts['segments'] == 1 else 's'}"]
    for name, label in _LABELS.items():
        if counts[name] or name in _ALWAYS_SHOWN:
            lines.append(f"{counts[name]:>8,}  {label}")
    if counts["offered"]:
        lines.append(f"Not filled in, but offered as a match: {counts['offered']:,}")
    if counts["warnings"]:
        lines.append(f"Filled with a warning to check: {counts['warnings']:,}")
    return "\n".join(lines)
