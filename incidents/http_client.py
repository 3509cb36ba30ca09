"""Fetches feeds and posts to webhooks, within time and size limits and without following redirects."""

import time
import zlib
from collections.abc import Mapping
from typing import NamedTuple

from django.conf import settings
from urllib3 import BaseHTTPResponse
from urllib3.exceptions import HTTPError

from geo.api import outbound
from geo.errors import TakadaiError

LARGEST = 20 << 20
NOT_MODIFIED = 304
# Each header that names a version, and the header that asks whether that version still stands.
VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class Unreachable(TakadaiError):
    pass


class Download(NamedTuple):
    content: bytes
    # The headers for the next conditional request.
    conditions: dict[str, str]


def fetch(url: str, body: bytes | None = None, headers: Mapping[str, str] = {}) -> bytes:
    """GET, or POST if there is a body."""
    download = _request(url, body, headers, LARGEST, settings.PATIENCE_S)
    return download.content if download else b""


def fetch_if_changed(
    url: str, conditions: Mapping[str, str], largest: int, within_s: float
) -> Download | None:
    """None if the server still has the version that `conditions` names."""
    return _request(url, None, conditions, largest, within_s)


def _request(
    url: str, body: bytes | None, headers: Mapping[str, str], largest: int, within_s: float
) -> Download | None:
    deadline = time.monotonic() + within_s
    conditional = any(name in headers for name in VALIDATORS.values())
    method = "GET" if body is None else "POST"
    headers = {"User-Agent": f"Takadai/{settings.RELEASE}", "Accept-Encoding": "gzip", **headers}
    try:
        with outbound.request(method, url, headers, settings.PATIENCE_S, body) as response:
            if conditional and response.status == NOT_MODIFIED:
                return None
            if not 200 <= response.status < 300:
                raise Unreachable(f"{url}: HTTP Error {response.status}: {response.reason}")
            content = _read(url, response, largest, deadline)
    except (HTTPError, ValueError) as error:
        raise Unreachable(f"{url}: {outbound.describe(error)}") from None
    if content and response.headers.get("Content-Encoding", "").lower() == "gzip":
        content = _unpack(url, content, largest)
    conditions = {
        asks: response.headers[names] for names, asks in VALIDATORS.items() if names in response.headers
    }
    return Download(content, conditions)


def _read(url: str, response: BaseHTTPResponse, largest: int, deadline: float) -> bytes:
    """A server that trickles times out, like one that stalls."""
    content = bytearray()
    while chunk := response.read1(1 << 16):
        content += chunk
        if len(content) > largest or time.monotonic() > deadline:
            raise Unreachable(f"{url}: too slow or too large")
    return bytes(content)


def _unpack(url: str, packed: bytes, largest: int) -> bytes:
    gzip = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    try:
        content = gzip.decompress(packed, largest + 1)
    except zlib.error as error:
        raise Unreachable(f"{url}: damaged gzip ({error})") from None
    if len(content) > largest:
        raise Unreachable(f"{url}: too large once unpacked")
    if not gzip.eof:
        raise Unreachable(f"{url}: its gzip was cut short")
    return content
