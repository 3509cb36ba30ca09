"""Converts an answer to one table or one GeoJSON feature collection.

Its unknown rows are included among the others.
"""

from collections.abc import Iterator, Mapping
from typing import Any, cast

import orjson
import shapely
from django.contrib.gis.db.models.functions import AsGeoJSON

from geo.exports import labels, workbooks
from geo.exports.gis_formats import Features
from geo.models import Town
from geo.provenance import Provenance, credit_line
from geo.text import language, say

Answer = Mapping[str, Any]
Row = dict[str, Any]

TYPES = {str: "string", float: "number", int: "integer", bool: "boolean"}
NOT_ROWS = {"sources", "caveats"}


def rows(answer: Answer) -> Iterator[Row]:
    for key, listed in answer.items():
        if isinstance(listed, list) and key not in NOT_ROWS:
            yield from ({"status": str(labels.declared().statuses.get(key, key)), **row} for row in listed)


def _marks(answer: Answer) -> list[str]:
    marks = [say("FICTIONAL", "架空のデータ")] if answer["fictional"] else []
    return [*marks, say("DRILL", "訓練")] if answer["summary"].get("drill") else marks


def flat(answer: Answer, columns: list[str]) -> tuple[list[str], list[Row]]:
    """Every row repeats the question and the credit, since rows get copied out of their file."""
    asked = {key: answer["summary"][key] for key in ("level_m", "basis") if key in answer["summary"]}
    shared = {**asked, "credit": "; ".join(filter(None, [*_marks(answer), credit_line(answer["sources"])]))}
    return list(dict.fromkeys([*columns, "status", *shared])), [shared | row for row in rows(answer)]


def table(answer: Answer, columns: list[str]) -> list[list[Any]]:
    keys, listed = _worded(answer, columns)
    return [[*map(labels.header, keys)], *([*map(row.get, keys)] for row in listed)]


def _worded(answer: Answer, columns: list[str]) -> tuple[list[str], list[Row]]:
    named = labels.declared()
    keys, listed = flat(answer, columns)
    if (
        not listed
        and answer["caveats"]
        and any(answer["summary"].get(key, 0) is None for key in named.counts)
    ):
        # A bare header would read as "none".
        listed = [{"name": " ".join(answer["caveats"]), "status": str(named.statuses["unknown"])}]
    for row in listed:
        row |= {
            key: say(row[key], words.get(row[key]) or row[key])
            for key, words in named.values.items()
            if row.get(key)
        }
    return keys, listed


def to_features(answer: Answer, columns: list[str], name: str) -> Features:
    keys, listed = flat(answer, columns)
    shapes = [geometry and shapely.from_geojson(orjson.dumps(geometry)) for geometry in geometries(listed)]
    cells = [
        {key: "; ".join(row[key]) if isinstance(row.get(key), list) else row.get(key) for key in keys}
        for row in listed
    ]
    found = {key: {type(row[key]) for row in cells} for key in keys}
    types = {
        key: next((word for kind, word in TYPES.items() if kind in found[key]), "string") for key in keys
    }
    about = Provenance(sources=answer["sources"], caveats=answer["caveats"], fictional=answer["fictional"])
    return Features(name, types, cells, shapes, about)


def to_xlsx(answer: Answer, columns: list[str]) -> bytes:
    keys, listed = _worded(answer, columns)
    if language.get() == "ja":
        # The sources have a sheet of their own. English headers are keys, for programs, so none is dropped.
        marks = "; ".join(_marks(answer))
        listed = [row | {"credit": marks} for row in listed]
        keys = [key for key in keys if key != "reason" and (marks or key != "credit")]
    return workbooks.to_xlsx(
        say("results", "一覧"), keys, listed, cast(Provenance, answer), answer["summary"]
    )


def geometries(listed: list[Row]) -> list[Any]:
    """A row is drawn by its own geometry or position, else by the town that it names."""
    towns = Town.objects.filter(code__in=[row["code"] for row in listed if row.get("code")])
    outlines = {
        code: orjson.Fragment(outline)
        for code, outline in towns.values_list("code", AsGeoJSON("geom", precision=7))
    }

    def position(row: Row) -> Row | None:
        return None if row.get("lon") is None else {"type": "Point", "coordinates": [row["lon"], row["lat"]]}

    return [row.pop("geometry", None) or position(row) or outlines.get(row.get("code", "")) for row in listed]


def to_geojson(answer: Answer) -> Row:
    listed = list(rows(answer))
    features = [
        {"type": "Feature", "geometry": geometry, "properties": row}
        for row, geometry in zip(listed, geometries(listed), strict=True)
    ]
    rest = {key: value for key, value in answer.items() if key in NOT_ROWS or not isinstance(value, list)}
    return {"type": "FeatureCollection", **rest, "features": features}
