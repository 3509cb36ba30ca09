"""Geocodes a free-form Japanese address to a point, and reports the precision reached."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from geo.addresses import indexes
from geo.addresses.indexes import Point
from geo.addresses.municipalities import Municipalities
from geo.addresses.numbers import Rest, read_rest
from geo.addresses.towns import LONGEST_NAME, Reading
from geo.boundaries.spelling import LONGEST_ADDRESS, Spelt, spell
from geo.models import Jurisdiction

Precision = Literal["house", "block", "town"]
MOST_CANDIDATES = 20
NO_TOWN = "町丁・字を特定できません / The town was not found"
NO_TOWNS = "この市区町村の町丁・字は未登録です / No towns are loaded for this municipality"
NO_POINT = "この町丁・字の位置は未登録です / No position is loaded for this town"
ELSEWHERE = "指定の団体の外にある同名の町です / A town of this name outside the jurisdiction given"


class Match(NamedTuple):
    code: str
    prefecture: str
    municipality: str
    town: str
    rest: str
    lon: float | None
    lat: float | None
    precision: Precision | None
    note: str
    source_id: int | None


class Geocoded(NamedTuple):
    match: Match | None
    candidates: list[Match]
    """What fits equally well, when more than one thing does."""


class Fit(NamedTuple):
    left: int
    code: str
    reading: Reading | None
    rest: str = ""


def geocode(text: str, within: Jurisdiction | None = None) -> Geocoded:
    """`within` supplies an omitted prefecture or city. It does not overrule one that is written."""
    known = indexes.municipalities()
    spelt = spell(text[:LONGEST_ADDRESS].replace("\0", ""))
    home = _home(known, within)
    fits = _after_government(known, spelt, home, within.lineage if within else [])
    if all(fit.reading is None for fit in fits):
        fits += _in_towns(home, spelt.text)
    note = ""
    if not fits:
        fits = _anywhere(spelt)
        note = ELSEWHERE if within else ""
    least = min(((fit.left, fit.reading is None) for fit in fits), default=None)
    best = [fit for fit in fits if (fit.left, fit.reading is None) == least]
    matches = list(dict.fromkeys(_match(known, fit, note) for fit in best[:MOST_CANDIDATES]))
    return Geocoded(matches[0], []) if len(matches) == 1 else Geocoded(None, matches)


def _home(known: Municipalities, within: Jurisdiction | None) -> list[str]:
    if within is None:
        return []
    tops = [code for code in within.codes if code in known.governments]
    return sorted({each for code in tops for each in known.smallest(code)})


def _after_government(known: Municipalities, spelt: Spelt, home: list[str], lineage: list[str]) -> list[Fit]:
    fits = []
    named = list(known.starting(spelt.key))
    for length, codes in named:
        rest = spelt.after(length)
        for code in _nearest(known, codes, home, lineage):
            # A city's wards need not all be searched when the address goes on to name one.
            if length == named[-1][0] or code not in known.children:
                fits += _in_towns(known.smallest(code), rest)
            if len(code) == 5:
                fits.append(Fit(len(rest), code, None, rest))
    return fits


def _nearest(known: Municipalities, codes: list[str], home: list[str], lineage: list[str]) -> list[str]:
    """Of governments that share a name, as 中央区 or 府中市, those closest to home."""
    if own := [code for code in codes if code in home]:
        return own
    for above in lineage:
        if near := [code for code in codes if above in (known.governments[code].parent, code[:2])]:
            return near
    return codes


def _in_towns(codes: Iterable[str], text: str) -> list[Fit]:
    if not text:
        return []
    return [Fit(each.left, code, each) for code in codes for each in indexes.towns(code).read(text)]


def _anywhere(spelt: Spelt) -> list[Fit]:
    """With no municipality to go by, only a name that leaves nothing but numbers will do."""
    for length in range(min(len(spelt.key), LONGEST_NAME), 0, -1):
        if codes := indexes.directory().get(spelt.key[:length]):
            fits = _in_towns(codes[:MOST_CANDIDATES], spelt.text)
            fits = [fit for fit in fits if fit.reading and not read_rest(fit.reading.rest).unread]
            # Of a name too common to search for everywhere, one fit would not be the only one.
            return [fit._replace(left=0) for fit in fits] if len(codes) <= MOST_CANDIDATES or fits[1:] else []
    return []


def _match(known: Municipalities, fit: Fit, note: str) -> Match:
    where = fit.code, known.prefecture(fit.code), known.name(fit.code)
    if fit.reading is None:
        loaded = any(indexes.towns(code).by_key for code in known.smallest(fit.code))
        return Match(*where, "", fit.rest, None, None, None, NO_TOWN if loaded else NO_TOWNS, None)
    place = fit.reading.place
    rest = read_rest(fit.reading.part + fit.reading.rest)
    note = note or fit.reading.note
    if place.lon is None or place.lat is None:
        return Match(*where, place.name, rest.text, None, None, None, NO_POINT, place.source_id)
    if rest.unread and not note:
        unread = rest.unread[:20]
        note = f"「{unread}」は未登録のため、{place.name}の位置です / {unread} is not loaded; {place.name} was used"
    names = indexes.towns(fit.code).numbered_as(fit.reading.key)
    # Where the 地割 has a point, the numbers after it are those loaded under its name.
    numbers = read_rest(fit.reading.rest) if fit.reading.part else rest
    finer = _numbered(indexes.numbered(fit.code, names), numbers) if names and numbers.numbers else None
    (lon, lat, source_id), precision = finer or (Point(place.lon, place.lat, place.source_id), "town")
    return Match(*where, place.name, rest.text, round(lon, 6), round(lat, 6), precision, note, source_id)


def _numbered(town: indexes.Numbered, rest: Rest) -> tuple[Point, Precision] | None:
    first, *others = rest.numbers
    if rest.may_be_house:
        for number in ("-".join(others[:2]), "-".join(others[:1])):
            if house := town.houses.get((first, number)):
                return house, "house"
        if block := town.blocks.get(first):
            return block, "block"
    if rest.may_be_lot and (lot := town.lots.get(first)):
        return lot, "block"
    return None
