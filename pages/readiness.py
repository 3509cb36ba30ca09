"""The data readiness report for a municipality: what is loaded, its age and accuracy, and next steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypedDict

from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone

from evacuation.models import Road
from facilities.lists.consequences import FEW
from facilities.models import Facility, Listing
from geo.addresses.models import AddressPoint
from geo.api.fields import JurisdictionField, Query
from geo.api.questions import ObjectQuestion
from geo.models import ASSUMED_TIDE_M, Jurisdiction, Source, Town
from geo.provenance import Provenance, SourceRow, describe, provenance
from geo.text import say
from incidents import in_force
from incidents.jma import bulletins
from incidents.jma.areas import area_name
from tsunami.models import Scenario, TownProfile, Zone

State = Literal["ready", "partial", "missing"]
# A laser survey's error is at most this.
FINE_M = 1.5
# A list of refuges older than this is worth checking.
STALE_YEARS = 2
# Some towns are all forest or water, and have no road.
MOSTLY = 0.9
UPLOAD = "/staff/upload/?"
EDIT = "/?tab=edit&"
ADD = "/staff/add/?"
DUTY = "/duty/?"


class Held(SourceRow):
    imported: str


class Item(TypedDict):
    key: str
    name: str
    state: State
    note: str
    next_step: str | None
    link: str | None
    sources: list[Held]


class Summary(TypedDict):
    jurisdiction: str
    name: str
    ready: int
    items: int


class Readiness(Provenance):
    summary: Summary
    results: list[Item]


def _item(
    key: str,
    name: str,
    state: State,
    note: str,
    step: str,
    link: str | None,
    sources: Iterable[int | None] = (),
) -> Item:
    held = Source.objects.filter(pk__in=set(sources)).order_by("key")
    return {
        "key": key,
        "name": name,
        "state": state,
        "note": note,
        "next_step": None if state == "ready" else step,
        "link": None if state == "ready" else link,
        "sources": [
            {**describe(each), "imported": timezone.localdate(each.imported_at).isoformat()} for each in held
        ],
    }


def _state(some: object, enough: object = True) -> State:
    return "missing" if not some else "ready" if enough else "partial"


def _sources(records: QuerySet, field: str = "source") -> list[int]:
    return list(records.order_by().values_list(field, flat=True).distinct())


def _download() -> str:
    return say(
        "Download it with “Add a place”, or import your own.",
        "「地域の追加」でダウンロードするか、手元のデータを取り込んでください。",
    )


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
        checks = [
            self.towns,
            self.terrain,
            self.tide,
            self.official_map,
            self.zones,
            self.refuges,
            self.capacity,
        ]
        return [
            check() for check in [*checks, self.speakers, self.roads, self.addresses, self.coast, self.feed]
        ]

    def towns(self) -> Item:
        count = self.own_towns.count()
        note = (
            say(f"{count:,} towns.", f"{count:,} 町丁・字。")
            if count
            else say("No towns are loaded.", "町丁・字が未登録です。")
        )
        return _item(
            "towns", say("Towns", "町丁・字"), _state(count), note, _download(), ADD, _sources(self.own_towns)
        )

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
                f"{len(towns):,} 町丁・字に標高があります。一部または全部に標高がないものは {lacking:,}、"
                f"誤差が {FINE_M:g} m を超える標高を使うものは {rough:,} です。",
            )
        step = say(
            "Download GSI's best with “Add a place”, or import a laser survey.",
            "「地域の追加」で国土地理院の最良の標高を取得するか、レーザー測量のデータを取り込んでください。",
        )
        return _item(
            "terrain",
            say("Terrain", "標高"),
            _state(towns, not (lacking or rough)),
            note,
            step,
            ADD,
            _sources(profiles, "terrain__source"),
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
        step = say("Set your high-tide level.", "満潮位（朔望平均満潮位）を設定してください。")
        return _item("tide", say("High tide", "満潮位"), _state(tide_m is not None), note, step, EDIT)

    def official_map(self) -> Item:
        maps = Scenario.objects.filter(
            self.own_or_above, level_m=None, towns__town__in=self.own_towns
        ).distinct()
        names = list(maps.values_list("name", flat=True))
        note = "、".join(names) or say(
            "None reaches it, so its depths are a screening by height alone.",
            "この地域の浸水想定がなく、浸水深は標高だけによる目安です。",
        )
        step = say(
            "Upload the prefecture's inundation map (国土数値情報 A40).",
            "都道府県の津波浸水想定（国土数値情報 A40）を取り込んでください。",
        )
        return _item(
            "official_map",
            say("Official inundation map", "津波浸水想定"),
            _state(names),
            note,
            step,
            UPLOAD,
            _sources(maps),
        )

    def zones(self) -> Item:
        zones = Zone.objects.filter(self.own_or_above)
        count = zones.count()
        tied = zones.exclude(classes=[]).count()
        note = say(
            f"{count} zones, {tied} of them tied to a class of warning.",
            f"区域 {count}、うち警報の区分と結び付いたもの {tied}。",
        )
        step = say(
            "Upload your plan's list of districts, with the warnings at which they are ordered out.",
            "計画の避難対象地区の一覧を、対象となる警報の区分とともに取り込んでください。",
        )
        return _item(
            "zones",
            say("Evacuation zones", "避難対象の区域"),
            _state(count, tied),
            note,
            step,
            UPLOAD,
            _sources(zones),
        )

    @cached_property
    def own_refuges(self) -> QuerySet[Facility]:
        """A neighbour's refuge that stands here is no substitute for the place's own list."""
        listed_here = Q(jurisdiction__in=[*self.place.codes, *self.place.lineage[:-1]])
        return Facility.objects.of(self.place).filter(
            listed_here, kind="shelter", details__tsunami__in=["yes", "conditional"]
        )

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
                f"{count:,} fit for tsunami, {unplaced:,} of them with no position.",
                f"津波に使える避難場所 {count:,}、うち位置不明 {unplaced:,}。",
            )
            if few:
                note += say(
                    f" That is few of {listed:,} shelters: check that the tsunami buildings are among them.",
                    f"避難場所 {listed:,} か所に比べて少なく、津波避難ビルが漏れているおそれがあります。",
                )
            if stale:
                note += say(" The list is old.", "一覧が古くなっています。")
        step = say(
            "Upload your list, tsunami buildings included.",
            "津波避難ビルを含む、最新の一覧を取り込んでください。",
        )
        return _item(
            "refuges",
            say("Tsunami refuges", "津波の避難場所"),
            _state(count, not (unplaced or stale or few)),
            note,
            step,
            UPLOAD,
            sources,
        )

    def capacity(self) -> Item:
        count = self.own_refuges.count()
        known = self.own_refuges.filter(details__has_key="capacity").count()
        note = say(
            f"Known for {known:,} of {count:,} refuges.",
            f"{count:,} か所のうち {known:,} か所でわかっています。",
        )
        step = say(
            "Upload a list with each refuge's capacity and floors.",
            "収容人数と階数の入った一覧を取り込んでください。",
        )
        return _item(
            "capacity",
            say("Refuges' capacity", "収容人数"),
            _state(known, known == count),
            note,
            step,
            UPLOAD,
        )

    def speakers(self) -> Item:
        stations = Facility.objects.of(self.place).filter(kind="radio_station")
        count = stations.count()
        rough = stations.filter(precision__in=["", "town"]).count()
        note = say(
            f"{count:,} stations, {rough:,} of them placed only roughly or not at all.",
            f"{count:,} 局、うち位置が大まか・不明なもの {rough:,}。",
        )
        step, link = (
            (say("Drag them to their places on the map.", "地図で正しい位置に動かしてください。"), EDIT)
            if count
            else (
                say("Upload your list of radio stations.", "防災行政無線の一覧を取り込んでください。"),
                UPLOAD,
            )
        )
        sources = _sources(Listing.objects.filter(facility__in=stations))
        return _item(
            "speakers",
            say("Outdoor speakers", "屋外スピーカー"),
            _state(count, not rough),
            note,
            step,
            link,
            sources,
        )

    def roads(self) -> Item:
        outline = Jurisdiction.objects.filter(pk=self.place.pk).values("geom")
        sources = _sources(Road.objects.filter(geom__bboverlaps=outline))
        served = self.own_towns.filter(Exists(Road.objects.filter(geom__bboverlaps=OuterRef("geom")))).count()
        total = self.own_towns.count()
        note = say(
            f"Roads reach {served:,} of {total:,} towns.",
            f"{total:,} 町丁・字のうち {served:,} に道路があります。",
        )
        return _item(
            "roads",
            say("Roads", "道路"),
            _state(served, served >= MOSTLY * total),
            note,
            _download(),
            ADD,
            sources,
        )

    def addresses(self) -> Item:
        points = AddressPoint.objects.filter(code__in=self.place.codes).exclude(block="")
        count = points.count()
        note = say(f"{count:,} block or house points.", f"街区・住居の位置 {count:,} 件。")
        if not count:
            note += say(
                " An address is placed only by its town.", "住所は町丁・字の単位でしか位置を決められません。"
            )
        return _item(
            "addresses", say("Addresses", "住所"), _state(count), note, _download(), ADD, _sources(points)
        )

    def coast(self) -> Item:
        """Always ready, since every place's areas are bundled."""
        names = [area_name(area) for area in bulletins.areas_of(self.place)[0]]
        note = "、".join(names) or say("It has no coast.", "海岸がなく、予報区はありません。")
        return _item("coast", say("Tsunami forecast area", "津波予報区"), "ready", note, "", DUTY)

    def feed(self) -> Item:
        silences = in_force.warnings(self.place, None)["unknown"]
        note = (
            silences[0]["note"]
            if silences
            else say("JMA's feed is being received.", "気象庁の情報を受信しています。")
        )
        step = say(
            "Have the server started with TAKADAI_WATCH=1, and able to reach JMA.",
            "サーバーを TAKADAI_WATCH=1 で起動し、気象庁に接続できるようにしてください。",
        )
        return _item("feed", say("Warnings", "警報の受信"), _state(not silences), note, step, None)


class ReadinessView(ObjectQuestion):
    """What is loaded for a place, how old and how accurate it is, what is missing, and the next step."""

    class query(Query):
        jurisdiction = JurisdictionField()

    def ask(self, jurisdiction: Jurisdiction) -> Readiness:
        items = Inspection(jurisdiction).items()
        for item in items:
            item["link"] = item["link"] and f"{item['link']}jurisdiction={jurisdiction.code}"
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
