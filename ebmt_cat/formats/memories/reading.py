"""What the readers of memories and glossaries share: the choice of languages, and the count of what was skipped."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.text.languages import compatible, normalise, ranked

Unit = tuple[LanguagePair, Example]

_LISTED_BROKEN_UNITS = 20


class Wanted(NamedTuple):
    """The languages to read. An open source is the file's own; an open target is every other language."""

    source: str | None = None
    target: str | None = None

    def phrase(self) -> str:
        """For messages: " from en to de"."""
        return "".join(f" {word} {tag}" for word, tag in zip(("from", "to"), self, strict=True) if tag)


class Choice(NamedTuple):
    """A pair to read from a unit, and the places of its two sides among the unit's languages."""

    languages: LanguagePair
    source: int
    target: int


class Reading:
    """One pass over the files of one memory or glossary."""

    def __init__(self, wanted: Wanted, warn: Warn) -> None:
        self.wanted = Wanted(*(tag and normalise(tag) for tag in wanted))
        self.warn = warn
        self.tags: dict[str, None] = {}  # every language met, in order
        self.skipped: Counter[str] = Counter()  # by reason, which follows a number: "3 with an empty side"
        self._first_skipped: dict[str, str] = {}
        self._broken: list[tuple[str, str]] = []  # the reason and the place of the first few
        self._stand_ins: dict[tuple[str, str], None] = {}

    def skip(self, reason: str, label: str, line: int | None = None) -> None:
        self.skipped[reason] += 1
        if reason not in self._first_skipped:
            self._first_skipped[reason] = label if line is None else f"{label}, line {line}"

    def skip_broken(self, reason: str, place: str) -> None:
        """Skip a unit that the user can mend. The first few each get a warning of their own."""
        if len(self._broken) < _LISTED_BROKEN_UNITS:
            self._broken.append((reason, place))
            self.skipped[reason] += 1
        else:
            self.skip(reason, place)

    def choose(self, tags: Sequence[str], declared_source: str = "") -> list[Choice]:
        """The pairs to read from a unit that has these languages."""
        tags = [normalise(tag) for tag in tags]
        known = list(dict.fromkeys(filter(None, tags)))
        self.tags.update(dict.fromkeys(known))
        source, target = self.wanted
        found_source = self._source_among(known, normalise(declared_source))
        if found_source is None:
            return []
        place = tags.index(found_source)
        others = [tag for tag in known if tag != found_source]
        if target is None:
            found_targets = others
        elif target == source and tags.count(found_source) > 1:  # a memory of revisions within one language
            return [Choice(LanguagePair(target, target), place, tags.index(found_source, place + 1))]
        else:
            found_targets = ranked(target, others)[:1]
        for wanted, found in [(source, found_source), *((target, tag) for tag in found_targets)]:
            if wanted and wanted != found:
                self._stand_ins[found, wanted] = None
        return [
            Choice(LanguagePair(source or found_source, target or tag), place, tags.index(tag)) for tag in found_targets
        ]

    def _source_among(self, tags: list[str], declared: str) -> str | None:
        source, target = self.wanted
        if target != source:
            tags = [tag for tag in tags if tag != target]
        if source is None:
            # A declared source that no unit has is a mistake; so is one that is asked for as the target.
            usable = declared and ranked(declared, self.tags) and not (target and compatible(declared, target))
            if not usable:
                return next((tag for tag in tags if not (target and compatible(tag, target))), next(iter(tags), None))
        return next(iter(ranked(source or declared, tags)), None)

    def lacks(self) -> str:
        """The reason to give for a unit from which nothing was chosen."""
        source, target = self.wanted
        return f"without both {source} and {target}" if source and target else "with a language missing"

    def report(self, name: object) -> None:
        """Say which tags stood in for the wanted ones, and what was skipped."""
        if self._stand_ins:
            self.warn(f"{name}: took {', '.join(f'{found} for {wanted}' for found, wanted in self._stand_ins)}.")
        for reason, place in self._broken:
            self.warn(f"{place}: skipped 1 unit {reason}.")
        for reason, count in (self.skipped - Counter(reason for reason, _ in self._broken)).items():
            units, which = ("unit", "") if count == 1 else ("units", ", of which this is the first")
            self.warn(f"{self._first_skipped[reason]}: skipped {count:,} {units} {reason}{which}.")
