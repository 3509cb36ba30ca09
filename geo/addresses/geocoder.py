"""Geocodes a free-form Japanese address to a point, and reports the precision reached."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from geo.addresses import indexes, other_names
from geo.addresses.indexes import Point
from geo.addresses.municipalities import Municipalities
from geo.addresses.numbers import Rest, read_rest
from geo.addresses.other_names import Name, Written
from geo.addresses.towns import LONGEST_NAME, Reading
from geo.boundaries.spelling import LONGEST_ADDRESS, Spelt, spell, town_key
from geo.codes import is_fictional
from geo.installation.home import has_real_towns
from geo.models import Jurisdiction

Precision = Literal["house", "block", "town"]
MOST_CANDIDATES = 20
NO_TOWN = "町丁・字を特定できません / The town was not found"
NO_TOWNS = "この市区町村の町丁・字は未登録です / No towns are loaded for this municipality"
NO_POINT = "この町丁・字の位置は未登録です / No position is loaded for this town"
ELSEWHERE = "指定の団体の外にある同名の町です / A town of this name outside the jurisdiction given"
# The end of a government's name, unless it is part of a word such as 市役所.
_GOVERNMENT_END = re.compile(
    "[^0-9字]{0,3}?(?:(?<!地)[市区](?![役民営立場街])|郡|[町村](?![役民営立内])(?=[^0-9]))"
)
_WARD_END = re.compile("[^0-9字]{0,3}?(?<!地)区(?![役民])")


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
    note: str = ""
    """How the municipality was read, if not as it is written."""


def geocode(text: str, within: Jurisdiction | None = None) -> Geocoded:
    """`within` supplies an omitted prefecture or city. It does not overrule one that is written."""
    known = indexes.municipalities()
    spelt = spell(text[:LONGEST_ADDRESS].replace("\0", ""))
    home = _home(known, within)
    fits = _after_government(known, spelt, home, within.lineage if within else [])
    if all(fit.reading is None for fit in fits):
        fits += _whole_names(known, _in_towns(_with_former_wards(known, home), spelt.text), _GOVERNMENT_END)
    if not (within and within.fictional):
        fits = [fit for fit in fits if not (is_fictional(fit.code) and has_real_towns())]
    note = ""
    if not fits and (fits := _anywhere(spelt)):
        note = ELSEWHERE if within else ""
    elif not any(_is_complete(fit) and (fit.code in home or not home) for fit in fits):
        fits += _after_other_name(known, spelt, home, fits)
    best = _best(fits, home)
    matches = list(dict.fromkeys(_match(known, fit, note) for fit in best[:MOST_CANDIDATES]))
    return Geocoded(matches[0], []) if len(matches) == 1 else Geocoded(None, matches)


def _is_complete(fit: Fit) -> bool:
    """Whether it has a town, and leaves nothing before the numbers unread."""
    if fit.reading is None:
        return False
    return fit.reading.rest[:1].isdigit() or not read_rest(fit.reading.rest).unread


def _best(fits: list[Fit], home: list[str]) -> list[Fit]:
    def rank(fit: Fit) -> tuple[int, bool, bool, bool]:
        return fit.left, fit.reading is None, fit.code not in home, bool(fit.note)

    least = min(map(rank, fits), default=None)
    best = [fit for fit in fits if rank(fit) == least]
    # A town that is loaded under both its former ward and its present one is one town.
    found = {fit.code for fit in best}
    repeated = {each.successor for each in other_names.former_wards() if each.code in found}
    return [fit for fit in best if fit.code not in repeated]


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
                fits += _in_government(known, code, rest)
            if len(code) == 5:
                fits.append(Fit(len(rest), code, None, rest))
    return fits


def _in_government(known: Municipalities, code: str, text: str) -> list[Fit]:
    """Where the text may begin with a ward or municipality that was not recognised, that is no town."""
    fits = _in_towns(known.smallest(code), text)
    if len(code) == 2:
        return list(filter(_is_complete, fits))
    if code in known.children:
        return _whole_names(known, fits, _WARD_END)
    return fits or _in_towns(_with_former_wards(known, [code])[1:], text)


def _with_former_wards(known: Municipalities, codes: list[str]) -> list[str]:
    """An older census has its towns under the wards of its day."""
    former = [each.code for each in other_names.former_wards() if each.successor in codes]
    return list(dict.fromkeys([*codes, *(code for code in former if code in known.governments)]))


def _whole_names(known: Municipalities, fits: list[Fit], ending: re.Pattern[str]) -> list[Fit]:
    """Not those whose town is only the beginning of a government's name, as 塩釜 is of 塩釜市."""

    def is_cut(reading: Reading) -> bool:
        end = ending.match(reading.rest)
        # A government that is known begins the name of a building: 須賀 平塚市漁協.
        return bool(end and not reading.key.endswith("丁") and town_key(end[0]) not in known.by_key)

    return [fit for fit in fits if not (fit.reading and is_cut(fit.reading))]


def _after_other_name(known: Municipalities, spelt: Spelt, home: list[str], others: list[Fit]) -> list[Fit]:
    """By a former name or another spelling. `others` is what fits without one."""
    length, current = max(known.starting(spelt.key), default=(0, []))
    fits = []
    for written in other_names.starting(spelt.key):
        name = written.name
        at_home = not set(known.smallest(name.successor)).isdisjoint(home)
        # A government that has the name today comes first, unless the former one was here and it is not.
        ours_instead = name.former and (name.code in current or (at_home and set(current).isdisjoint(home)))
        if written.length < length or (written.length == length and not ours_instead):
            continue
        rest = spelt.after(written.length)
        found = _in_former(known, name, rest) if name.former else _in_government(known, name.code, rest)
        if written.certain or (at_home and name.is_ward):
            found.append(Fit(len(rest), name.successor, None, rest))
        else:
            found = _past_a_bare_name(written, found, len(rest), at_home, bool(home or others))
        today = known.name(name.successor)
        note = (
            f"旧{name.name}は現在の{today}です / The former {name.name} is now in {today}"
            if name.former
            else f"「{today}」と読みました / Read as {today}"
        )
        fits += [fit._replace(note=note) for fit in found]
    return fits


def _past_a_bare_name(
    written: Written, fits: list[Fit], left: int, at_home: bool, has_rival: bool
) -> list[Fit]:
    """A name that may be a town's is a government's only if one of its towns follows."""
    followed = [fit for fit in fits if fit.left < left]
    if at_home or (written.prefecture and not written.name.is_ward):
        return followed
    return [] if has_rival or written.name.is_ward else list(filter(_is_complete, followed))


def _in_former(known: Municipalities, name: Name, text: str) -> list[Fit]:
    """A merger keeps the old name before its towns (河芸町上野, 田老字向山), as a ward (清水区), or not at all."""
    codes = known.smallest(name.successor)
    if name.is_ward:
        return _in_towns(codes, text)
    stem = name.name[:-1]
    wards = [code for code in codes if known.governments[code].name == f"{stem}区"]
    if in_ward := _in_towns(wards, text):
        return in_ward
    prefixes = list(dict.fromkeys([name.name, f"{stem}町", f"{stem}区"]))
    prefixed = [fit for prefix in [*prefixes, stem] for fit in _in_towns(codes, prefix + text)]
    # The town must take in all of the old name.
    kept = [fit for fit in prefixed if fit.left <= len(text)]
    if any(fit.left < len(text) for fit in kept):
        return kept
    # Where the old name was kept, a town without it lies in another part of the municipality.
    if any(indexes.towns(code).has_towns_under(town_key(each)) for code in codes for each in prefixes):
        return kept
    return _in_towns(codes, text) or kept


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
    note = " ".join(filter(None, [fit.note, note]))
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
