"""Translation helpers: English and Japanese messages, written side by side where they are used."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

LANGUAGES = ("ja", "en")
language: ContextVar[str] = ContextVar("language", default="en")


def say(en: str, ja: str) -> str:
    """The text in the language of the current request or terminal."""
    return ja if language.get() == "ja" else en


class Text(NamedTuple):
    """A message declared before the reader's language is known."""

    en: str
    ja: str

    def __str__(self) -> str:
        return say(self.en, self.ja)


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = language.set(code)
    try:
        yield
    finally:
        language.reset(token)
