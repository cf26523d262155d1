"""Pair the documents of a folder with their translations in another, by name.

Names are compared ever more loosely: as they are, then without their endings, then also without the words that name
their language. So `en/Guide_EN.docx` pairs with `de/guide-de.odt`. A name that fits several files pairs with none.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.documents.reader import DOCUMENT_SUFFIXES
from ebmt_cat.formats.files.containers import is_hidden
from ebmt_cat.model import LanguagePair
from ebmt_cat.text.language_names import language_named
from ebmt_cat.text.languages import language_of

# Documents that cannot be read, but that the user should hear of.
_OTHER_SUFFIXES = {".doc", ".rtf", ".pdf", ".pptx", ".xlsx"}
_WORD = re.compile(r"[^\W\d_]+|\d+")
_REGION = re.compile("[a-z]{2}|hans|hant|latn|cyrl")

# What a file is compared by, given its path within its folder and its language.
_Key = Callable[[Path, str], object]


@dataclass(frozen=True, slots=True)
class FolderPairing:
    pairs: list[tuple[Path, Path]]
    unpaired: list[Path]
    unread: list[Path]  # of a kind that cannot be aligned


def pair_folders(source: Path, target: Path, languages: LanguagePair) -> FolderPairing:
    if source.samefile(target):
        remedy = "Put the originals in one folder and the translations in another."
        raise InputError("this folder is given for both languages", remedy, path=source)
    files = _files(source, target), _files(target, source)
    ours, theirs = ([file for file in side if file.suffix.lower() in DOCUMENT_SUFFIXES] for side in files)
    pairs: dict[Path, Path] = {}
    for key in (_whole_name, _without_ending, _without_language, _without_locale):
        one, other = _by_key(ours, source, languages.source, key), _by_key(theirs, target, languages.target, key)
        pairs |= {one[name][0]: other[name][0] for name in one if len(one[name]) == len(other.get(name, ())) == 1}
        taken = {*pairs, *pairs.values()}
        ours, theirs = ([file for file in side if file not in taken] for side in (ours, theirs))
    if not pairs:
        cause = f"no document in it has the name of one in {target}"
        raise InputError(
            cause, "Name each translation like its original: .docx, .odt, HTML, Markdown or .txt.", path=source
        )
    unread = [file for side in files for file in side if file.suffix.lower() in _OTHER_SUFFIXES]
    return FolderPairing(sorted(pairs.items(), key=lambda pair: pair[0].parts), ours + theirs, unread)


def _files(folder: Path, other: Path) -> list[Path]:
    """The files in and below a folder, less those of the other folder if that is inside it."""
    inner, outer = other.resolve(), folder.resolve()
    files = [file for file in folder.rglob("*") if file.is_file() and not is_hidden(file.relative_to(folder))]
    if inner.is_relative_to(outer):
        files = [file for file in files if not file.relative_to(folder).is_relative_to(inner.relative_to(outer))]
    return sorted(files, key=lambda file: file.parts)


def _by_key(files: list[Path], folder: Path, language: str, key: _Key) -> dict[object, list[Path]]:
    found = defaultdict(list)
    for file in files:
        found[key(file.relative_to(folder), language)].append(file)
    return found


def _whole_name(path: Path, language: str) -> str:
    return unicodedata.normalize("NFC", path.as_posix()).casefold()  # macOS decomposes accents in names


def _without_ending(path: Path, language: str) -> str:
    return _whole_name(path.with_suffix(""), language)


def _without_language(path: Path, language: str) -> tuple[str, ...]:
    return tuple(word for word in _WORD.findall(_without_ending(path, language)) if not _names(word, language))


def _without_locale(path: Path, language: str) -> tuple[str, ...]:
    """Also without the region that follows a language, as in `guide_en-GB`."""
    words = _WORD.findall(_without_ending(path, language))
    return tuple(
        word
        for before, word in zip(["", *words], words, strict=False)
        if not _names(word, language) and not (_names(before, language) and _REGION.fullmatch(word))
    )


def _names(word: str, language: str) -> bool:
    tag = language_named(word, (language,))
    return tag is not None and language_of(tag) == language_of(language)
