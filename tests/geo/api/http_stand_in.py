"""A scripted server on loopback, which can also play a proxy. As a proxy it forwards nothing."""

import os
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

# Bound but not listening, so it refuses connections and no other program can take the port.
_reserved = socket.socket()
_reserved.bind(("127.0.0.1", 0))
CLOSED = f"127.0.0.1:{_reserved.getsockname()[1]}"


def reply(status=200, body=b"", **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in {"Content_Length": len(body), **headers}.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        if handler.command != "HEAD":
            handler.wfile.write(body)

    return send


def hang_up(handler):
    pass


def stall(handler):
    handler.server.closing.wait(5)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        replies = self.server.replies
        self.server.heard.append(self)
        (replies.pop(0) if len(replies) > 1 else replies[0])(self)

    do_HEAD = do_POST = do_CONNECT = do_GET

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(*replies, tls=None):
    """Gives the replies in order, and then repeats the last."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.replies = list(replies)
        server.heard = []
        server.closing = threading.Event()
        server.address = f"127.0.0.1:{server.server_port}"
        server.url = f"{'https' if tls else 'http'}://{server.address}/"
        server.handle_error = lambda *arguments: None
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


def set_proxies(monkeypatch, **variables):
    """Replaces the machine's own proxy settings."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
