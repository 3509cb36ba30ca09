"""One real server, set up for TLS, whose database is taken away."""

import json
import os
import signal
import subprocess
import time

import pytest
from django.test import Client, override_settings
from prometheus_client.parser import text_string_to_metric_families

from tests import harness
from tests.build import CITY, at
from tests.takadai.serving.site import call, eventually, furnish, order, takadai

BEHIND_TLS = {"TAKADAI_HTTPS": "1", "TAKADAI_HOSTS": "bousai.example.jp"}


@pytest.fixture(scope="module")
def hall(databases, tmp_path_factory):
    name, home, port = databases.copy("empty"), tmp_path_factory.mktemp("hall"), harness.free_port()
    environment = {
        "DATABASE_URL": databases.url(name),
        "TAKADAI_HOME": str(home),
        "TAKADAI_LOG_REQUESTS": "1",
    }
    token = furnish(environment, home)
    command = [*harness.MANAGE, "serve", "--port", str(port), "--no-load", "--no-jobs", "--workers", "2"]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, env=os.environ | environment, stdout=subprocess.PIPE, stderr=log, text=True
        )
    assert any("is serving" in line for line in server.stdout)

    def database(up):
        databases.administer(f"ALTER DATABASE {databases.prefix}{name} ALLOW_CONNECTIONS {up}")
        databases.administer(
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{databases.prefix}{name}'"
        )

    yield f"http://127.0.0.1:{port}", token, home, database
    server.send_signal(signal.SIGINT)
    server.wait(30)


def metric(address, name):
    families = text_string_to_metric_families(call(f"{address}/metrics").body.decode())
    return sum(sample.value for family in families for sample in family.samples if sample.name == name)


def test_metrics_add_up_the_requests_of_every_process(hall):
    address = hall[0]
    before = metric(address, "takadai_requests_total")
    for _ in range(20):
        call(f"{address}/api/v1/towns/")
    time.sleep(0.6)
    assert metric(address, "takadai_requests_total") - before == 21
    assert (metric(address, "takadai_database_up"), call(f"{address}/readyz").status) == (1, 200)


def test_with_the_database_down_the_public_sees_the_last_orders_and_no_log_holds_a_position(hall):
    address, token, home, database = hall
    issued = order(address, token, "first").json
    eventually(lambda: issued["at"] in (home / "last-known.json").read_text())
    database(up=False)
    try:
        orders = call(f"{address}/api/v1/orders/?jurisdiction={CITY}").json
        assert (orders["results"], orders["unknown"][0]["reason"]) == ([issued], "database")
        assert orders["summary"]["known_until"] >= issued["at"]
        assert call(f"{address}/api/v1/orders/?jurisdiction=28100").json["results"] == []
        assert call(f"{address}/api/v1/warnings/?jurisdiction={CITY}").json["summary"]["warnings"] is None
        page = call(f"{address}/go/", Accept="text/html")
        assert page.status == 503 and "避難指示" in page.body.decode() and "時点の情報" in page.body.decode()
        personal = [
            f"/api/v1/evacuation/route/?lon={at(1)['lon']}&lat=35.2995",
            "/api/v1/geocode/?q=himitsu",
            "/tiles/heights/15/29063/12948.bin",
        ]
        assert {call(address + path).status for path in [*personal, "/readyz"]} == {503}
        assert "send it again" in order(address, token, "second", "lift", issued["id"]).json["detail"]
        assert (call(f"{address}/healthz").status, metric(address, "takadai_database_up")) == (200, 0)
    finally:
        database(up=True)
    assert order(address, token, "second", "lift", issued["id"]).status == 200
    eventually(lambda: call(f"{address}/api/v1/orders/?jurisdiction={CITY}").json["unknown"] == [])
    log = (home / "log").read_text()
    lines = [json.loads(line) for line in log.splitlines()]
    assert {line["level"] for line in lines if line.get("route") == "api/v1/geocode/"} == {"INFO", "ERROR"}
    assert [
        secret for secret in ("139.30", "35.2995", "himitsu", "29063", "127.0.0.1", token) if secret in log
    ] == []


def test_djangos_deployment_check_is_clean_behind_tls(databases):
    environment = BEHIND_TLS | {"DATABASE_URL": databases.url(databases.copy("empty"))}
    assert "no issues (0 silenced)" in takadai(environment, "check", "--deploy", "--fail-level", "WARNING")


@pytest.mark.parametrize("path", ["/", "/go/", "/accounts/login/", "/api/docs/", "/ogc/"])
def test_no_page_may_run_a_script_that_is_not_our_own_file(db, client, path):
    policy = client.get(path, follow=True)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';") and "script-src" not in policy
    assert ("unsafe" in policy) == (path == "/api/docs/")


def test_images_may_come_only_from_the_hosts_of_the_published_tiles(db):
    tiles = {"BASE_TILES": "", "DEPTH_TILES": "https://{s}.depths.example/{z}/{x}/{y}.png"}
    with override_settings(**tiles):
        policy = Client().get("/").headers["Content-Security-Policy"]
    assert "img-src 'self' data: https://*.depths.example;" in policy
