import json
import time
from urllib.request import urlopen

from tests import harness

SITES = "/api/v1/evacuation/sites/?jurisdiction=99201&level_m=10&arrival_min=9"


def until(address, done):
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline:
        with urlopen(address) as response:
            if done(body := json.load(response)):
                return body
        time.sleep(0.05)
    raise AssertionError(f"{address} still answers {str(body)[:200]}")


def test_a_job_that_a_kill_cuts_off_is_finished_after_the_restart_and_the_layers_fill(databases):
    url, port = databases.url(databases.copy("sample")), harness.free_port()
    server = harness.start_server(port, "--workers", "1", DATABASE_URL=url)
    try:
        assert "results" not in until(
            f"http://127.0.0.1:{port}{SITES}&wait=false", lambda body: body.get("started", True)
        )
    finally:
        server.kill()
        server.wait()
    with harness.serving(url, "--workers", "1") as site:
        finished = until(f"{site}{SITES}&wait=false", lambda body: "results" in body)
        assert finished["results"] == json.load(urlopen(site + SITES))["results"] != []
        for layer in ("walking-times", "unheard"):
            page = until(
                f"{site}/ogc/collections/{layer}/items?scenario_slug=shiomi-4-2",
                lambda body: body["features"],
            )
            assert sum(feature["properties"]["people"] for feature in page["features"]) > 0


def test_one_question_is_one_job_and_too_many_are_refused(sample, client):
    asking = [client.get(f"{SITES}&wait=false&count={count}").status_code for count in [1, 1, *range(2, 23)]]
    assert asking == [202] * 21 + [429] * 2
