"""How a language writes numbers and dates, and its words for them, by Unicode's CLDR."""

from dataclasses import dataclass, field
from functools import cache

from babel import Locale, UnknownLocaleError
from icu4py.messageformat import MessageFormat

from ebmt_cat.text.languages import language_of, normalise

# The numbers that running text commonly spells out.
_SPELLED = (*range(21), *range(30, 100, 10), 100, 1000)
# ICU gives the plain cardinal for a set of rules that a language lacks.
_CARDINALS = ("numbering", "cardinal-feminine", "cardinal-masculine", "cardinal-genitive", "cardinal-partitive")
_ORDINALS = ("ordinal", "ordinal-masculine", "ordinal-feminine")
_MAGNITUDES = (10**6, 10**9, 10**12)
# English has words for these that CLDR lacks.
_ENGLISH = {"once": 1, "single": 1, "twice": 2, "double": 2, "both": 2, "triple": 3, "hundred": 100, "thousand": 1000}


@dataclass(frozen=True)
class Conventions:
    """Those of a language that CLDR lacks are empty."""

    decimal: str = ""
    group: str = ""
    date: str = ""  # a pattern such as "{day:02}.{month:02}.{year}"
    date_is_certain: bool = True  # not for English without a region, whose writers differ on the day's place
    twelve_hours: bool = False
    cardinals: dict[str, int] = field(default_factory=dict)  # from here on, words are in lower case
    number_words: dict[str, int] = field(default_factory=dict)  # the cardinals, the ordinals and the months
    magnitudes: dict[str, int] = field(default_factory=dict)
    months: dict[str, int] = field(default_factory=dict)  # their full names
    month_names: tuple[str, ...] = ()  # as a date has them, capitals included

    @property
    def day_comes_first(self) -> bool:
        return self.date.find("day") <= self.date.find("month")


def _locale(tag: str) -> Locale | None:
    for name in (normalise(tag), language_of(tag)):
        try:
            return Locale.parse(name, sep="-")
        except (ValueError, UnknownLocaleError):
            continue
    return None


def _spelled(locale: Locale, rule_sets: tuple[str, ...]) -> dict[str, int]:
    formats = [MessageFormat(f"{{n,spellout,%spellout-{rules}}}", locale.language) for rules in rule_sets]
    words = {rules.format({"n": n}).lower().replace("\u00ad", ""): n for rules in formats for n in _SPELLED}
    # For a language that it has no rules for, ICU answers in English.
    return {} if locale.language != "en" and "twelve" in words else words


def _date_pattern(locale: Locale) -> str:
    """The short pattern's order and first mark, always with the whole year."""
    pattern = locale.date_formats["short"].pattern
    fields = {"d": "{day:02}" if "dd" in pattern else "{day}", "M": "{month:02}" if "MM" in pattern else "{month}"}
    mark = next((character for character in pattern if character in "./-"), "/")
    return mark.join(fields.get(letter, "{year}") for letter in sorted("dMy", key=pattern.find))


def _magnitude_words(locale: Locale) -> dict[str, dict[int, str]]:
    """By plural category and value, the word of a language that has one for just that power."""
    return {
        category: {
            value: word
            for value in _MAGNITUDES
            if str(value) in patterns and (word := patterns[str(value)].pattern.removeprefix("0").strip()).isalpha()
        }
        for category, patterns in locale.compact_decimal_formats.get("long", {}).items()
    }


@cache
def conventions_of(language: str) -> Conventions:
    locale = _locale(language)
    if locale is None:
        return Conventions()
    symbols, english = locale.number_symbols["latn"], locale.language == "en"
    cardinals, magnitudes = _spelled(locale, _CARDINALS), _magnitude_words(locale)
    months = {
        name.lower().rstrip("."): number
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in locale.months[context][width].items()
    }
    names = tuple(locale.months["format"]["wide"][number] for number in range(1, 13))
    alone = locale.months["stand-alone"]["wide"]
    return Conventions(
        decimal=symbols["decimal"],
        group=symbols["group"],
        date=_date_pattern(locale),
        date_is_certain=not english or locale.territory is not None,
        twelve_hours="h" in locale.time_formats["short"].pattern.split("'")[0],
        cardinals=cardinals,
        number_words=months | _spelled(locale, _ORDINALS) | cardinals | (_ENGLISH if english else {}),
        magnitudes={word.lower(): value for words in magnitudes.values() for value, word in words.items()},
        months={name.lower(): number for number, own in enumerate(names, 1) for name in (own, alone[number])},
        month_names=names,
    )
