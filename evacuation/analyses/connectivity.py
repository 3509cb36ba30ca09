"""Connectivity check: finds the disconnected components of the walking network."""

from typing import Any, TypedDict

import numpy as np
import shapely

from evacuation.analyses.town_totals import Unjudged
from evacuation.flooded_area import STRAIGHT
from evacuation.network.study_area import Land
from geo.provenance import Provenance, provenance
from geo.text import say

MOST_LISTED = 500


class Piece(TypedDict):
    name: str
    length_m: float
    lon: float
    lat: float


class NetworkSummary(TypedDict):
    jurisdiction: str
    length_m: float | None
    share_connected: float | None
    pieces_apart: int | None


class Pieces(Provenance):
    summary: NetworkSummary
    results: list[Piece]
    unknown: list[Unjudged]


def pieces(land: Land) -> Pieces:
    """The roads within the municipality that do not join its largest piece, the longest first."""
    place = land.place
    streets = land.streets
    if streets is None:
        none = Unjudged(
            code=None,
            name=place.name,
            population=None,
            note=say("No roads are loaded.", "道路が未登録です。"),
        )
        summary = NetworkSummary(
            jurisdiction=place.code, length_m=None, share_connected=None, pieces_apart=None
        )
        return {"summary": summary, "results": [], "unknown": [none], **provenance([], [STRAIGHT], place)}
    starts = streets.ends[:, 0]
    inside = shapely.contains_xy(land.outline, *land.node_lonlat[starts].T)
    numbers, first, piece = np.unique(streets.piece[starts[inside]], return_index=True, return_inverse=True)
    length_m = np.bincount(piece, streets.length_m[inside], len(numbers))
    where = np.round(land.node_lonlat[starts[inside][first]], 6)
    apart = np.argsort(-length_m)[1:]
    results: list[Any] = [
        {
            "name": say("Cut off", "孤立した道路"),
            "length_m": round(float(length_m[n]), 1),
            "lon": float(where[n, 0]),
            "lat": float(where[n, 1]),
        }
        for n in apart[:MOST_LISTED]
    ]
    return {
        "summary": {
            "jurisdiction": place.code,
            "length_m": round(length_m.sum()),
            "share_connected": round(float(length_m.max() / length_m.sum()), 4) if len(length_m) else None,
            "pieces_apart": len(apart),
        },
        "results": results,
        "unknown": [],
        **provenance(streets.sources.tolist(), about=place),
    }
