"""Small files, made as users' tools make them."""

import io
import json
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import openpyxl
import pyogrio
import pytest
import shapely

from geo.files import Column, ReadOptions, open_table

NAME = Column("name", ("名称", "施設名", "施設・場所名", "避難先名称"), required=True)
COLUMNS = [
    NAME,
    Column("address", ("住所", "所在地", "所在地_連結表記")),
    Column("tsunami", ("津波",)),
    Column("capacity", ("収容人数", "想定収容人数")),
]
LIST = "名称,緯度,経度\n髙台小学校,34.7,135.2\n港公園,34.6,135.1\n"


def write(folder, content, name="list.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(path, wanted=COLUMNS, **options):
    with open_table(path, wanted, ReadOptions(**options)) as table:
        return table, list(table)


def names(rows):
    return [row.values["name"] for row in rows]


def near(lon, lat, within=1e-6):
    return pytest.approx((lon, lat), abs=within)


def place(row):
    assert row.problem is None
    return row.geometry.x, row.geometry.y


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "list.xlsx")
    return folder / "list.xlsx"


def feature(geometry, name="港"):
    return {"type": "Feature", "properties": {"名称": name}, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False)


def vector(path, points=((135.2, 34.7),), field="名称", crs="EPSG:6668", **options):
    texts = np.array(["髙台ソ表"] * len(points), dtype=object)
    shapes = shapely.to_wkb(shapely.points(points))
    pyogrio.raw.write(path, shapes, [texts], [field], geometry_type="Point", crs=crs, **options)
    return path


@contextmanager
def listener():
    """A loopback address, and the requests that reach it."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/x", requests
        finally:
            server.shutdown()
