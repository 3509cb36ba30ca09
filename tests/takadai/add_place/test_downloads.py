"""Retries, pauses, redirects and probes, against a scripted server on loopback."""

import gzip
from unittest.mock import Mock

import pytest
from django.conf import settings

from takadai.add_place import downloads
from takadai.add_place.downloads import DownloadFailed, Downloads, Probe, Probes
from tests.geo.api.http_stand_in import CLOSED, hang_up, reply, serving, set_proxies, stall


@pytest.fixture(autouse=True)
def direct(monkeypatch):
    set_proxies(monkeypatch)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """Records its pauses instead of waiting."""
    monkeypatch.setattr(settings, "RETRY_S", 1)
    return Downloads(tmp_path, 0, Mock(**{"wait.return_value": False}))


def get(cache, url):
    return cache.get(url, lambda path: None).path.read_bytes()


def pauses_s(cache):
    return [call.args[0] for call in cache.stopping.wait.call_args_list]


def test_eight_attempts_are_made_with_doubling_pauses_of_at_most_a_minute(cache):
    with serving(reply(503)) as server, pytest.raises(DownloadFailed, match="HTTP 503"):
        get(cache, server.url)
    assert len(server.heard) == 8
    assert [int(each) for each in pauses_s(cache)] == [1, 2, 4, 8, 16, 32, 60]


@pytest.mark.parametrize(("asked", "pause_s"), [("7", 7), ("9999", 60), ("0", 1), ("soon", 1)])
def test_retry_after_lengthens_the_pause(cache, asked, pause_s):
    with serving(reply(429, Retry_After=asked), reply(body=b"file")) as server:
        assert get(cache, server.url) == b"file"
    assert pauses_s(cache) == [pause_s]


@pytest.mark.parametrize("status", [406, 429])
def test_a_server_that_calls_for_a_rest_gets_one_even_after_the_last_attempt(cache, status):
    with serving(reply(503), reply(status)) as server, pytest.raises(DownloadFailed, match=str(status)):
        cache.get(server.url, lambda path: None, rest_s=30)
    first, *rests = pauses_s(cache)
    assert (len(server.heard), first, len(rests), min(rests)) == (8, 1, 7, 30)


def test_a_range_is_asked_for_again_if_other_bytes_come(cache):
    wrong, short, right = (
        reply(206, body, Content_Range=f"bytes {span}/9")
        for body, span in [(b"ab", "0-1"), (b"c", "2-3"), (b"cd", "2-3")]
    )
    with serving(wrong, short, right) as server:
        assert cache.get(server.url, lambda path: None, span=range(2, 4)).path.read_bytes() == b"cd"
    assert [each.headers["Range"] for each in server.heard] == ["bytes=2-3"] * 3


def test_stopping_ends_the_pause_and_the_download(tmp_path):
    cache = Downloads(tmp_path, 0)
    cache.stopping.set()
    with serving(reply(503, Retry_After=60)) as server, pytest.raises(DownloadFailed):
        get(cache, server.url)
    assert len(server.heard) == 1


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [(reply(403), "HTTP 403"), (reply(302, Location="/"), "HTTP 302"), (reply(body=b"large"), "over 2 GB")],
)
def test_a_refusal_a_redirect_loop_or_an_oversized_file_is_not_retried(cache, monkeypatch, trouble, cause):
    monkeypatch.setattr(downloads, "LARGEST", 4)
    with serving(trouble) as server, pytest.raises(DownloadFailed, match=cause):
        get(cache, server.url)
    assert pauses_s(cache) == []


@pytest.mark.parametrize("trouble", [reply(416), reply(206, b"le", Content_Range="bytes 1-2/4")])
def test_a_failed_resumption_starts_again(cache, trouble):
    with serving(reply(body=b"fi", Content_Length=4, ETag='"a"'), trouble, reply(body=b"file")) as server:
        assert get(cache, server.url) == b"file"
    assert [each.headers["Range"] for each in server.heard] == [None, "bytes=2-", None]


def test_a_file_is_stored_as_it_was_sent(cache):
    packed = gzip.compress(b"file")
    with serving(reply(body=packed, Content_Encoding="gzip")) as server:
        assert get(cache, server.url) == packed


def test_each_hop_of_a_redirect_chooses_its_own_proxy(cache, monkeypatch):
    unescaped = "/町.zip".encode().decode("latin-1")
    with (
        serving(reply(302, Location=unescaped), reply(body=b"file")) as server,
        serving(reply(301, Location=server.url)) as proxy,
    ):
        set_proxies(monkeypatch, http_proxy=f"a:b@{proxy.address}", no_proxy=server.address)
        assert get(cache, f"http://{CLOSED}/") == b"file"
    assert len(proxy.heard) == 1
    assert [(each.path, each.headers["Proxy-Authorization"]) for each in server.heard] == [
        ("/", None),
        ("/%E7%94%BA.zip", None),
    ]


@pytest.mark.parametrize("proxied", [False, True])
@pytest.mark.parametrize(
    ("answer", "size"),
    [
        (reply(body=b"file"), 4),
        (reply(405, b"no"), None),
        (reply(302, Location="/"), None),
        (hang_up, None),
        (stall, None),
    ],
)
def test_a_server_that_takes_the_request_is_reachable(monkeypatch, answer, size, proxied):
    monkeypatch.setattr(downloads, "PROBE_S", 0.5)
    with serving(answer) as server:
        set_proxies(monkeypatch, http_proxy=server.url if proxied else "")
        assert downloads.probe(server.url) == Probe(True, size)


@pytest.mark.parametrize("answer", [reply(407), stall])
def test_a_closed_port_or_a_tunnel_that_does_not_open_is_unreachable(monkeypatch, answer):
    monkeypatch.setattr(downloads, "PROBE_S", 0.5)
    with serving(answer) as proxy:
        set_proxies(monkeypatch, https_proxy=proxy.url)
        assert downloads.probe(f"http://{CLOSED}/") == downloads.probe(f"https://{CLOSED}/") == Probe(False)


@pytest.mark.parametrize("slow", [["http://a/"], ["http://a/", "http://b/"]])
def test_a_server_whose_first_connections_are_slow_is_not_given_up(monkeypatch, slow):
    failures = dict.fromkeys(slow, 2)

    def probe(url, patience_s):
        failures[url] = failures.get(url, 0) - 1
        return Probe(failures[url] < 0)

    monkeypatch.setattr(downloads, "probe", probe)
    probes = Probes()
    assert probes.survey(["http://a/", "http://b/"])
    assert probes.reachable("http://a/") and probes.reachable("http://b/")


def test_a_server_that_stays_unreachable_is_given_up_once_for_all_its_files(monkeypatch):
    monkeypatch.setattr(downloads, "probe", probe := Mock(wraps=downloads.probe))
    probes = Probes()
    for name in "abc":
        with pytest.raises(DownloadFailed, match="cannot be reached"):
            probes.require(f"http://{CLOSED}/{name}")
    assert probe.call_count == 2
