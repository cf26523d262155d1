"""The placeholders that a PO entry's format flags, such as `c-format`, require of its translation.

This is stricter than `msgfmt --check`, and needs no grammar for each language: a target must have the source's own
directives, letter for letter. They may move only if they have a name or a number.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

# Each pattern takes every character that is special in its format, so that a stray one is seen too.
_PERCENT = r"%(?:\([^)]*\))?[-+ #'*.,:$\d\[\]]*(?:<\w+>|\{\w+\}|[hlLqjzt]*.)?"
_PERCENT_DIGIT = r"%L?(?:\d+|n)"
_BRACE = r"\{\{|\}\}|\{[^{}]*\}?|\}"
_DOLLAR = r"\$(?:\{[^}]*\}?|\w*)"
_TILDE = r"~[-+\d,:@#']*.?"

_TAKES_NO_ARGUMENT = ("%%", "%m", "{{", "}}")
_POSITION = re.compile(r"(?<=^%)([1-9]\d*)\$")
_NAMED = re.compile(r"%(?:\(|\{|<(?!PRI)\w|L?\d+%?$)|\{\w|\$")
_QUOTED = re.compile(r"'[^']*(?:'|$)")


@dataclass(frozen=True, slots=True)
class _Syntax:
    pattern: str
    positions: bool = False  # `%2$s` is understood
    quotes: bool = False  # an apostrophe starts literal text
    exact: bool = False  # not even the form for one may leave out an unnamed argument
    complete: bool = False  # nor a named one


_SYNTAXES = {
    name: syntax
    for names, syntax in {
        "awk boost c elisp gcc-internal java-printf javascript librep objc perl php tcl": _Syntax(
            _PERCENT, positions=True
        ),
        "gfc-internal go lua object-pascal python ruby": _Syntax(_PERCENT, exact=True),
        "kde kde-kuit qt-plural": _Syntax(_PERCENT_DIGIT),
        "qt": _Syntax(_PERCENT_DIGIT, complete=True),
        "smalltalk ycp": _Syntax("%.?"),
        "c++ csharp perl-brace python-brace rust": _Syntax(_BRACE),
        "java": _Syntax(r"\{[^{}]*\}?|\}", quotes=True),
        "sh": _Syntax(_DOLLAR),
        "lisp scheme": _Syntax(_TILDE, exact=True),
    }.items()
    for name in names.split()
}
_UNKNOWN = _Syntax("|".join([_PERCENT, _BRACE, _DOLLAR, _TILDE]), exact=True, complete=True)


class _Argument(NamedTuple):
    position: int  # 0 if the directive itself says which argument it takes
    directive: str  # without its position


class Formats:
    """The formats that one entry is flagged with. Without a flag, anything fits."""

    def __init__(self, flags: Iterable[str]) -> None:
        names = [flag.removeprefix("possible-") for flag in flags if not flag.startswith(("no-", "impossible-"))]
        self._syntaxes = [
            _SYNTAXES.get(name.removesuffix("-format"), _UNKNOWN) for name in names if name.endswith("-format")
        ]

    def fits(self, source: str, target: str) -> bool:
        return all(_fits(syntax, source, target) for syntax in self._syntaxes)

    def in_source_order(self, source: str, target: str) -> str:
        """The target with its directives put back in the source's order, where they have only been moved."""
        for syntax in self._syntaxes:
            wanted, found = _directives(syntax, source), _directives(syntax, target)
            moved = sorted(map(_bare, wanted)) == sorted(map(_bare, found))
            if moved and not _fits(syntax, source, target):
                target = _replaced(syntax, target, wanted)
        return target

    def may_stand_for(self, singular: str, plural: str, *, only_for_one: bool) -> bool:
        """Whether a plural form can translate `singular`. gettext holds every form to the plural's arguments.

        A form that is only for one may leave out one of them, if that has a name or is the last.
        """
        for syntax in self._syntaxes:
            ours, theirs = (_arguments(_directives(syntax, text)) for text in (singular, plural))
            left_out = theirs - ours
            last_kept = max((argument.position for argument in ours), default=0)
            spare = 1 if only_for_one and not syntax.complete else 0
            if ours - theirs or len(left_out) > spare:
                return False
            if any(argument.position and (syntax.exact or argument.position < last_kept) for argument in left_out):
                return False
        return True


def _fits(syntax: _Syntax, source: str, target: str) -> bool:
    wanted, found = _directives(syntax, source), _directives(syntax, target)
    if wanted == found:
        return True
    if any(_POSITION.search(directive) for directive in found):
        unnumbered = [directive for directive in found if not _POSITION.search(directive) or "*" in directive]
        if unnumbered or not syntax.positions:
            return False
    if "{}" in wanted and "{}" not in found:
        numbers = (f"{{{number}}}" for number in range(len(wanted)))
        wanted = [next(numbers) if directive == "{}" else directive for directive in wanted]
    return _arguments(wanted) == _arguments(found)


def _directives(syntax: _Syntax, text: str) -> list[str]:
    if syntax.quotes:
        text = _QUOTED.sub("", text)
    return [directive for directive in re.findall(syntax.pattern, text) if directive not in _TAKES_NO_ARGUMENT]


def _arguments(directives: list[str]) -> set[_Argument]:
    arguments = set()
    unnamed = 0
    for directive in directives:
        if position := _POSITION.search(directive):
            arguments.add(_Argument(int(position[1]), _bare(directive)))
        elif _NAMED.match(directive):
            arguments.add(_Argument(0, directive))
        else:
            unnamed += 1
            arguments.add(_Argument(unnamed, directive))
    return arguments


def _bare(directive: str) -> str:
    return _POSITION.sub("", directive)


def _replaced(syntax: _Syntax, text: str, directives: list[str]) -> str:
    remaining = iter(directives)
    return re.sub(
        syntax.pattern, lambda found: found[0] if found[0] in _TAKES_NO_ARGUMENT else next(remaining, found[0]), text
    )
