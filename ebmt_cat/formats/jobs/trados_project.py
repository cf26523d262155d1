"""The .sdlproj of a Trados package: which files are to be translated, which memories to use, and each file's size.

The layout is not published. It is the one seen in packages from 2015 to 2022, which all give their version as 4.
"""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import PurePosixPath
from urllib.parse import unquote

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Encoding, Warn, marked_encoding
from ebmt_cat.formats.files.safe_xml import Element, local_name, parse_xml
from ebmt_cat.text.languages import normalise

_ROOTS = ("PackageProject", "Project")  # the second in a project's folder that somebody has zipped
_NEWEST_VERSION = 4
_WORK_SUFFIX = ".sdlxliff"
# Comments and CDATA are matched so that no tag is seen within them.
_VERSION_TAG = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?]]>|(<(?:[\w.-]+:)?FileVersion(?=[\s/>])(?:[^>"']++|"[^"]*+"|'[^']*+')*+>)""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""([\w:.-]++)(\s*=\s*)(["'])(.*?)\3""", re.DOTALL)


def path_key(name: str) -> str:
    """A path as Windows compares it."""
    return unicodedata.normalize("NFC", name.replace("\\", "/").lstrip("/")).casefold()


class TradosProject:
    """Every path that it takes or gives is a `path_key`."""

    def __init__(self, data: bytes, label: str, warn: Warn) -> None:
        root = parse_xml(data, label, warn).root
        _check_version(root, label)
        self._data = data
        self._recorded = [path_key(version.get("PhysicalPath", "")) for version in root.iter("{*}FileVersion")]
        self.paths = set(self._recorded)
        self.is_return = root.get("PackageType") == "ReturnPackage"
        directions = list(root.iter("{*}LanguageDirection"))
        self._sources = _codes(directions, "SourceLanguageCode")
        self._sources.add(normalise(root.findtext("{*}SourceLanguageCode") or ""))
        self._targets = _codes(directions, "TargetLanguageCode")
        self.work_files = self._listed_work_files(root)  # with the language of each
        self._switched_off = _memories_switched_off(root)

    def language_of_work_file(self, path: str) -> str:
        """Empty if it is no work file. One that the project does not list is known by its language's folder."""
        if path in self.paths:
            return self.work_files.get(path, "")
        folder = _top_folder(path)
        return folder if path.endswith(_WORK_SUFFIX) and folder in self._targets else ""

    def is_memory(self, path: str) -> bool:
        """A TMX in a language's folder is a document to translate or to consult."""
        is_document = path in self.paths or _top_folder(path) in (self._sources | self._targets) - {""}
        is_memory = path.endswith(".sdltm") or (path.endswith(".tmx") and not is_document)
        return is_memory and not any(address.endswith(f"/{path}") for address in self._switched_off)

    def with_sizes(self, sizes: Mapping[str, int]) -> bytes:
        """The file with these sizes recorded, and every other byte as it was."""
        encoding = marked_encoding(self._data) or Encoding()
        codec = "latin-1" if encoding.name == "utf-8" else encoding.name  # which gives any bytes back unchanged
        paths = iter(self._recorded)

        def resized(tag: re.Match[str]) -> str:
            size = sizes.get(next(paths, "")) if tag[1] else None
            return tag[0] if size is None else _with_size(tag[0], size)

        return _VERSION_TAG.sub(resized, self._data.decode(codec)).encode(codec)

    def _listed_work_files(self, root: Element) -> dict[str, str]:
        for_reference = _files_for_reference(root)
        found = {}
        for document in root.iter("{*}ProjectFile"):
            for file in document.iterfind("{*}LanguageFiles/{*}LanguageFile"):
                language = normalise(file.get("LanguageCode", ""))
                versions = sorted(file.iterfind("{*}FileVersions/{*}FileVersion"), key=_version_number)
                path = path_key(versions[-1].get("PhysicalPath", "")) if versions else ""
                is_reference = document.get("Role") == "Reference" or file.get("Guid", "") in for_reference
                if path.endswith(_WORK_SUFFIX) and language not in self._sources and not is_reference:
                    found[path] = language
        return found


def _check_version(root: Element, label: str) -> None:
    version = root.get("Version", str(_NEWEST_VERSION))
    major = re.match(r"[0-9]{1,9}", version)
    if local_name(root) not in _ROOTS or not major or int(major[0]) > _NEWEST_VERSION:
        sign = version[:20] if local_name(root) in _ROOTS else f"its root is <{local_name(root)}>"
        remedy = "Open the package in Trados, and name the .sdlxliff files in the project's target folder."
        raise InputError(f"this Trados package is of an unknown version ({sign})", remedy, path=label)


def _codes(directions: list[Element], attribute: str) -> set[str]:
    return {normalise(direction.get(attribute, "")) for direction in directions}


def _top_folder(path: str) -> str:
    folders = PurePosixPath(path).parts[:-1]
    return normalise(folders[0]) if folders else ""


def _version_number(version: Element) -> int:
    number = re.match(r"[0-9]{1,9}", version.get("VersionNumber", ""))
    return int(number[0]) if number else 0


def _files_for_reference(root: Element) -> set[str]:
    """The ids of the files that the translator's tasks only give to be consulted."""
    files = root.findall(".//{*}ManualTask/{*}Files/{*}TaskFile[@LanguageFileGuid]")
    to_work_on = {file.get("LanguageFileGuid", "") for file in files if "Reference" not in file.get("Purpose", "")}
    return {file.get("LanguageFileGuid", "") for file in files} - to_work_on


def _memories_switched_off(root: Element) -> set[str]:
    """The addresses of the memories that the project names, and nowhere uses for matches."""
    named, used = set(), set()
    for entry in root.iter("{*}CascadeEntryItem"):
        for item in entry.iter("{*}MainTranslationProviderItem", "{*}ProjectTranslationProviderItem"):
            address = path_key(unquote(item.get("Uri", "")))
            named.add(address)
            if "false" not in (item.get("Enabled"), entry.get("PerformNormalSearch")):
                used.add(address)
    return named - used


def _with_size(tag: str, size: int) -> str:
    def changed(attribute: re.Match[str]) -> str:
        name, equals, quote, _ = attribute.groups()
        return f"{name}{equals}{quote}{size}{quote}" if name == "Size" else attribute[0]

    return _ATTRIBUTE.sub(changed, tag)
