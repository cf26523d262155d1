"""What a fact says, however it is written: `1,000.5` in English has the value of `1 000,5` in French."""

import re
from typing import NamedTuple

from ebmt_cat.text.facts.conventions import Conventions
from ebmt_cat.text.facts.kinds import NUMBERS, PLACEHOLDERS, SIGNS, Kind
from ebmt_cat.text.facts.placeholders import without_position
from ebmt_cat.text.facts.units import unit_value

_NUMBER = re.compile(rf"([{SIGNS}]?)(.*?)([Ee][-+]?\d+)?", re.DOTALL)
_DIGITS = re.compile(r"\d+")
_MARK = re.compile(r"\D")
_HALF_OF_DAY = re.compile(r"\s?[AaPp].*")
_LARGEST_BYTE = 255


class Number(NamedTuple):
    sign: str
    groups: list[str]  # of the whole part
    group_mark: str
    decimal_mark: str
    fraction: str
    exponent: str


class Time(NamedTuple):
    hour: int  # of 24
    rest: list[str]  # its minutes and seconds, as far as it has any
    half_of_day: str  # such as " p.m.", with the space before it


def western(text: str) -> str:
    return text if text.isascii() else "".join(str(int(sign)) if sign.isdecimal() else sign for sign in text)


def _is_grouped(groups: list[str], mark: str, conventions: Conventions) -> bool:
    """Whether digits are a whole number in groups of three, or of two and three as in India."""
    first, *middle, last = groups
    if len(first) > 3 or first[0] == "0" or len(last) != 3 or any(len(group) not in (2, 3) for group in middle):
        return False
    if mark not in ".,":
        return True
    is_address = mark == "." and len(groups) == 4 and all(int(group) <= _LARGEST_BYTE for group in groups)
    if middle:
        return not is_address and (mark == "," or all(len(group) == 3 for group in middle))
    return mark == conventions.group


def parse_number(token: str, conventions: Conventions) -> Number | None:
    """None for a version, a section number or a list, which has no arithmetic value."""
    found = _NUMBER.fullmatch(token)
    assert found  # any text has this shape
    sign, body, exponent = found.groups("")
    groups, marks = _DIGITS.findall(body), _MARK.findall(body)
    if not marks or (len(set(marks)) == 1 and _is_grouped(groups, marks[0], conventions)):
        return Number(sign, groups, marks[0] if marks else "", "", "", exponent)
    *group_marks, decimal_mark = marks
    if decimal_mark not in ".," or decimal_mark in group_marks or len(set(group_marks)) > 1:
        return None
    if group_marks and (len(groups[0]) > 3 or len(groups[-2]) != 3):
        return None
    return Number(sign, groups[:-1], group_marks[0] if group_marks else "", decimal_mark, groups[-1], exponent)


def parse_time(token: str) -> Time:
    half = _HALF_OF_DAY.search(token)
    hour, *rest = _DIGITS.findall(token)
    if half is None:
        return Time(int(hour), rest, "")
    return Time(int(hour) % 12 + (12 if "p" in half[0].lower() else 0), rest, half[0])


def date_fields(token: str) -> tuple[str, str, str]:
    """A date's year, and its other two numbers in the order in which it has them."""
    first, second, third = _DIGITS.findall(token)
    return (first, second, third) if len(first) == 4 else (third, first, second)


def _number_value(token: str, conventions: Conventions) -> str:
    number = parse_number(western(token), conventions)
    if number is None:
        return western(token).replace(",", ".")
    sign = {"−": "-", "–": "-", "+": ""}.get(number.sign, number.sign)
    whole, fraction = "".join(number.groups).lstrip("0") or "0", number.fraction.rstrip("0")
    return sign + whole + (f".{fraction}" if fraction else "") + number.exponent.upper().replace("+", "")


def value_of(token: str, kind: Kind, conventions: Conventions) -> str:
    """The same for a fact and its translation. That of a date leaves open which number is the day."""
    if kind in NUMBERS:
        return _number_value(token, conventions)
    if kind is Kind.TIME:
        hour, rest, _ = parse_time(token)
        return ":".join([str(hour), *rest, "00", "00"][:3])
    if kind is Kind.DATE:
        year, *others = date_fields(token)
        return "/".join([year[-2:], *sorted(str(int(number)) for number in others)])
    if kind in (Kind.UNIT, Kind.CURRENCY):
        return unit_value(token)
    return without_position(token) if kind in PLACEHOLDERS else token


def time_as_number(token: str) -> str:
    """The value of a number that may stand for a time, as in "17 Uhr" and "klo 15.30"."""
    hour, rest, _ = parse_time(token)
    return f"{hour}.{''.join(rest)}".rstrip("0").removesuffix(".")
