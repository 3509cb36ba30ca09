"""Parses one row of any facility list."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from facilities import kinds
from facilities.kinds import Kind
from facilities.models import Precision
from geo import codes
from geo.errors import BadValue
from geo.files import Column, Row
from geo.text import say

GSI_ID = re.compile(r"E([0-9]{5})[0-9A-Z]{8}")
NAMES = (
    "名称", "施設・場所名", "施設名", "施設名称", "避難先名称", "避難場所名", "避難所名", "配置先", "設置場所", "局名",
    "拠点名称", "候補地名称", "名前",
)  # fmt: skip
COLUMNS = [
    Column("name", NAMES, required=True),
    Column("address", ("所在地_連結表記", "住所", "所在地", "位置")),
    Column("gsi_id", ("共通ID",)),
    Column("government", ("全国地方公共団体コード", "団体コード", "lgcode")),
    Column("municipality", ("市区町村コード",)),
]


@dataclass(slots=True)
class ParsedRow:
    """A row as understood."""

    code: str
    kind: str
    name: str
    address: str
    gsi_id: str = ""
    lon: float | None = None
    lat: float | None = None
    precision: str = ""
    position_note: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    # Figures given in words (安全に避難が可能な人数). They stay unknown, and the words become remarks.
    unread: list[str] = field(default_factory=list)


def columns(candidates: Iterable[Kind]) -> list[Column]:
    attributes = {attribute.key: attribute for kind in candidates for attribute in kind.attributes}
    return COLUMNS + [
        Column(key, (each.label.ja, *each.headers), unless=each.form.unless)
        for key, each in attributes.items()
    ]


def lister(row: Row, owned: bool) -> str | None:
    """The government that the row itself names, if it names one.

    In a list that is `owned` by one municipality, 市区町村コード says only where a site stands.
    """
    if gsi := GSI_ID.fullmatch(row.values.get("gsi_id", "")):
        return gsi[1]
    code = row.values.get("government") or (not owned and row.values.get("municipality"))
    return codes.from_cell(code) if code else None


def entry(
    row: Row, code: str, kind: Kind, complete: Callable[[dict[str, Any], Row], None] | None
) -> ParsedRow:
    name = " ".join(row.values["name"].splitlines())
    if not name:
        raise BadValue(say("It has no name.", "名称がありません。"))
    found = ParsedRow(code, kind.key, name, row.values.get("address", ""), row.values.get("gsi_id", ""))
    if row.geometry is not None:
        point = row.geometry.representative_point()
        found.lon, found.lat = point.x, point.y
        found.precision = Precision.SURVEYED.value
    for attribute in kind.attributes:
        text = row.values.get(attribute.key)
        try:
            value = None if text is None else attribute.form.read(text)
        except BadValue as error:
            if attribute.form not in (kinds.COUNT, kinds.PEOPLE, kinds.MEASURE):
                raise BadValue(f"{attribute.label.ja}: {error}") from None
            value = None
            found.unread.append(f"{attribute.label.ja}: {text}")
        if value is not None:
            # GSI's list is the legal designation, so its blank does say "not designated".
            found.details[attribute.key] = "no" if value == kinds.UNMARKED and found.gsi_id else value
    if found.unread:
        found.details["remarks"] = " / ".join(filter(None, [found.details.get("remarks"), *found.unread]))
    if complete:
        complete(found.details, row)
    return found


def complete_shelter(details: dict[str, Any], row: Row, role: str | None = None) -> None:
    """A shelter's roles show in its category, or in the shape of its list."""
    category = details.get("category", "")
    for_hazards = any(details.get(hazard.key) in ("yes", "conditional") for hazard in kinds.HAZARDS)
    implied = {
        "emergency_site": "避難場所" in category or for_hazards,
        "designated_shelter": "避難所" in category
        or bool(row.values.get("gsi_id") and "accepts" in row.values),
        "tsunami_building": bool(re.search("津波避難(ビル|タワー|施設)", category + row.values["name"])),
    }
    for key, held in implied.items():
        if held or key == role:
            details.setdefault(key, True)
    if details.get("tsunami_building") and details.get("tsunami", kinds.UNMARKED) == kinds.UNMARKED:
        details["tsunami"] = "yes"


def complete_station(details: dict[str, Any], row: Row) -> None:
    said = details.get("role") or details.get("category", "")
    details["role"] = next((role for word, role in kinds.RADIO_ROLES.items() if word in said), "sub")
