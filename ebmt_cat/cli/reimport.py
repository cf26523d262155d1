"""`ebmt-cat reimport`."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import print_error, print_json, printable, progress_bars, warn

_REASONS = {
    "empty": "not translated",
    "locked": "locked",
    "rejected": "rejected",
    "proposal": "our proposals, neither changed nor confirmed; confirm them to have them learned",
    "draft": "drafts; confirm them to have them learned",
    "copy": "copies of the source, with no state of their own",
    "unconfirmed": "our proposals, worked on but still marked as ours; --accept all takes them",
    "unmarked": "with no state; --accept all takes them",
    "unreviewed": "translated but not reviewed; --accept translated takes them",
}


class _Accept(StrEnum):  # the workflow's own is too slow to import for --help
    REVIEWED = "reviewed"
    TRANSLATED = "translated"
    ALL = "all"


def reimport(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="REVIEWED...", help="Reviewed XLIFF or PO files, Trados or memoQ packages, or folders of them."
        ),
    ],
    store: options.StoreFolder = None,
    tm: Annotated[
        Path | None, typer.Option("--tm", metavar="FILE", help="A TMX file to add to. It is made if need be.")
    ] = None,
    accept: Annotated[
        _Accept,
        typer.Option(
            metavar="WHICH",
            help="What to learn: 'reviewed' takes only approved segments, 'translated' also confirmed ones, "
            "and 'all' also those with no status.",
        ),
    ] = _Accept.TRANSLATED,
    ignore_states: Annotated[
        bool,
        typer.Option(
            "--ignore-states",
            help="For a tool that sets no status: also learn drafts, and translations still marked as new.",
        ),
    ] = False,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    json: options.Json = False,
) -> None:
    """Learn the translations that you confirmed in a job.

    ebmt-cat reimport job.pretranslated.xlf --tm memory.tmx
    """
    if (store is None) == (tm is None):
        raise typer.BadParameter("name one memory to add to, with --store DIR or --tm FILE.")
    if ignore_states and accept is _Accept.REVIEWED:
        raise typer.BadParameter("--accept reviewed goes by the states, so it cannot be given with --ignore-states.")
    from ebmt_cat.formats.jobs.finished import Accept
    from ebmt_cat.formats.jobs.job_files import find_jobs
    from ebmt_cat.workflow import feedback
    from ebmt_cat.workflow import reimport as workflow

    jobs = find_jobs(paths, outputs=True)
    with progress_bars() as progress:
        result, failures = workflow.reimport(
            jobs,
            store=store,
            tm=tm,
            accept=Accept.ANY_STATE if ignore_states else Accept(accept.value),
            source_lang=source_lang,
            target_lang=target_lang,
            progress=progress,
            warn=warn,
        )
    for _, error in failures:
        print_error(error)
    if len(failures) < len(jobs):
        report = {
            "memory": store or tm,
            "accepted": result.accepted,
            "added": sum(added.added for added in result.added),
            "confirmed": sum(added.confirmed for added in result.added),
            "duplicates": sum(added.duplicates for added in result.added),
            "feedback": sum(added.feedback for added in result.added),
            "skipped": result.skipped.total(),
            "skip_reasons": {reason.value: count for reason, count in result.skipped.most_common()},
            "by_method": feedback.by_method(result.judgements),
            "by_confidence": feedback.by_confidence(result.judgements),
            "failed": [{"job": path, "error": str(error)} for path, error in failures],
        }
        if json:
            print_json(report)
        else:
            print(printable(_summary(report, ignore_states)))
    if failures:
        raise typer.Exit(1)


def _summary(report: Mapping[str, Any], ignore_states: bool) -> str:
    lines = [
        f"Segments accepted for {report['memory']}: {report['accepted']:,}",
        f"{report['added']:>8,}  new examples",
    ]
    for name, label in (("confirmed", "already there, and now confirmed"), ("duplicates", "already there")):
        if report[name]:
            lines.append(f"{report[name]:>8,}  {label}")
    if report["skipped"]:
        lines.append(f"Segments skipped: {report['skipped']:,}")
        lines += [f"{count:>8,}  {_REASONS[reason]}" for reason, count in report["skip_reasons"].items()]
    if "draft" in report["skip_reasons"] and not ignore_states:
        lines.append("If the drafts are finished, and their tool just sets no states, --ignore-states takes them.")
    for title in ("method", "confidence"):
        if report[f"by_{title}"]:
            lines.append(f"\n{'Proposals by ' + title:<24}{'segments':>9}{'changed':>9}{'edits per 100 words':>21}")
            lines += [
                f"  {name:<22}{row['segments']:>9,}{row['changed']:>9,}{row['edit_rate'] or 0:>21.1f}"
                for name, row in report[f"by_{title}"].items()
            ]
    return "\n".join(lines + [f"Not done: {failure['job']}" for failure in report["failed"]])
