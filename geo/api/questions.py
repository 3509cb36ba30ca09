"""Base views for query endpoints, which validate the parameters, compute the answer and render it."""

from typing import Any, ClassVar, get_args, get_type_hints, is_typeddict

from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from geo.api import renderers
from geo.api.fields import Query
from geo.exports import answer_tables
from geo.exports.gis_formats import FORMATS
from geo.text import LANGUAGES

LANG = OpenApiParameter("lang", enum=LANGUAGES, description="The language of notes and column names.")
FILE = {"type": "string", "format": "binary"}
SCHEMAS = dict.fromkeys(FORMATS, FILE) | {"geojson": {"type": "object", "required": ["type", "features"]}}


def columns_of(answer: type) -> list[str]:
    """The keys of an answer's rows, read from its type."""
    lists = [
        get_args(hint) for key, hint in get_type_hints(answer).items() if key not in answer_tables.NOT_ROWS
    ]
    row_types = [listed[0] for listed in lists if listed and is_typeddict(listed[0])]
    return list(dict.fromkeys(key for row in row_types for key in get_type_hints(row) if key != "geometry"))


class Question(APIView):
    """A subclass names its `query` and defines `ask`, whose return type is its OpenAPI schema."""

    query: ClassVar[type[Query]] = Query
    # For the schema, where a subclass takes or answers more than `query` and `ask` show.
    extra_parameters: ClassVar[list[OpenApiParameter]] = []
    extra_responses: ClassVar[dict[Any, Any]] = {}
    renderer_classes = [
        renderers.JSONRenderer,
        renderers.AnswerGeoJSONRenderer,
        renderers.CSVRenderer,
        renderers.XLSXRenderer,
        *renderers.FILE_RENDERERS,
    ]

    def __init_subclass__(cls) -> None:
        if "ask" not in vars(cls):
            return
        answer = resolve_type_hint(get_type_hints(cls.ask)["return"])
        offered: Any = cls.renderer_classes
        responses = {(200, each.media_type): SCHEMAS.get(each.format, answer) for each in offered}
        parameters: list[Any] = [LANG] if cls.query is Query else [cls.query, LANG]
        extend_schema(
            parameters=parameters + cls.extra_parameters, responses=responses | cls.extra_responses
        )(cls)

    def ask(self, *args: Any, **kwargs: Any) -> Any:
        raise NotImplementedError

    def get(self, request: Request, **path: str) -> Response:
        return self.respond(request, self.ask(**path, **self.query.check(request.query_params.dict())))

    def respond(self, request: Request, answer: Any) -> Response:
        response = Response(answer)
        if request.accepted_renderer.format not in ("json", "geojson"):
            ending = FORMATS[request.accepted_renderer.format].ending
            response["Content-Disposition"] = f'attachment; filename="{self.file_name(request)}.{ending}"'
        return response

    def file_name(self, request: Request) -> str:
        asked = [request.query_params.get(key) for key in ("jurisdiction", "scenario", "level_m")]
        name = "-".join(filter(None, [*request.path.split("/")[3:], *asked]))
        return "".join(letter for letter in name if letter.isascii() and (letter.isalnum() or letter in "-."))

    def columns(self) -> list[str]:
        return columns_of(get_type_hints(self.ask)["return"])


class ObjectQuestion(Question):
    """Its answer is one object, not a list."""

    renderer_classes = [renderers.JSONRenderer]
