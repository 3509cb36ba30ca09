"""Turns a request's filters into the SQL that selects a layer's features.

Feature pages, tiles and downloads all use it.
"""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from typing import Any

from geo.errors import BadParameter, BadValue
from geo.models import Jurisdiction
from geo.text import say
from layers import cql, crs
from layers.layer import Field, Layer

PARAMETERS = {
    "bbox",
    "bbox-crs",
    "datetime",
    "filter",
    "filter-lang",
    "filter-crs",
    "jurisdiction",
    "properties",
    "lang",
}
INSTANT = r"\d{4}-\d\d-\d\d(?:[Tt]\d\d:\d\d:\d\d(?:\.\d+)?(?:[Zz]|[+-]\d\d:\d\d))?"


@dataclass
class Selection:
    layer: Layer
    fields: tuple[Field, ...]
    conditions: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def rows_sql(self) -> str:
        return f"FROM {self.layer.from_sql} WHERE {' AND '.join([self.layer.where, *self.conditions])}"

    @property
    def columns_sql(self) -> str:
        return ", ".join(f'{each.sql} AS "{each.name}"' for each in self.fields)

    def narrow(self, condition: str, **values: Any) -> None:
        self.conditions.append(condition)
        self.values |= values


def select(layer: Layer, asked: Mapping[str, str], others: Collection[str] = ()) -> Selection:
    """`others` are the parameters that the caller reads for itself. Any further one is refused."""
    selection = Selection(layer, _fields(layer, asked.get("properties")))
    for name in asked.keys() - PARAMETERS - set(others):
        if name not in layer.by_name:
            raise BadParameter(
                name[:80], say("There is no such parameter.", "このパラメーターはありません。")
            )
        selection.narrow(
            f"({layer.by_name[name].sql}) = %(is_{name})s",
            **{f"is_{name}": typed(layer.by_name[name], asked[name], name)},
        )
    if "jurisdiction" in asked:
        place = _jurisdiction(asked["jurisdiction"])
        selection.narrow(layer.belongs, codes=place.codes, lineage=place.lineage)
    elif "fictional" not in asked:
        selection.narrow(layer.public_sql())
    box_crs, filter_crs = (crs.find(asked.get(name), name) for name in ("bbox-crs", "filter-crs"))
    if "bbox" in asked:
        area = box_crs.to_lonlat(cql.box([_float(each) for each in asked["bbox"].split(",")], "bbox"), "bbox")
        selection.narrow("ST_Intersects(it.geom, ST_GeomFromWKB(%(bbox)s, 4326))", bbox=area.wkb)
    if asked.get("filter-lang", "cql2-text") not in ("cql2-text", "cql-text"):
        raise BadParameter("filter-lang", say("Only cql2-text is read.", "cql2-text のみ使えます。"))
    if "filter" in asked:
        condition, values = cql.compile_filter(
            asked["filter"], layer.by_name, partial(filter_crs.to_lonlat, parameter="filter")
        )
        selection.narrow(condition, **values)
    if "datetime" in asked:
        _check_datetime(asked["datetime"])
    return selection


def typed(of: Field, text: str, parameter: str) -> Any:
    """A parameter's text as a value of a field's type."""
    value: Any = None
    if of.type == "string" and "\0" not in text:
        value = text
    elif of.type == "integer" and re.fullmatch(r"-?[0-9]{1,18}", text):
        value = int(text)
    elif of.type == "number" and math.isfinite(_float(text)):
        value = float(text)
    elif of.type == "boolean":
        value = {"true": True, "false": False}.get(text.lower())
    elif of.type == "date" and _is_instant(text):
        value = date.fromisoformat(text[:10])
    if value is None:
        raise BadParameter(
            parameter, say(f"{text[:40]!r} is no {of.type}.", f"{text[:40]!r} は {of.type} ではありません。")
        )
    return value


def _fields(layer: Layer, names: str | None) -> tuple[Field, ...]:
    wanted = list(dict.fromkeys(names.split(","))) if names else list(layer.by_name)
    if unknown := [name for name in wanted if name not in layer.by_name]:
        raise BadParameter(
            "properties",
            say(f"The layer has no {unknown[0][:40]!r}.", f"属性 {unknown[0][:40]!r} はありません。"),
        )
    return tuple(layer.by_name[name] for name in wanted)


def _jurisdiction(text: str) -> Jurisdiction:
    try:
        return Jurisdiction.objects.find(text.replace("\0", " "))
    except BadValue as error:
        raise BadParameter("jurisdiction", str(error)) from None


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _is_instant(text: str) -> bool:
    try:
        return bool(re.fullmatch(INSTANT, text) and datetime.fromisoformat(text.upper()))
    except ValueError:
        return False


def _check_datetime(text: str) -> None:
    """No feature has a time, and by the standard such a feature matches any."""
    ends = text.split("/")
    closed = [end for end in ends if end not in ("", "..")]
    if len(ends) > 2 or not closed or not all(map(_is_instant, closed)):
        raise BadParameter(
            "datetime",
            say(
                "Give an RFC 3339 time, or two with / between.",
                "RFC 3339 の日時か、/ でつないだ期間を指定します。",
            ),
        )
