"""Trados's locked inline content: an `x` whose `xid` names a `lockTU_` unit that holds the text.

In Studio's files nothing is shared. The source, the seg-source and the target each have their own placeholder and
their own unit, and Studio is reported to refuse a file in which two placeholders name one unit.
"""

import re
import uuid
from copy import deepcopy
from itertools import count

from ebmt_cat.formats.files.safe_xml import Element
from ebmt_cat.formats.jobs import markup
from ebmt_cat.formats.jobs.inline import text_of

_UNIT_PREFIX = "lockTU_"
_PLACEHOLDER_ID = re.compile(r"locked([0-9]{1,9})")


class LockedContent:
    """The lock units of one file."""

    def __init__(self, root: Element) -> None:
        units = ((unit.get("id", ""), unit) for unit in root.iter("{*}trans-unit"))
        self._units = {name: unit for name, unit in units if name.startswith(_UNIT_PREFIX)}
        # Only its content tells which of the source's placeholders one in the target stands for.
        self.names = {name: _content_of(unit) for name, unit in self._units.items()}
        self._numbers = count(_last_number(root) + 1 if self._units else 1)

    def placeholders(self, element: Element | None) -> list[Element]:
        if element is None or not self._units:
            return []
        return [code for code in element.iter("{*}x") if code.get("xid") in self._units]

    def unshare(self, unit: Element, target: Element, before: list[Element]) -> None:
        """Give a lock unit of its own to each placeholder that was copied from the source into the target.

        `before` holds the placeholders that the target had. The units of those that it has lost are used first.
        """
        now = self.placeholders(target)
        in_source = {code.get("xid") for code in self.placeholders(unit) if code not in now}
        spare = [code for code in before if code not in now and code.get("xid") not in in_source]
        for code in now:
            if code.get("xid") not in in_source:
                continue
            content = self.names[code.get("xid", "")]
            own = next((other for other in spare if self.names[other.get("xid", "")] == content), None)
            if own is None:
                self._clone(code, self._first_lock_before(unit))
            else:
                spare.remove(own)
                code.attrib.update({"id": own.get("id", ""), "xid": own.get("xid", "")})
        for name in {code.get("xid", "") for code in spare} - {code.get("xid") for code in now}:
            markup.remove(self._units.pop(name))

    def _clone(self, code: Element, following: Element, within: tuple[str, ...] = ()) -> None:
        """Point a placeholder at a new copy of its unit, which goes before `following`."""
        model = code.get("xid", "")
        # Derived from the old name, so that the same job gives the same output.
        names = (f"{_UNIT_PREFIX}{uuid.uuid5(uuid.NAMESPACE_OID, f'{model} {number}')}" for number in count())
        name = next(name for name in names if name not in self._units)
        clone = deepcopy(self._units[model])
        clone.set("id", name)
        following.addprevious(clone)
        self._units[name], self.names[name] = clone, self.names[model]
        code.attrib.update({"id": f"locked{next(self._numbers)}", "xid": name})
        for inner in self.placeholders(clone):
            if inner.get("xid") not in (*within, model):
                self._clone(inner, clone, (*within, model))

    def _first_lock_before(self, unit: Element) -> Element:
        """Studio puts the lock units just before the unit that uses them, the target's first."""
        while (previous := unit.getprevious()) is not None and previous.get("id") in self._units:
            unit = previous
        return unit


def _content_of(unit: Element) -> str:
    codes = [code.get("id", "") for code in unit.iter("{*}g", "{*}x") if code.get("xid") is None]
    return " ".join([_UNIT_PREFIX, *codes, *text_of(unit).split()])


def _last_number(root: Element) -> int:
    found = (_PLACEHOLDER_ID.fullmatch(code.get("id", "")) for code in root.iter("{*}x"))
    return max((int(number[1]) for number in found if number), default=0)
