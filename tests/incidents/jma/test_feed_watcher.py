"""`watch` and the webhooks, against a stand-in on loopback."""

import hashlib
import hmac
import json
import threading
import time
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.test import override_settings
from django.utils import timezone

from geo.models import Jurisdiction
from incidents.jma import bulletins, feed_watcher
from incidents.models import Feed, Webhook
from tests import harness
from tests.incidents.telegrams import telegram


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content = self.server.files.get(self.path, 404)
        if content == "stall":
            time.sleep(1)
            return
        self.send_response(content if isinstance(content, int) else 200)
        self.end_headers()
        self.wfile.write(b"" if isinstance(content, int) else content)

    def do_POST(self):
        self.server.asked.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(500 if len(self.server.asked) == 1 else 204)
        self.end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def jma():
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.files, server.asked, server.url = {}, [], f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with override_settings(JMA_FEEDS=server.url, PATIENCE_S=0.5):
            yield server
        server.shutdown()


def publish(jma, feed, minutes_old=0, **telegrams):
    when = (timezone.now() - timedelta(minutes=minutes_old)).isoformat()
    jma.files |= {f"/{name}_VTSE41_0.xml": content for name, content in telegrams.items()}
    entries = "".join(
        f'<entry><updated>{when}</updated><link href="{jma.url}{name}_VTSE41_0.xml"/></entry>'
        for name in telegrams
    )
    other = f'<entry><updated>{when}</updated><link href="{jma.url}ash_VFVO53_0.xml"/></entry>'
    jma.files[f"/{feed}.xml"] = (
        f'<feed xmlns="http://www.w3.org/2005/Atom"><updated>{when}</updated>{entries}{other}</feed>'.encode()
    )


@pytest.fixture
def watch(db, jma, ask):
    """Polls, and gives the classes in force and whether the state is known."""
    Jurisdiction.objects.ensure("14203")
    publish(jma, "eqvol_l")

    def watch():
        feed_watcher.poll("eqvol")
        answer = ask("warnings", jurisdiction="14203")
        return [row["class"] for row in answer["results"]], not answer["unknown"]

    return watch


def pass_minutes(minutes):
    Feed.objects.update(known_until=timezone.now() - timedelta(minutes=minutes))


def test_a_repeated_entry_is_fetched_once_and_other_types_never(watch, jma):
    publish(jma, "eqvol", a=telegram("warning"))
    assert watch() == watch() == (["warning"], True)
    assert [path for path in jma.asked if "_V" in path] == ["/a_VTSE41_0.xml"]


@pytest.mark.parametrize("trouble", ["stall", 500, b"<html>Maintenance</html>"])
def test_a_feed_that_stalls_or_fails_is_not_known_since_and_keeps_its_warning(watch, jma, ask, trouble):
    publish(jma, "eqvol", a=telegram("warning"))
    watch()
    pass_minutes(4)
    jma.files["/eqvol.xml"] = trouble
    assert watch() == (["warning"], False)
    assert "not known since" in ask("warnings")["unknown"][0]["note"]


def test_a_feed_that_is_no_longer_renewed_is_not_known(watch, jma):
    publish(jma, "eqvol", minutes_old=8)
    assert watch() == ([], False)


def test_a_telegram_that_fails_is_asked_for_again(watch, jma):
    publish(jma, "eqvol", a=503)
    assert watch() == ([], False)
    publish(jma, "eqvol", a=telegram("major"))
    assert watch() == (["major"], True)


def test_a_gap_stays_unknown_until_the_long_feed_covers_it(watch, jma):
    publish(jma, "eqvol")
    assert watch() == ([], True)
    pass_minutes(90)
    publish(jma, "eqvol_l", minutes_old=50, a=telegram("advisory"))
    assert watch() == (["advisory"], False)
    publish(jma, "eqvol_l", a=telegram("advisory"), b=telegram("warning", 5))
    assert watch() == (["warning"], True)


def test_a_served_watch_reaches_a_webhook_signed_and_retried_and_a_drill_does_not(databases, jma):
    name = databases.copy("empty")
    databases.use(name)
    Jurisdiction.objects.ensure("14203")
    Webhook.objects.create(url=jma.url, secret="secret")
    bulletins.receive(telegram("major", status="訓練"), "test")
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as feed:
        feed.files, feed.asked, feed.url = {}, [], f"http://127.0.0.1:{feed.server_port}/"
        threading.Thread(target=feed.serve_forever, daemon=True).start()
        publish(feed, "eqvol", a=telegram("warning"))
        with harness.serving(
            databases.url(name), "--workers", "1", TAKADAI_WATCH="1", TAKADAI_JMA_FEEDS=feed.url
        ):
            deadline = time.monotonic() + 90
            while len(jma.asked) < 2 and time.monotonic() < deadline:
                time.sleep(0.1)
        feed.shutdown()
    (_, refused), (headers, body) = jma.asked
    signed = hmac.new(
        b"secret", headers["Takadai-Timestamp"].encode() + b"." + body, hashlib.sha256
    ).hexdigest()
    assert (refused, headers["Takadai-Signature"], json.loads(body)["facts"]["class"]) == (
        body,
        f"sha256={signed}",
        "warning",
    )
