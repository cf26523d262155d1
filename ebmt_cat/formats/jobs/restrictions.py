"""What a job demands of its targets: XLIFF 1.2's widths, and XLIFF 2's size restrictions and validation rules."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ebmt_cat.formats.files.safe_xml import Element

_SIZES = "{urn:oasis:names:tc:xliff:sizerestriction:2.0}"
_VALIDATION = "{urn:oasis:names:tc:xliff:validation:2.0}"
_RANGE = re.compile(r"\s*(?:([0-9]{1,9})\s*,\s*)?(?:([0-9]{1,9})|\*)\s*")
_ENCODINGS = {"xliff:utf8": "utf-8", "xliff:utf16": "utf-16-le", "xliff:utf32": "utf-32-le"}
# Each way in which a rule can test a text, and what it asks for.
_TESTS: dict[str, tuple[Callable[[str, str], int], str]] = {
    "isPresent": (str.count, "contain"),
    "isNotPresent": (str.count, "be without"),
    "startsWith": (str.startswith, "start with"),
    "endsWith": (str.endswith, "end with"),
}


@dataclass(frozen=True, eq=False)
class Size:
    """Limits on all the segments that share this object, taken together."""

    least: int
    most: int | None
    encoding: str = ""  # in which it counts bytes; otherwise it counts characters

    def complaint(self, source: str, target: str) -> str:
        size = len(target.encode(self.encoding, "replace")) if self.encoding else len(target)
        found = f"The target has {size} {'bytes' if self.encoding else 'characters'}"
        if self.most is not None and size > self.most:
            return f"{found}, and the job allows {self.most}."
        return f"{found}, and the job asks for at least {self.least}." if size < self.least else ""


@dataclass(frozen=True, eq=False)
class Rule:
    """A test of all the segments that share this object, taken together."""

    test: str
    text: str
    occurs: int | None
    as_in_source: bool
    case_sensitive: bool

    def complaint(self, source: str, target: str) -> str:
        count, demand = _TESTS[self.test]
        text, source, target = (unicodedata.normalize("NFC", own) for own in (self.text, source, target))
        if not self.case_sensitive:
            text, source, target = text.casefold(), source.casefold(), target.casefold()
        found, in_source = count(target, text), count(source, text)
        if self.as_in_source and not in_source:
            return ""
        wanted = 0 if self.test == "isNotPresent" else self.occurs or (in_source if self.as_in_source else None)
        if found == wanted or (wanted is None and found):
            return ""
        times = f" {wanted} times" if wanted and wanted > 1 else " once" if found and wanted else ""
        return f"The job requires the target to {demand} “{self.text}”{times}."


Restriction = Size | Rule


def widths_of(unit: Element) -> tuple[Restriction, ...]:
    """Those of an XLIFF 1 unit, which inherits them from its groups.

    A width in pixels or ems is taken as characters: no font is needed to see that a text with more is too wide.
    """

    def inherited(name: str) -> str:
        return next((value for up in (unit, *unit.iterancestors("{*}group")) if (value := up.get(name))), "").strip()

    def number(name: str) -> int | None:
        return int(text) if re.fullmatch("[0-9]{1,9}", text := inherited(name)) and int(text) else None

    found = []
    for least, most in (("minwidth", "maxwidth"), ("minbytes", "maxbytes")):
        if number(least) or number(most):
            unit_name = "byte" if most == "maxbytes" else inherited("size-unit")
            smallest = number(least) if unit_name in ("byte", "char", "glyph") else 0
            if unit_name != "percent":
                found.append(Size(smallest or 0, number(most), "utf-8" if unit_name == "byte" else ""))
    return tuple(found)


class FileRestrictions:
    """Those of an XLIFF 2 file. A size on a group or on the file limits the sum of its units."""

    def __init__(self, file: Element) -> None:
        profiles = file.find(_SIZES + "profiles")
        general, storage = (
            "" if profiles is None else profiles.get(name, "") for name in ("generalProfile", "storageProfile")
        )
        # The units of any other profile are unknown.
        self._encodings = {"sizeRestriction": ""} if general in ("", "xliff:codepoints") else {}
        if storage in _ENCODINGS:
            self._encodings["storageRestriction"] = _ENCODINGS[storage]
        self._own: dict[Element, tuple[list[Size], Sequence[Element]]] = {}

    def of(self, unit: Element) -> tuple[Restriction, ...]:
        sizes: list[Size] = []
        rules: dict[tuple[str, str], Rule | None] = {}
        for element in (unit, *unit.iterancestors()):
            if element not in self._own:
                stated = element.findall(f"{_VALIDATION}validation/{_VALIDATION}rule")
                self._own[element] = list(self._sizes(element)), stated
            own_sizes, own_rules = self._own[element]
            sizes += own_sizes
            for rule in own_rules:
                if test := next((name for name in _TESTS if rule.get(name)), None):
                    rules.setdefault((test, rule.get(test, "")), _rule(rule, test))  # the innermost one wins
        return (*sizes, *filter(None, rules.values()))

    def _sizes(self, element: Element) -> Iterator[Size]:
        for name, encoding in self._encodings.items():
            if found := _RANGE.fullmatch(element.get(_SIZES + name, "")):
                yield Size(int(found[1] or 0), int(found[2]) if found[2] else None, encoding)


def _rule(rule: Element, test: str) -> Rule | None:
    if rule.get("disabled") == "yes":
        return None
    occurs = rule.get("occurs", "")
    times = int(occurs) if re.fullmatch("[0-9]{1,9}", occurs) else None
    return Rule(test, rule.get(test, ""), times, rule.get("existsInSource") == "yes", rule.get("caseSensitive") != "no")
