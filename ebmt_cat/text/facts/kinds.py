"""The one recogniser of facts, for every language: the patterns that make each a single token, and its kind."""

import re
from enum import StrEnum
from functools import lru_cache

from ebmt_cat.text.facts import placeholders
from ebmt_cat.text.facts.units import is_currency, is_unit, unit_value
from ebmt_cat.text.scripts import UNSPACED


class Kind(StrEnum):
    PLACEHOLDER = "placeholder"
    COUNT = "count"  # a placeholder for a number
    MARKUP = "markup"
    ADDRESS = "address"  # of the web or of mail, or a path
    CODE = "code"  # a code span, or a rule of dashes
    OPTION = "option"
    NAME = "name"  # an identifier, a file name or a part number
    UNIT = "unit"
    CURRENCY = "currency"
    INTEGER = "integer"
    DECIMAL = "decimal"  # any other number with marks in it; versions and section numbers too
    DATE = "date"
    TIME = "time"


PLACEHOLDERS = frozenset({Kind.PLACEHOLDER, Kind.COUNT, Kind.MARKUP})
NUMBERS = frozenset({Kind.INTEGER, Kind.DECIMAL})
NUMERALS = NUMBERS | {Kind.DATE, Kind.TIME}

# No letter or digit comes before or after, except those of scripts that are written without spaces.
_STARTS = rf"(?<![^\W{UNSPACED}])"
_ENDS = rf"(?![^\W{UNSPACED}])"
# Nor does anything that a dash or a slash could join it to.
_STANDS_FREE = rf"{_STARTS}(?<![-–)\]%>/.’”»*])"
_PART = r"[A-Za-z0-9_][A-Za-z0-9_-]{0,63}"
_PATH_PART = r"[A-Za-z0-9_.*~-]{0,63}[A-Za-z0-9_*]"
_EXTENSION = r"\.[a-z][a-z0-9]{0,4}"

_ADDRESS = "|".join(
    [
        r"(?:(?:https?|ftps?|file)://|www\.|mailto:)[!#-;=?-~]{0,2000}[A-Za-z0-9/=]",
        r"[A-Za-z0-9][A-Za-z0-9._+-]{0,63}@[A-Za-z0-9-]{1,63}(?:\.[A-Za-z0-9-]{1,63}){1,8}",
        rf"{_STANDS_FREE}(?:(?:~|\.\.?|/{_PATH_PART})(?:/{_PATH_PART}){{1,16}}/?|/{_PART}{_EXTENSION}{_ENDS})",
        rf"(?:[A-Za-z]:|\\)(?:\\{_PATH_PART}){{1,16}}\\?",
        rf"{_PART}(?:[/\\]{_PART}){{1,16}}{_EXTENSION}{_ENDS}",
    ]
)
_CODE = r"`[ -&(-_a-~]{1,200}`|[-_=*~.]{4,}+"
# An option may follow its other spelling and a slash: -c/--clean.
_OPTION = rf"(?:{_STANDS_FREE}|(?<=/)(?=--))(?:--[A-Za-z][A-Za-z0-9_]*+(?:-[A-Za-z0-9_]++)*+|-[A-Za-z?]){_ENDS}"
# Names of several parts. One of a single part is a word to the tokeniser, and is told by its shape.
_NAME = "|".join(
    [
        # Not "e.g", nor two sentences that have lost the space between them.
        rf"(?![A-Za-z]\.[A-Z]?[a-z]*+(?![A-Z0-9_])|[A-Z]\.[A-Z]{_ENDS}|[A-Za-z][a-z]*+\.[A-Z][a-z]*+(?![.(\w]))"
        rf"(?=[A-Za-z_]){_PART}(?:\.[A-Za-z_][A-Za-z0-9_]{{0,63}}){{1,16}}",
        # Not the "A-2E" of "2A-2E".
        r"(?<!\d)[A-Z][A-Z0-9]{0,15}(?:-[A-Z]{1,8}){0,4}(?:-\d[A-Z0-9]{0,15}){1,8}(?![.,]\d)",
        r"0x[0-9A-Fa-f]{1,32}|\d{1,32}(?![Ee]\d)[A-Za-z]{1,32}\d[A-Za-z0-9]{0,64}",
        rf"{_STANDS_FREE}(?:-[A-Za-z][A-Za-z0-9_-]{{0,63}}[A-Za-z0-9]|[\\@\#][A-Za-z][A-Za-z0-9_]{{0,63}})",
    ]
)
_PART_NUMBER = r"(?:\d{1,16}(?:-\d{1,16}){2,8}|\d{5,16}-\d{1,16}|\d{1,16}-(?:0\d{2,15}|\d{5,16}))(?![.,]?\d)"
_DAY = r"(?:0?[1-9]|[12]\d|3[01])"
_YEAR = r"[12]\d{3}"
_DATE = "(?:{})(?![./-]?\\d)".format(
    "|".join(
        [
            *(rf"{_DAY}{mark}{_DAY}{mark}{_YEAR}|{_YEAR}{mark}{_DAY}{mark}{_DAY}" for mark in (r"\.", "/", "-")),
            rf"{_DAY}/{_DAY}/\d\d|(?=0|...0)[0-3]\d\.[01]\d\.\d\d",
        ]
    )
)
_HALF_OF_DAY = r"[ \u00a0\u202f]?(?:[ap]\.m\.|[AP]\.M\.|[ap]m\b|[AP]M\b)"
_TIME = (
    rf"(?:1[0-2]|0?[1-9])(?:[:.][0-5]\d(?::[0-5]\d)?)?{_HALF_OF_DAY}"
    r"|(?:[01]?\d|2[0-4]):[0-5]\d(?::[0-5]\d)?(?![:.,]?\d)|(?:[01]?\d|2[0-3])h[0-5]\d(?!\w)"
)
SIGNS = "-−–+±"
# A plain space groups digits only where what follows it could not be a number of its own.
_FIRST_GROUP = r"\d{1,3}(?= 0\d\d(?!\d)| \d{3} \d{3}(?!\d))(?: \d{3}(?!\d))+"
NUMBER = (
    rf"(?:{_STANDS_FREE}[{SIGNS}])?(?:{_FIRST_GROUP}|\d+)(?:[.,]\d+|[\u00a0\u202f\u2009'’]\d{{3}}(?!\d))*"
    rf"(?:[Ee][-+]?\d{{1,4}}{_ENDS})?"
)
_DEGREES = rf"[°º] ?[CF]{_ENDS}"

# In the order in which they are tried. Each group first looks whether it could match at all, which saves most time.
FACT = "|".join(
    [
        rf"(?=[{placeholders.FIRST_CHARACTERS}])(?:{placeholders.PLACEHOLDER})",
        rf"(?=[\w-]{{0,64}}+[.:@+/\\~])(?:{_ADDRESS})",
        rf"(?=[-`_=*~.])(?:{_CODE}|{_OPTION})",
        rf"(?=\d)(?:{_DATE}|{_TIME}|{_PART_NUMBER})",
        rf"(?=\w{{0,64}}+[-.\\@\#]|\d)(?:{_NAME}){_ENDS}",
        NUMBER,
        _DEGREES,
    ]
)

_PATTERNS = [
    (kind, re.compile(pattern).fullmatch)
    for kind, pattern in (
        (Kind.MARKUP, rf"{placeholders.MARKUP}|\[[a-z][^\[\]]*\]"),
        (Kind.PLACEHOLDER, placeholders.PLACEHOLDER),
        (Kind.ADDRESS, _ADDRESS),
        (Kind.CODE, _CODE),
        (Kind.OPTION, _OPTION),
        (Kind.DATE, _DATE),
        (Kind.TIME, _TIME),
        (Kind.INTEGER, rf"[{SIGNS}]?\d+"),
        (Kind.DECIMAL, NUMBER),
        (Kind.NAME, rf"{_PART_NUMBER}|{_NAME}"),
    )
]
# A word is a name if it has an underscore or a digit, or a capital after a small letter. GTK marks a menu's key
# with an underscore too: _Open, Sa_ve.
_has_name_shape = re.compile(r"[^\W_].*_|_.*[^\W_]|[^\W\d]\d|[a-z][A-Z]|[A-Z]{2}[a-z]{2}").search
_is_menu_word = re.compile(r"_[^\W\d_]+|[^\W\d_a-z][^\W\d_A-Z]*_[^\W\d_A-Z]+").fullmatch


@lru_cache(maxsize=50_000)
def kind_of(token: str) -> Kind | None:
    """The kind of a token that is a fact, or None for a word or a mark."""
    if is_unit(unit_value(token)):
        return Kind.UNIT
    if is_currency(token):
        return Kind.CURRENCY
    if not token.isalpha():
        kind = next((kind for kind, matches in _PATTERNS if matches(token)), None)
        if kind is Kind.PLACEHOLDER and placeholders.is_printf(token) and token[-1] in "diu":
            return Kind.COUNT
        if kind is not None:
            return kind
    return Kind.NAME if _has_name_shape(token) and not _is_menu_word(token) else None
