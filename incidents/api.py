"""What the views of live matters share."""

from collections.abc import Callable
from typing import Any, ClassVar, get_type_hints

from django.db import transaction
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from geo.accounts.authentication import StaffView
from geo.accounts.writing import JSONParser, field_schemas
from geo.api.fields import Query
from geo.models import Jurisdiction
from geo.text import say
from incidents import drills
from incidents.models import Drill

KEY = serializers.CharField(
    max_length=100, help_text="Any text that is new for each act. A repeat of it does nothing more."
)


class Live(StaffView):
    """No browser keeps it. The public may read what is real, if the view is `public`; all else needs the place's own staff."""

    public = False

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
        if not self.is_open():
            self.account.require(place.code if place else "")
        return drills.current(place) if drill else None

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response["Cache-Control"] = "no-store"
        return super().finalize_response(request, response, *args, **kwargs)


class Action(Live):
    """A POST of plain JSON. A subclass names its `facts` and defines `act`, whose return type is its schema."""

    facts: ClassVar[type[Query]]
    parser_classes = [JSONParser]

    def __init_subclass__(cls) -> None:
        if "act" in vars(cls):
            body = {
                "application/json": {"type": "object", "properties": field_schemas(cls.facts().get_fields())}
            }
            answer = resolve_type_hint(get_type_hints(cls.act)["return"])
            extend_schema_view(post=extend_schema(request=body, responses={200: answer}))(cls)
        super().__init_subclass__()

    act: Callable[..., Any]

    def post(self, request: Request, **path: Any) -> Response:
        if not isinstance(request.data, dict):
            raise exceptions.ParseError(say("Send one JSON object.", "JSON のオブジェクトを送ってください。"))
        self.facts.refuse_strangers(request.data, request.path)
        with transaction.atomic():
            return Response(self.perform(**path, **self.facts.check(request.data)))

    def perform(self, *args: Any, **asked: Any) -> Any:
        return self.act(**asked)
