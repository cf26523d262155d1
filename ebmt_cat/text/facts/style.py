"""Writing a number, a date or a time for the target: as the memory writes that kind, else as CLDR does."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ebmt_cat.model import LanguagePair
from ebmt_cat.text.facts.conventions import conventions_of
from ebmt_cat.text.facts.kinds import NUMBERS, Kind, kind_of
from ebmt_cat.text.facts.values import date_fields, parse_number, parse_time, value_of

# For each question of style, how often the memory has given each answer.
Habits = dict[str, dict[str, int]]

_DIGITS = re.compile(r"\d+")
_AS_IT_IS = "as it is"
_MONTHS = _HOURS_ON_A_CLOCK = 12


class Written(NamedTuple):
    text: str
    doubt: str = ""  # why it may be wrong


def _date_shape(token: str) -> str:
    return "date " + re.sub(r"\d{1,2}", "n", re.sub(r"\d{4}", "y", token))


def _group_question(mark: str) -> str:
    return "group mark for a space" if mark.isspace() else "group mark"


class Style:
    def __init__(self, languages: LanguagePair, habits: Habits) -> None:
        self.source, self.target = (conventions_of(language) for language in languages)
        self.habits = habits

    def observe(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Learn from numerals of the source and the tokens that the memory has for them."""
        for (source, target), count in Counter(pairs).items():
            for question, answer in self._answers(source, target):
                answers = self.habits.setdefault(question, {})
                answers[answer] = answers.get(answer, 0) + count

    def restyled(self, token: str) -> Written:
        """A numeral in the target's style."""
        kind = kind_of(token)
        if kind is Kind.DATE:
            return self._date(token)
        return Written(self._time(token) if kind is Kind.TIME else self._number(token))

    def may_be_copied(self, token: str) -> bool:
        """Whether a numeral can stay as it is, as section numbers do where decimals are restyled."""
        kind = kind_of(token)
        if kind is Kind.TIME:
            return not parse_time(token).half_of_day and "time copied" in self.habits
        if kind is not Kind.DECIMAL:
            return kind is not Kind.DATE
        has_decimal_comma = self.source.decimal == "," and "," in token  # as no section's number has
        if has_decimal_comma and "," not in (self.target.decimal, *self.habits.get("decimal copied", ())):
            return False
        return value_of(token, kind, self.source) == value_of(token, kind, self.target)

    @property
    def copies_decimals(self) -> bool:
        return "decimal copied" in self.habits

    def as_hour(self, token: str) -> str:
        """A time as a bare hour, or the reverse, where the example does so: "5 pm" and "17 Uhr"."""
        if kind_of(token) is Kind.TIME:
            hour, rest, _ = parse_time(token)
            return self._time(token) if any(map(int, rest)) else str(hour)
        hour_text, _, minutes = token.replace(",", ".").partition(".")
        clock = f"{hour_text}:{minutes or '00'}"
        if kind_of(clock) is not Kind.TIME:
            return token
        return self._time(clock) if minutes else self._time(clock).replace(":00", "")

    def _usual(self, question: str, otherwise: str) -> str:
        answers = self.habits.get(question)
        return max(sorted(answers), key=answers.__getitem__) if answers else otherwise

    def _answers(self, source: str, target: str) -> Iterable[tuple[str, str]]:
        kinds = kind_of(source), kind_of(target)
        if kinds == (Kind.DATE, Kind.DATE):
            yield from self._date_answers(source, target)
        elif kinds[1] is Kind.TIME:
            yield from [("time mark", "h")] if "h" in target else []
            if source == target and not parse_time(source).half_of_day:
                yield "time copied", ""
            else:
                yield "half of day", parse_time(target).half_of_day.replace("p", "a").replace("P", "A")
        elif kinds[0] is Kind.TIME:
            yield "half of day", ""
            yield from [("time mark", ".")] if "." in target else []
        elif kinds[0] is Kind.DECIMAL and kinds[1] in NUMBERS:
            old, new = parse_number(source, self.source), parse_number(target, self.target)
            if old and old.decimal_mark and source == target:
                yield "decimal copied", old.decimal_mark
                # Any other mark may be that of a section's number.
                yield from [("decimal mark", old.decimal_mark)] if old.decimal_mark == self.target.decimal else []
            elif old and new and old.decimal_mark and new.decimal_mark:
                yield "decimal mark", new.decimal_mark
            if old and new and old.group_mark and len(new.fraction) == len(old.fraction):
                yield _group_question(old.group_mark), new.group_mark

    def _date_answers(self, source: str, target: str) -> Iterable[tuple[str, str]]:
        """The target's pattern, with `one` and `other` for the source's first and second number beside its year."""
        _, one, other = date_fields(source)
        year, new_one, new_other = date_fields(target)
        if int(one) == int(other):  # it does not show the order
            return
        if source == target:
            yield _date_shape(source), _AS_IT_IS
            return
        names = ["one", "other"] if int(new_one) == int(one) else ["other", "one"]
        width = ":02" if len(new_one) == len(new_other) == 2 else ""
        fields = [f"{{{name}{width}}}" for name in names]
        fields = ["{year}", *fields] if target.startswith(year) and len(year) == 4 else [*fields, "{year}"]
        yield _date_shape(source), _DIGITS.sub("", target)[0].join(fields)

    def _number(self, token: str) -> str:
        number = parse_number(token, self.source)
        if number is None:
            return token
        decimal = self._usual("decimal mark", self.target.decimal or number.decimal_mark)
        # Spaces are a choice of style where the source's language has another mark, and suit any that has them.
        keeps_spaces = number.group_mark.isspace() and (not self.source.group.isspace() or self.target.group.isspace())
        otherwise = number.group_mark if keeps_spaces else self.target.group or number.group_mark
        group = self._usual(_group_question(number.group_mark), otherwise)
        if group == decimal:
            group = ""
        fraction = decimal + number.fraction if number.fraction else ""
        return number.sign + group.join(number.groups) + fraction + number.exponent

    def _time(self, token: str) -> str:
        hour, rest, own_half = parse_time(token)
        half = self._usual("half of day", own_half or " AM" if self.target.twelve_hours else "")
        mark = self._usual("time mark", ":")
        if not half:
            return mark.join([str(hour), *(rest or ["00"])]) if own_half else re.sub("[:h]", mark, token)
        half = half.replace("p", "a").replace("P", "A")
        if _HOURS_ON_A_CLOCK <= hour < 2 * _HOURS_ON_A_CLOCK:
            half = half.replace("a", "p").replace("A", "P")
        return ":".join([str(hour % _HOURS_ON_A_CLOCK or _HOURS_ON_A_CLOCK), *rest]) + half

    def _date(self, token: str) -> Written:
        year, first, second = date_fields(token)
        one, other = int(first), int(second)
        if pattern := self._usual(_date_shape(token), ""):
            return Written(token if pattern == _AS_IT_IS else pattern.format(year=year, one=one, other=other))
        year_first = token.startswith(year) and len(year) == 4
        if (year_first and "-" in token) or not self.target.date or not self.source.date:
            return Written(token)  # ISO 8601 is right everywhere
        ambiguous = one != other and max(one, other) <= _MONTHS
        day_first = self.source.day_comes_first and not year_first if ambiguous else one > _MONTHS
        day, month = (one, other) if day_first else (other, one)
        text = self.target.date.format(year=year, day=day, month=month)
        if ambiguous and not (self.target.date_is_certain and (year_first or self.source.date_is_certain)):
            return Written(text, "neither the memory nor the language says whether the day or the month comes first")
        return Written(text)
