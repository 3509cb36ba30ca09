"""Fetches feeds and posts to webhooks, within time and size limits and without following redirects."""

import time
from collections.abc import Mapping

from django.conf import settings
from urllib3.exceptions import HTTPError

from geo.api import outbound
from geo.errors import TakadaiError

LARGEST = 20 << 20


class Unreachable(TakadaiError):
    pass


def fetch(url: str, body: bytes | None = None, headers: Mapping[str, str] = {}) -> bytes:
    """GET, or POST if there is a body. A server that trickles times out, like one that stalls."""
    deadline = time.monotonic() + settings.PATIENCE_S
    method = "GET" if body is None else "POST"
    headers = {"User-Agent": f"Takadai/{settings.RELEASE}", **headers}
    content = bytearray()
    try:
        with outbound.request(method, url, headers, settings.PATIENCE_S, body) as response:
            if not 200 <= response.status < 300:
                raise Unreachable(f"{url}: HTTP Error {response.status}: {response.reason}")
            while chunk := response.read1(1 << 16):
                content += chunk
                if len(content) > LARGEST or time.monotonic() > deadline:
                    raise Unreachable(f"{url}: too slow or too large")
    except (HTTPError, ValueError) as error:
        raise Unreachable(f"{url}: {outbound.describe(error)}") from None
    return bytes(content)
