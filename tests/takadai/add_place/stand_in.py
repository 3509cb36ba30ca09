"""e-Stat, GSI, MLIT and Overpass on loopback, each at its own paths, and as unreliable as a test wishes."""

import hashlib
import re
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote_plus

import shapely
from django.conf import settings

from tests.takadai.add_place import layouts, overpass

PAGE = "<!DOCTYPE html><html><body>ただいまメンテナンス中です</body></html>".encode()
NO_SUCH_KEY = b'<?xml version="1.0" encoding="UTF-8"?><Error><Code>NoSuchKey</Code></Error>'
MISHAPS = ["503", "page", "cut", "hang up", "500", "429"]
E_STAT = r"/www\.e-stat\.go\.jp/gis/statmap-search/data\?"
# The publishers' addresses, with the host as the first folder, and what each sends.
ROUTES = {
    "towns": (
        E_STAT + r"dlserveyId=A002005212020&code=(\d+)&coordSys=1&format=shape&downloadType=5&datum=2011",
        "application/octet-stream",
    ),
    "mesh": (E_STAT + r"statsId=T001231&code=(\d{4})&downloadType=2", "application/octet-stream"),
    "elevation": (r"/cyberjapandata\.gsi\.go\.jp/xyz/(\w+)/(\d+)/(\d+)/(\d+)\.png", "image/png"),
    "buildings": (
        r"/cyberjapandata\.gsi\.go\.jp/xyz/optimal_bvmap-v1/optimal_bvmap-v1\.pmtiles",
        "binary/octet-stream",
    ),
    "shelters": (r"/hinanmap\.gsi\.go\.jp/hinanjocp/defaultFtpData/csv/(\d{5})_([12])\.csv", "text/csv"),
    "blocks": (r"/nlftp\.mlit\.go\.jp/isj/dls/data/24\.0a/(\d{5})-24\.0a\.zip", "application/zip"),
    "inundation": (
        r"/nlftp\.mlit\.go\.jp/ksj/gml/data/A40/A40-(\d\d)/A40-\1_(\d\d)_GML\.zip",
        "application/zip",
    ),
    "roads": (r"/overpass-api\.de/api/interpreter(?:\?data=(.*))?", "application/json"),
}
# These make each answer when it is asked for: it comes in chunks, and has no size, validator or range.
GENERATED = {"towns", "mesh", "roads"}
ANOTHER_COAST = [(shapely.box(139.7, 35.2, 139.701, 35.201), "1.0m以上 ～ 2.0m未満")]


@dataclass
class Services:
    # (outline, properties) pairs; GeoTIFFs by layer; rows by list; rows; OpenStreetMap's (shape, tags) pairs.
    towns: list
    terrain: dict
    shelters: dict
    blocks: list
    roads: list
    # (polygon, depth class) pairs by edition and prefecture; (lon, lat, people); (outline, vt_code) pairs.
    maps: dict = field(default_factory=lambda: {("20", "14"): ANOTHER_COAST})
    residents: list = field(default_factory=list)
    buildings: list = field(default_factory=list)
    # Given the request, as /SERVICE/PARAMETERS, and its number, it names a mishap, or none.
    mishap: object = lambda path, number: None
    heard: list = field(default_factory=list)
    most_at_once: int = 0

    def _towns(self, code):
        chosen = [each for each in self.towns if each[1]["KEY_CODE"].startswith(code)]
        return layouts.towns(code, chosen) if chosen else None

    def _elevation(self, layer, *zxy):
        return self.terrain.get(layer) and layouts.elevation_tile(self.terrain[layer], *map(int, zxy))

    def _shelters(self, code, number):
        return layouts.shelters(
            number, [row for row in self.shelters[number] if row["共通ID"][1:3] == code[:2]]
        )

    def _blocks(self, code):
        return layouts.blocks(code, self.blocks)

    def _roads(self, query=None):
        return query and overpass.answer(unquote_plus(query), self.roads)

    def _inundation(self, yy, code):
        return layouts.inundation(yy, code, self.maps[yy, code]) if (yy, code) in self.maps else None

    def _mesh(self, square):
        return layouts.mesh(square, self.residents)

    def _buildings(self):
        return layouts.building_tiles(tuple(self.buildings)) if self.buildings else None

    @contextmanager
    def running(self):
        """Gives the addresses, by service."""
        with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
            server.services, server.lock, server.busy = self, threading.Lock(), set()
            server.handle_error = lambda *arguments: None
            threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
            here = f"http://127.0.0.1:{server.server_port}/"
            try:
                yield {name: here + url.removeprefix("https://") for name, url in settings.PUBLISHERS.items()}
            finally:
                server.shutdown()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        services, busy = self.server.services, self.server.busy
        [(self.service, parts)] = [
            (name, list(filter(None, found.groups())))
            for name, (pattern, _) in ROUTES.items()
            if (found := re.fullmatch(pattern, self.path))
        ]
        self.path = "/".join(["", self.service, *parts])
        self.status = None
        self.close_connection = True
        with self.server.lock:
            services.heard.append(self)
            number = len(services.heard)
            busy.add(self)
            services.most_at_once = max(services.most_at_once, len(busy))
        mishap = services.mishap(self.path, number)
        body = getattr(services, f"_{self.service}")(*parts)
        busy.discard(self)
        if mishap != "hang up":
            self.send(*self.answer(body, mishap), cut=mishap == "cut")

    do_HEAD = do_GET

    def answer(self, body, mishap):
        html = {"Content-Type": "text/html; charset=UTF-8"}
        headers = {"Content-Type": ROUTES[self.service][1]}
        if mishap == "page" or (mishap == "cut" and body is None):
            return 200, html, PAGE
        if mishap == "remark":
            return 200, headers, b'{"elements": [], "remark": "runtime error: Query timed out"}'
        if (mishap or "").isdigit():
            return int(mishap), html, PAGE
        if body is None and self.service in ("elevation", "buildings"):
            return 404, {"Content-Type": "application/xml"}, NO_SUCH_KEY
        if body is None:
            return 400 if self.service == "roads" else 404, html, PAGE
        if self.service in ("towns", "mesh"):
            headers["Content-Disposition"] = "attachment; filename*=UTF-8''data.zip"
        if self.service in GENERATED:
            return 200, headers, body
        tag = f'"{hashlib.sha256(body).hexdigest()}"'
        headers |= {"ETag": tag, "Last-Modified": "Wed, 01 Oct 2025 00:00:00 GMT", "Accept-Ranges": "bytes"}
        if self.headers["If-None-Match"] == tag:
            return 304, headers, b""
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        if not asked or self.headers["If-Range"] not in (None, tag) or mishap == "no ranges":
            return 200, headers, body
        start, last = int(asked[1]), min(int(asked[2] or len(body)), len(body) - 1)
        return 206, headers | {"Content-Range": f"bytes {start}-{last}/{len(body)}"}, body[start : last + 1]

    def send(self, status, headers, body, cut):
        self.status = status
        if self.service in GENERATED:
            headers["Transfer-Encoding"] = "chunked"
            body = b"%x\r\n%b\r\n0\r\n\r\n" % (len(body), body)
        else:
            headers["Content-Length"] = len(body)
        self.send_response(status)
        for name, value in {**headers, "Connection": "close"}.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body[: len(body) // 2] if cut else body)

    def log_message(self, *arguments):
        pass


def one_in_five(path, number):
    return None if number % 5 else MISHAPS[number // 5 % len(MISHAPS)]
