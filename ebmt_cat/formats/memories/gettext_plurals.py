"""gettext's plural rules: that of a language, from translate-toolkit's table, and what a rule's forms are for."""

import gettext
import re
from collections.abc import Callable
from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from translate.lang import data

from ebmt_cat.text.languages import language_of, normalise

_MANY = 11  # in Slavic, Baltic and Arabic grammar alike, this takes the form for many
# Every form of every language's rule has one of these numbers. Zero comes last, as it often shares the form for one.
_NUMBERS = (*range(1, 201), 1_000_000, 0)
# msgfmt tries the numbers up to 1,000, and lets a form do without its number only if it serves fewer than five.
_LAST_TRIED = 1000
_OFTEN = 5


class PluralRule(NamedTuple):
    forms: int
    expression: str

    def __str__(self) -> str:
        return f"nplurals={self.forms}; plural={self.expression};"


_ONE_AND_OTHER = PluralRule(2, "(n != 1)")
# The table knows Chinese only by region, and gives all Portuguese the rule of Brazil.
_MISSING = {"zh": PluralRule(1, "0"), "pt_PT": _ONE_AND_OTHER}


def plural_rule(tag: str) -> PluralRule:
    """The rule for a tag in any spelling. A language that the table lacks is given that of English."""
    if not tag:
        return _ONE_AND_OTHER
    language, subtags = language_of(tag), normalise(tag).split("-")
    for name in (*(f"{language}_{subtag}" for subtag in subtags[1:]), language, subtags[0]):
        if name in _MISSING:
            return _MISSING[name]
        if name in data.languages:
            return PluralRule(*data.languages[name][1:])
    return _ONE_AND_OTHER


def _form_function(rule: str) -> Callable[[int], int]:
    found = re.search(r"\bplural\s*=([^;]+)", rule)
    return gettext.c2py(found[1].strip() if found else _ONE_AND_OTHER.expression)


def plural_forms(rule: str) -> tuple[int, int]:
    """Which of an entry's translations are for one, and for many."""
    try:
        form_for = _form_function(rule)
        return abs(form_for(1)), abs(form_for(_MANY))
    except (ValueError, ArithmeticError):
        return 0, 1


def has_form_only_for_one(rule: str) -> bool:
    """Whether the form for 1 is not also that for many other numbers, as Russian's is for 21 and 31."""
    try:
        form_for = _form_function(rule)
        return sum(form_for(number) == form_for(1) for number in range(_LAST_TRIED + 1)) < _OFTEN
    except (ValueError, ArithmeticError):
        return False


def plural_categories(rule: str, language: str) -> Callable[[int], str]:
    """Names each form as CLDR does, such as `few`. One that CLDR does not tell from the others keeps its number."""
    names: dict[int, str] = {}
    try:
        form_for, category_of = _form_function(rule), Locale.parse(language_of(language)).plural_form
        for number in _NUMBERS:
            if form_for(number) not in names and category_of(number) not in names.values():
                names[form_for(number)] = category_of(number)
    except (ValueError, ArithmeticError, UnknownLocaleError):
        names = {}
    return lambda form: names.get(form, str(form))
