"""Find sides that are not in their language, by the memory's own words and scripts and by the marker lists."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from ebmt_cat.model import LanguagePair
from ebmt_cat.reports.units import Unit
from ebmt_cat.text.languages import language_of
from ebmt_cat.text.markers import listed_languages, markers_for

# Shorter texts are names, commands and labels, which are often the same in any language.
LEAST_WORDS = 5
# A word belongs to one side when it is this many times commoner there.
TYPICAL = 8


@cache
def _script(letter: str) -> str:
    name = unicodedata.name(letter, "").partition(" ")[0]
    return "CJK" if name.startswith(("HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "HALFWIDTH")) else name


def wrong_language(units: Sequence[Unit], languages: LanguagePair) -> Iterator[tuple[int, str]]:
    """The place of each such unit, and what is wrong with it."""
    if language_of(languages.source) == language_of(languages.target):
        return
    translated = [unit for unit in units if unit.source.words != unit.target.words]
    ours = Counter(word for unit in translated for word in unit.source.words)
    theirs = Counter(word for unit in translated for word in unit.target.words)
    source, target = _Language(languages.source, ours, theirs), _Language(languages.target, theirs, ours)
    for place, unit in enumerate(units):
        one, other = set(unit.source.words), set(unit.target.words)
        if one != other:  # what both sides have is a quotation, a name or code
            one, other = one - other, other - one
        in_source, in_target = source.other(one, target), target.other(other, source)
        if in_source == target.tag and in_target == source.tag:
            yield place, "the sides are swapped"
        elif in_target == source.tag and unit.source.words == unit.target.words:
            yield place, "the target repeats the source"
        elif in_target:
            yield place, f"the target seems to be in {in_target}"
        elif in_source:
            yield place, f"the source seems to be in {in_source}"


class _Language:
    def __init__(self, tag: str, counts: Counter[str], others: Counter[str]) -> None:
        self.tag = tag
        self.markers = markers_for(tag).keys()
        self.typical = {word for word, count in counts.items() if count >= max(3, TYPICAL * others[word])}
        self.common = {word for word, _ in counts.most_common(100)} & self.typical | (self.markers - others.keys())
        scripts: Counter[str] = Counter()
        for word, count in counts.items():
            scripts[_script(word[0])] += count
        # Latin letters stand in any text, for names and code.
        usual = {"LATIN", *(script for script, count in scripts.items() if 10 * count > scripts.total())}
        self.strange = {word for word in counts if _script(word[0]) not in usual}
        self.third: dict[str, list[str]] = {}  # by marker word of another language
        for language in set(listed_languages()) - {language_of(tag)}:
            for word in markers_for(language).keys() - self.markers - self.common:
                self.third.setdefault(word, []).append(language)

    def other(self, distinct: set[str], opposite: "_Language") -> str:
        """What a text of this side is written in instead, or nothing if it seems to be right."""
        own = len(distinct & self.typical)
        if len(distinct) < LEAST_WORDS or 2 * own > len(distinct):
            return ""
        if len(distinct & opposite.common) >= 2 and len(distinct & opposite.typical) >= 4 * max(own, 1):
            return opposite.tag
        if 2 * len(distinct & self.strange) > len(distinct):
            return "another script"
        third = Counter(language for word in distinct if len(word) > 1 for language in self.third.get(word, ()))
        language, count = max(sorted(third.items()), key=lambda item: item[1], default=("", 0))
        return language if count >= 3 + own and language != language_of(opposite.tag) else ""
