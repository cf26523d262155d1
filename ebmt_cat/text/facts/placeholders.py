"""Text that a program will read: format conversions, variables, markup and escapes.

Every repetition in these patterns is bounded, so that no input makes matching slow.
"""

import re
from collections.abc import Sequence

# No space flag, because "50% of" is prose. The last two lines are GCC's own conversions, such as %qD and %q+#D.
_PRINTF = (
    r"(?!(?<=\d)%[a-z]{2})%(?:\d{1,3}\$|\(\w{1,64}\))?(?:[-+\#0']{0,4}(?:\d{1,4}|\*)?(?:\.(?:\d{1,4}|\*))?"
    r"(?:(?:hh|ll|[hlLqjzt])?[diuoxXeEfgGcspm](?![a-z]{2}|[A-Za-z]{3})|[sd](?=[A-Z])|@)"
    r"|(?:[+\#]{0,2}q[+\#]{0,2}(?:\.\*)?(?:ll|[lwzt])?[A-Za-z]|w[dux])(?![A-Za-z])"
    r"|(?<!\d%)[+\#]{0,2}[ACDFKLOPQTVZ](?![A-Za-z_]))"
)
TAG = (
    r"</?[A-Za-z][A-Za-z0-9:-]{0,32}"
    r"""(?:\s{1,8}[\w:-]{1,64}=(?:"[^"<>]{0,512}"|'[^'<>]{0,512}'|[^\s"'<>]{1,512})){0,16} ?/?>"""
)
COMMENT = r"<!--[^\n]{0,2000}?-->"
# WordPress's and BBCode's tags. A bare word in brackets is one only if a closing tag follows.
_VALUE = r"""(?:"[^"\[\]\n]{0,512}"|'[^'\[\]\n]{0,512}'|[^\s"'\[\]]{1,512})"""
SHORTCODE = (
    rf"\[/[a-z][\w-]{{0,32}}\]|\[[a-z][\w-]{{0,32}}(?: {{1,8}}[\w-]{{1,64}}={_VALUE}){{1,16}} ?/?\]"
    rf"|\[[a-z][\w-]{{0,32}}(?:={_VALUE})?\](?=[^\n]{{0,500}}?\[/[a-z])"
)
MARKUP = "|".join([COMMENT, TAG, SHORTCODE, r"&(?:[A-Za-z]{2,8}|\#\d{1,7}|\#x[0-9A-Fa-f]{1,6});", r"\\[nrt](?![a-z])"])
PLACEHOLDER = "|".join(
    [
        r"%(?:\d{1,3}\$)?\#@\w{1,64}@",
        r"%[A-Za-z_][A-Za-z0-9_]{2,64}%(?![A-Za-z])",
        r"%[A-Z][A-Z_]{2,64}",
        r"%<(?:(?!%>)[^\n]){0,200}%>",  # GCC's quotation marks, with the code between them
        _PRINTF,
        r"%[%<>]|%\d{1,2}(?!\d)|(?<!\d)%[A-Za-z](?![A-Za-z])",
        r"\{\{[^{}\n]{1,128}\}\}",
        r"[$%]?\{[\w.$:\#%!+-]{0,64}(?:, ?(?:number|date|time|-?\d)[^{}\n]{0,64})?\}",
        r"\$\(\w{1,64}\)|\$[A-Za-z_][A-Za-z0-9_]{0,64}\$?",
        r"""(?<![^\s("'“„«\[]):[a-z][A-Za-z0-9_]{1,64}\b""",
        MARKUP,
    ]
)
# A placeholder starts with one of these.
FIRST_CHARACTERS = r"%{$<&\\\[:"

is_printf = re.compile(_PRINTF).fullmatch
_find_printf = re.compile(_PRINTF).search
_POSITION = re.compile(r"%(\d+)\$")
# An argument's number fits a byte, and the last value stands for whichever argument comes next.
NEXT_ARGUMENT = 255


def without_position(placeholder: str) -> str:
    """What a placeholder has in common with its translation: `%s` with `%2$s`."""
    return _POSITION.sub("%", placeholder)


def takes_next_argument(token: str) -> bool:
    """Whether a placeholder is filled by its place in the text rather than by a number or a name."""
    if token.startswith("%<") and (inner := _find_printf(token)):
        token = inner[0]
    return token == "{}" or (bool(is_printf(token)) and "$" not in token and "(" not in token and token != "%m")


def argument_of(token: str) -> int:
    """The argument that fills a placeholder, counted from 1; NEXT_ARGUMENT; or 0 for any other token."""
    if position := _POSITION.match(token):
        return min(int(position[1]), NEXT_ARGUMENT - 1)
    return NEXT_ARGUMENT * takes_next_argument(token)


def can_be_numbered(placeholder: str) -> bool:
    """Not if it takes a second argument for its width, or is within GCC's quotation marks."""
    return "*" not in placeholder and not placeholder.startswith("%<")


def numbered(placeholders: Sequence[str]) -> list[str]:
    """Placeholders that take the next argument, in source order, rewritten so that they may be moved."""
    return [f"{{{n}}}" if text == "{}" else f"%{n + 1}${text[1:]}" for n, text in enumerate(placeholders)]
