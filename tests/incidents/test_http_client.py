"""`fetch` makes one bounded request, and says why it failed."""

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


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (reply(302, Location="/elsewhere"), "302"),
        (reply(503, Retry_After=1), "503"),
        (reply(body=b"half", Content_Length=8), "cut short"),
        (reply(body=b"." * 201), "too large"),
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
