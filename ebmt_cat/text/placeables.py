"""Text that is carried into the target rather than translated: placeholders, markup, addresses and numbers.

Every repetition in a placeholder's pattern is bounded, so that no input makes matching slow.
"""

import re
from collections.abc import Sequence

# No space flag, because "50% of" is prose.
_PRINTF = (
    r"(?!(?<=\d)%[a-z]{2})%(?:\d{1,3}\$|\(\w{1,64}\))?[-+\#0']{0,4}(?:\d{1,4}|\*)?(?:\.(?:\d{1,4}|\*))?"
    r"(?:(?:hh|ll|[hlLqjzt])?[diuoxXeEfgGcspm](?![a-z]{2}|[A-Za-z]{3})|[sd](?=[A-Z])|@)"
)
TAG = (
    r"</?[A-Za-z][A-Za-z0-9:-]{0,32}"
    r"""(?:\s{1,8}[\w:-]{1,64}=(?:"[^"<>]{0,512}"|'[^'<>]{0,512}'|[^\s"'<>]{1,512})){0,16} ?/?>"""
)
PLACEHOLDER = "|".join(
    [
        r"%(?:\d{1,3}\$)?\#@\w{1,64}@",
        r"%[A-Za-z_][A-Za-z0-9_]{2,64}%(?![A-Za-z])",
        r"%[A-Z][A-Z_]{2,64}",
        _PRINTF,
        r"%%|%\d{1,2}(?!\d)",
        r"\{\{[^{}\n]{1,128}\}\}",
        r"[$%]?\{[\w.$:\#%!+-]{0,64}(?:, ?(?:number|date|time|-?\d)[^{}\n]{0,64})?\}",
        r"\$\(\w{1,64}\)|\$[A-Za-z_][A-Za-z0-9_]{0,64}\$?",
        TAG,
        r"&(?:[A-Za-z]{2,8}|\#\d{1,7}|\#x[0-9A-Fa-f]{1,6});",
        r"\\[nrt](?![a-z])",
    ]
)
ADDRESS = (
    r"(?:(?:https?|ftp|file)://|www\.)[!#-;=?-~]{0,2000}[A-Za-z0-9/=]"
    r"|[A-Za-z0-9][A-Za-z0-9._+-]{0,63}@[A-Za-z0-9-]{1,63}(?:\.[A-Za-z0-9-]{1,63}){1,8}"
)
NUMBER = r"\d+(?:[.,]\d+|[\u00a0\u202f\u2009]\d{3}(?!\d))*"

_is_printf = re.compile(_PRINTF).fullmatch
_is_placeholder = re.compile(PLACEHOLDER).fullmatch
_is_address = re.compile(ADDRESS).fullmatch
_is_number = re.compile(NUMBER).fullmatch
_POSITION = re.compile(r"^%\d+\$")
_NOT_A_DIGIT = re.compile(r"\D")

# Class names hold a space, which no word does.
PLACEHOLDER_CLASS = "< placeholder>"
COUNT_CLASS = "< count>"
MARKUP_CLASS = "< markup>"
ADDRESS_CLASS = "< address>"
INTEGER_CLASS = "< integer>"
DECIMAL_CLASS = "< decimal>"
NUMBER_CLASSES = (INTEGER_CLASS, DECIMAL_CLASS)
CLASSES = (PLACEHOLDER_CLASS, COUNT_CLASS, MARKUP_CLASS, ADDRESS_CLASS, *NUMBER_CLASSES)


def class_of(token: str) -> str | None:
    """The class of a placeable token, or None for a word or a punctuation mark."""
    if token.isalpha():
        return None
    if _is_number(token):
        return INTEGER_CLASS if token.isdigit() else DECIMAL_CLASS
    if _is_placeholder(token):
        if token[0] in "<&\\":
            return MARKUP_CLASS
        return COUNT_CLASS if _is_printf(token) and token[-1] in "diu" else PLACEHOLDER_CLASS
    return ADDRESS_CLASS if _is_address(token) else None


def value_of(token: str) -> str:
    """What a placeable has in common with its translation: `0.5` with `0,5`, `%s` with `%2$s`."""
    if _is_number(token):
        return "".join(str(int(digit)) for digit in _NOT_A_DIGIT.sub("", token))
    return _POSITION.sub("%", token)


def takes_next_argument(token: str) -> bool:
    """Whether a placeholder is filled by its place in the text rather than by a number or a name."""
    return token == "{}" or (bool(_is_printf(token)) and "$" not in token and "(" not in token and token != "%m")


def numbered(placeholders: Sequence[str]) -> list[str]:
    """Placeholders that take the next argument, in source order, rewritten so that they may be moved."""
    return [f"{{{n}}}" if text == "{}" else f"%{n + 1}${text[1:]}" for n, text in enumerate(placeholders)]
