"""The places that pages offer, and the one that they open on."""

from typing import Any

from django.http import HttpRequest

from geo.accounts.models import Account
from geo.codes import is_fictional
from geo.db import revisions, sql
from geo.installation.home import home_code, is_hidden
from geo.models import ASSUMED_TIDE_M, Jurisdiction

Place = dict[str, Any]
# The towns that the sea reaches below this level are a place's coast.
COAST_CM = 400

# Those that have something to show, each with the towns of all that it holds; the official map that it opens on (of
# those that flood it, the most local, then the last added); and the extent of its coast, else of its zones.
PLACES = """
    WITH above AS (SELECT code AS part, unnest(ARRAY[code, parent_id, CASE WHEN kind = 'ward' THEN left(code, 2) END]) AS code
                   FROM geo_jurisdiction),
         holds AS (SELECT * FROM above UNION ALL
                   SELECT part, from_jurisdiction_id FROM geo_jurisdiction_members JOIN above ON code = to_jurisdiction_id),
         own AS (SELECT jurisdiction_id AS part, count(*) AS towns FROM geo_town GROUP BY 1
                 UNION ALL SELECT jurisdiction_id, 0 FROM tsunami_zone
                 UNION ALL SELECT jurisdiction_id, 0 FROM tsunami_scenario),
         shown AS (SELECT code, sum(towns)::int AS towns FROM own JOIN holds USING (part) GROUP BY 1),
         reached AS (SELECT DISTINCT scenario_id, jurisdiction_id AS part
                     FROM tsunami_floodedtown JOIN geo_town ON code = town_id),
         flooded AS (SELECT DISTINCT scenario_id, code FROM reached JOIN above USING (part)),
         marked AS (SELECT town_id, 'measured' AS mark FROM tsunami_townprofile
                    UNION ALL SELECT town_id, 'coast' FROM tsunami_townprofile WHERE onset_cm < %(coast_cm)s
                    UNION ALL SELECT town_id, 'coast' FROM tsunami_floodedtown
                              JOIN tsunami_scenario map ON map.id = scenario_id WHERE NOT map.simulated
                    UNION ALL SELECT town_id, 'zoned' FROM tsunami_zonetown),
         parts AS (SELECT jurisdiction_id AS part, mark, ST_Extent(geom)::geometry AS box
                   FROM marked JOIN geo_town ON code = town_id GROUP BY 1, 2),
         boxes AS (SELECT code, mark, ST_Extent(box)::geometry AS box FROM parts JOIN holds USING (part) GROUP BY 1, 2)
    SELECT place.code, place.name, place.full_name, place.kind, place.parent_id AS parent, towns,
           coalesce(place.tide_m, CASE WHEN place.kind = 'ward' THEN city.tide_m END) AS tide_m,
           (SELECT slug FROM flooded JOIN tsunami_scenario map ON map.id = scenario_id
            WHERE flooded.code = place.code AND map.level_m IS NULL AND NOT map.simulated
              AND map.jurisdiction_id IN (place.code, place.parent_id, left(place.code, 2))
            ORDER BY map.jurisdiction_id = place.code DESC, length(map.jurisdiction_id) DESC, map.id DESC
            LIMIT 1) AS official_map,
           EXISTS (SELECT FROM boxes WHERE code = place.code AND mark = 'measured') AS has_heights,
           EXISTS (SELECT FROM tsunami_zone WHERE jurisdiction_id IN (place.code, place.parent_id)) AS has_zones,
           (SELECT ARRAY[ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box)] FROM boxes
            WHERE code = place.code AND mark <> 'measured' ORDER BY mark LIMIT 1) AS coast,
           ARRAY[ST_XMin(place.geom), ST_YMin(place.geom), ST_XMax(place.geom), ST_YMax(place.geom)] AS bbox
    FROM shown JOIN geo_jurisdiction place USING (code) LEFT JOIN geo_jurisdiction city ON city.code = place.parent_id
    ORDER BY place.code
"""
TABLES = (
    "geo_jurisdiction", "geo_jurisdiction_members", "geo_town", "tsunami_zone", "tsunami_scenario", "tsunami_townprofile",
)  # fmt: skip


@revisions.remembered(*TABLES, size=1)
def places() -> list[Place]:
    """All that hold anything, the sample among them."""
    return [_place(row) for row in sql.rows(PLACES, {"coast_cm": COAST_CM})]


def offered(*asked: str | None) -> list[Place]:
    """Those that can be drawn, less the sample once a real place is loaded; and any that is asked for by its code."""
    return [
        place
        for place in places()
        if place["code"] in asked or (place["bbox"] and not is_hidden(place["code"]))
    ]


def start(listed: list[Place], own: str | None = None) -> str | None:
    """Of these: the reader's own government, else the installation's, else the first municipality."""
    codes = {place["code"] for place in listed}
    cities = [place["code"] for place in listed if place["towns"] and place["kind"] == "municipality"]
    return next((code for code in (own, home_code(), *cities) if code in codes), None)


def assignable() -> list[tuple[str, str]]:
    """The codes and names to offer a new account: the installation's own, then those with data or an account."""
    own = home_code() or start(offered())
    with_data = [place["code"] for place in places() if not is_hidden(place["code"])]
    with_account = Account.objects.exclude(jurisdiction=None).values_list("jurisdiction", flat=True)
    found = Jurisdiction.objects.filter(code__in=[own, *with_data, *with_account]).exclude(kind="group")
    return sorted(found.values_list("code", "full_name"), key=lambda each: (each[0] != own, each[0]))


def own_code(request: HttpRequest) -> str | None:
    return getattr(request.user, "jurisdiction_id", None)


def _rounded(box: list[Any] | None) -> list[float] | None:
    return [round(degrees, 5) for degrees in box] if box and box[0] is not None else None


def _place(row: Place) -> Place:
    return row | {
        "bbox": _rounded(row["bbox"]),
        "coast": _rounded(row["coast"]),
        "tide_m": ASSUMED_TIDE_M if row["tide_m"] is None else row["tide_m"],
        "tide_assumed": row["tide_m"] is None,
        "fictional": is_fictional(row["code"]),
    }
