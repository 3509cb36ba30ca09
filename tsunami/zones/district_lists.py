"""Zones defined by a list of towns: builds the entries, matches census towns, draws the shore strip."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import groupby
from operator import itemgetter

import shapely
from django.db.models import Exists, OuterRef

from geo import codes
from geo.boundaries.town_names import Found, TownNames
from geo.errors import BadParameter, BadValue
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.text import say
from tsunami.models import Zone, ZoneEntry, ZoneTown
from tsunami.zones import district_parser, exclusions
from tsunami.zones import shore_strip as shore

NEIGHBOURHOOD_DEG = 0.03


def headings_of(jurisdiction: Jurisdiction) -> dict[str, str]:
    """The names of wards and municipalities that may head a list's towns, with their codes."""
    known = {each.code: each for each in codes.smallest_within([jurisdiction.code, *jurisdiction.codes])}
    cities = [codes.governments()[each.parent] for each in known.values() if len(each.parent) == 5]
    headings = {jurisdiction.name: jurisdiction.code} | {city.name: city.code for city in cities}
    for each in known.values():
        city = codes.governments()[each.parent].name if len(each.parent) == 5 else each.county
        headings |= {each.name: each.code, city + each.name: each.code}
    return headings


def entries_of_text(jurisdiction: Jurisdiction, text: str) -> list[ZoneEntry]:
    """A ward's or a municipality's name in the text heads the towns after it."""
    headings = headings_of(jurisdiction)
    place = cache(Jurisdiction.objects.ensure)
    names = cache(lambda: TownNames(jurisdiction))
    found = district_parser.parse(text, headings, lambda name: name in names())
    coded = Town.objects.filter(code__in=[each.code for each in found if each.code])
    if stranger := coded.exclude(jurisdiction__in=jurisdiction.codes).first():
        raise BadValue(
            say(
                f"{stranger.code} is no town of {jurisdiction}.",
                f"{stranger.code} は{jurisdiction}の町丁・字ではありません。",
            )
        )
    return [
        ZoneEntry(
            jurisdiction=place(headings[each.ward]) if each.ward else jurisdiction,
            name=each.name or each.code,
            code=each.code,
            marked=each.marked,
            qualifier=each.qualifier,
            shore=each.shore,
        )
        for each in found
    ]


def written(jurisdiction: Jurisdiction, picked: Collection[str]) -> Iterator[tuple[str, list[str]]]:
    """Towns under their headings, as items that `entries_of_text` reads back as these towns and no others."""
    headings = headings_of(jurisdiction)
    towns = Town.objects.filter(code__in=picked).order_by("jurisdiction_id", "code")
    for code, group in groupby(towns.values_list("jurisdiction", "code", "name"), itemgetter(0)):
        place = Jurisdiction.objects.find(code)
        # Two cities of a prefecture may each have a 南区.
        shortest = min if place.code == jurisdiction.code or len(jurisdiction.code) == 5 else max
        heading = shortest((name for name in headings if headings[name] == code), key=len, default="")
        yield heading, _items({town: name for _, town, name in group}, TownNames(place), headings)


def _items(towns: dict[str, str], names: TownNames, headings: Collection[str]) -> list[str]:
    """Each item is tried on the reader. Where a name would be misread, the town's code goes with it."""

    def meant(item: str) -> set[str]:
        try:
            found = district_parser.parse(f",{item},", headings)
        except BadValue:
            return set()
        each_one = [
            {each.code} if each.code else {town.code for town in _find(names, each.name).towns}
            for each in found
        ]
        plain = not any(each.ward or each.marked or each.qualifier or each.shore for each in found)
        return set().union(*each_one) if plain and all(each_one) else set()

    named = [name for code, name in towns.items() if {code} <= meant(name) <= towns.keys()]
    items = [item for item in district_parser.run_together(named) if set() < meant(item) <= towns.keys()]
    for code in sorted(towns.keys() - set().union(*map(meant, items))):
        item = f"{''.join(filter(str.isalnum, towns[code]))}〔{code}〕"
        items.append(item if meant(item) == {code} else f"〔{code}〕")
    return items


def entries_of_codes(jurisdiction: Jurisdiction, picked: Iterable[str]) -> list[ZoneEntry]:
    wanted = set(picked)
    towns = list(Town.objects.filter(code__in=wanted, jurisdiction__in=jurisdiction.codes).defer("geom"))
    if missing := wanted - {town.code for town in towns}:
        raise BadParameter(
            "towns",
            say(
                f"{min(missing)} is no town of {jurisdiction}.",
                f"{min(missing)} は{jurisdiction}の町丁・字ではありません。",
            ),
        )
    return [ZoneEntry(jurisdiction_id=town.jurisdiction_id, name=town.name, code=town.code) for town in towns]


def _find(names: TownNames, name: str) -> Found:
    """The towns that an entry's name stands for: with its 丁目 and its parts, less those that it excludes."""
    bare, excluded = exclusions.split(name)
    towns, like = names.with_parts(bare)
    if not (towns and excluded):
        return Found(towns, like)
    kept = [town for town in towns if town.chome not in excluded]
    return Found(kept, list(dict.fromkeys(town.name for town in kept)))


def match(zone: Zone) -> list[ZoneTown]:
    """Match each entry afresh, and note how it went."""
    names = cache(lambda code: TownNames(Jurisdiction.objects.find(code)))
    entries = list(zone.entries.filter(shore=False))
    links = dict[str, ZoneTown]()
    present = set(
        Town.objects.filter(code__in=[entry.code for entry in entries]).values_list("code", flat=True)
    )
    read = {
        entry: Found([], []) if entry.code in present else _find(names(entry.jurisdiction_id), entry.name)
        for entry in entries
    }
    # A 丁目 or a part that is listed itself keeps its own mark and qualifier, whatever the wider name has.
    exactness = {entry: _exactness(entry, found) for entry, found in read.items()}
    for entry in sorted(entries, key=exactness.__getitem__):
        towns, like = read[entry]
        found = [entry.code] if entry.code in present else [town.code for town in towns]
        entry.matched = bool(found)
        entry.note = "、".join(like)
        fresh = [
            code for code in found if code not in links or _overrules(entry, links[code].entry, exactness)
        ]
        links |= {code: ZoneTown(zone=zone, town_id=code, entry=entry, share=1) for code in fresh}
    _drop_needless_notes(entries, list(links.values()), names)
    ZoneEntry.objects.bulk_update(entries, ["matched", "note"], 500)
    return list(links.values())


def _drop_needless_notes(
    entries: list[ZoneEntry], links: list[ZoneTown], names: Callable[[str], TownNames]
) -> None:
    """A bare name whose 丁目 are all listed themselves was read just as it is written."""
    taken = Counter(link.entry_id for link in links)
    for entry in entries:
        if entry.matched and "、" in entry.note and not exclusions.split(entry.name)[1]:
            towns, like = names(entry.jurisdiction_id).find(entry.name)
            if towns and not like and taken[entry.pk] == len(towns):
                entry.note = ""


def _exactness(entry: ZoneEntry, found: Found) -> int:
    """2 for one town, 1 for a town with its 丁目, and 0 for a 大字 with its parts."""
    if entry.code or entry.name.endswith("丁目"):
        return 2
    return 0 if len({town.stem for town in found.towns}) > 1 else 1


def _overrules(entry: ZoneEntry, earlier: ZoneEntry | None, exactness: dict[ZoneEntry, int]) -> bool:
    """A town that is listed twice alike, once with a qualifier, is in whole."""
    return earlier is None or not entry.qualifier or exactness[entry] != exactness[earlier]


def shore_strip(zone: Zone, named: shapely.MultiPolygon) -> shapely.MultiPolygon:
    """Apart from the named towns."""
    strips = []
    for entry in zone.entries.filter(shore=True).select_related("jurisdiction"):
        place = entry.jurisdiction
        entry.matched = Town.objects.filter(jurisdiction__in=place.codes).exists()
        entry.save(update_fields=["matched"])
        if entry.matched and place.geom:
            near = Jurisdiction.objects.filter(geom__bboverlaps=place.geom.envelope.buffer(NEIGHBOURHOOD_DEG))
            exact = near.filter(Exists(Town.objects.filter(jurisdiction=OuterRef("pk")))).exclude(
                code__in=place.codes
            )
            outlines = [shapes.to_shape(geom) for geom in exact.values_list("geom", flat=True) if geom]
            mapped = [shapes.to_shape(geom) for geom in near.values_list("boundary", flat=True) if geom]
            strips.append(shore.strip(shapes.to_shape(place.geom), zone.shore_m, outlines, mapped))
    return shapes.polygons(shapes.union(strips).difference(named))


def remark(entry: ZoneEntry) -> str:
    """What a reader should know of how an entry was matched."""
    excluded = exclusions.split(entry.name)[1]
    if entry.matched and excluded and excluded != exclusions.ALL and "丁" not in entry.note:
        return say(
            f"{entry.name} was read as all of {entry.note}: the census has no other 丁目 of that name.",
            f"「{entry.name}」は、ほかの丁目が国勢調査にないため、{entry.note} の全体と読みました。",
        )
    if entry.matched:
        return entry.note and say(
            f"{entry.name} was read as {entry.note}.", f"「{entry.name}」を {entry.note} と読みました。"
        )
    hint = entry.note and say(f" Did you mean {entry.note}?", f"候補: {entry.note}")
    return (
        say(f"{entry.name} matches no one town.", f"「{entry.name}」に当たる町丁・字を特定できません。")
        + hint
    )


def warnings(zone: Zone) -> list[str]:
    entries = list(zone.entries.all())
    loaded = loaded_places(entries)
    waiting = sum(entry.jurisdiction_id not in loaded for entry in entries)
    by_name = say(
        f"{waiting} entries are kept by name, and gain their outlines when their towns are imported.",
        f"{waiting} 件は名称のみで保存します。町丁・字を取り込むと境界が付きます。",
    )
    remarks = [remark(entry) for entry in entries if entry.jurisdiction_id in loaded]
    remarks += [
        say(
            f"{entry.name}: the words {entry.qualifier} are shown, but take nothing out of the outline.",
            f"{entry.name}の「{entry.qualifier}」は注記として表示するだけで、地図の範囲には反映していません。",
        )
        for entry in entries
        if "丁目" in entry.qualifier and not exclusions.split(entry.name)[1]
    ]
    if waiting:
        remarks.append(by_name)
    return list(filter(None, remarks))


def loaded_places(entries: Iterable[ZoneEntry]) -> set[str]:
    """Those of the entries' jurisdictions that have towns."""
    places = map(Jurisdiction.objects.find, {entry.jurisdiction_id for entry in entries})
    return {place.code for place in places if Town.objects.filter(jurisdiction__in=place.codes).exists()}
