"""Language tags as tools write them: `EN-GB`, `en_US`, the EU's `DA-01`, gettext's `sr_RS@latin`.

A tag stands in for another only if both name the same language in the same script.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from babel.core import get_global

from ebmt_cat.errors import InputError

_SHAPE = re.compile(r"(?:[a-z]{2,3}|[xi](?=-))(?:-[a-z0-9]{1,8})*", re.IGNORECASE | re.ASCII)
_LOCALE = re.compile(r"([^.@]*)(?:\.[^@]*)?(?:@(.*))?", re.DOTALL)
_GETTEXT_SCRIPTS = {"latin": "Latn", "latn": "Latn", "cyrillic": "Cyrl", "cyrl": "Cyrl"}
# Windows named the two Chinese scripts so, and older memories still do.
_OLD_TAGS = {"zh-chs": "zh-Hans", "zh-cht": "zh-Hant"}
# Tools write "no" for Bokmål; Nynorsk is always marked.
_SAME_LANGUAGE = {"no": "nb"}


@lru_cache(maxsize=1024)
def normalise(tag: str) -> str:
    """The tag with hyphens and conventional case: `EN_gb` becomes `en-GB`."""
    locale = _LOCALE.fullmatch(tag.strip().lower().replace("_", "-"))
    assert locale is not None  # every string has this shape
    name, modifier = locale.groups()
    language, *rest = _OLD_TAGS.get(name, name).split("-")
    if modifier in _GETTEXT_SCRIPTS:
        rest.insert(0, _GETTEXT_SCRIPTS[modifier])
    elif modifier and modifier != "euro":
        rest.append(modifier)
    if language in ("x", "i"):
        return "-".join([language, *rest])
    cased = [part.upper() if len(part) == 2 else part.title() if _is_script(part) else part for part in rest]
    return "-".join([language, *cased])


def is_language_tag(text: str) -> bool:
    """Whether the text has the shape of a tag."""
    return _SHAPE.fullmatch(normalise(text)) is not None


def checked(tag: str) -> str:
    """A tag that a user typed, normalised."""
    if not is_language_tag(tag):
        raise InputError(f"{tag!r} is not a language tag", "Give a tag such as en, de-DE or zh-Hant.")
    return normalise(tag)


def language_of(tag: str) -> str:
    """The language alone, under its present code: `he` for `iw-IL`."""
    language = normalise(tag).partition("-")[0]
    if len(language) == 2 and language not in get_global("language_aliases"):
        return _SAME_LANGUAGE.get(language, language)
    return _language_and_script(tag)[0]


def script_of(tag: str) -> str:
    """The script that the tag names or implies: `Hant` for `zh-TW`."""
    return _language_and_script(tag)[1]


def compatible(first: str, second: str) -> bool:
    """Whether two tags name the same language in the same script."""
    return normalise(first) == normalise(second) or _language_and_script(first) == _language_and_script(second)


def regions_differ(first: str, second: str) -> bool:
    """Whether each tag names a region, and not the same one."""
    return len({_region(first), _region(second)} - {""}) == 2


def ranked(wanted: str, available: Iterable[str]) -> list[str]:
    """The available tags that can stand for the wanted one: itself, then its region, no region, other regions."""
    region = _region(wanted)

    def distance(tag: str) -> int:
        if normalise(tag) == normalise(wanted):
            return 0
        return 1 if _region(tag) == region else 3 if _region(tag) else 2

    return sorted((tag for tag in available if compatible(wanted, tag)), key=distance)


def best_match(wanted: str, available: Iterable[str]) -> str | None:
    """The available tag, as it was given, that best stands for the wanted one."""
    return next(iter(ranked(wanted, available)), None)


def _is_script(subtag: str) -> bool:
    return len(subtag) == 4 and subtag.isalpha()


def _region(tag: str) -> str:
    parts = normalise(tag).split("-")[1:3]
    return next((part for part in parts if re.fullmatch(r"[A-Z]{2}|[0-9]{3}", part)), "")


@lru_cache(maxsize=1024)
def _language_and_script(tag: str) -> tuple[str, str]:
    import langcodes  # slow to import, and most runs never get here

    language, *rest = normalise(tag).split("-")
    if language in ("x", "i"):
        return normalise(tag), ""
    script = rest[0] if rest and _is_script(rest[0]) else ""
    try:
        parsed = langcodes.get("-".join(filter(None, [language, script, _region(tag)])))
    except ValueError:
        return language, script
    language = parsed.language or language
    return _SAME_LANGUAGE.get(language, language), parsed.maximize().script or ""


def has_nouns_in_capitals(tag: str) -> bool:
    return language_of(tag) in ("de", "gsw", "lb")
