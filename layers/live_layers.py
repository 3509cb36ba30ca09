"""Layer definitions for the warnings, evacuation orders and shelter status in force.

They never include drill data.
"""

import json

from geo.boundaries.coasts import municipality_areas
from geo.text import Text
from layers.layer import FICTIONAL, JURISDICTION, OWN_OR_ABOVE, Field, Layer, Look

SOURCELESS = "NULL::bigint"
GOVERNMENT = Field(
    "credit", "string", "(SELECT full_name FROM geo_jurisdiction WHERE code = it.jurisdiction_id)"
)
SILENCE = Text(
    "No feature here does not mean no warning: /api/v1/warnings/ says whether JMA's feed is being received.",
    "地物がなくても、警報がないとは限りません。受信状況は /api/v1/warnings/ で確認してください。",
)
OPEN_REFUGE = Text("Open tsunami refuge", "開設中の津波避難場所")
NOT_ALL_REFUGES = Text(
    "An open shelter is a tsunami refuge only if `tsunami_refuge` is true. That was judged when it was reported.",
    "開設中でも、津波の避難先にできるのは tsunami_refuge が true の場所だけです（報告時点の判定）。",
)

# The bundled areas, as `incidents.jma.areas.bundled_areas` reads them, and those that the municipality has added.
WARNED_MUNICIPALITIES = f"""(
    SELECT place.code || '-' || area_code AS key, place.code AS jurisdiction_id, place.name, place.geom, area_code, facts
    FROM geo_jurisdiction place LEFT JOIN incidents_coast coast ON coast.jurisdiction_id = place.code
    JOIN incidents_areawarning ON area_code = ANY(coast.areas) OR coalesce(
        '{json.dumps(municipality_areas(), separators=(",", ":"))}'::jsonb -> place.code ? area_code,
        left(place.code, 2) = ANY(prefectures))
    WHERE place.kind = 'municipality') it"""


def _time(name: str, column: str) -> Field:
    return Field(name, "string", f"to_json({column}) #>> '{{}}'")


LIVE = [
    Layer(
        "warnings",
        Text("Tsunami warnings, by municipality", "津波警報・注意報（市町村別）"),
        "MultiPolygon",
        ("incidents_areawarning", "incidents_coast", "geo_jurisdiction"),
        WARNED_MUNICIPALITIES,
        (
            Field("name", "string", "it.name"),
            JURISDICTION,
            Field("area_code", "string", "it.area_code"),
            Field("area_name", "string", "it.facts ->> 'name'"),
            *(
                Field(name, "string", f"it.facts ->> '{name}'")
                for name in ("class", "wave_text", "arrival", "arrival_state", "issued")
            ),
            Field("wave_m", "number", "(it.facts ->> 'wave_m')::float8"),
            Field("credit", "string", "'気象庁'::text"),
            FICTIONAL,
        ),
        Look("#c800ff", 0.25),
        key=Field("id", "string", "it.key"),
        drawn_first=True,
        belongs=OWN_OR_ABOVE,
        source_sql=SOURCELESS,
        caveats=(SILENCE,),
        min_zoom=6,
    ),
    Layer(
        "orders",
        Text("Evacuation orders in force", "発令中の避難情報"),
        "MultiPolygon",
        ("incidents_order",),
        "(SELECT DISTINCT ON (jurisdiction_id) * FROM incidents_order WHERE drill_id IS NULL ORDER BY jurisdiction_id, id DESC) it",
        (
            JURISDICTION,
            *(Field(name, "string", f"it.{name}") for name in ("kind", "reason")),
            _time("ordered_at", "it.at"),
            Field("population", "integer", "it.population"),
            Field("complete", "boolean", "it.complete"),
            GOVERNMENT,
            FICTIONAL,
        ),
        Look("#aa00aa", 0.3),
        drawn_first=True,
        where="it.action <> 'lift'",
        belongs=OWN_OR_ABOVE,
        source_sql=SOURCELESS,
    ),
    Layer(
        "shelter-status",
        Text("Shelters open, full or closed", "避難場所の開設状況"),
        "Point",
        ("incidents_shelterreport", "facilities_facility"),
        """facilities_facility it JOIN LATERAL (SELECT evacuees, at, tsunami_refuge FROM incidents_shelterreport
           WHERE facility_id = it.id AND drill_id IS NULL ORDER BY id DESC LIMIT 1) report ON true""",
        (
            *(Field(name, "string", f"it.{name}") for name in ("name", "status")),
            JURISDICTION,
            Field("evacuees", "integer", "report.evacuees"),
            _time("reported_at", "report.at"),
            Field("tsunami_refuge", "boolean", "report.tsunami_refuge"),
            GOVERNMENT,
            FICTIONAL,
        ),
        Look("#a8231b", classes=((OPEN_REFUGE, "status = 'open' AND tsunami_refuge", "#0b7a45"),)),
        caveats=(NOT_ALL_REFUGES,),
        where="it.status <> 'standby'",
        belongs=OWN_OR_ABOVE,
        source_sql=SOURCELESS,
    ),
]
