"""`fetch` makes one bounded request, and says why it failed."""

import gzip
import time

import pytest
from django.conf import settings

from incidents import http_client
from tests.geo.api.http_stand_in import hang_up, reply, serving, set_proxies, stall


@pytest.fixture(autouse=True)
def direct(monkeypatch):
    set_proxies(monkeypatch)


def trickle(handler):
    reply(Content_Length=100)(handler)
    for _ in range(100):
        handler.wfile.write(b".")
        time.sleep(0.05)


def test_a_body_is_posted_with_its_headers():
    with serving(reply(204)) as server:
        assert http_client.fetch(server.url, b"{}", {"Content-Type": "application/json"}) == b""
    [heard] = server.heard
    assert (heard.command, heard.body, heard.headers["Content-Type"]) == ("POST", b"{}", "application/json")


def test_a_file_comes_packed_and_is_then_asked_for_only_if_it_has_changed():
    written = "Sun, 01 Mar 2026 03:00:00 GMT"
    first = reply(body=gzip.compress(b"feed"), Content_Encoding="gzip", ETag='"a"', Last_Modified=written)
    with serving(first, reply(304)) as server:
        content, conditions = http_client.fetch_if_changed(server.url, {}, 100, 10)
        assert (content, http_client.fetch_if_changed(server.url, conditions, 100, 10)) == (b"feed", None)
    asked = [
        server.heard[1].headers[name] for name in ("Accept-Encoding", "If-None-Match", "If-Modified-Since")
    ]
    assert asked == ["gzip", '"a"', written]


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (reply(302, Location="/elsewhere"), "302"),
        (reply(503, Retry_After=1), "503"),
        (reply(body=b"half", Content_Length=8), "cut short"),
        (reply(body=b"." * 201), "too large"),
        (reply(304), "304"),
        (reply(body=gzip.compress(b"." * 201), Content_Encoding="gzip"), "too large once unpacked"),
        (reply(body=gzip.compress(b"telegram")[:-9], Content_Encoding="gzip"), "cut short"),
        (reply(body=b"plain", Content_Encoding="gzip"), "damaged gzip"),
        (trickle, "too slow"),
        (stall, "timed out"),
        (hang_up, "closed connection"),
    ],
)
def test_a_failure_names_its_cause_and_is_neither_retried_nor_redirected(monkeypatch, trouble, cause):
    monkeypatch.setattr(settings, "PATIENCE_S", 1)
    monkeypatch.setattr(http_client, "LARGEST", 200)
    with serving(trouble) as server, pytest.raises(http_client.Unreachable, match=f"/: .*{cause}"):
        http_client.fetch(server.url)
    assert len(server.heard) == 1
