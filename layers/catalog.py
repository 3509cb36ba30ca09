"""The catalog of public layers.

To add a layer, add one entry here. It then has features, tiles, downloads and a style.
"""

from dataclasses import replace

from evacuation.analyses.town_totals import AT_HOME
from facilities import kinds
from facilities.kinds import Attribute
from geo.codes import FICTIONAL_PREFECTURE
from geo.db import revisions
from geo.errors import NotFound
from geo.installation.home import is_hidden
from geo.text import Text, say
from layers.layer import FICTIONAL, JURISDICTION, OWN_OR_ABOVE, Field, Layer, Look, Type
from layers.live_layers import LIVE
from tsunami.models import Scenario
from tsunami.simulated import SIMULATED
from tsunami.water import OFFICIAL, SCREENING

SOURCE = "LEFT JOIN geo_source source ON source.id = it.source_id"
CREDIT = Field("credit", "string", "coalesce(nullif(source.credit, ''), source.title)")
NAME = Field("name", "string", "it.name")
SLUG = Field("slug", "string", "it.slug")
CODE = Field("code", "string", "it.code")
LEVEL = Field("level_m", "number", "it.level_m")
LISTINGS = "FROM facilities_listing listing JOIN geo_source source ON source.id = listing.source_id WHERE listing.facility_id = it.id"
FITNESS = (
    (Text("Fit for tsunami", "津波に対応"), "tsunami = 'yes'", "#0b7a45"),
    (Text("Fit on conditions", "条件付きで津波に対応"), "tsunami = 'conditional'", "#c98a00"),
)
IN_TIME = (
    (Text("Cannot get out in time", "避難困難地域"), "NOT in_time", "#b3261e"),
    (Text("In time", "間に合う"), "in_time", "#4a90b8"),
)
TYPES: dict[type, tuple[Type, str]] = {
    str: ("string", "text"),
    int: ("integer", "int"),
    float: ("number", "float8"),
    bool: ("boolean", "bool"),
}


def _integers(*names: str) -> list[Field]:
    return [Field(name, "integer", f"it.{name}") for name in names]


def _attribute(attribute: Attribute) -> Field:
    kind, cast = TYPES[attribute.form.type]
    return Field(attribute.key, kind, f"(it.details ->> '{attribute.key}')::{cast}")


def _facilities(name: str, title: Text, look: Look, kind: kinds.Kind | None = None) -> Layer:
    return Layer(
        name,
        title,
        "Point",
        ("facilities_facility", "facilities_listing"),
        "facilities_facility it",
        (
            NAME,
            Field("kind", "string", "it.kind"),
            Field("address", "string", "it.address"),
            JURISDICTION,
            Field("town", "string", "it.town_id"),
            Field("precision", "string", "nullif(it.precision, '')"),
            Field("ground_m", "number", "it.ground_cm / 100::float8"),
            Field("onset_m", "number", "it.onset_cm / 100::float8"),
            *map(_attribute, kind.attributes if kind else (kinds.CATEGORY, kinds.REMARKS)),
            Field("sources_disagree", "boolean", "it.conflicts <> '{}'"),
            Field("credit", "string", f"(SELECT string_agg(DISTINCT {CREDIT.sql}, '; ') {LISTINGS})"),
            FICTIONAL,
        ),
        look,
        where=f"it.kind = '{kind.key}'" if kind else "true",
        belongs="(it.jurisdiction_id = ANY(%(codes)s) OR it.stands_in_id = ANY(%(codes)s))",
        source_sql=f"unnest(ARRAY(SELECT source.id {LISTINGS}))",
        min_zoom=8,
    )


def _findings(name: str, title: Text, kind: str, look: Look, **facts: type) -> Layer:
    own = [
        Field(key, TYPES[of][0], f"(it.facts ->> '{key}')::{TYPES[of][1]}")
        for key, of in {"name": str, **facts, "people": int, "credit": str}.items()
    ]
    return Layer(
        name,
        title,
        "MultiPolygon",
        ("evacuation_finding", "tsunami_scenario"),
        "evacuation_finding it JOIN evacuation_survey survey ON survey.id = it.survey_id "
        "JOIN tsunami_scenario scenario ON scenario.id = survey.scenario_id",
        (
            Field("scenario_slug", "string", "scenario.slug"),
            JURISDICTION,
            *own,
            Field("made_at", "string", "to_json(survey.made_at) #>> '{}'"),
            FICTIONAL,
        ),
        look,
        where=f"it.kind = '{kind}'",
        source_sql="unnest(it.sources)",
        caveats=(AT_HOME,),
    )


LAYERS = [
    Layer(
        "towns",
        Text("Towns", "町丁・字"),
        "MultiPolygon",
        ("geo_town",),
        f"geo_town it {SOURCE}",
        (
            CODE,
            NAME,
            JURISDICTION,
            *_integers("population", "households", "needing_help", "visitors"),
            CREDIT,
            FICTIONAL,
        ),
        Look("#5f6b76"),
        key=CODE,
        min_zoom=9,
    ),
    Layer(
        "jurisdictions",
        Text("Jurisdictions", "都道府県・市区町村"),
        "MultiPolygon",
        ("geo_jurisdiction", "geo_town"),
        # An outline is the union of the towns where there are any, and then theirs is the credit.
        "geo_jurisdiction it LEFT JOIN geo_source source ON source.id = coalesce(("
        "SELECT source_id FROM geo_town WHERE code BETWEEN rtrim(it.code, '0') AND rtrim(it.code, '0') || 'z' "
        "ORDER BY code LIMIT 1), it.source_id)",
        (
            CODE,
            NAME,
            *(Field(name, "string", f"it.{name}") for name in ("full_name", "kind")),
            Field("parent", "string", "it.parent_id"),
            Field("tide_m", "number", "it.tide_m"),
            CREDIT,
            Field("fictional", "boolean", f"left(it.code, 2) = '{FICTIONAL_PREFECTURE}'"),
        ),
        Look("#16405f"),
        key=CODE,
        belongs="it.code = ANY(%(codes)s)",
        source_sql="source.id",
        min_zoom=6,
        drawn_first=True,
    ),
    Layer(
        "zones",
        Text("Zones", "避難対象・警戒区域"),
        "MultiPolygon",
        ("tsunami_zone",),
        f"tsunami_zone it {SOURCE}",
        (
            SLUG,
            NAME,
            JURISDICTION,
            Field("purpose", "string", "it.purpose"),
            Field("classes", "string", "array_to_string(it.classes, ',')"),
            Field(
                "complete",
                "boolean",
                "it.geom IS NOT NULL AND NOT EXISTS (SELECT FROM tsunami_zoneentry WHERE zone_id = it.id AND NOT matched) "
                "AND NOT EXISTS (SELECT FROM tsunami_scenario WHERE id = it.scenario_id AND NOT complete)",
            ),
            Field("plan_date", "date", "it.plan_date"),
            LEVEL,
            CREDIT,
            FICTIONAL,
        ),
        Look("#b3261e", 0.15),
        drawn_first=True,
        belongs=OWN_OR_ABOVE,
    ),
    _facilities(
        "shelters", Text("Shelters", "避難場所・避難所"), Look("#8d98a2", classes=FITNESS), kinds.SHELTER
    ),
    _facilities(
        "radio-stations", Text("Radio stations", "防災行政無線"), Look("#5b3fa8"), kinds.RADIO_STATION
    ),
    Layer(
        "special-areas",
        Text("Special disaster prevention areas", "石油コンビナート等特別防災区域"),
        "MultiPolygon",
        ("facilities_specialarea",),
        f"facilities_specialarea it {SOURCE}",
        (NAME, JURISDICTION, Field("approximate", "boolean", "it.approximate"), CREDIT, FICTIONAL),
        Look("#8a5a00", 0.2),
        drawn_first=True,
        belongs=OWN_OR_ABOVE,
    ),
    _facilities("facilities", Text("Facilities of every kind", "すべての施設"), Look("#3d4a56")),
    _findings(
        "walking-times",
        Text("Walking time to safety, by scenario", "避難にかかる時間（想定別）"),
        "band",
        Look("#8d98a2", 0.5, IN_TIME),
        **{"band": str, "from_min": float, "to_min": float, "in_time": bool, "method": str},
        **dict.fromkeys(("speed_mps", "delay_s", "arrival_s"), float),
        only_doubtful_refuge=int,
    ),
    _findings(
        "unheard",
        Text("Out of earshot, by scenario", "防災行政無線が届かない範囲（想定別）"),
        "gap",
        Look("#5b3fa8", 0.4),
        gap=str,
    ),
    *LIVE,
]
SCENARIO = Layer(
    "scenario",
    "",
    "MultiPolygon",
    ("tsunami_scenario", "tsunami_terrain"),
    f"tsunami_scenario it {SOURCE}",
    (
        SLUG,
        NAME,
        JURISDICTION,
        LEVEL,
        Field("basis", "string", "it.basis"),
        Field("complete", "boolean", "it.complete"),
        CREDIT,
        FICTIONAL,
    ),
    Look("#1769aa", 0.35),
    belongs=OWN_OR_ABOVE,
    source_sql="unnest(it.source_id || ARRAY(SELECT source_id FROM tsunami_terrain WHERE it.level_m IS NOT NULL AND footprint && it.geom))",
)
_FIXED = {layer.name: layer for layer in LAYERS}


@revisions.remembered("tsunami_scenario", size=1)
def _of_scenarios() -> dict[str, Layer]:
    layers = [
        replace(
            SCENARIO,
            name=f"scenario-{each.slug}",
            title=f"{each.jurisdiction.name} {each.name}",
            scenario=each.slug,
            owner=each.jurisdiction_id,
            where=f"it.id = {each.pk:d}",
            caveats=(SIMULATED if each.simulated else OFFICIAL if each.level_m is None else SCREENING,),
        )
        for each in Scenario.objects.select_related("jurisdiction").only(
            "slug", "name", "level_m", "simulated", "jurisdiction__name"
        )
    ]
    return {layer.name: layer for layer in layers}


def layers() -> list[Layer]:
    return [*LAYERS, *(layer for layer in _of_scenarios().values() if not is_hidden(layer.owner))]


def find(name: str) -> Layer:
    if layer := _FIXED.get(name) or _of_scenarios().get(name):
        return layer
    raise NotFound(
        "collectionId", say(f"There is no layer {name[:80]}.", f"レイヤー {name[:80]} はありません。")
    )
