"""Base view for staff actions: POST endpoints that do something other than edit a record."""

from collections.abc import Callable
from typing import Any, ClassVar, get_type_hints

from django.db import transaction
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from geo.accounts.authentication import StaffView
from geo.api.fields import Query, field_schemas
from geo.text import say
from geo.writing.record_views import JSONParser


class Action(StaffView):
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
