"""REST framework renderers for JSON, GeoJSON, CSV, Excel and files, and content negotiation."""

from collections.abc import Iterable
from typing import Any

import orjson
from rest_framework import exceptions, renderers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from geo.errors import BadParameter
from geo.exports import answer_tables, spreadsheets
from geo.exports.gis_formats import FORMATS
from geo.text import say


class JSONRenderer(renderers.BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        return b"" if data is None else orjson.dumps(data, default=str, option=orjson.OPT_NON_STR_KEYS)


class GeoJSONRenderer(JSONRenderer):
    media_type = "application/geo+json"
    format = "geojson"


class AnswerGeoJSONRenderer(GeoJSONRenderer):
    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        return super().render(answer_tables.to_geojson(data))


class CSVRenderer(renderers.BaseRenderer):
    media_type = "text/csv"
    format = "csv"

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        return spreadsheets.to_csv(answer_tables.table(data, renderer_context["view"].columns()))


class XLSXRenderer(renderers.BaseRenderer):
    media_type = FORMATS["xlsx"].media_type
    format = "xlsx"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        return answer_tables.to_xlsx(data, renderer_context["view"].columns())


class FileRenderer(renderers.BaseRenderer):
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        view = renderer_context["view"]
        return FORMATS[self.format].write(
            answer_tables.to_features(data, view.columns(), view.file_name(view.request))
        )


FILE_RENDERERS = [
    type(FORMATS[key].label, (FileRenderer,), {"format": key, "media_type": FORMATS[key].media_type})
    for key in ("gpkg", "shp", "kml")
]


class Negotiation(DefaultContentNegotiation):
    """An unknown `format=` is a bad parameter, and an Accept header that nothing meets gets JSON."""

    def select_renderer(
        self, request: Request, renderers: Iterable[Any], format_suffix: str | None = None
    ) -> Any:
        offered = {renderer.format: renderer for renderer in renderers}
        if wanted := request.query_params.get("format"):
            if wanted not in offered:
                choices = ", ".join(offered)
                raise BadParameter(
                    "format", say(f"Choose from {choices}.", f"{choices} から選んでください。")
                )
            return offered[wanted], offered[wanted].media_type
        try:
            return super().select_renderer(request, offered.values())
        except exceptions.NotAcceptable:
            first = next(iter(offered.values()))
            return first, first.media_type
