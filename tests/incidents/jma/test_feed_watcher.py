"""`watch` and the webhooks, against a stand-in on loopback."""

import hashlib
import hmac
import json
import threading
import time
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import call_command
from django.test import override_settings
from django.utils import timezone

from geo.errors import TakadaiError
from geo.models import Jurisdiction
from incidents.jma import bulletins, feed_watcher
from incidents.models import Bulletin, Webhook
from tests import harness
from tests.geo.api.http_stand_in import reply, serving, set_proxies, stall
from tests.incidents.jma.stand_in import Jma
from tests.incidents.telegrams import START, telegram

MB = 10**6


def shaking(number):
    content = telegram("warning", event=str(number)).decode()
    return content.replace("津波警報・注意報・予報a", "震源・震度に関する情報").encode()


@pytest.fixture
def jma(db, monkeypatch):
    """Its clock starts on the hour, and is Takadai's too."""
    set_proxies(monkeypatch)
    Jurisdiction.objects.ensure("14203")
    feed_watcher.follower_of.cache_clear()
    jma = Jma(START)
    monkeypatch.setattr(timezone, "now", lambda: jma.now.astimezone(UTC))
    with serving(jma) as server, override_settings(JMA_FEEDS=server.url):
        jma.start(server.url)
        yield jma


@pytest.fixture
def watch(jma, ask):
    """Polls, and gives the classes in force and whether the state is known."""

    def watch():
        feed_watcher.poll("eqvol")
        answer = ask("warnings", jurisdiction="14203")
        return [row["class"] for row in answer["results"]], not answer["unknown"]

    return watch


def follow(jma, minutes, every_s=60):
    """Polls for so long. Gives whether warnings were known just before each poll."""
    known = []
    for _ in range(minutes * 60 // every_s):
        feed_watcher.poll("eqvol")
        jma.wait(seconds=every_s)
        known.append(feed_watcher.is_known(feed_watcher.known_until()))
    return known


def test_a_repeated_entry_is_fetched_once_and_other_types_never(watch, jma):
    warning = jma.issue("VTSE41", telegram("warning"))
    jma.issue("VFVO53")
    assert watch() == (["warning"], True)
    others = [jma.issue(kind, shaking(kind)) for kind in ("VTSE52", "VYSE60")]
    assert watch() == watch() == (["warning"], True)
    assert sorted(path for path in jma.asked if "_V" in path) == [warning, *others]


def test_a_feed_quiet_for_three_hours_stays_known_and_is_not_downloaded_again(watch, jma):
    watch()
    jma.sent_bytes = 0
    assert all(follow(jma, 180))
    assert jma.sent_bytes == 0
    jma.issue("VTSE41", telegram("major"))
    assert watch() == (["major"], True)


def test_a_feed_frozen_for_hours_is_not_known_since_it_last_changed(watch, jma, ask):
    watch()
    jma.troubles["/eqvol.xml"] = reply(304)
    follow(jma, 60)
    jma.issue("VTSE41", telegram("advisory"))
    assert not follow(jma, 360, every_s=600)[-1]
    assert watch() == ([], False)
    assert ask("warnings")["summary"]["known_until"] == "2026-03-01T03:00:00+09:00"
    del jma.troubles["/eqvol.xml"]
    jma.issue("VFVO53")
    assert watch() == (["advisory"], True)


@pytest.mark.parametrize("trouble", [stall, reply(500), reply(body=b"<html>Maintenance</html>")])
def test_a_feed_that_stalls_or_fails_is_not_known_since_and_keeps_its_warning(watch, jma, ask, trouble):
    jma.issue("VTSE41", telegram("warning"))
    watch()
    jma.wait(minutes=4)
    jma.troubles["/eqvol.xml"] = trouble
    with override_settings(PATIENCE_S=0.5):
        assert watch() == (["warning"], False)
    assert "not known since 03/01 03:00" in ask("warnings")["unknown"][0]["note"]


def test_a_warning_that_cannot_be_fetched_is_unknown_at_once_and_is_asked_for_again(watch, jma):
    assert watch() == ([], True)
    jma.troubles[jma.issue("VTSE41", telegram("major"))] = reply(503)
    assert watch() == ([], False)
    jma.troubles.clear()
    assert watch() == (["major"], True)


def test_a_warning_that_cannot_be_read_is_unknown(watch, jma):
    jma.issue("VTSE41", telegram("major")[:200])
    assert watch() == watch() == ([], False)


@pytest.mark.parametrize(("kind", "feed"), [("VXSE53", "eqvol"), ("VTSE52", "eqvol"), ("VPWW55", "extra")])
def test_another_telegram_that_fails_leaves_warnings_known_and_is_fetched_later(watch, jma, kind, feed):
    path = jma.issue(kind, shaking(1), feed)
    jma.troubles[path] = reply(503)
    assert "503" in feed_watcher.poll(feed)
    assert all(follow(jma, 30))
    assert jma.asked.count(path) < 10
    # By now it has left the short feed.
    jma.issue("VFVO53", feed=feed)
    jma.troubles.clear()
    jma.wait(minutes=15)
    feed_watcher.poll(feed)
    assert Bulletin.objects.count() == 1


def test_slow_intensity_telegrams_do_not_hold_up_the_next_warning(watch, jma):
    def slowly(request):
        jma.wait(seconds=8)
        reply(body=shaking(request.path))(request)

    for _ in range(40):
        jma.troubles[jma.issue("VXSE53")] = slowly
    assert watch() == ([], True)
    jma.issue("VTSE41", telegram("major"))
    assert watch() == (["major"], True)
    assert jma.now - START < timedelta(minutes=1)
    call_command("watch", "--once")
    assert Bulletin.objects.filter(kind="intensity").count() == 40


def test_watching_once_fails_if_a_feed_does(jma):
    jma.troubles["/extra.xml"] = reply(503)
    with pytest.raises(TakadaiError, match="503"):
        call_command("watch", "--once")


def test_a_gap_stays_unknown_until_the_long_feed_covers_it(watch, jma):
    assert watch() == ([], True)
    for minutes, step in [(50, "advisory"), (20, "warning")]:
        jma.wait(minutes=minutes)
        jma.issue("VTSE41", telegram(step, jma.now.hour))
    jma.wait(minutes=20)
    jma.issue("VFVO53")
    assert watch() == (["advisory"], False)
    assert not any(follow(jma, 30))
    assert watch() == (["warning"], True)


def test_a_long_feed_that_comes_late_still_closes_the_gap(watch, jma):
    jma.wait(minutes=30)
    jma.issue("VFVO53")
    jma.troubles["/eqvol_l.xml"] = reply(503)
    for _ in range(12):
        assert not any(follow(jma, 5))
        jma.issue("VFVO53")
    assert jma.asked.count("/eqvol_l.xml") < 12
    jma.troubles.clear()
    assert follow(jma, 16)[-1]


def test_a_failing_long_feed_does_not_hold_back_a_warning(watch, jma):
    jma.troubles["/eqvol_l.xml"] = reply(503)
    jma.issue("VTSE41", telegram("warning"))
    assert watch() == (["warning"], False)


def test_a_day_with_a_6_mb_long_feed_and_four_breaks_downloads_under_100_mb(jma):
    jma.long_size = 6 * MB
    jma.renew_long()
    for _ in range(4):
        jma.wait(minutes=30)
        for _ in range(11):
            jma.issue("VFVO53")
            known = follow(jma, 30)
        assert all(known)
    assert jma.now - START == timedelta(days=1)
    assert len(jma.files["/eqvol_l.xml"][0]) > 6 * MB
    assert jma.sent_bytes < 100 * MB


def test_without_gzip_or_validators_an_hours_gap_still_downloads_under_100_mb(jma):
    jma.long_size, jma.plain_proxy = 6 * MB, True
    jma.renew_long()
    jma.wait(minutes=11)
    jma.issue("VFVO53")
    assert follow(jma, 60, every_s=20)[-1]
    assert 6 * MB < jma.sent_bytes < 100 * MB


def test_a_served_watch_reaches_a_webhook_signed_and_retried_while_the_weather_feed_hangs(databases):
    name = databases.copy("empty")
    databases.use(name)
    Jurisdiction.objects.ensure("14203")
    jma = Jma(datetime.now(UTC))
    released = threading.Event()

    def hang(request):
        """Until the warning has been fetched. Its headers trickle, so no timeout ends the wait."""
        jma.issue("VTSE41", telegram("warning"))
        request.wfile.write(b"HTTP/1.0 503 Busy\r\nWait: ")
        while not released.wait(0.2):
            request.wfile.write(b".")

    jma.troubles["/extra.xml"] = hang
    with serving(reply(500), reply(204)) as hook, serving(jma) as feed:
        jma.start(feed.url)
        Webhook.objects.create(url=hook.url, secret="secret")
        bulletins.receive(telegram("major", status="訓練"), "test")
        watching = {"TAKADAI_WATCH": "1", "TAKADAI_WATCH_EVERY_S": "1", "TAKADAI_JMA_FEEDS": feed.url}
        with harness.serving(databases.url(name), "--workers", "1", **watching):
            deadline = time.monotonic() + 90
            while len(hook.heard) < 2 and time.monotonic() < deadline:
                time.sleep(0.1)
            released.set()
    refused, taken = hook.heard
    signed = hmac.new(
        b"secret", f"{taken.headers['Takadai-Timestamp']}.".encode() + taken.body, hashlib.sha256
    )
    assert refused.body == taken.body
    assert taken.headers["Takadai-Signature"] == f"sha256={signed.hexdigest()}"
    assert json.loads(taken.body)["facts"]["class"] == "warning"
