"""The first start: a one-time link that makes the first administrator and asks for their town."""

from datetime import timedelta
from typing import Any

from django.contrib.auth import login
from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from geo.accounts import manage_accounts
from geo.accounts.change_log import Actor
from geo.accounts.models import Account
from geo.db.locks import Lock
from geo.errors import BadValue, TakadaiError
from geo.installation.home import make_home
from geo.models import Jurisdiction
from geo.text import language, say
from incidents.jma import reception
from pages.errors import problem_or_page
from takadai.add_place import jobs, place_names

VALID_FOR = timedelta(hours=24)
SALT = "first-start"


def invitation(site: str) -> str:
    """In both languages, since a new machine's terminal seldom says which its owner reads."""
    token = signing.TimestampSigner(salt=SALT).sign("setup")
    return (
        "\nはじめに、次のリンクをブラウザーで開いて管理者を登録してください。\n"
        "To begin, open this link and make the first administrator:\n\n"
        f"    {site}setup/{token.replace(':', '.')}/\n"
    )


def _is_valid(token: str) -> bool:
    try:
        signing.TimestampSigner(salt=SALT).unsign(token.replace(".", ":"), VALID_FOR)
    except signing.BadSignature:
        return False
    return True


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, token: str) -> HttpResponse:
    if Account.objects.exists():
        return problem_or_page(request, 410, _used())
    if not _is_valid(token):
        stale = say(
            "This link is wrong or has expired. Start Takadai again, and it prints a new one.",
            "このリンクは正しくないか、期限が切れています。Takadai を起動し直すと、新しいリンクが表示されます。",
        )
        return problem_or_page(request, 403, stale)
    context: dict[str, Any] = {"given": request.POST}
    if request.method != "POST":
        return render(request, "pages/setup.html", {"given": {"download": True, "receive": True}})
    try:
        account = _set_up(request.POST)
    except TakadaiError as error:
        return render(request, "pages/setup.html", context | {"problem": error}, status=400)
    login(request, account)
    return redirect(f"/readiness/?lang={language.get()}")


def _used() -> str:
    return say(
        "The first administrator has been made already. Sign in instead.",
        "管理者はすでに登録されています。「職員用」からログインしてください。",
    )


@transaction.atomic
def _set_up(given: QueryDict) -> Account:
    Lock.FIRST_ACCOUNT.take()
    if Account.objects.exists():
        raise BadValue(_used())
    place = place_names.find(given.get("place", ""))
    if given.get("password") != given.get("again"):
        raise BadValue(say("The passwords differ.", "2つのパスワードが一致しません。"))
    account = Account(username=Account.normalize_username(given.get("username", "")), admin=True)
    actor = Actor(account, "setup")
    manage_accounts.save(actor, account, given.get("password", ""))
    make_home(Jurisdiction.objects.ensure(place.code).code)
    if "download" in given:
        jobs.start(actor, place)
    if "receive" in given:
        reception.switch(actor, on=True)
    return account
