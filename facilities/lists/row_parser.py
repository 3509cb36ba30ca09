"""Parses one row of any facility list."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from facilities import kinds
from facilities.kinds import Kind
from facilities.lists import statements
from facilities.models import Precision
from geo import codes
from geo.errors import BadValue
from geo.files import Column, Row
from geo.files.columns import fold
from geo.files.vocabulary import words
from geo.text import say

GSI_ID = re.compile(r"E([0-9]{5})[0-9A-Z]{8}")
COLUMNS = [
    Column.from_vocabulary("name", required=True),
    *map(
        Column.from_vocabulary,
        ("address", "address_rest", "gsi_id", "government", "municipality", "municipality_name"),
    ),
]
NAMES = COLUMNS[0].names
# A list may have several columns of each. The readers weigh them all.
SEVERAL = ("category", "remarks", "capacity", "refuge_height_m")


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
    own = [
        Column.from_vocabulary(key, each.label.ja, *each.headers, unless=each.form.unless)
        for key, each in attributes.items()
    ]
    if "tsunami" in attributes:
        own.append(Column.from_vocabulary("hazards"))
    return COLUMNS + [replace(column, several=column.key in SEVERAL) for column in own]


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
    name = " ".join(
        line for line in row.values["name"].splitlines() if not words("contact").search(fold(line))
    )
    if not name:
        raise BadValue(say("It has no name.", "名称がありません。"))
    found = ParsedRow(code, kind.key, name, str(row.values.get("address", "")), row.values.get("gsi_id", ""))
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
            found.details[attribute.key] = str(value) if isinstance(value, str) else value
    if found.unread:
        found.details["remarks"] = " / ".join(filter(None, [found.details.get("remarks"), *found.unread]))
    if complete:
        complete(found.details, row)
    return found


def complete_shelter(details: dict[str, Any], row: Row, role: str | None = None) -> None:
    """A shelter's roles show in its category, or in the shape of its list."""
    category = details.get("category", "")
    name = row.values["name"]
    for_hazards = any(details.get(hazard.key) in ("yes", "conditional") for hazard in kinds.HAZARDS)
    implied = {
        "emergency_site": "避難場所" in category or for_hazards,
        "designated_shelter": "避難所" in category
        or bool(row.values.get("gsi_id") and "accepts" in row.values),
        "tsunami_building": any(statements.of_label(text).is_building(name) for text in (category, name)),
    }
    for key, held in implied.items():
        if held or key == role:
            details.setdefault(key, True)
    if details.get("tsunami_building") and details.get("tsunami", kinds.UNMARKED) == kinds.UNMARKED:
        details["tsunami"] = "yes"


def complete_station(details: dict[str, Any], row: Row) -> None:
    said = details.get("role") or details.get("category", "")
    details["role"] = next((role for word, role in kinds.RADIO_ROLES.items() if word in said), "sub")
