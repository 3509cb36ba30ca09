"""The base API view for live incident data (public or staff access, drills, no caching), and its queries."""

from typing import Any, TypedDict

from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request

from geo.accounts.authentication import StaffView
from geo.api import lanes
from geo.api.fields import JurisdictionField, Query, Words
from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say
from incidents import drills
from incidents.models import Drill
from incidents.practice import practised

KEY = serializers.CharField(
    max_length=100, help_text="Any text that is new for each act. A repeat of it does nothing more."
)
PRACTICE = OpenApiParameter(
    "practice", description="The token of a practice link: the drill, unless a real warning or order stands."
)
DRILL = serializers.BooleanField(
    default=False, help_text="The jurisdiction's current drill, for its staff alone."
)


class AnyPlace(Query):
    jurisdiction = JurisdictionField(required=False)
    drill = DRILL


class OnePlace(Query):
    jurisdiction = JurisdictionField()
    drill = DRILL


class Keyed(OnePlace):
    key = KEY
    zones = Words(required=False)
    towns = Words(required=False)


def municipality(place: Jurisdiction) -> Jurisdiction:
    if place.kind not in (Jurisdiction.Kind.MUNICIPALITY, Jurisdiction.Kind.WARD):
        raise BadParameter(
            "jurisdiction", say("Only a municipality or a ward does this.", "市区町村を指定してください。")
        )
    return place


class Done(TypedDict):
    outcome: str


class Live(StaffView):
    """No browser keeps it.

    If the view is `public`, anyone may read what is real, or with a practice link its drill. All else needs the
    place's own staff.
    """

    lane = lanes.DUTY
    public = False

    def __init_subclass__(cls) -> None:
        if cls.public:
            cls.extra_parameters = [PRACTICE]  # type: ignore[attr-defined]
        super().__init_subclass__()

    def is_open(self) -> bool:
        request = getattr(self, "request", None)
        return (
            self.public
            and getattr(request, "method", "") in ("GET", "HEAD", "OPTIONS")
            and "drill" not in getattr(request, "GET", {})
        )

    def get_authenticators(self) -> list[Any]:
        return [] if self.is_open() else super().get_authenticators()

    def get_permissions(self) -> Any:
        return [] if self.is_open() else super().get_permissions()

    def mode(self, place: Jurisdiction | None, drill: bool) -> Drill | None:
        if self.is_open():
            token = self.request.GET.get("practice")
            return practised(token, place) if token else None
        self.account.require(place.code if place else "")
        return drills.current(place) if drill else None

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response["Cache-Control"] = "no-store"
        return super().finalize_response(request, response, *args, **kwargs)
