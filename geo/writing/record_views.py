"""Base viewsets that add POST, PATCH and DELETE of GeoJSON Features to a record endpoint."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, ClassVar

import orjson
from django.db import transaction
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import exceptions, parsers
from rest_framework.request import Request
from rest_framework.response import Response

from geo.accounts import change_log
from geo.accounts.authentication import StaffWrites
from geo.api import renderers
from geo.api.fields import field_schemas
from geo.api.records import Records
from geo.errors import BadParameter
from geo.imports import engine
from geo.text import say
from geo.writing.editor import Editor

DRY_RUN = OpenApiParameter("dry_run", bool, description="true stores nothing, and gives the `warnings`.")
WARNINGS = {"type": "object", "properties": {"warnings": {"type": "array", "items": {"type": "string"}}}}


class JSONParser(parsers.BaseParser):
    """Unlike Python's own parser, it refuses NaN, infinities and broken Unicode."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        try:
            return orjson.loads(stream.read())
        except orjson.JSONDecodeError as error:
            raise exceptions.ParseError(
                say(f"The body is not JSON: {error}", f"本文が JSON ではありません: {error}")
            ) from None


class GeoJSONParser(JSONParser):
    media_type = "application/geo+json"


def flattened(feature: Any) -> dict[str, Any]:
    """A Feature's properties, and its geometry unless that is null."""
    properties = (feature.get("properties") or {}) if isinstance(feature, dict) else None
    if (
        not isinstance(properties, dict)
        or feature.get("type", "Feature") != "Feature"
        or feature.keys() - {"type", "id", "bbox", "geometry", "properties", "warnings"}
    ):
        raise BadParameter(
            "properties",
            say(
                "Send one GeoJSON Feature, with its values under properties.",
                "GeoJSON の Feature を1件、値を properties に入れて送ってください。",
            ),
        )
    return properties | ({} if feature.get("geometry") is None else {"geometry": feature["geometry"]})


class ChangeableRecords(StaffWrites, Records):
    editor: ClassVar[type[Editor[Any]]]
    parser_classes = [JSONParser, GeoJSONParser]

    def __init_subclass__(cls) -> None:
        if "editor" not in vars(cls):
            return
        members = {"properties": {"type": "object", "properties": field_schemas(cls.editor.facts().fields)}}
        if cls.editor.geometry:
            members["geometry"] = {"type": "object", "description": f"A GeoJSON {cls.editor.geometry}."}
        body = {"application/json": {"type": "object", "properties": members}}
        stored = cls.serializer_class
        described = {
            "partial_update": extend_schema(request=body, responses={200: stored}, parameters=[DRY_RUN]),
            "create": extend_schema(request=body, responses={201: stored}, parameters=[DRY_RUN]),
            "destroy": extend_schema(responses={200: WARNINGS, 204: None}, parameters=[DRY_RUN]),
        }
        extend_schema_view(**{name: each for name, each in described.items() if hasattr(cls, name)})(cls)

    def editing(self) -> Editor[Any]:
        return self.editor(change_log.Actor(self.account, "api"))

    @property
    def is_dry_run(self) -> bool:
        return self.request.query_params.get("dry_run") == "true"

    @contextmanager
    def writing(self) -> Iterator[None]:
        with transaction.atomic():
            yield
            transaction.set_rollback(self.is_dry_run)

    def feature(self, pk: Any) -> dict[str, Any]:
        served = self.get_serializer(self.get_queryset().get(pk=pk)).data
        return orjson.loads(renderers.JSONRenderer().render(served))

    def partial_update(self, request: Request, **path: str) -> Response:
        """Change the values given. One sent back as it was served is left alone."""
        record = self.get_object()
        editor = self.editing()
        self.account.require(change_log.owner(record))
        given = flattened(request.data)
        with self.writing():
            engine.take_turn()
            served = flattened(self.feature(self.get_object().pk))
            editor.update(
                record.pk, {key: value for key, value in given.items() if (key, value) not in served.items()}
            )
            return Response(self.feature(record.pk) | {"warnings": editor.warnings})


class EditableRecords(ChangeableRecords):
    def create(self, request: Request) -> Response:
        """Add one to the account's jurisdiction."""
        editor = self.editing()
        given = flattened(request.data)
        with self.writing():
            record = editor.create(given)
            return Response(self.feature(record.pk) | {"warnings": editor.warnings}, 201)

    def destroy(self, request: Request, **path: str) -> Response:
        """Remove it. The change log keeps what it was."""
        editor = self.editing()
        with self.writing():
            editor.delete(self.get_object().pk)
        return Response({"warnings": editor.warnings}) if self.is_dry_run else Response(status=204)
