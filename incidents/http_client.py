"""Requests to other servers, bounded in time and size, and never following a redirect."""

import http.client
import time
from collections.abc import Mapping
from urllib.request import HTTPRedirectHandler, Request, build_opener

from django.conf import settings

from geo.errors import TakadaiError

LARGEST = 20 << 20


class Unreachable(TakadaiError):
    pass


class _StayPut(HTTPRedirectHandler):
    def redirect_request(self, *arguments: object, **options: object) -> None:
        return None


def fetch(url: str, body: bytes | None = None, headers: Mapping[str, str] = {}) -> bytes:
    """A server that trickles is given up on, like one that stalls."""
    deadline, content = time.monotonic() + settings.PATIENCE_S, bytearray()
    request = Request(url, body, {"User-Agent": f"Takadai/{settings.RELEASE}", **headers})
    try:
        with build_opener(_StayPut).open(request, timeout=settings.PATIENCE_S) as response:
            while chunk := response.read1(1 << 16):
                content += chunk
                if len(content) > LARGEST or time.monotonic() > deadline:
                    raise Unreachable(f"{url}: too slow or too large")
            if response.length:
                raise Unreachable(f"{url}: cut short")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise Unreachable(f"{url}: {error}") from None
    return bytes(content)
