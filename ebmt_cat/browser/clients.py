"""The clients that the page keeps, each in a folder that holds all of its text and nobody else's.

    clients/ID/name.txt
    clients/ID/store/                    an ordinary store
    clients/ID/glossaries/en+de/NAME     under the languages that it is for
    clients/ID/backgrounds/en+de/NAME
    clients/ID/cache/                    the indexes of its backgrounds and packages

A client's name is never part of a path.
"""

import hashlib
import os
import re
import secrets
import shutil
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from urllib.parse import quote, unquote

import platformdirs

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import atomic
from ebmt_cat.model import LanguagePair
from ebmt_cat.store.store import Store

DATA_VARIABLE = "EBMT_CAT_DATA"
MOST_NAME_CHARACTERS = 80
PRIVATE = 0o700
_ID = re.compile(r"[0-9a-f]{8}")
_NAME_FILE = "name.txt"
_LEFT_BY_FILE_MANAGERS = (".DS_Store", "desktop.ini", "Thumbs.db")


def data_folder() -> Path:
    chosen = os.environ.get(DATA_VARIABLE)
    return Path(chosen).expanduser().resolve() if chosen else platformdirs.user_data_path("ebmt-cat", appauthor=False)


class Kind(StrEnum):
    """What is kept as the file that was given. A memory goes into the store instead."""

    GLOSSARY = "glossaries"
    BACKGROUND = "backgrounds"


@dataclass(frozen=True, slots=True)
class KeptFile:
    path: Path
    languages: LanguagePair

    @property
    def id(self) -> str:
        return hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]


@dataclass(frozen=True, slots=True)
class Client:
    folder: Path
    name: str

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def store(self) -> Path:
        return self.folder / "store"

    @property
    def cache(self) -> Path:
        return self.folder / "cache"

    def files(self, kind: Kind) -> list[KeptFile]:
        paths = sorted(path for path in (self.folder / kind).glob("*+*/*") if path.name not in _LEFT_BY_FILE_MANAGERS)
        return [KeptFile(path, LanguagePair(*map(unquote, path.parent.name.split("+", 1)))) for path in paths]

    def keep(self, kind: Kind, upload: Path, languages: LanguagePair) -> None:
        """Move a file in. It replaces one of the same name and languages."""
        folder = self.folder / kind / "+".join(quote(tag, safe="") for tag in languages)
        folder.mkdir(PRIVATE, parents=True, exist_ok=True)
        upload.replace(folder / upload.name)


class Clients:
    def __init__(self, data: Path) -> None:
        self._folder = data / "clients"
        self._folder.mkdir(PRIVATE, parents=True, exist_ok=True)

    def all(self) -> list[Client]:
        found = (self.find(folder.name) for folder in self._folder.iterdir())
        return sorted(filter(None, found), key=lambda client: client.name.casefold())

    def find(self, client_id: str) -> Client | None:
        if _ID.fullmatch(client_id):
            with suppress(OSError):
                folder = self._folder / client_id
                return Client(folder, (folder / _NAME_FILE).read_text("utf-8", "replace").strip())
        return None

    def create(self, name: str) -> Client:
        client = Client(self._folder / secrets.token_hex(4), self._checked(name))
        client.folder.mkdir(PRIVATE)
        Store(client.store).create()
        atomic.write_text(client.folder / _NAME_FILE, client.name)  # last, since it makes the folder a client
        return client

    def delete(self, client: Client) -> None:
        """The name goes last, so that a client of which something is left can be seen and deleted again."""
        try:
            for folder in [path for path in client.folder.iterdir() if path.is_dir()]:
                shutil.rmtree(folder)
            shutil.rmtree(client.folder)
        except OSError as error:
            cause = f"not all of {client.name} could be deleted ({error.strerror})"
            raise InputError(cause, "Close any program that uses its memory, and delete it again.") from None

    def _checked(self, name: str) -> str:
        name = " ".join(unicodedata.normalize("NFC", name).split())
        if not 0 < len(name) <= MOST_NAME_CHARACTERS or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
            raise InputError("That cannot be a client's name", f"Give one of 1 to {MOST_NAME_CHARACTERS} characters.")
        if any(client.name.casefold() == name.casefold() for client in self.all()):
            raise InputError(f"There is a client named {name} already", "Choose it from the list, or use another name.")
        return name
