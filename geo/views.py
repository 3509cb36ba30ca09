"""API viewsets for jurisdictions and towns."""

from django.contrib.gis.db.models.functions import PointOnSurface
from django.db.models import Prefetch, Q

from geo.api.records import RecordFilter
from geo.editors import JurisdictionEditor, TownEditor
from geo.models import Jurisdiction, Town
from geo.serializers import JurisdictionSerializer, TownSerializer
from geo.writing.record_views import ChangeableRecords


class JurisdictionFilter(RecordFilter):
    code_field = "code"

    class Meta:
        model = Jurisdiction
        fields = ["kind"]

    def belongs_to(self, jurisdiction: Jurisdiction) -> Q:
        return Q(code__in=jurisdiction.codes)


class JurisdictionRecords(ChangeableRecords):
    """Prefectures, municipalities, wards and named groups of them."""

    queryset = (
        Jurisdiction.objects.select_related("parent")
        .defer("boundary", "parent__geom", "parent__boundary")
        .prefetch_related(Prefetch("members", Jurisdiction.objects.only("code")))
    )
    serializer_class = JurisdictionSerializer
    editor = JurisdictionEditor
    filterset_class = JurisdictionFilter


class TownRecords(ChangeableRecords):
    """Census small areas (町丁・字)."""

    queryset = Town.objects.select_related("source").annotate(inner_point=PointOnSurface("geom"))
    serializer_class = TownSerializer
    editor = TownEditor
