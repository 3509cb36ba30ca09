"""Both HTTP clients honour the proxy variables, tested against a stand-in proxy on loopback."""

import ssl
import subprocess
from base64 import b64encode

import pytest
from django.conf import settings

from geo.errors import TakadaiError
from incidents import http_client
from takadai.add_place.downloads import Downloads
from tests.geo.api.http_stand_in import CLOSED, Handler, reply, serving, set_proxies


@pytest.fixture(params=["fetch", "download"])
def get(request, tmp_path, monkeypatch):
    monkeypatch.setattr(settings, "RETRY_S", 0)
    if request.param == "fetch":
        return http_client.fetch
    return lambda url: Downloads(tmp_path, 0).get(url, lambda path: None).path.read_bytes()


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """A self-signed certificate for 127.0.0.1, and a server context that presents it."""
    folder = tmp_path_factory.mktemp("tls")
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem"
        " -subj /CN=stand-in -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "cert.pem", folder / "key.pem")
    return folder / "cert.pem", context


@pytest.mark.parametrize(
    ("prefix", "credentials"),
    [
        ("http://", None),
        ("", None),
        ("http://hall:secret@", "hall:secret"),
        ("hall:secret@", "hall:secret"),
        ("http://CITY%5Chall:p%40ss@", "CITY\\hall:p@ss"),
        ("http://防災:p@ss#/1@", "防災:p@ss#/1"),
    ],
)
def test_http_goes_through_the_proxy_with_its_credentials(get, monkeypatch, prefix, credentials):
    with serving(reply(body=b"proxied")) as proxy:
        set_proxies(monkeypatch, http_proxy=prefix + proxy.address, https_proxy=CLOSED)
        assert get(f"http://{CLOSED}/a?b=1") == b"proxied"
    [heard] = proxy.heard
    assert heard.path == f"http://{CLOSED}/a?b=1"
    expected = credentials and f"Basic {b64encode(credentials.encode()).decode()}"
    assert heard.headers["Proxy-Authorization"] == expected


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_https_is_tunnelled_and_only_the_proxy_sees_the_credentials(get, monkeypatch, certificate, scheme):
    trusted, context = certificate

    def tunnel(handler):
        reply()(handler)
        with context.wrap_socket(handler.connection.dup(), server_side=True) as inside:
            Handler(inside, handler.client_address, handler.server)

    monkeypatch.setenv("SSL_CERT_FILE", str(trusted))
    with serving(tunnel, reply(body=b"tunnelled")) as proxy:
        set_proxies(monkeypatch, HTTPS_PROXY=f"{scheme}://a:b@{proxy.address}/")
        assert get(f"https://{CLOSED}/file") == b"tunnelled"
    assert [(each.command, each.path, each.headers["Proxy-Authorization"]) for each in proxy.heard] == [
        ("CONNECT", CLOSED, "Basic YTpi"),
        ("GET", "/file", None),
    ]


@pytest.mark.parametrize("no_proxy", ["*", "localhost, 127.0.0.1"])
def test_a_host_in_no_proxy_is_reached_directly(get, monkeypatch, no_proxy):
    set_proxies(monkeypatch, http_proxy=CLOSED, no_proxy=no_proxy)
    with serving(reply(body=b"direct")) as server:
        assert get(server.url) == b"direct"


def test_a_proxy_that_refuses_is_named_without_its_password(get, monkeypatch):
    with serving(reply(407)) as proxy:
        for address, cause in [
            (proxy.address, "proxy: .*407"),
            (CLOSED, "proxy: .*refused"),
            ("127.0.0.1:x", ":x"),
        ]:
            set_proxies(monkeypatch, https_proxy=f"http://hall:secret@{address}")
            with pytest.raises(TakadaiError, match=cause) as failure:
                get(f"https://{CLOSED}/")
            assert "secret" not in str(failure.value)


def test_an_untrusted_certificate_is_refused(get, monkeypatch, certificate):
    set_proxies(monkeypatch)
    with serving(reply(), tls=certificate[1]) as server, pytest.raises(TakadaiError, match="verify failed"):
        get(server.url)


@pytest.mark.parametrize("url", ["ftp://{}/", "{}/feed", "http://"])
def test_only_http_and_https_urls_are_accepted(get, url):
    with pytest.raises(TakadaiError, match="not an http or https URL"):
        get(url.format(CLOSED))
