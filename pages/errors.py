"""Error handlers that render HTML pages for browsers."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import patch_vary_headers

from geo.api.problems import problem
from geo.text import say


def problem_or_page(request: HttpRequest, status: int, detail: str) -> HttpResponse:
    """A person with a browser gets a page. The addresses that programs use always give a problem document."""
    if request.path.startswith(settings.OPEN_PATHS):
        return problem(status, detail)
    if "text/html" in request.headers.get("Accept", ""):
        response = render(request, "pages/problem.html", {"status": status, "detail": detail}, status=status)
    else:
        response = problem(status, detail)
    patch_vary_headers(response, ["Accept"])
    return response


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
