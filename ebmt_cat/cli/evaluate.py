"""`ebmt-cat evaluate`."""

from ebmt_cat.cli import options
from ebmt_cat.cli.console import progress_bars, warn
from ebmt_cat.cli.report import Output, deliver, subject_of


def evaluate(
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    glossaries: options.Glossaries = None,
    output: Output = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Measure how much editing ebmt-cat saves on your own text.

    A part of the memory is set aside, translated from the rest, and compared with your translations.

    ebmt-cat evaluate --tm memory.tmx
    """
    options.require_memory(tms, store)
    from ebmt_cat.formats.terms.glossary import read_glossaries
    from ebmt_cat.workflow.memory_examples import read_examples
    from ebmt_cat.workflow.outputs import refuse_overwriting

    refuse_overwriting([output] if output else [], [*(tms or ()), *(glossaries or ())])
    with progress_bars() as progress:
        progress("Reading the memory", 0, 0)
        languages, examples = read_examples(tms or (), store, source_lang, target_lang, warn)
        glossary = read_glossaries(glossaries or (), languages, warn)
        from ebmt_cat.reports import evaluation

        subject = subject_of([*(tms or ()), store], [languages])
        report = evaluation.evaluate(examples, languages, subject, glossary=glossary, jobs=jobs, progress=progress)
    deliver(report, output, as_json)
