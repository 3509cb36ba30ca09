"""Sends HTTP requests to other servers, through the proxy that the environment names."""

from base64 import b64encode
from collections.abc import Mapping
from http.client import IncompleteRead
from urllib.parse import unquote_to_bytes
from urllib.request import getproxies, proxy_bypass

from urllib3 import BaseHTTPResponse, PoolManager, ProxyManager
from urllib3.exceptions import LocationValueError, ProxyError
from urllib3.util import parse_url

from geo.text import say


def request(
    method: str, url: str, headers: Mapping[str, str], timeout_s: float, body: bytes | None = None
) -> BaseHTTPResponse:
    """One request on a new connection, with no retry or redirect. The caller reads and closes the response."""
    return _pool_manager(url).request(
        method,
        url,
        body=body,
        headers=headers,
        timeout=timeout_s,
        retries=False,
        redirect=False,
        preload_content=False,
        decode_content=False,
    )


def _pool_manager(url: str) -> PoolManager:
    """urllib3 reads neither http_proxy, https_proxy and no_proxy, nor the credentials in a proxy's URL."""
    target = parse_url(url)
    if target.scheme not in ("http", "https") or not target.netloc:
        raise LocationValueError("not an http or https URL")
    proxy = getproxies().get(target.scheme)
    if not proxy or proxy_bypass(target.netloc):
        return PoolManager()
    # Split by hand, because passwords are often written with an unescaped @, # or /.
    credentials, _, address = proxy.split("://", 1)[-1].rpartition("@")
    headers = {}
    if credentials:
        headers["Proxy-Authorization"] = "Basic " + b64encode(unquote_to_bytes(credentials)).decode()
    # As in the standard library, a tunnel is opened in plain HTTP even if https_proxy starts with https://.
    scheme = "https" if target.scheme == "http" and proxy.startswith("https://") else "http"
    return ProxyManager(f"{scheme}://{address}", proxy_headers=headers)


def root_cause(error: BaseException) -> BaseException:
    """The socket, TLS or HTTP error that urllib3 has wrapped."""
    wrapped = next((each for each in error.args if isinstance(each, Exception)), error.__cause__)
    return root_cause(wrapped) if wrapped else error


def describe(error: Exception) -> str:
    """Why a request failed, in a few words."""
    cause = root_cause(error)
    if isinstance(cause, IncompleteRead):
        return say("it was cut short", "途中で切れました")
    if isinstance(error, ProxyError):
        return say(f"proxy: {cause}", f"プロキシ: {cause}")
    return str(cause)
