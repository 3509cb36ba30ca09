import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.http import HttpResponse
from django.test import override_settings

from takadai.serving import lane_dispatcher
from takadai.serving.lane_dispatcher import Front

VITAL = [
    "/go/",
    "/api/v1/orders/",
    "/api/v1/evacuation/route/",
    "/api/v1/geocode/",
    "/duty/",
    "/api/v1/duty/",
]


def site(view):
    def django(environ, start_response):
        start_response("200 OK", [])
        return HttpResponse(str(view(environ)))

    application = Front(django)

    def ask(url, method="GET", **environ):
        path, _, query = url.partition("?")
        said = []
        environ = {
            "REQUEST_METHOD": method,
            "PATH_INFO": path,
            "QUERY_STRING": query,
            "REMOTE_ADDR": "192.0.2.1",
            **environ,
        }
        body = b"".join(application(environ, lambda status, headers: said.append(int(status[:3]))))
        return said[0], body.decode()

    return ask


@pytest.mark.parametrize(
    "heavy", ["/api/v1/evacuation/sites/", "/print/map.pdf", "/api/v1/towns/below/?format=gpkg"]
)
def test_heavy_work_that_never_ends_turns_away_only_more_of_its_kind(heavy):
    release, turned_away = threading.Event(), threading.Event()
    ask = site(lambda environ: heavy.startswith(environ["PATH_INFO"]) and release.wait(30))
    with ThreadPoolExecutor(19) as pool:
        stuck = [pool.submit(ask, heavy) for _ in range(19)]
        for each in stuck:
            each.add_done_callback(lambda done: turned_away.set())
        assert turned_away.wait(20)
        assert {ask(path)[0] for path in VITAL} == {ask("/api/v1/orders/", "POST")[0]} == {200}
        assert sum(each.done() for each in stuck) == 1
        release.set()
    assert sorted(each.result()[0] for each in stuck) == [200] * 18 + [503]


def test_a_whole_town_behind_one_address_is_never_limited_but_heavy_work_is(monkeypatch):
    monkeypatch.setattr(lane_dispatcher.time, "monotonic", lambda: 100.0)
    ask = site(lambda environ: "")
    assert {ask(f"{path}?n={n}")[0] for path in VITAL for n in range(400)} == {200}
    assert [ask("/print/map.pdf")[0] for _ in range(301)] == [200] * 300 + [429]
    assert ask("/print/map.pdf", REMOTE_ADDR="192.0.2.2")[0] == 200


def test_a_poll_is_shared_for_a_moment_but_never_with_staff_nor_past_an_order(monkeypatch):
    now, counter = [100.0], iter(range(99))
    monkeypatch.setattr(lane_dispatcher.time, "monotonic", lambda: now[0])
    ask = site(lambda environ: next(counter))
    assert [ask("/api/v1/orders/")[1] for _ in range(2)] == ["0", "0"]
    assert (ask("/api/v1/orders/", HTTP_COOKIE="sessionid=x")[1], ask("/api/v1/orders/")[1]) == ("1", "0")
    assert ask("/api/v1/orders/", HTTP_ACCEPT_LANGUAGE="ja")[1] == "2"
    ask("/api/v1/orders/", "POST")
    assert ask("/api/v1/orders/")[1] == "4"
    now[0] += 0.6
    assert ask("/api/v1/orders/")[1] == "5"


@pytest.mark.parametrize(("proxies", "client"), [(0, "192.0.2.1"), (1, "198.51.100.2"), (2, "198.51.100.1")])
def test_only_our_own_proxies_are_believed_about_the_client(proxies, client):
    with override_settings(PROXIES=proxies):
        found = site(lambda environ: environ["REMOTE_ADDR"])(
            "/", HTTP_X_FORWARDED_FOR="10.0.0.9, 198.51.100.1, 198.51.100.2"
        )
    assert found == (200, client)


def test_each_lane_limits_its_statements_and_a_command_does_not(db):
    def limit(environ):
        with connection.cursor() as cursor:
            cursor.execute("SHOW statement_timeout")
            found = cursor.fetchone()[0]
        if environ:
            connection.close()
        return found

    assert [site(limit)(path)[1] for path in ("/go/", "/ogc/", "/downloads/towns.csv")] == [
        "5s",
        "30s",
        "10min",
    ]
    assert limit(None) == "0"


@pytest.mark.parametrize(
    ("path", "keeping"),
    [
        ("towns/below/?jurisdiction=14203&level_m=2", "public, max-age=0, s-maxage=10"),
        ("orders/", "public, max-age=0, s-maxage=1"),
        ("towns/below/", "no-store"),
        ("geocode/?q=浜", "no-store"),
        ("facilities/nearest/?lon=139.301&lat=35.2995", "no-store"),
    ],
)
def test_a_shared_cache_may_keep_what_is_public_and_never_a_residents_place(load, client, path, keeping):
    load.coast()
    assert client.get(f"/api/v1/{path}")["Cache-Control"] == keeping
    assert client.get(f"/api/v1/{path}", headers={"Cookie": "sessionid=x"})["Cache-Control"] == "no-store"
