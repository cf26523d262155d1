"""The parts of an Office Open XML or OpenDocument file. They are read in memory, within the limits on archives."""

import io

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import ZIP_MARKS, Archive
from ebmt_cat.formats.files.decoding import MAX_FILE_BYTES, Warn
from ebmt_cat.formats.files.safe_xml import Element, local_name, parse_xml

# The container of .doc and .xls files, and of newer ones that have a password.
COMPOUND_MARK = b"\xd0\xcf\x11\xe0"
OFFICE_MARKS = (*ZIP_MARKS, COMPOUND_MARK)

_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")
_MANIFEST = "META-INF/manifest.xml"


def has_password(label: str) -> InputError:
    return InputError("it is protected by a password", "Open it, and save a copy without the password.", path=label)


def refuse_encrypted(data: bytes, label: str) -> None:
    if data.startswith(COMPOUND_MARK) and _ENCRYPTED_STREAM in data:
        raise has_password(label)


def attribute(element: Element, name: str) -> str | None:
    """An attribute by its local name, since each version of these formats has namespaces of its own."""
    return next((str(value) for key, value in element.items() if str(key).rpartition("}")[2] == name), None)


def child(element: Element | None, *names: str) -> Element | None:
    """The first element on a path of local names."""
    for name in names:
        element = None if element is None else next((found for found in element if local_name(found) == name), None)
    return element


class OfficeFile:
    """Part names ignore case and the direction of slashes."""

    def __init__(self, data: bytes, label: str, warn: Warn) -> None:
        self.label = label
        self._warn = warn
        self._archive = Archive(io.BytesIO(data), label, len(data))
        self._entries = {_key(entry.filename): entry for entry in self._archive.entries}
        self._unpacked = 0
        if _MANIFEST in self and b"encryption-data" in self.read(_MANIFEST):
            raise has_password(label)

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._entries

    def names(self) -> list[str]:
        return list(self._entries)

    def read(self, name: str) -> bytes:
        if name not in self:
            raise InputError(f"the file is damaged: it lacks its part {name}", "Get a new copy of it.", path=self.label)
        entry = self._entries[_key(name)]
        self._unpacked += entry.file_size
        if self._unpacked > MAX_FILE_BYTES:
            cause = f"its text unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB"
            raise InputError(cause, "Split it up.", path=self.label)
        with self._archive.open(entry, self.label) as stream:
            return stream.read()

    def xml(self, name: str) -> Element:
        return parse_xml(self.read(name), f"{self.label}/{_key(name)}", self._warn).root


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
