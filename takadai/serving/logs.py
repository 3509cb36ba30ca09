"""Formats logs as JSON lines.

Paths, query strings and error messages are never logged, since they may reveal where a resident is.
"""

import logging
import traceback
from datetime import UTC, datetime
from typing import Any

import orjson
from django.urls import Resolver404, resolve

_requests = logging.getLogger("takadai.requests")


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        at = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        line: dict[str, Any] = {"at": at, "level": record.levelname, "logger": record.name}
        request = getattr(record, "request", None)
        error = record.exc_info and record.exc_info[1]
        if request is None:
            line["message"] = record.getMessage()
        else:
            line |= {
                "method": request.method,
                "route": _route(request.path_info),
                "status": getattr(record, "status_code", None),
            }
        if error:
            line["error"] = type(error.__cause__ or error).__name__ + (
                f": {error}" if request is None else ""
            )
            line["stack"] = [
                f"{each.filename}:{each.lineno}" for each in traceback.extract_tb(error.__traceback__)
            ]
        return orjson.dumps(line | getattr(record, "facts", {}), default=str).decode()


def request(environ: dict[str, Any], lane: str, status: str, seconds: float) -> None:
    if _requests.isEnabledFor(logging.INFO):
        facts = {"method": environ["REQUEST_METHOD"], "route": _route(environ["PATH_INFO"]), "lane": lane}
        _requests.info(
            "request", extra={"facts": facts | {"status": int(status), "ms": round(seconds * 1000, 1)}}
        )


def _route(path: str) -> str | None:
    """The pattern, such as tiles/heights/<int:z>/<int:x>/<int:y>.bin."""
    try:
        return resolve(path).route
    except Resolver404:
        return None
