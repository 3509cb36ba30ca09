"""Error handlers that render HTML pages for browsers."""

import gzip

import orjson
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import patch_vary_headers

from geo.api.problems import problem
from geo.middleware import View
from geo.text import say

# Some HTTP libraries ask for text/html too. Only a browser that is opening an address also asks for XHTML.
FOR_PROGRAMS = ("/api/", "/ogc", "/tiles/", "/wmts", "/cap/")
KEPT_HEADERS = ("Allow", "Retry-After", "WWW-Authenticate")


def wants_page(request: HttpRequest) -> bool:
    wanted = "application/xhtml+xml" if request.path.startswith(FOR_PROGRAMS) else "text/html"
    return wanted in request.headers.get("Accept", "")


def problem_or_page(request: HttpRequest, status: int, detail: str) -> HttpResponse:
    """A person with a browser gets a page, and a program gets a problem document."""
    if wants_page(request):
        response = render(request, "pages/problem.html", {"status": status, "detail": detail}, status=status)
    else:
        response = problem(status, detail)
    patch_vary_headers(response, ["Accept"])
    return response


def problems_as_pages(get_response: View) -> View:
    """Middleware for the errors of links to files, prints and the API."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.get("Content-Type") != "application/problem+json":
            return response
        patch_vary_headers(response, ["Accept"])
        if not wants_page(request):
            return response
        # The database may be what failed, so the account is not looked up.
        vars(request).pop("user", None)
        document = gzip.decompress(response.content) if "Content-Encoding" in response else response.content
        page = problem_or_page(request, response.status_code, orjson.loads(document)["detail"])
        page["Cache-Control"] = "no-store"
        for name in filter(response.has_header, KEPT_HEADERS):
            page[name] = response[name]
        return page

    return middleware


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem_or_page(
        request, 403, str(exception) or say("This is not allowed.", "この操作はできません。")
    )


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return problem_or_page(
        request,
        403,
        say(
            "The form's CSRF token is missing or stale. Allow cookies, reload the page and try again.",
            "ページの有効期限が切れたか、Cookie が無効です。Cookie を有効にし、再読み込みしてやり直してください。",
        ),
    )


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem_or_page(
        request, 404, say("Nothing is served at this address.", "お探しのページは見つかりません。")
    )


def server_error(request: HttpRequest) -> HttpResponse:
    # Looking the account up for the staff bar might fail again.
    vars(request).pop("user", None)
    return problem_or_page(
        request,
        500,
        say("The server failed. The answer is unknown.", "サーバーの障害のため、結果を表示できません。"),
    )
