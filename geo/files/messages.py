"""Helpers that format the file readers' errors and warnings."""

from collections.abc import Iterable

from geo.errors import BadFile
from geo.text import say

MAX_WARNINGS = 50


def bad_file(name: str, en: str, ja: str) -> BadFile:
    return BadFile(f"{name}: {say(en, ja)}")


def damaged(name: str) -> BadFile:
    return bad_file(
        name,
        "it is damaged or cut short. Download or save it again.",
        "ファイルが壊れているか、途中で切れています。ダウンロードまたは保存し直してください。",
    )


def brief(text: str, width: int = 40) -> str:
    text = " ".join(text.split())
    return text if len(text) <= width else text[: width - 1] + "…"


def listing(names: Iterable[str], most: int = 60) -> str:
    shown = [brief(name, 80) for name in names]
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")


class Warnings(list[str]):
    """A list that stays short: what does not fit is counted in its last entry."""

    unlisted = 0

    def add(self, en: str, ja: str) -> None:
        message = say(en, ja)
        if message in self:
            return
        if len(self) < MAX_WARNINGS:
            self.append(message)
            return
        self.unlisted += 1
        self[MAX_WARNINGS:] = [
            say(
                f"{self.unlisted:,} more warnings are not listed.",
                f"ほかに警告が {self.unlisted:,} 件あります。",
            )
        ]
