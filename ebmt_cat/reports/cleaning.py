"""Write a memory without some of its faults, and a second file of what was taken out. The memory is not changed."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from ebmt_cat.formats.memories.tmx_split import REMOVED, is_one_tmx, split_tmx
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.reports.faults import Fault, Finding

# The other faults are for a person to mend, or cost exact matches if removed.
REMOVED_BY_DEFAULT = (Fault.DUPLICATE, Fault.WRONG_LANGUAGE, Fault.SHIFTED)


def removed_path(cleaned: Path) -> Path:
    """`clean.removed.tmx` for `clean.tmx`."""
    suffix = "".join(cleaned.suffixes[-2 if cleaned.suffix.lower() == ".gz" else -1 :])
    return cleaned.with_name(f"{cleaned.name.removesuffix(suffix)}.removed{suffix}")


def write_cleaned(
    examples: Sequence[Example],
    languages: LanguagePair,
    findings: Iterable[Finding],
    faults: Collection[Fault],
    cleaned: Path,
    original: Path | None,
) -> int:
    """Return how many examples were removed. `original` is the file that held them all, if one did."""
    chosen = [finding for finding in findings if finding.fault in faults]
    reasons = {example.id: f"{fault}: {reason}" for fault, example, reason in chosen}
    # The copies of a faulty example go with it.
    faulty = {(unit.source, unit.target): reasons[unit.id] for fault, unit, _ in chosen if fault is not Fault.DUPLICATE}
    reasons |= {unit.id: reason for unit in examples if (reason := faulty.get((unit.source, unit.target)))}
    if original is None or not is_one_tmx(original):
        removed = ((languages, example) for example in examples if example.id in reasons)
        write_tmx(removed_path(cleaned), removed, props=lambda example: {REMOVED: reasons[example.id]})
        write_tmx(cleaned, ((languages, example) for example in examples if example.id not in reasons))
        return len(reasons)
    copies: dict[Example, list[str]] = {}
    for example in reversed(examples):
        copies.setdefault(Example(example.source, example.target, date=example.date), []).append(
            reasons.get(example.id, "")
        )
    split_tmx(original, languages, lambda unit: (copies.get(unit) or [""]).pop(), cleaned, removed_path(cleaned))
    return len(reasons)
