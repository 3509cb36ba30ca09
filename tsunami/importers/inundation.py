"""Imports official inundation maps: their depths, their arrival times and their 基準水位."""

from collections import defaultdict

from rest_framework import serializers

from geo.api.fields import Number
from geo.db import sql
from geo.errors import BadParameter
from geo.imports.engine import Job, Options, importer, some
from geo.models import Jurisdiction, Source
from geo.text import Text, say
from tsunami.fields import LevelField
from tsunami.importers.map_pieces import Piece, read_pieces
from tsunami.mapped_coasts import coverage_of
from tsunami.models import DepthPatch, Scenario, ValuePatch
from tsunami.scenarios import coverage, editions, map_layers, patches
from tsunami.scenarios import definition as scenarios

COLUMNS = [map_layers.COLUMNS["depth"]]
DIGEST = """
    SELECT md5(string_agg(piece, '' ORDER BY piece)) AS digest
    FROM (SELECT md5(concat(from_m, to_m, geom)) AS piece FROM tsunami_depthpatch
          WHERE scenario_id = %(scenario)s AND source_id = %(source)s
          UNION ALL SELECT md5(concat(layer, value, geom)) FROM tsunami_valuepatch
          WHERE scenario_id = %(scenario)s AND source_id = %(source)s) pieces
"""


class InundationOptions(Options):
    slug = serializers.SlugField(
        max_length=80, required=False, help_text="Files of one slug make one map. Default: CODE-official."
    )
    name = serializers.CharField(required=False, help_text="Default: 津波浸水想定.")
    layer = serializers.ChoiceField(
        list(map_layers.COLUMNS), default="depth", help_text="What the file holds. `reference` is 基準水位."
    )
    seconds = serializers.BooleanField(default=False, help_text="Its arrival times are in seconds.")
    level_m = LevelField(
        required=False, help_text="The coastal height above T.P. that the map was drawn for."
    )
    arrival_min = Number(
        0, map_layers.LATEST_MIN, required=False, help_text="From the earthquake to the first wave."
    )


@importer(
    "inundation",
    InundationOptions,
    label=Text("Official inundation map", "津波浸水想定"),
    for_officers=True,
    menu_order=60,
)
def import_inundation(job: Job) -> None:
    """An official map's depths, arrival times or 基準水位: polygons such as A40's, a mesh, or a GeoTIFF."""
    jurisdiction = job.require_jurisdiction()
    layer = job.options["layer"]
    if job.options["seconds"] and layer != "arrival":
        raise BadParameter(
            "seconds", say("It goes with arrival times.", "到達時間のファイルにだけ指定できます。")
        )
    pieces = read_pieces(job, layer)
    scenario = _scenario(job, jurisdiction)
    new = scenario.pk is None
    job.actor.require(jurisdiction.code)
    source = job.source(date=editions.year_in_name(job.path.name))
    scenario.name = job.options.get("name", scenario.name)
    if layer == "depth" and not (scenario.source and scenario.source.date > source.date):
        scenario.source = source
    scenario.save()
    stored = {"scenario": scenario.pk, "source": source.pk}
    before = sql.rows(DIGEST, stored)
    _store(job, scenario, source, layer, pieces)
    editions.keep_the_newest(scenario)
    changed = before != sql.rows(DIGEST, stored)
    outcome = "created" if new else "updated" if changed else "unchanged"
    setattr(job.report, outcome, getattr(job.report, outcome) + 1)
    if changed and (new or layer == "depth"):
        scenarios.redraw(scenario)
    elif changed:
        coverage.survey(scenario)
    if stated := {key: job.options[key] for key in ("level_m", "arrival_min") if key in job.options}:
        scenarios.state_coast(scenario, jurisdiction, **stated)
    scenario.save(update_fields=["complete"])
    _tell_of_coasts(job, scenario)


def _scenario(job: Job, jurisdiction: Jurisdiction) -> Scenario:
    slug = job.options.get("slug") or f"{jurisdiction.code}-official"
    scenario = Scenario.objects.filter(slug=slug).first() or Scenario(
        slug=slug, jurisdiction=jurisdiction, name="津波浸水想定"
    )
    if scenario.jurisdiction_id != jurisdiction.code or scenario.level_m is not None or scenario.simulated:
        raise BadParameter(
            "slug", say(f"{slug} is another scenario's.", f"{slug} は別の想定が使っています。")
        )
    return scenario


def _store(job: Job, scenario: Scenario, source: Source, layer: str, pieces: list[Piece]) -> None:
    stored = {"scenario": scenario.pk, "source": source.pk}
    if layer == "depth":
        DepthPatch.objects.filter(**stored).delete()
    else:
        ValuePatch.objects.filter(**stored, layer=layer).delete()
    by_value = defaultdict(list)
    while pieces:
        value, outline = pieces.pop()
        by_value[value].append(outline)
    for value in sorted(by_value, key=lambda each: each.from_m if layer == "depth" else each):
        outlines = by_value.pop(value)
        if layer == "depth":
            patches.store_depths(scenario, source, value, outlines)
            name = f"{value.from_m:g}–{value.to_m or ''} m"
        else:
            patches.store_values(scenario, source, layer, value, outlines)
            name = say(f"{value:g} min", f"{value:g} 分") if layer == "arrival" else f"{value:g} m"
        inside = outlines[0].representative_point()
        job.show(name=name, lon=inside.x, lat=inside.y)
    patches.analyse()


def _tell_of_coasts(job: Job, scenario: Scenario) -> None:
    found = coverage_of(scenario.pk)

    def names(codes: list[str]) -> str:
        return some([Jurisdiction.objects.find(code).name for code in codes])

    if silent := names([code for code, coast in found.coasts.items() if not coast["covered"]]):
        job.warn(
            f"The map floods nothing in {silent}, so it may not cover those coasts. They stay unknown.",
            f"{silent} には浸水域がなく、この想定の対象外の可能性があるため、「不明」として扱います。",
        )
    if found.unmapped_towns:
        count = f"{len(found.unmapped_towns):,}"
        job.warn(
            f"{count} towns by the sea lie far from any flooding, so a coast may be missing. They stay unknown.",
            f"浸水域から離れた海沿いの町丁・字が {count} 件あります。データが欠けている可能性があるため、「不明」として扱います。",
        )
    estimated = [coast for coast in found.coasts.values() if coast["level_estimated"]]
    if levels := some([f"{names([each['jurisdiction']])} {each['level_m']:g} m" for each in estimated]):
        job.warn(
            f"The height that it was drawn for is estimated: {levels}. State the published one (--level-m).",
            f"想定の津波高（T.P.）を推定しました: {levels}。公表値があれば「想定の津波高」（--level-m）に入力してください。",
        )
