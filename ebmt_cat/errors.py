"""The errors that a user can put right."""

from os import PathLike


class InputError(Exception):
    """Bad input, told once: the file, the line, the cause and the remedy."""

    def __init__(
        self, cause: str, remedy: str, *, path: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        self.cause = cause
        self.remedy = remedy
        self.path = path
        self.line = line
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(f"{place}{cause.rstrip('.')}. {remedy}")


class DamagedIndexError(Exception):
    """An index is missing, unfinished, altered or of another version. It is derived data: learn it again."""
