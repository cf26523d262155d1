"""Names that come from a browser, made safe to create."""

import os
import re
from collections.abc import Iterable
from itertools import count

# With the folder and ".pretranslated", a name must fit Windows's 260 characters for a path and Linux's 255 bytes.
MOST_CHARACTERS, MOST_BYTES = 140, 210
_LONGEST_ENDING = 20
_NEVER = re.compile(r"[\x00-\x1f\x7f-\x9f/\\\ud800-\udfff]")
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]')
_DEVICE = re.compile(r"(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[0-9¹²³]) *(?:\.|$)", re.IGNORECASE)
_ENDINGS = re.compile(rf"(?:\.[^.]{{1,{_LONGEST_ENDING // 2}}}){{0,2}}$")


def safe_name(name: str, *, windows: bool = os.name == "nt") -> str:
    """One part of a path, as near to the name as this system allows. A file picked here keeps its own."""
    name = _NEVER.sub("_", name)
    stem, ending = _split(_NOT_ON_WINDOWS.sub("_", name) if windows else name)
    stem = stem[: MOST_CHARACTERS - len(ending)].encode()[: MOST_BYTES - len(ending.encode())].decode(errors="ignore")
    name = (stem + ending).rstrip(". ") or "file"
    return f"_{name}" if windows and _DEVICE.match(name) else name


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number in each that repeats another, even in its case alone."""
    taken: dict[str, str] = {}
    for name in names:
        stem, ending = _split(name)
        numbered = (name if number == 1 else f"{stem} ({number}){ending}" for number in count(1))
        free = next(candidate for candidate in numbered if candidate.casefold() not in taken)
        taken[free.casefold()] = free
    return list(taken.values())


def _split(name: str) -> tuple[str, str]:
    """Two endings stay together, as in `memory.tmx.gz` and `manual.docx.xlf`."""
    found = _ENDINGS.search(name)
    assert found is not None  # it matches the empty end of any name
    return name[: found.start()], found[0]
