"""Downloads files into a cache, retrying and resuming as needed.

Only a 404 means that there is no such file. Any other error is a failure.
"""

import hashlib
import re
import string
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urljoin, urlsplit

import orjson
from django.conf import settings
from urllib3 import BaseHTTPResponse, Retry, exceptions

from geo.api import outbound
from geo.errors import BadValue, TakadaiError
from geo.text import say

AT_A_TIME = 4
ATTEMPTS = 8
LONGEST_PAUSE_S = 60
PROBE_S = 5
PATIENT_PROBES = 2
LARGEST = 2 << 30
MOST_REDIRECTS = 10
WORTH_RETRYING = {408, 416, 429}
# How Overpass says that it is overloaded.
CALLS_FOR_REST = {406, 429}

Check = Callable[[Path], object]
Advance = Callable[[int], None]


class DownloadFailed(TakadaiError):
    pass


class _BadStatus(exceptions.HTTPError):
    def __init__(self, response: BaseHTTPResponse) -> None:
        super().__init__(f"HTTP {response.status}")
        self.response = response


class Probe(NamedTuple):
    reachable: bool
    size: int | None = None


class Download(NamedTuple):
    path: Path
    # When the server says that it last changed, as YYYY-MM-DD.
    date: str


def _open(url: str, headers: dict[str, str], patience_s: float, method: str = "GET") -> BaseHTTPResponse:
    """Follows redirects here, not in urllib3, because each hop may need a different proxy or none."""
    headers = {"User-Agent": f"Takadai/{settings.RELEASE} (tsunami evacuation planning)", **headers}
    for _ in range(MOST_REDIRECTS + 1):
        response = outbound.request(method, url, headers, patience_s)
        if not (location := response.get_redirect_location()):
            return response
        response.close()
        # Headers are decoded as Latin-1, so this restores the bytes of an unescaped Japanese file name.
        url = urljoin(url, quote(location, safe=string.punctuation, encoding="latin-1"))
    raise _BadStatus(response)


def probe(url: str, patience_s: float | None = None) -> Probe:
    """Unreachable only if no connection can be made at all."""
    try:
        with _open(url, {}, patience_s or PROBE_S, "HEAD") as response:
            size = int(response.headers.get("Content-Length", 0)) if response.status == 200 else 0
            return Probe(True, size or None)
    except exceptions.ReadTimeoutError as error:
        # If no request was sent, it was the proxy that stalled while opening a tunnel.
        return Probe(getattr(error.pool, "num_requests", 0) > 0)
    except (exceptions.ProtocolError, _BadStatus, ValueError):
        return Probe(True)
    except exceptions.HTTPError as error:
        return Probe(isinstance(outbound.root_cause(error), ConnectionResetError | BrokenPipeError))


@dataclass
class Probes:
    """Which servers can be reached, so that a blocked one does not cost eight attempts for each file.

    A quick probe may fail on one slow connection, so a server is given up only after patient ones too.
    """

    sizes: dict[str, int | None] = field(default_factory=dict)
    _reachable: dict[str, bool] = field(default_factory=dict)

    def survey(self, urls: Sequence[str]) -> bool:
        """Asks the sizes. False if there is no network."""
        with ThreadPoolExecutor(AT_A_TIME) as pool:
            # One address of each server is enough to tell that there is no network.
            first = list({_server(url): url for url in reversed(urls)}.values())
            if not any(list(pool.map(self._ask, first))) and not any(list(pool.map(self.reachable, first))):
                return False
            list(pool.map(self._ask, [u for u in urls if u not in first and self._reachable.get(_server(u))]))
        return True

    def reachable(self, url: str) -> bool:
        if _server(url) not in self._reachable:
            tries = (self._ask(url, 3 * settings.PATIENCE_S) for _ in range(PATIENT_PROBES))
            self._reachable[_server(url)] = any(tries)
        return self._reachable[_server(url)]

    def require(self, url: str) -> None:
        if not self.reachable(url):
            server = _server(url)
            raise DownloadFailed(say(f"{server} cannot be reached.", f"{server} に接続できません。"))

    def _ask(self, url: str, patience_s: float | None = None) -> bool:
        reachable, self.sizes[url] = probe(url, patience_s)
        if reachable:
            self._reachable[_server(url)] = True
        return reachable


def _server(url: str) -> str:
    return urlsplit(url).netloc


@dataclass
class Downloads:
    """What was fetched after `since` is not asked for again. Anything older is, but only if it has changed."""

    folder: Path
    since: float
    stopping: threading.Event = field(default_factory=threading.Event)

    def get(
        self,
        url: str,
        check: Check,
        advance: Advance = lambda done: None,
        patience_s: float | None = None,
        *,
        span: range | None = None,
        rest_s: float | None = None,
    ) -> Download | None:
        """None for a 404. `check` raises BadValue for a body that is not what was asked for.

        With `span`, only those bytes are fetched. With `rest_s`, a 406 or a 429 is followed by that long a rest.
        """
        digest = hashlib.sha256((f"{url} {span}" if span else url).encode()).hexdigest()
        path = self.folder / digest[:2] / digest
        path.parent.mkdir(parents=True, exist_ok=True)
        known = self._known(path, check)
        if known and _notes(path).stat().st_mtime >= self.since:
            return _result(path, known)
        # Retry is driven from here: urllib3's own loop covers neither the body and its check nor `stopping`.
        retry = Retry(ATTEMPTS, backoff_factor=settings.RETRY_S, backoff_jitter=settings.RETRY_S)
        patience_s = patience_s or 3 * settings.PATIENCE_S
        while True:
            try:
                known = self._fetch(url, span, path, known, check, advance, patience_s)
                _notes(path).write_bytes(orjson.dumps(known))
                return _result(path, known)
            except (OSError, exceptions.HTTPError, BadValue) as error:
                retry = retry.increment()
                pause_s = _pause_s(retry, error, rest_s)
                if pause_s is None or self.stopping.wait(pause_s) or not retry.total:
                    fault = outbound.describe(error) if isinstance(error, exceptions.HTTPError) else error
                    raise DownloadFailed(f"{url.partition('?data=')[0]}: {fault}") from None

    def _known(self, path: Path, check: Check) -> dict[str, Any]:
        """A power cut may have left either file short."""
        with suppress(OSError, ValueError, BadValue):
            known: dict[str, Any] = orjson.loads(_notes(path).read_bytes())
            if known["found"]:
                check(path)
            return known
        return {}

    def _fetch(
        self,
        url: str,
        span: range | None,
        path: Path,
        known: dict[str, Any],
        check: Check,
        advance: Advance,
        patience_s: float,
    ) -> dict[str, Any]:
        part = path.with_suffix(".part")
        edition = _notes(part).read_text() if part.exists() and _notes(part).exists() else ""
        held = part.stat().st_size if edition and not span else 0
        asked = {"If-None-Match": known.get("tag"), "If-Modified-Since": known.get("modified")}
        if held:
            asked = {"Range": f"bytes={held}-", "If-Range": edition}
        if span:
            asked["Range"] = f"bytes={span.start}-{span.stop - 1}"
        with _open(url, {key: value for key, value in asked.items() if value}, patience_s) as response:
            if response.status == 404:
                return {"found": False}
            if response.status == 304 and known:
                return known
            if response.status == 416:
                part.unlink(missing_ok=True)
            if not 200 <= response.status < 300:
                raise _BadStatus(response)
            tag = response.headers.get("ETag", "")
            modified = response.headers.get("Last-Modified", "")
            # If-Range does not accept a weak ETag.
            edition = modified if tag.startswith("W/") else tag or modified
            if span:
                part.write_bytes(_read_span(url, response, span))
            else:
                self._receive(url, response, part, held, edition, advance)
        try:
            check(part)
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)
            _notes(part).unlink(missing_ok=True)
        return {"found": True, "tag": tag, "modified": modified}

    def _receive(
        self, url: str, response: BaseHTTPResponse, part: Path, held: int, edition: str, advance: Advance
    ) -> None:
        resumed = response.status == 206
        if resumed and not response.headers.get("Content-Range", "").startswith(f"bytes {held}-"):
            part.unlink(missing_ok=True)
            raise BadValue(say("it resumed at the wrong place", "ダウンロードを途中から再開できませんでした"))
        with part.open("ab" if resumed else "wb") as file:
            _notes(part).write_text(edition)
            while chunk := response.read1(1 << 18):
                file.write(chunk)
                advance(file.tell())
                if file.tell() > LARGEST:
                    raise DownloadFailed(say(f"{url} is over 2 GB.", f"{url} は 2 GB を超えています。"))


def _read_span(url: str, response: BaseHTTPResponse, span: range) -> bytes:
    """A file may end before the span does. A whole file is never taken in its place: it may be many GB."""
    if response.status != 206:
        raise DownloadFailed(
            say(f"{url} does not answer range requests.", f"{url} は部分取得に対応していません。")
        )
    sent = re.fullmatch(rf"bytes {span.start}-([0-9]+)/.+", response.headers.get("Content-Range", ""))
    body = response.read(len(span))
    if not sent or len(body) != int(sent[1]) + 1 - span.start:
        raise BadValue(
            say("what came is not the range asked for", "配布元から、求めた範囲と違うデータが届きました")
        )
    return body


def _pause_s(retry: Retry, error: Exception, rest_s: float | None) -> float | None:
    """How long to wait after a failure, or None to give up at once."""
    resting = rest_s is not None and isinstance(error, _BadStatus) and error.response.status in CALLS_FOR_REST
    # The rest follows the last attempt too, since the next query may be for the same server.
    if not retry.total and not resting:
        return None
    # urllib3 does not pause after the first failure.
    pause_s = retry.get_backoff_time() or retry.backoff_factor
    if isinstance(error, _BadStatus):
        if error.response.status < 500 and error.response.status not in WORTH_RETRYING and not resting:
            return None
        with suppress(exceptions.InvalidHeader):
            pause_s = max(pause_s, retry.get_retry_after(error.response) or 0)
    return max(min(pause_s, LONGEST_PAUSE_S), rest_s if rest_s and resting else 0)


def _notes(path: Path) -> Path:
    return path.with_name(path.name + ".about")


def _result(path: Path, known: dict[str, Any]) -> Download | None:
    if not known["found"]:
        return None
    try:
        return Download(path, parsedate_to_datetime(known["modified"]).date().isoformat())
    except ValueError:
        return Download(path, "")
