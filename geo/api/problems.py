"""Errors as RFC 9457 problem documents."""

from http import HTTPStatus
from typing import Any, NotRequired, TypedDict

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from drf_spectacular.plumbing import resolve_type_hint
from rest_framework import exceptions
from rest_framework.views import set_rollback

from geo.errors import BadParameter, ColumnNeeded, Conflict, NotFound, TakadaiError, Unavailable
from geo.text import say

STATUS: dict[type[Exception], int] = {
    NotFound: 404,
    Conflict: 409,
    Unavailable: 503,
    Http404: 404,
    PermissionDenied: 403,
    TakadaiError: 400,
}


class Problem(TypedDict):
    type: str
    title: str
    status: int
    detail: str
    parameter: NotRequired[str]


def problem(status: int, detail: str, parameter: str | None = None, **more: Any) -> HttpResponse:
    document = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    if parameter:
        document |= {"detail": f"{parameter}: {detail}", "parameter": parameter}
    return JsonResponse(
        document | more,
        status=status,
        content_type="application/problem+json",
        json_dumps_params={"ensure_ascii": False},
    )


def first_fault(detail: Any) -> BadParameter:
    """The first of a serializer's errors."""
    parameter = str(next(iter(detail))) if isinstance(detail, dict) else ""
    while isinstance(detail, dict | list):
        detail = next(filter(None, detail.values() if isinstance(detail, dict) else detail))
    return BadParameter("" if parameter == "non_field_errors" else parameter, str(detail))


def handle_exception(error: Exception, context: Any = None) -> HttpResponse | None:
    set_rollback()
    if isinstance(error, exceptions.ValidationError):
        error = first_fault(error.detail)
    if isinstance(error, exceptions.APIException):
        response = problem(error.status_code, str(error.detail))
        if challenge := getattr(error, "auth_header", None):
            response["WWW-Authenticate"] = challenge
        return response
    if isinstance(error, ColumnNeeded):
        return problem(400, str(error), headers=error.headers, columns=error.columns)
    status = next((status for kind, status in STATUS.items() if isinstance(error, kind)), None)
    return problem(status, str(error), getattr(error, "parameter", None)) if status else None


def document_problems(result: dict[str, Any], **hook: Any) -> dict[str, Any]:
    """For the OpenAPI schema: any operation may refuse with a problem document, and any geometry may be null."""
    result["components"]["schemas"]["Problem"] = resolve_type_hint(Problem)
    content = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    # drf-spectacular does not know that a feature's geometry may be null.
    for schema in result["components"]["schemas"].values():
        if "properties" in (parts := schema.get("properties", {})) and "geometry" in parts:
            parts["geometry"] = {"type": "object", "nullable": True, "description": "A GeoJSON geometry."}
    for operation in (each for path in result["paths"].values() for each in path.values()):
        operation["responses"]["4XX"] = {"description": "A problem document (RFC 9457).", "content": content}
    return result


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(
        400,
        say(
            "The request is malformed or too large, or its host name is not in TAKADAI_HOSTS.",
            "リクエストが不正か大きすぎるか、ホスト名が TAKADAI_HOSTS にありません。",
        ),
    )
