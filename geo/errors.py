"""Exception classes for errors that a user can put right.

Each message says where, what, and what to do.
"""

from pathlib import Path

from geo.text import say


class TakadaiError(Exception):
    """Shown as its message alone, never as a traceback."""


class BadFile(TakadaiError):
    """A whole file cannot be used."""

    @staticmethod
    def at(path: Path, en: str, ja: str) -> "BadFile":
        return BadFile(f"{path.name}: {say(en, ja)}")


class ColumnNeeded(BadFile):
    """The file may do once its headers are matched. `columns` gives each key's header, where one was found."""

    def __init__(self, message: str, headers: list[str], columns: dict[str, str | None]) -> None:
        super().__init__(message)
        self.headers = headers
        self.columns = columns


class BadValue(TakadaiError):
    """One cell or row cannot be used. The importer adds the file and the row."""


class BadParameter(TakadaiError):
    def __init__(self, parameter: str, message: str) -> None:
        super().__init__(message)
        self.parameter = parameter


class NotFound(BadParameter):
    """A well-formed parameter names something that is not loaded."""


class SetupError(TakadaiError):
    """The machine or the settings keep Takadai from running."""


class Conflict(TakadaiError):
    """Someone else acted first."""


class Unavailable(TakadaiError):
    """Stored files cannot be read or written now, so the answer is unknown."""


class MissingFile(Unavailable):
    def __init__(self, name: str) -> None:
        super().__init__(
            say(
                f"The stored file {name} is missing. Restore a backup, or import or attach it again.",
                f"保存されたファイル {name} がありません。バックアップから復元するか、もう一度取り込むか添付してください。",
            )
        )
