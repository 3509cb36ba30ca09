"""Files as e-Stat, GSI and MLIT lay them out. GDAL writes the GIS formats, so the product reads another's work."""

import csv
import io
import json
import math
import tempfile
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import osmium
import pyogrio
import rasterio
import shapely
from affine import Affine
from PIL import Image
from rasterio.vrt import WarpedVRT

CENSUS = [
    "KEY_CODE",
    "PREF",
    "CITY",
    "S_AREA",
    "PREF_NAME",
    "CITY_NAME",
    "S_NAME",
    "KIGO_E",
    "HCODE",
    "JINKO",
    "SETAI",
]
BLOCKS = [
    *(
        "都道府県名",
        "市区町村名",
        "大字・丁目名",
        "小字・通称名",
        "街区符号・地番",
        "座標系番号",
        "Ｘ座標",
        "Ｙ座標",
    ),
    *("緯度", "経度", "住居表示フラグ", "代表フラグ", "更新前履歴フラグ", "更新後履歴フラグ"),
]
HAZARDS = ["洪水", "崖崩れ、土石流及び地滑り", "高潮", "地震", "津波", "大規模な火事", "内水氾濫", "火山現象"]
DESIGNATED_SHELTERS = ["指定緊急避難場所との住所同一", "その他市町村長が必要と認める事項", "受入対象者"]
XML = b'<?xml version="1.0" encoding="UTF-8"?><ksj:Dataset xmlns:ksj="http://nlftp.mlit.go.jp/ksj/schemas/ksj-app"/>'


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def as_csv(rows, encoding, headers, **options):
    text = io.StringIO()
    writer = csv.DictWriter(text, headers, extrasaction="ignore", **options)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(encoding)


def written(name, shapes, columns, **options):
    """The files that GDAL writes for a layer, by name."""
    cells = [np.array(each, object if isinstance(each[0], str) else None) for each in columns.values()]
    with tempfile.TemporaryDirectory() as folder:
        pyogrio.raw.write(
            f"{folder}/{name}",
            shapely.to_wkb(shapes),
            cells,
            list(columns),
            geometry_type="MultiPolygon",
            **options,
        )
        return {
            path.name: path.read_bytes() for path in sorted(Path(folder).iterdir()) if path.suffix != ".cpg"
        }


def shapefile(stem, shapes, columns):
    return written(f"{stem}.shp", shapes, columns, crs="EPSG:6668", encoding="cp932")


def towns(code, chosen):
    rows = [
        {"PREF": key[:2], "CITY": key[2:5], "S_AREA": key[5:].ljust(6, "0"), "SETAI": 0} | facts
        for _, facts in chosen
        for key in [facts["KEY_CODE"]]
    ]
    columns = {key: [row.get(key) or "" for row in rows] for key in CENSUS[:-3]}
    columns |= {key: [int(row[key]) for row in rows] for key in CENSUS[-3:]}
    return zipped(shapefile(f"r2ka{code}", [outline for outline, _ in chosen], columns))


def shelters(number, rows):
    """A prefecture's file: only the national one names the municipality."""
    particular = DESIGNATED_SHELTERS if number == "1" else [*HAZARDS, "指定避難所との住所同一"]
    return as_csv(
        rows, "utf-8-sig", ["NO", "共通ID", "施設・場所名", "住所", *particular, "緯度", "経度", "備考"]
    )


def blocks(code, rows):
    same = {"座標系番号": 9, "Ｘ座標": -77000.0, "Ｙ座標": -45000.0, "住居表示フラグ": 1, "代表フラグ": 1}
    rows = [same | {"更新前履歴フラグ": 0, "更新後履歴フラグ": 0} | row for row in rows]
    table = as_csv(rows, "cp932", BLOCKS, quoting=csv.QUOTE_ALL)
    return zipped(
        {
            f"{code}-24.0a/{code}_2024.csv": table,
            f"{code}-24.0a/24.0a.html": b"<html></html>",
            f"{code}-24.0a/md_{code}_2024.xml": XML,
        }
    )


def inundation(yy, code, pieces):
    """`pieces` holds (polygon, depth class) pairs. From 2017, each format has a folder."""
    stem = f"A40-{yy}_{code}"
    shapes, depths = map(list, zip(*pieces, strict=True))
    columns = {"A40_001": ["某県"] * len(shapes), "A40_002": [code] * len(shapes), "A40_003": depths}
    files = {f"KS-META-{stem}.xml": XML, f"{stem}.xml": XML}
    if yy == "16":
        return zipped(files | shapefile(stem, shapes, columns))
    features = [
        {"type": "Feature", "properties": {"A40_003": depth}, "geometry": shape.__geo_interface__}
        for shape, depth in pieces
    ]
    files[f"GeoJSON/{stem}.geojson"] = json.dumps({"type": "FeatureCollection", "features": features})
    files |= {f"Shape/{name}": content for name, content in shapefile(stem, shapes, columns).items()}
    return zipped({f"{stem}_GML/{name}": content for name, content in files.items()})


def mesh_code(lon, lat):
    """Of the 125 m cell, by JIS X 0410: a first-level square has 640 each way."""
    (p, y), (u, x) = divmod(int(lat * 960), 640), divmod(int((lon - 100) * 640), 640)
    halves = "".join(str(1 + (x >> bit & 1) + 2 * (y >> bit & 1)) for bit in (2, 1, 0))
    return f"{p}{u}{y // 80}{x // 80}{y // 8 % 10}{x // 8 % 10}{halves}"


def mesh(square, residents):
    """`residents` holds (lon, lat, people). None if nobody lives in the square."""
    cells = Counter()
    for lon, lat, people in residents:
        cells[mesh_code(lon, lat)] += people
    rows = [f"{code},0,,,{people},*" for code, people in sorted(cells.items()) if code.startswith(square)]
    heading = [
        "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001231001,T001231002",
        ",,,,　人口（総数）,　人口（総数）　男",
    ]
    text = "\r\n".join([*heading, *rows, ""])
    return zipped({f"tblT001231E{square}.txt": text.encode("cp932")}) if rows else None


@cache
def building_tiles(buildings, layer="BldA"):
    """`buildings` holds (outline, vt_code) pairs."""
    outlines, kinds = map(list, zip(*buildings, strict=True))
    options = {"crs": "EPSG:4326", "layer": layer, "dataset_options": {"MINZOOM": 15, "MAXZOOM": 16}}
    return written("map.pmtiles", outlines, {"vt_code": kinds}, driver="PMTiles", **options)["map.pmtiles"]


def extract(path, mapped):
    """A PBF of (shape, tags) pairs. A point on a line's vertex is that way's node."""
    points = [tuple(point) for shape, _ in mapped for point in shapely.get_coordinates(shape).tolist()]
    numbers = {point: number for number, point in enumerate(dict.fromkeys(points), 1)}
    tagged = {shape.coords[0]: tags for shape, tags in mapped if shape.geom_type == "Point"}
    header = osmium.io.Header()
    header.set("osmosis_replication_timestamp", "2026-09-30T20:21:02Z")
    with osmium.SimpleWriter(str(path), header=header) as writer:
        for point, number in numbers.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=point, tags=tagged.get(point, {})))
        for number, (shape, tags) in enumerate(mapped, 1):
            if shape.geom_type != "Point":
                nodes = [numbers[tuple(point)] for point in shapely.get_coordinates(shape).tolist()]
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
    return path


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
