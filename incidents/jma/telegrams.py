"""Parses JMA's XML telegrams into plain dictionaries."""

import re
from datetime import UTC, datetime
from typing import Literal, NotRequired, TypedDict
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from geo.errors import BadValue
from geo.text import say

LARGEST = 5 << 20
Kind = Literal["warning", "information", "offshore", "intensity", "nankai", "subsequent_quake", "weather"]
TITLES: dict[str, Kind] = {
    "津波警報・注意報・予報": "warning",
    "津波情報": "information",
    "沖合の津波観測に関する情報": "offshore",
    "震度速報": "intensity",
    "震源・震度に関する情報": "intensity",
    "南海トラフ地震臨時情報": "nankai",
    "北海道・三陸沖後発地震注意情報": "subsequent_quake",
    "気象警報・注意報（": "weather",
}
INTENSITIES = ("1", "2", "3", "4", "5-", "5+", "6-", "6+", "7")
# A municipality's seismometer has not reported, and JMA presumes at least this intensity there.
UNREPORTED = "震度５弱以上未入電"
PRESUMED_INTENSITY = "5-"


class Forecast(TypedDict):
    name: str
    kind_code: str
    last_kind_code: str | None
    height_text: str | None
    height_value: str | None
    height_condition: str | None
    arrival_time: str | None
    arrival_condition: str | None


class Gauge(TypedDict):
    """A tide station: its forecast times or, if `observed`, what it has measured.

    Offshore, it is a station with no area or, if not `observed`, JMA's estimate for an area's coast.
    """

    area_code: str
    name: str
    observed: bool
    high_tide: str | None
    arrival: str | None
    height: str | None


class Telegram(TypedDict):
    kind: Kind | None
    title: str
    status: str
    info_type: str
    event_id: str
    serial: str
    control_time: str
    report_time: str
    valid_time: str | None
    areas: dict[str, Forecast]
    gauges: list[Gauge]
    # By prefecture, municipality or ward code.
    intensities: dict[str, str]
    weather: dict[str, list[str]]
    nankai: str | None
    # Telegrams that release 0.1.0 stored lack these two.
    origin_time: NotRequired[str | None]
    # The codes whose intensity is presumed, not measured.
    presumed: NotRequired[list[str]]


def read_xml(content: bytes, largest: int = LARGEST) -> Element:
    if len(content) > largest:
        size = f"{largest >> 20} MB"
        raise BadValue(
            say(f"It is over {size}, which no telegram is.", f"{size} を超えており、電文ではありません。")
        )
    try:
        return ElementTree.fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        raise BadValue(
            say(
                "It declares a DTD or entities, which JMA's XML never does.",
                "DTD や実体宣言を含む XML は受け付けません。",
            )
        ) from None
    except (ParseError, ValueError, LookupError) as error:
        raise BadValue(
            say(f"It is not well-formed XML ({error}).", f"XML として読めません（{error}）。")
        ) from None


def text(element: Element, path: str) -> str | None:
    """Whatever the namespaces."""
    found = element.findtext(_anywhere(path))
    return found.strip() or None if found else None


def each(element: Element, path: str) -> list[Element]:
    return element.findall(_anywhere(path))


def _anywhere(path: str) -> str:
    return "/".join(f"{{*}}{step}" for step in path.split("/"))


def moment(stamp: str) -> datetime:
    try:
        when = datetime.fromisoformat(stamp)
    except ValueError:
        when = datetime.min
    if when.tzinfo is None or not 1990 < when.year < 2200:
        raise BadValue(
            say(f"{stamp[:40]} is not a time with its zone.", f"{stamp[:40]} は日時として読めません。")
        )
    return when.astimezone(UTC)


def _time(element: Element, path: str) -> str | None:
    stamp = text(element, path)
    return stamp if stamp and moment(stamp) else None


def _needed(element: Element, path: str) -> str:
    if found := text(element, path):
        return found
    raise BadValue(
        say(
            f"It is not a JMA telegram, or is damaged: {path} is missing.",
            f"気象庁の電文ではないか、壊れています（{path} がありません）。",
        )
    )


def parse(content: bytes) -> Telegram:
    """A telegram of a type that Takadai does not use has no `kind`."""
    root = read_xml(content)
    title = _needed(root, "Control/Title")
    sent = _needed(root, "Control/DateTime")
    kind = next((kind for start, kind in TITLES.items() if title.startswith(start)), None)
    moment(sent)
    forecasts = each(root, "Body/Tsunami/Forecast/Item") if kind in ("warning", "information") else []
    observations = each(root, "Body/Tsunami/Observation/Item") if kind == "information" else []
    gauges = _gauges(forecasts, observed=False) + _gauges(observations, observed=True)
    measured = _intensities(root) if kind == "intensity" else {}
    presumed = _presumed(root, measured) if kind == "intensity" else []
    return {
        "kind": kind,
        "title": title,
        "status": _needed(root, "Control/Status"),
        "info_type": _needed(root, "Head/InfoType"),
        "event_id": text(root, "Head/EventID") or "",
        "serial": text(root, "Head/Serial") or "",
        "control_time": sent,
        "report_time": _time(root, "Head/ReportDateTime") or sent,
        "valid_time": _time(root, "Head/ValidDateTime"),
        "areas": {_needed(item, "Area/Code"): _forecast(item) for item in forecasts},
        "gauges": _offshore(root) if kind == "offshore" else gauges,
        "intensities": measured | dict.fromkeys(presumed, PRESUMED_INTENSITY),
        "weather": _weather(root) if kind == "weather" else {},
        "nankai": text(root, "Body/EarthquakeInfo/InfoSerial/Code") if kind == "nankai" else None,
        "origin_time": _origin_time(root),
        "presumed": presumed,
    }


def _origin_time(root: Element) -> str | None:
    """Of the first earthquake, where a tsunami has several."""
    # A first intensity report has no hypocentre yet, only the time at which the shaking was detected.
    if text(root, "Control/Title") == "震度速報":
        return _time(root, "Head/TargetDateTime")
    stamps = [stamp for quake in each(root, "Body/Earthquake") if (stamp := _time(quake, "OriginTime"))]
    return min(stamps, key=moment, default=None)


def _forecast(item: Element) -> Forecast:
    height = next(iter(each(item, "MaxHeight/TsunamiHeight")), Element("none"))
    return {
        "name": text(item, "Area/Name") or "",
        "kind_code": _needed(item, "Category/Kind/Code"),
        "last_kind_code": text(item, "Category/LastKind/Code"),
        "height_text": height.get("description"),
        "height_value": (height.text or "").strip() or None,
        "height_condition": height.get("condition"),
        "arrival_time": _time(item, "FirstHeight/ArrivalTime"),
        "arrival_condition": text(item, "FirstHeight/Condition"),
    }


def _gauges(items: list[Element], observed: bool) -> list[Gauge]:
    gauges = []
    for item in items:
        if stations := each(item, "Station"):
            area_code = _needed(item, "Area/Code")
            gauges += [_gauge(area_code, station, observed) for station in stations]
    return gauges


def _offshore(root: Element) -> list[Gauge]:
    estimates = [
        _gauge(_needed(item, "Area/Code"), item, observed=False)
        for item in each(root, "Body/Tsunami/Estimation/Item")
    ]
    stations = each(root, "Body/Tsunami/Observation/Item/Station")
    return estimates + [_gauge("", station, observed=True) for station in stations]


def _gauge(area_code: str, station: Element, observed: bool) -> Gauge:
    height = next(iter(each(station, "MaxHeight/TsunamiHeight")), Element("none"))
    # A height in words, such as 巨大, comes with the condition 不明, which adds nothing.
    words = [height.get("description"), height.get("condition"), text(station, "MaxHeight/Condition")]
    return {
        "area_code": area_code,
        "name": text(station, "Name") or text(station, "Area/Name") or "",
        "observed": observed,
        "high_tide": _time(station, "HighTideDateTime"),
        "arrival": _time(station, "FirstHeight/ArrivalTime"),
        "height": " ".join(word for word in words if word and word != "不明") or None,
    }


def _intensities(root: Element) -> dict[str, str]:
    prefectures = each(root, "Body/Intensity/Observation/Pref")
    places = prefectures + [city for prefecture in prefectures for city in each(prefecture, "Area/City")]
    return {
        _needed(place, "Code")[:5]: felt
        for place in places
        if (felt := text(place, "MaxInt")) and felt in INTENSITIES
    }


def _presumed(root: Element, measured: dict[str, str]) -> list[str]:
    """One station's silence outranks a weaker reading from another in the same municipality."""
    silent = [
        _needed(city, "Code")[:5]
        for city in each(root, "Body/Intensity/Observation/Pref/Area/City")
        if text(city, "Condition") == UNREPORTED
    ]
    strong = INTENSITIES[INTENSITIES.index(PRESUMED_INTENSITY) :]
    return [code for code in silent if measured.get(code) not in strong]


def _weather(root: Element) -> dict[str, list[str]]:
    """The warnings in force, leaving out advisories."""
    found: dict[str, list[str]] = {}
    for item in (
        item
        for part in each(root, "Body/Warning")
        if "（市町村等）" in part.get("type", "")
        for item in each(part, "Item")
    ):
        names = [text(kind, "Name") or "" for kind in each(item, "Kind") if text(kind, "Status") != "解除"]
        found.setdefault(_needed(item, "Area/Code")[:5], []).extend(
            name for name in names if re.search("警報$", name)
        )
    return found
