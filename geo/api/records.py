"""Base viewset for record endpoints: paginated GeoJSON, filtered by jurisdiction and bounding box."""

import math
from typing import Any, ClassVar

import django_filters.rest_framework
import orjson
from django.contrib.gis.db.models.functions import AsGeoJSON
from django.contrib.gis.geos import Polygon
from django.db.models import Q, QuerySet, TextField, Value
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework_gis.fields import GeometryField
from rest_framework_gis.pagination import GeoJsonPagination
from rest_framework_gis.serializers import GeoFeatureModelSerializer

from geo.api import renderers
from geo.codes import is_fictional
from geo.errors import BadParameter, BadValue
from geo.installation.home import without_sample
from geo.models import Jurisdiction
from geo.text import say

GEOMETRY = OpenApiParameter("geometry", bool, description="false leaves the geometry out.")


def parse_bbox(text: str) -> Polygon:
    try:
        west, south, east, north = (float(part) for part in text.split(","))
    except ValueError:
        west, south, east, north = (math.nan,) * 4
    if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
        raise BadParameter(
            "bbox",
            say(
                "Give west,south,east,north in degrees, with west before east and south before north.",
                "西,南,東,北 の順に、経度と緯度を度で指定してください。",
            ),
        )
    polygon = Polygon.from_bbox((west, south, east, north))
    polygon.srid = 4326
    return polygon


class RecordFilter(django_filters.FilterSet):
    jurisdiction = django_filters.CharFilter(method="within", label="Includes its wards and municipalities.")
    bbox = django_filters.CharFilter(method="touching", label="west,south,east,north in degrees.")
    code_field = "jurisdiction__code"

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        is_list = self.request.parser_context["view"].action == "list"
        if is_list and not self.data.get("jurisdiction"):
            queryset = without_sample(queryset, self.code_field)
        return super().filter_queryset(queryset)

    def belongs_to(self, jurisdiction: Jurisdiction) -> Q:
        return Q(jurisdiction__in=jurisdiction.codes)

    def within(self, records: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        try:
            return records.filter(self.belongs_to(Jurisdiction.objects.find(value)))
        except BadValue as error:
            raise BadParameter(name, str(error)) from None

    def touching(self, records: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        # DRF-gis's own filter drops polygons that cross the box's edge.
        return records.filter(geom__intersects=parse_bbox(value))


class Pages(GeoJsonPagination):
    page_size = 500
    max_page_size = 5000

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        """`schema` is already the whole collection, which DRF-gis would put inside another."""
        address = {"type": "string", "nullable": True}
        return {
            "allOf": [
                schema,
                {"properties": {"count": {"type": "integer"}, "next": address, "previous": address}},
            ]
        }


class Geometry(GeometryField):
    """Passes on the GeoJSON that PostGIS wrote, which is many times faster than GeoDjango's."""

    def get_attribute(self, instance: Any) -> Any:
        return instance.geojson

    def to_representation(self, value: Any) -> Any:
        return value and orjson.Fragment(value)


class RecordSerializer(GeoFeatureModelSerializer):
    geom = Geometry(read_only=True)
    fictional = serializers.SerializerMethodField()
    jurisdiction = serializers.CharField(source="jurisdiction_id", read_only=True)
    credit = serializers.CharField(source="source.credit", allow_null=True, read_only=True)

    class Meta:
        geo_field = "geom"

    def get_fictional(self, record: Any) -> bool:
        return is_fictional(getattr(record, "jurisdiction_id", record.pk))


@extend_schema_view(list=extend_schema(parameters=[GEOMETRY]))
class Records(viewsets.ReadOnlyModelViewSet[Any]):
    renderer_classes = [renderers.JSONRenderer, renderers.GeoJSONRenderer]
    filter_backends = [django_filters.rest_framework.DjangoFilterBackend]
    filterset_class: ClassVar[type[RecordFilter]] = RecordFilter
    pagination_class = Pages

    def get_queryset(self) -> QuerySet[Any]:
        wanted = self.request.query_params.get("geometry") != "false"
        geojson = AsGeoJSON("geom", precision=7) if wanted else Value(None, TextField())
        return super().get_queryset().defer("geom").annotate(geojson=geojson)

    def get_object(self) -> Any:
        if "\0" in self.kwargs[self.lookup_field]:
            raise Http404
        return super().get_object()
