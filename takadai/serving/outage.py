"""Fallback for a database outage: serves what was last known to be in force, and when that was."""

import os
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import orjson
from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from psycopg import errors

from facilities.models import Facility
from geo import codes
from geo.api import problems
from geo.api.timestamps import stamp
from geo.db import revisions
from geo.errors import BadValue
from geo.text import LANGUAGES, language, say, speaking
from incidents import in_force, shelters
from incidents.jma.areas import area_name, bundled_areas
from incidents.models import Coast
from layers.http_cache import as_json
from pages import errors as error_pages

TABLES = ("incidents_order", "incidents_areawarning", "incidents_shelterreport", "incidents_coast")
IN_FORCE = ("/api/v1/warnings/", "/api/v1/orders/", "/api/v1/shelter-status/")
RETRY_S = 5


def _file() -> Path:
    """Its time is when it was last found to be true."""
    return Path(settings.TAKADAI_HOME, "last-known.json")


def remember(held: str = "") -> str:
    """`held` is what the last call returned. While nothing changes, only the file's time moves on."""
    version = revisions.version(*TABLES)
    if version == held and _file().exists():
        _file().touch()
        return version
    known: dict[str, Any] = {"coasts": dict(Coast.objects.values_list("jurisdiction", "areas"))}
    for code in LANGUAGES:
        with speaking(code):
            answers = (
                in_force.warnings(None, None),
                in_force.listed_orders(None, None),
                shelters.shelters(None, None),
            )
            known[code] = dict(zip(IN_FORCE, answers, strict=True))
    listed = Facility.objects.filter(pk__in=[row["id"] for row in answers[2]["results"]])
    known["listed_by"] = {str(pk): code for pk, code in listed.values_list("pk", "jurisdiction")}
    draft = _file().with_suffix(f".{os.getpid()}")
    try:
        draft.write_bytes(orjson.dumps(known, default=str))
        draft.replace(_file())
    finally:
        draft.unlink(missing_ok=True)
    return version


def last_known(path: str, asked: str) -> dict[str, Any] | None:
    try:
        since = datetime.fromtimestamp(_file().stat().st_mtime, timezone.get_default_timezone())
        known = orjson.loads(_file().read_bytes())
    except (OSError, ValueError):
        return None
    answer = known[language.get()][path]
    lineage = _lineage(asked)
    areas = _areas(lineage, known["coasts"])

    def concerns(row: dict[str, Any]) -> bool:
        if "area_code" in row:
            return row["area_code"] in areas
        code = row.get("jurisdiction") or known["listed_by"][str(row["id"])]
        return code in lineage or code[:2] == lineage[0]

    note = say(
        f"The server has a fault. This is how things stood at {since:%m/%d %H:%M}, and they may have changed.",
        f"サーバーに障害が起きています。{since:%m/%d %H:%M} 時点の情報で、その後の変化は不明です。",
    )
    rows = [row for row in answer["results"] if not lineage or concerns(row)]
    summary = answer["summary"] | {"known": False, "known_until": stamp(since)}
    if "warnings" in summary:
        summary["warnings"] = len(rows) or None
        summary["areas"] = areas
        summary["area_names"] = [area_name(area) for area in areas]
    return {
        **answer,
        "summary": summary,
        "results": rows,
        "unknown": [{"name": "Takadai", "reason": "database", "note": note}],
    }


def _areas(lineage: list[str], coasts: dict[str, list[str]]) -> list[str]:
    """What `bulletins.areas_of` gives, without the database."""
    if not lineage:
        return []
    confirmed = [area for code in lineage for area in coasts.get(code, [])]
    return sorted({*bundled_areas(lineage[0]), *confirmed})


def _lineage(asked: str) -> list[str]:
    """Empty, so that everything is shown, where only the database could tell."""
    with suppress(BadValue):
        code = codes.normalise(asked)
        return [code, *filter(None, [codes.parent_of(code)]), code[:2]]
    return []


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while the exception is being handled."""
    error = sys.exception()
    if not isinstance(error, OperationalError | InterfaceError):
        return error_pages.server_error(request)
    asked = request.GET.get("jurisdiction", "")
    reads = request.method in ("GET", "HEAD")
    plain = request.GET.keys() <= {"jurisdiction", "lang"}
    if reads and plain and request.path in IN_FORCE and (answer := last_known(request.path, asked)):
        return as_json(answer)
    if (
        reads
        and "text/html" in request.headers.get("Accept", "")
        and not request.path.startswith(settings.OPEN_PATHS)
    ):
        request.user = AnonymousUser()
        warnings, orders = (last_known(path, asked) for path in IN_FORCE[:2])
        response = render(request, "pages/outage.html", {"warnings": warnings, "orders": orders}, status=503)
    else:
        detail = _cause(error)
        if not reads:
            detail += say(
                " It may not have been saved: send it again.",
                "保存されていない可能性があります。もう一度送信してください。",
            )
        response = problems.problem(503, detail)
    response["Retry-After"] = str(RETRY_S)
    response["Cache-Control"] = "no-store"
    return response


def _cause(error: Exception) -> str:
    if isinstance(error.__cause__, errors.DiskFull):
        return say("The server's disk is full.", "サーバーのディスクがいっぱいです。")
    if isinstance(error.__cause__, errors.QueryCanceled):
        return say(
            "The database took too long. An import may be under way.",
            "データベースの応答が時間切れになりました。取り込み中かもしれません。",
        )
    return say("The database cannot be reached.", "データベースに接続できません。")
