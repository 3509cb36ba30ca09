"""Views for the staff pages and the resident page.

The pages read and write through the API, which holds the rules.
"""

from pathlib import Path
from typing import cast

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from facilities.kinds import KINDS
from geo.accounts.models import Account
from geo.api import lanes
from geo.codes import is_fictional
from geo.errors import BadParameter
from geo.files.messages import COLUMN_LABELS
from geo.installation.figures import FIGURES
from geo.installation.home import home_code, without_sample
from geo.models import ASSUMED_TIDE_M, Jurisdiction
from geo.text import say
from incidents.jma.areas import bundled_areas
from incidents.practice import practice_token
from pages import map_config, place_list
from pages.readiness import ReadinessView
from pages.searchable import searchable_kinds

ACCOUNTS_PAGE = "pages/staff/accounts.html"


@require_safe
@never_cache
@login_required
def staff_page(request: HttpRequest, template: str, has_drill: bool = False) -> HttpResponse:
    account = cast(Account, request.user)
    asked = request.GET.get("jurisdiction", "")
    listed = place_list.offered(account.jurisdiction_id, asked)
    start = (
        asked
        if asked in account.codes
        else account.jurisdiction_id or home_code() or place_list.start(listed)
    )
    writable = Jurisdiction.objects.filter(code__in=account.codes).exclude(kind="group").order_by("code")
    if not is_fictional(start or ""):
        writable = without_sample(writable, "code")
    config = {
        "fictional": is_fictional(start or ""),
        "jurisdictions": [
            {"code": code, "name": name, "kind": kind, "fictional": is_fictional(code)}
            for code, name, kind in writable.values_list("code", "full_name", "kind")
        ],
        "start": start,
        "start_name": Jurisdiction.objects.find(start).full_name if start else None,
        "boxes": {place["code"]: place["coast"] or place["bbox"] for place in listed},
        **map_config.map_config(),
        "admin": account.admin,
        "defaults": {name: settings.EVACUATION[name] for name in FIGURES} | {"tide_m": ASSUMED_TIDE_M},
        "attributes": {each.key: str(each.label) for kind in KINDS.values() for each in kind.attributes},
        "columns": {key: str(label) for key, label in COLUMN_LABELS.items()},
    }
    if template == ACCOUNTS_PAGE and account.admin:
        config["assignable"] = place_list.assignable()
    context = {"config": config, "fictional": config["fictional"], "page": request.path.strip("/")}
    if has_drill and request.GET.get("drill") and start:
        context["drill_of"] = start
        config["practice_token"] = practice_token(Jurisdiction.objects.find(start))
    return render(request, template, context)


@lanes.served_in(lanes.DUTY)
def duty_page(request: HttpRequest, template: str) -> HttpResponse:
    """A staff page that is needed during an incident, and has a drill mode."""
    return staff_page(request, template, has_drill=True)


@lanes.served_in(lanes.LIVE)
@require_safe
def resident_page(request: HttpRequest) -> HttpResponse:
    """It differs only by language and holds no warning, so that a phone may keep it for use offline."""
    listed = place_list.offered()
    served = [place for place in listed if place["kind"] == "municipality"]
    config = {
        "start": place_list.start(listed),
        # Until the reader is placed, the page shows the warnings for the site's only municipality, or for all.
        "only": {"code": served[0]["code"], "name": served[0]["name"]} if len(served) == 1 else None,
        "areas": sorted({area for place in served for area in bundled_areas(place["code"])}),
        "searchable": searchable_kinds(),
    }
    context = {
        "config": config,
        "fictional": any(place["fictional"] for place in listed if place["towns"]),
        "credit": " | ".join(map_config.own_base_credits()),
    }
    return render(request, "pages/go.html", context)


@require_safe
@never_cache
def readiness_page(request: HttpRequest) -> HttpResponse:
    own = place_list.own_code(request)
    code = request.GET.get("jurisdiction") or own or home_code() or place_list.start(place_list.offered())
    listed = [place for place in place_list.offered(own, code) if place["kind"] in ("municipality", "ward")]
    try:
        asked = ReadinessView.query.check({"jurisdiction": code})
    except BadParameter as error:
        problem = error if code else say("Nothing is loaded yet.", "データはまだありません。")
        return render(request, "pages/readiness.html", {"places": listed, "problem": problem}, status=404)
    answer = ReadinessView().ask(**asked)
    tasks = [item for item in answer["results"] if item["state"] != "ready"]
    context = {
        **answer,
        "places": listed,
        "next_key": next((item["key"] for item in tasks if item["state"] == "missing"), None),
        "config": {"start": answer["summary"]["jurisdiction"]},
    }
    return render(request, "pages/readiness.html", context)


@lanes.served_in(lanes.LIVE)
@require_safe
def offline_worker(request: HttpRequest) -> HttpResponse:
    """A service worker serves only the addresses under its own."""
    script = Path(str(finders.find("takadai/go/offline.js"))).read_bytes()
    return HttpResponse(script, "text/javascript", headers={"Cache-Control": "no-cache"})
