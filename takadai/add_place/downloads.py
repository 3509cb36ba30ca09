"""Polite downloads into a cache. Only a 404 means that there is nothing: every other mishap is a failure."""

import hashlib
import http.client
import random
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, NamedTuple
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

import orjson
from django.conf import settings

from geo.errors import BadValue, TakadaiError
from geo.text import say

AT_A_TIME = 4
ATTEMPTS = 8
LONGEST_PAUSE_S = 60
PROBE_S = 5
LARGEST = 2 << 30
WORTH_RETRYING = {408, 416, 429}

Check = Callable[[Path], object]
Advance = Callable[[int], None]


class DownloadFailed(TakadaiError):
    pass


class Probe(NamedTuple):
    reachable: bool
    size: int | None = None


class Download(NamedTuple):
    path: Path
    # When the server says that it last changed, as YYYY-MM-DD.
    date: str


def _open(url: str, headers: dict[str, str], patience_s: float, method: str = "GET") -> Any:
    agent = f"Takadai/{settings.RELEASE} (tsunami evacuation planning)"
    return urlopen(Request(url, headers={"User-Agent": agent, **headers}, method=method), timeout=patience_s)


def probe(url: str) -> Probe:
    """Unreachable only if no connection can be made at all."""
    try:
        with _open(url, {}, PROBE_S, "HEAD") as response:
            return Probe(True, int(response.headers["Content-Length"] or 0) or None)
    except HTTPError:
        return Probe(True)
    except URLError as error:
        return Probe(isinstance(error.reason, ConnectionResetError | BrokenPipeError))
    except (OSError, ValueError, http.client.HTTPException):
        return Probe(True)


@dataclass
class Downloads:
    """What was fetched after `since` is not asked for again. Anything older is, but only if it has changed."""

    folder: Path
    since: float
    stopping: threading.Event = field(default_factory=threading.Event)

    def get(
        self, url: str, check: Check, advance: Advance = lambda done: None, patience_s: float | None = None
    ) -> Download | None:
        """None for a 404. `check` raises BadValue for a body that is not what was asked for."""
        digest = hashlib.sha256(url.encode()).hexdigest()
        path = self.folder / digest[:2] / digest
        path.parent.mkdir(parents=True, exist_ok=True)
        known, fault = self._known(path, check), ""
        if known and _notes(path).stat().st_mtime >= self.since:
            return _result(path, known)
        for attempt in range(ATTEMPTS):
            pause_s = settings.RETRY_S * 2**attempt * random.uniform(0.5, 1)
            try:
                known = self._fetch(url, path, known, check, advance, patience_s or 3 * settings.PATIENCE_S)
                _notes(path).write_bytes(orjson.dumps(known))
                return _result(path, known)
            except HTTPError as error:
                fault, asked = f"HTTP {error.code}", error.headers["Retry-After"] or ""
                pause_s = max(pause_s, int(asked) if asked.isdecimal() else 0)
                if error.code < 500 and error.code not in WORTH_RETRYING:
                    break
            except (OSError, http.client.HTTPException, BadValue) as error:
                fault = str(getattr(error, "reason", "") or error)
            if attempt + 1 == ATTEMPTS or self.stopping.wait(min(pause_s, LONGEST_PAUSE_S)):
                break
        raise DownloadFailed(f"{url.partition('?data=')[0]}: {fault}")

    def _known(self, path: Path, check: Check) -> dict[str, Any]:
        """A power cut may have left either file short."""
        with suppress(OSError, ValueError, BadValue):
            known: dict[str, Any] = orjson.loads(_notes(path).read_bytes())
            if known["found"]:
                check(path)
            return known
        return {}

    def _fetch(
        self, url: str, path: Path, known: dict[str, Any], check: Check, advance: Advance, patience_s: float
    ) -> dict[str, Any]:
        part = path.with_suffix(".part")
        edition = _notes(part).read_text() if part.exists() and _notes(part).exists() else ""
        held = part.stat().st_size if edition else 0
        asked = {"If-None-Match": known.get("tag"), "If-Modified-Since": known.get("modified")}
        if held:
            asked = {"Range": f"bytes={held}-", "If-Range": edition}
        try:
            response = _open(url, {key: value for key, value in asked.items() if value}, patience_s)
        except HTTPError as error:
            if error.code == 416:
                part.unlink(missing_ok=True)
            if error.code == 404:
                return {"found": False}
            if error.code == 304 and known:
                return known
            raise
        with response:
            tag, modified = response.headers["ETag"] or "", response.headers["Last-Modified"] or ""
            self._receive(
                response, part, held, modified if tag.startswith("W/") else tag or modified, advance
            )
        try:
            check(part)
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)
            _notes(part).unlink(missing_ok=True)
        return {"found": True, "tag": tag, "modified": modified}

    def _receive(self, response: Any, part: Path, held: int, edition: str, advance: Advance) -> None:
        resumed = response.status == 206
        if resumed and not (response.headers["Content-Range"] or "").startswith(f"bytes {held}-"):
            part.unlink(missing_ok=True)
            raise BadValue(say("it resumed at the wrong place", "再開の位置が違います"))
        with part.open("ab" if resumed else "wb") as file:
            _notes(part).write_text(edition)
            while chunk := response.read1(1 << 18):
                file.write(chunk)
                advance(file.tell())
                if file.tell() > LARGEST:
                    raise DownloadFailed(
                        say(f"{response.url} is over 2 GB.", f"{response.url} は 2 GB を超えています。")
                    )
        if response.length:
            raise BadValue(say("it was cut short", "途中で切れました"))


def _notes(path: Path) -> Path:
    return path.with_name(path.name + ".about")


def _result(path: Path, known: dict[str, Any]) -> Download | None:
    if not known["found"]:
        return None
    try:
        return Download(path, parsedate_to_datetime(known["modified"]).date().isoformat())
    except ValueError:
        return Download(path, "")
