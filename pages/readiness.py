"""The data readiness report for a municipality: what is loaded, its age and accuracy, and next steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypedDict

from django.conf import settings
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone

from evacuation.analyses import refuge_check
from evacuation.models import Road
from evacuation.refuges import has_height
from evacuation.walker import Walker
from facilities.lists.consequences import FEW
from facilities.models import Facility, Listing
from geo.addresses.models import AddressPoint
from geo.api.fields import JurisdictionField, Query
from geo.api.questions import ObjectQuestion
from geo.imports.engine import some
from geo.installation.figures import public_address
from geo.models import ASSUMED_TIDE_M, Jurisdiction, Source, Town
from geo.provenance import Provenance, SourceRow, describe, provenance
from geo.text import say
from incidents import in_force
from incidents.jma import bulletins
from incidents.jma.areas import area_name
from pages.tasks import TASKS
from tsunami.hazards import worst_known
from tsunami.hazards.in_force import InForce
from tsunami.hazards.two_waters import in_force_waters
from tsunami.models import Scenario, TownProfile, Zone
from tsunami.zones.towns_inside import gaps

State = Literal["ready", "partial", "missing"]
# A laser survey's error is at most this.
FINE_M = 1.5
# A list of refuges older than this is worth checking.
STALE_YEARS = 2
# Some towns are all forest or water, and have no road.
MOSTLY = 0.9


class Held(SourceRow):
    imported: str


class Button(TypedDict):
    label: str
    href: str


class Item(TypedDict):
    key: str
    name: str
    state: State
    note: str
    next_step: str | None
    link: str | None
    buttons: list[Button]
    sources: list[Held]


class Summary(TypedDict):
    jurisdiction: str
    name: str
    ready: int
    items: int


class Readiness(Provenance):
    summary: Summary
    results: list[Item]


def _state(some: object, enough: object = True) -> State:
    return "missing" if not some else "ready" if enough else "partial"


def _sources(records: QuerySet, field: str = "source") -> list[int]:
    return list(records.order_by().values_list(field, flat=True).distinct())


@dataclass
class Inspection:
    place: Jurisdiction

    @cached_property
    def own_towns(self) -> QuerySet[Town]:
        return Town.objects.filter(jurisdiction__in=self.place.codes)

    @cached_property
    def own_or_above(self) -> Q:
        return Q(jurisdiction__in=[*self.place.codes, *self.place.lineage])

    def items(self) -> list[Item]:
        return [getattr(self, key)() for key in TASKS]

    def _item(self, key: str, state: State, note: str, sources: Iterable[int | None] = ()) -> Item:
        task = TASKS[key]
        held = Source.objects.filter(pk__in=set(sources)).order_by("key")
        buttons = [
            Button(label=str(label), href=f"{path}jurisdiction={self.place.code}")
            for label, path in task.buttons
        ]
        return {
            "key": key,
            "name": str(task.name),
            "state": state,
            "note": note,
            "next_step": None if state == "ready" else str(task.step),
            "link": None if state == "ready" else buttons[0]["href"],
            "buttons": buttons,
            "sources": [
                {**describe(each), "imported": timezone.localdate(each.imported_at).isoformat()}
                for each in held
            ],
        }

    def towns(self) -> Item:
        count = self.own_towns.count()
        note = say("No towns are loaded.", "町丁・字はまだ登録されていません。")
        if count:
            note = say(f"{count:,} towns.", f"町丁・字が {count:,} 件登録されています。")
        return self._item("towns", _state(count), note, _sources(self.own_towns))

    def terrain(self) -> Item:
        profiles = TownProfile.objects.filter(town__in=self.own_towns)
        towns = list(profiles.values("town", "partly_covered").annotate(error_m=Max("terrain__error_m")))
        lacking = self.own_towns.count() - sum(not each["partly_covered"] for each in towns)
        rough = sum(each["error_m"] > FINE_M for each in towns)
        note = say("Heights are unknown: no terrain covers it.", "標高データがなく、高さは不明です。")
        if towns:
            note = say(
                f"{len(towns):,} towns have heights. {lacking:,} are partly or wholly without, "
                f"and {rough:,} rest on heights that may be over {FINE_M:g} m out.",
                f"{len(towns):,} 件の町丁・字に標高があります。標高が欠けている町丁・字は {lacking:,} 件、"
                f"誤差が {FINE_M:g} m を超える町丁・字は {rough:,} 件です。",
            )
        return self._item(
            "terrain", _state(towns, not (lacking or rough)), note, _sources(profiles, "terrain__source")
        )

    def tide(self) -> Item:
        tide_m = self.place.known_tide_m
        note = (
            f"T.P.{tide_m:+g} m"
            if tide_m is not None
            else say(
                f"Not set, so {ASSUMED_TIDE_M:g} m is assumed.",
                f"未設定のため、{ASSUMED_TIDE_M:g} m とみなしています。",
            )
        )
        return self._item("tide", _state(tide_m is not None), note)

    def official_map(self) -> Item:
        maps = (
            Scenario.objects.official().filter(self.own_or_above, towns__town__in=self.own_towns).distinct()
        )
        names = list(maps.values_list("name", flat=True))
        note = "、".join(names) or say(
            "None reaches it, so its depths are a screening by height alone.",
            "津波浸水想定が未登録のため、浸水深は標高だけから求めた目安です。",
        )
        return self._item("official_map", _state(names), note, _sources(maps))

    def worst_water(self) -> Item:
        water = worst_known.described(self.place)
        note = say(
            f"Residents are sent to ground above {water}.",
            f"住民には、{water}の津波が届かない場所を避難先として案内します。",
        )
        return self._item("worst_water", _state(not in_force_waters(self.place, InForce()).assumed), note)

    def zones(self) -> Item:
        zones = Zone.objects.filter(self.own_or_above)
        count = zones.count()
        tied = zones.exclude(classes=[]).count()
        note = say("No zone is on record.", "避難対象の区域はまだ登録されていません。")
        if count:
            note = say(
                f"{count} zones, {tied} of them tied to a class of warning.",
                f"区域が {count} 件あり、うち {tied} 件に対象の警報・注意報が設定されています。",
            )
        unplaced = [
            gap["name"]
            for zone in zones.defer("geom", "drawn", "shore")
            for gap in gaps(zone)
            if gap["reason"] == "unmatched"
        ]
        if unplaced:
            note += say(
                f" These match no town, so they are on no map and in no count: {some(unplaced)}.",
                f"次の地区は場所を特定できず、地図にも人数にも入っていません: {some(unplaced)}",
            )
        return self._item("zones", _state(count, tied and not unplaced), note, _sources(zones))

    def figures(self) -> Item:
        walker = Walker.of({}).planning_for(self.place)
        arrival_min, delay_min = walker.arrival_s / 60, walker.delay_s / 60
        assumed = say(" (assumed)", "（仮定）") if walker.arrival_assumed else ""
        note = say(
            f"The wave at {arrival_min:g} min{assumed}, setting out at {delay_min:g} min, at {walker.speed_mps:g} m/s.",
            f"津波の到達は {arrival_min:g} 分後{assumed}、避難開始は {delay_min:g} 分後、歩く速さは秒速 {walker.speed_mps:g} m です。",
        )
        return self._item("figures", _state(not walker.arrival_assumed or settings.ARRIVAL_PLANNED), note)

    @cached_property
    def own_refuges(self) -> QuerySet[Facility]:
        """A neighbour's refuge that stands here is no substitute for the place's own list."""
        listed_here = Q(jurisdiction__in=[*self.place.codes, *self.place.lineage[:-1]])
        return Facility.objects.of(self.place).for_tsunami().filter(listed_here)

    def refuges(self) -> Item:
        shelters = Facility.objects.of(self.place).filter(kind="shelter")
        count = self.own_refuges.count()
        unplaced = self.own_refuges.filter(geom=None).count()
        sources = _sources(Listing.objects.filter(facility__in=shelters))
        years = [
            int(date[:4])
            for date in Source.objects.filter(pk__in=sources).values_list("date", flat=True)
            if date[:4].isdecimal()
        ]
        stale = bool(years) and max(years) < timezone.localdate().year - STALE_YEARS
        listed = shelters.count()
        few = count < FEW * listed
        note = say(
            "No tsunami refuge of its own is on record.",
            "この団体が指定した津波の避難場所は、1件も登録されていません。",
        )
        if count:
            note = say(
                f"{count:,} designated for tsunami, {unplaced:,} of them with no position.",
                f"津波の避難場所に指定された場所が {count:,} か所あり、うち {unplaced:,} か所は位置が不明です。",
            )
            if few:
                note += say(
                    f" That is few of {listed:,} shelters: check that the tsunami buildings are among them.",
                    f"避難場所 {listed:,} か所に比べて少なく、津波避難ビルが漏れているおそれがあります。",
                )
            if stale:
                note += say(" The list is old.", "一覧が古くなっています。")
        return self._item("refuges", _state(count, not (unplaced or stale or few)), note, sources)

    def capacity(self) -> Item:
        refuges = list(self.own_refuges.select_related("terrain"))
        count = len(refuges)
        known = sum("capacity" in each.details for each in refuges)
        measured = sum(has_height(each.details) for each in refuges)
        uses = [each["use"] for each in refuge_check.checked(self.place, refuges)]
        doubtful, unused = uses.count("doubtful"), uses.count("unused")
        note = say("There is no refuge yet.", "避難場所を登録すると、入力できます。")
        if count:
            note = say(
                f"Of {count:,} refuges, capacity is known for {known:,}, and floors or a height for {measured:,}.",
                f"{count:,} か所のうち、収容人数は {known:,} か所、階数か高さは {measured:,} か所で登録済みです。",
            )
        if doubtful or unused:
            note += say(
                f" Under the largest tsunami, {doubtful:,} are not known to be high enough, and nobody is sent to {unused:,}.",
                f"最大の想定では、{doubtful:,} か所は高さが足りるか未確認で、{unused:,} か所は避難先として案内しません。",
            )
        return self._item("capacity", _state(known, known == count and not (doubtful or unused)), note)

    def speakers(self) -> Item:
        stations = Facility.objects.of(self.place).filter(kind="radio_station")
        count = stations.count()
        rough = stations.filter(precision__in=["", "town"]).count()
        note = say("No station is on record.", "屋外スピーカーはまだ登録されていません。")
        if count:
            note = say(
                f"{count:,} stations, {rough:,} of them placed only roughly or not at all.",
                f"{count:,} 局あり、うち {rough:,} 局は位置がおおよそか不明です。",
            )
        sources = _sources(Listing.objects.filter(facility__in=stations))
        return self._item("speakers", _state(count, not rough), note, sources)

    def roads(self) -> Item:
        outline = Jurisdiction.objects.filter(pk=self.place.pk).values("geom")
        sources = _sources(Road.objects.filter(geom__bboverlaps=outline))
        served = self.own_towns.filter(Exists(Road.objects.filter(geom__bboverlaps=OuterRef("geom")))).count()
        total = self.own_towns.count()
        note = say(
            "No roads are loaded, so walks are straight lines.",
            "道路が未登録のため、避難経路は直線になります。",
        )
        if served:
            note = say(
                f"Roads reach {served:,} of {total:,} towns.",
                f"{total:,} 件の町丁・字のうち、{served:,} 件に道路があります。",
            )
        return self._item("roads", _state(served, served >= MOSTLY * total), note, sources)

    def addresses(self) -> Item:
        points = AddressPoint.objects.filter(code__in=self.place.codes).exclude(block="")
        count = points.count()
        note = say(
            "An address is placed only by its town.", "住所は、町丁・字の単位でしか位置を決められません。"
        )
        if count:
            note = say(
                f"{count:,} block or house points.", f"街区や住居の位置が {count:,} 件登録されています。"
            )
        return self._item("addresses", _state(count), note, _sources(points))

    def coast(self) -> Item:
        """Always ready, since every place's areas are bundled."""
        names = [area_name(area) for area in bulletins.areas_of(self.place)[0]]
        return self._item(
            "coast", "ready", "、".join(names) or say("It has no coast.", "海岸がなく、予報区はありません。")
        )

    def feed(self) -> Item:
        silences = in_force.warnings(self.place, None)["unknown"]
        note = (
            silences[0]["note"]
            if silences
            else say("JMA's feed is being received.", "気象庁の情報を受信しています。")
        )
        return self._item("feed", _state(not silences), note)

    def site_url(self) -> Item:
        address = public_address(self.place.code)
        note = f"{address}/go/" if address else say("It is not set.", "まだ設定されていません。")
        return self._item("site_url", _state(address), note)


class ReadinessView(ObjectQuestion):
    """What is loaded for a place, how old and how accurate it is, what is missing, and the next step."""

    class query(Query):
        jurisdiction = JurisdictionField()

    def ask(self, jurisdiction: Jurisdiction) -> Readiness:
        items = Inspection(jurisdiction).items()
        ready = sum(each["state"] == "ready" for each in items)
        return {
            "summary": {
                "jurisdiction": jurisdiction.code,
                "name": jurisdiction.full_name,
                "ready": ready,
                "items": len(items),
            },
            "results": items,
            **provenance([], about=jurisdiction),
        }
