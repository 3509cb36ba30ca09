"""Normalises the spelling of Japanese addresses and town names, so that variants compare equal."""

import re
import unicodedata
from typing import NamedTuple

from geo.boundaries.letter_forms import VARIANTS

DIGITS = "〇一二三四五六七八九"
POWERS = {"十": 10, "百": 100, "千": 1000}
NUMERALS = DIGITS + "".join(POWERS)
LONGEST_NUMBER = 12
LONGEST_ADDRESS = 300
_FOLD = {ord(letter): group[0] for group in VARIANTS.split() for letter in group[1:]}
# Variation selectors choose a letter's shape, and the others only steer the typesetting.
_INVISIBLE = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef\u00ad\u200b-\u200f\u2060\ufeff]")
_DASH = re.compile(rf"(?<=[0-9{NUMERALS}]) ?[-‐‑‒–—―−ー─━] ?(?=[0-9{NUMERALS}])")
_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9]{3}(?![0-9]))")
_POSTCODE = re.compile(r"^〒? ?[0-9]{3}-?[0-9]{4}(?![0-9])")
_SPACE = re.compile(r"(?<![0-9A-Za-z]) | (?![0-9A-Za-z])")
_COUNTED = re.compile(rf"(?<![0-9{NUMERALS}])[{NUMERALS}]+(?=(丁|条|線|地割)|番|号)")
_SMALL = re.compile("(?:[二三四五六七八九]?十[一二三四五六七八九]?|[一二三四五六七八九]〇?)$")
_SILENT = re.compile("大字|字|(?<=[0-9]丁)目|第(?=[0-9]+地割)")
_DITTO = re.compile(r"\s*(?:〃|同上|仝|″|′′|\")\s*")
_GOVERNMENT = re.compile(
    r"(?:東京都|北海道|京都府|大阪府|[^\W\d]{2,3}県)?"
    r"(?:(?:[四廿]日市|野々市|[^\W\d]{1,6}?)市(?:[^\W\d]{1,4}?区)?|[^\W\d]{1,4}郡[^\W\d]{1,6}?[町村]町?|[^\W\d]{1,4}?区)"
)
_TOWN_OR_VILLAGE = re.compile(r"[^\W\d]+?[町村](?=[^\W\d])")


class Spelt(NamedTuple):
    """A tidied text, its key, and where in the text each letter of the key stands."""

    text: str
    key: str
    positions: list[int]

    def after(self, length: int) -> str:
        """What follows so many letters of the key."""
        if not length:
            return self.text
        rest = self.text[self.positions[length - 1] + 1 :]
        return rest.removeprefix("目") if self.key[length - 1] == "丁" else rest


def number(numerals: str) -> str:
    """千二百三十四 and 一二三四 are both 1234. A run too long to number anything stays as it is."""
    if len(numerals) > LONGEST_NUMBER:
        return numerals
    if not POWERS.keys() & set(numerals):
        return "".join(str(DIGITS.index(letter)) for letter in numerals)
    total = pending = 0
    for letter in numerals:
        if letter in POWERS:
            total = total + (pending or 1) * POWERS[letter]
            pending = 0
        else:
            pending = pending * 10 + DIGITS.index(letter)
    return str(total + pending)


def _counted(run: re.Match[str]) -> str:
    # A name may itself end in a numeral: 元八一丁目 is 元八's first 丁目.
    small = run[1] and _SMALL.search(run[0])
    return run[0][: small.start()] + number(small[0]) if small else number(run[0])


def visible(text: str) -> str:
    """Without variation selectors and other marks of no width."""
    return _INVISIBLE.sub("", text)


def tidy(text: str) -> str:
    """Still readable: plain digits and hyphens, with no postcode or needless space."""
    text = " ".join(unicodedata.normalize("NFKC", visible(text)).split())
    text = _POSTCODE.sub("", _COMMA.sub("", _DASH.sub("-", text)))
    return _COUNTED.sub(_counted, _SPACE.sub("", text))


def _folded(tidied: str) -> str:
    return tidied.translate(_FOLD).replace("番丁", "番町")


def spell(text: str) -> Spelt:
    tidied = tidy(text)
    folded = _folded(tidied)
    silent = {at for found in _SILENT.finditer(folded) for at in range(*found.span())}
    positions = [at for at in range(len(folded)) if at not in silent]
    return Spelt(tidied, _SILENT.sub("", folded), positions)


def town_key(name: str) -> str:
    """The same for every spelling of one name. It is for comparing, not for showing."""
    return _SILENT.sub("", _folded(tidy(name)))


def undo_ditto(text: str, previous: str) -> str:
    """〃 or 同上 stands for the municipality of the address above, or, alone, for all of it."""
    ditto = _DITTO.match(text)
    above = visible(previous).strip()
    if not ditto or not above or max(len(text), len(above)) > LONGEST_ADDRESS:
        return text
    rest = text[ditto.end() :]
    if not rest:
        return above
    if rest[0].isdigit():
        return re.split(r"\d+(?:[,，]\d+)*(?![\d丁条地])", above)[0] + rest
    government = _GOVERNMENT.match("".join(above.split())) or _TOWN_OR_VILLAGE.match(above)
    shared = government[0] if government else ""
    if _DITTO.match(rest):
        below = undo_ditto(rest, above.removeprefix(shared))
        return shared + below
    if shared.endswith("区") and re.match(r"[^\W\d]{1,4}区", rest):
        shared = shared[: shared.rfind("市") + 1]
    return shared + rest
