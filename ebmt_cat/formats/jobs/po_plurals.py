"""The plural rule of a language, as a PO header states it. The table is translate-toolkit's."""

import gettext
import re
from typing import NamedTuple

from translate.lang import data

from ebmt_cat.text.languages import language_of, normalise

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


def has_form_only_for_one(rule: str) -> bool:
    """Whether the form for 1 is not also that for many other numbers, as Russian's is for 21 and 31."""
    found = re.search(r"\bplural\s*=([^;]+)", rule)
    try:
        form_for = gettext.c2py(found[1].strip() if found else _ONE_AND_OTHER.expression)
        return sum(form_for(number) == form_for(1) for number in range(_LAST_TRIED + 1)) < _OFTEN
    except (ValueError, ArithmeticError):
        return False
