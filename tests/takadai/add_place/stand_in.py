"""e-Stat, GSI, MLIT and Overpass on loopback, each in its own format, and as unreliable as a test wishes."""

import csv
import hashlib
import io
import math
import tempfile
import threading
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pyogrio
import rasterio
import shapely
from affine import Affine
from PIL import Image
from rasterio.vrt import WarpedVRT

from tests.takadai.add_place import overpass

PAGE = "<!DOCTYPE html><html><body>ただいまメンテナンス中です</body></html>".encode()
MISHAPS = ["503", "page", "cut", "hang up", "500", "429"]
CENSUS = ["KEY_CODE", "PREF_NAME", "CITY_NAME", "S_NAME", "HCODE", "JINKO", "SETAI"]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def as_csv(rows, encoding):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(encoding)


@cache
def elevation_tile(path, z, x, y):
    side = 2 * math.pi * 6378137 / 2**z
    transform = Affine(side / 256, 0, (x - 2 ** (z - 1)) * side, 0, -side / 256, (2 ** (z - 1) - y) * side)
    with (
        rasterio.open(path) as source,
        WarpedVRT(source, crs="EPSG:3857", transform=transform, width=256, height=256) as tile,
    ):
        metres = tile.read(1, masked=True)
    if metres.mask.all():
        return None
    code = (np.round(metres * 100).astype(np.int32) % 2**24).filled(2**23)
    png = io.BytesIO()
    Image.fromarray(np.dstack([code >> 16, code >> 8 & 255, code & 255]).astype(np.uint8)).save(
        png, "PNG", compress_level=1
    )
    return png.getvalue()


@dataclass
class Services:
    # (outline, properties) pairs; GeoTIFFs by layer; rows by list; rows; OpenStreetMap's (shape, tags) pairs.
    towns: list
    terrain: dict
    shelters: dict
    blocks: list
    roads: list
    # Given the path and the number of the request, it names a mishap, or none.
    mishap: object = lambda path, number: None
    heard: list = field(default_factory=list)
    most_at_once: int = 0

    def body(self, url):
        service, *parts = urlsplit(url).path.strip("/").split("/")
        return getattr(self, f"_{service}")(*parts or parse_qs(urlsplit(url).query).get("data", [""]))

    def _towns(self, code):
        chosen = [each for each in self.towns if each[1]["KEY_CODE"].startswith(code)]
        if not chosen:
            return None
        columns = [np.array([str(facts.get(key, "")) for _, facts in chosen], object) for key in CENSUS]
        with tempfile.TemporaryDirectory() as folder:
            outlines, options = (
                shapely.to_wkb([each[0] for each in chosen]),
                {"crs": "EPSG:6668", "encoding": "cp932"},
            )
            pyogrio.raw.write(
                f"{folder}/r2ka{code}.shp", outlines, columns, CENSUS, geometry_type="MultiPolygon", **options
            )
            return zipped(
                {
                    path.name: path.read_bytes()
                    for path in sorted(Path(folder).iterdir())
                    if path.suffix != ".cpg"
                }
            )

    def _elevation(self, layer, *zxy):
        return self.terrain.get(layer) and elevation_tile(self.terrain[layer], *map(int, zxy))

    def _shelters(self, code, number):
        return as_csv([row for row in self.shelters[number] if row["共通ID"][1:3] == code[:2]], "utf-8-sig")

    def _blocks(self, code):
        return zipped(
            {f"{code}-24.0a/{code}_2024.csv": as_csv(self.blocks, "cp932"), f"{code}-24.0a/24.0a.html": PAGE}
        )

    def _roads(self, query):
        return overpass.answer(query, self.roads) if query else None

    @contextmanager
    def running(self):
        """Gives the addresses, by service."""
        lock, busy, services = threading.Lock(), set(), self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with lock:
                    services.heard.append(self)
                    number = len(services.heard)
                    busy.add(self)
                    services.most_at_once = max(services.most_at_once, len(busy))
                self.status, mishap = None, services.mishap(self.path, number)
                body = services.body(self.path)
                busy.discard(self)
                if mishap != "hang up":
                    self.answer(body, mishap)

            do_HEAD = do_GET

            def answer(self, body, mishap):
                self.status, headers = 200, {}
                if mishap == "page" or (mishap == "cut" and body is None):
                    body = PAGE
                elif mishap == "remark":
                    body = b'{"elements": [], "remark": "runtime error: Query timed out"}'
                elif body is None or (mishap or "").isdigit():
                    self.status, body = int(mishap or 404), PAGE
                else:
                    headers = {
                        "ETag": f'"{hashlib.sha256(body).hexdigest()}"',
                        "Last-Modified": "Wed, 01 Oct 2025 00:00:00 GMT",
                    }
                    if self.headers["If-None-Match"] == headers["ETag"]:
                        self.status, body = 304, b""
                    elif self.headers["If-Range"] == headers["ETag"]:
                        start = int(self.headers["Range"][6:-1])
                        headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
                        self.status, body = 206, body[start:]
                self.send_response(self.status)
                for name, value in {**headers, "Content-Length": len(body)}.items():
                    self.send_header(name, value)
                self.end_headers()
                if self.command == "GET":
                    self.wfile.write(body[: len(body) // 2] if mishap == "cut" else body)

            def log_message(self, *arguments):
                pass

        with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
            server.handle_error = lambda *arguments: None
            threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
            paths = {
                "towns": "/{code}",
                "elevation": "/{layer}/{z}/{x}/{y}",
                "shelters": "/{code}/{list}",
                "blocks": "/{code}",
                "roads": "",
            }
            try:
                yield {
                    name: f"http://127.0.0.1:{server.server_port}/{name}{path}"
                    for name, path in paths.items()
                }
            finally:
                server.shutdown()


def one_in_five(path, number):
    return None if number % 5 else MISHAPS[number // 5 % len(MISHAPS)]
