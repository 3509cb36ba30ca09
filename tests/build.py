"""Small inputs whose right answers can be worked out on paper.

Everything lies on one grid of cells 0.001° wide near Hiratsuka, counted from its north-west corner.
"""

import csv
import json

import numpy as np
import rasterio
import shapely
from affine import Affine

from geo.imports.engine import import_files

WEST, NORTH, CELL = 139.3, 35.3, 0.001
SEA = -9999.0
CITY = "14203"


def at(column, row=0):
    """The centre of a cell."""
    return {"lon": round(WEST + (column + 0.5) * CELL, 7), "lat": round(NORTH - (row + 0.5) * CELL, 7)}


def box(left, right, top=0, bottom=1):
    return shapely.box(WEST + left * CELL, NORTH - bottom * CELL, WEST + right * CELL, NORTH - top * CELL)


def geotiff(path, heights, left=0, top=0, **profile):
    cells = np.atleast_2d(np.array(heights, "float32"))
    transform = Affine(CELL, 0, WEST + left * CELL, 0, -CELL, NORTH - top * CELL)
    profile = {"crs": "EPSG:4326", "transform": transform, "nodata": SEA, "dtype": "float32"} | profile
    with rasterio.open(path, "w", "GTiff", cells.shape[1], cells.shape[0], 1, **profile) as file:
        file.write(cells, 1)
    return path


def geojson(path, features):
    """From (geometry, properties) pairs."""
    listed = [
        {"type": "Feature", "geometry": shape and shapely.geometry.mapping(shape), "properties": properties}
        for shape, properties in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return path


def table(path, rows, encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def town(number, name, outline, population=100, city=CITY, **more):
    return outline, {
        "KEY_CODE": f"{city}{number:04}",
        "S_NAME": name,
        "JINKO": population,
        "HCODE": 8101,
        **more,
    }


class Loader:
    """Writes a file and imports it."""

    def __init__(self, folder):
        self.folder = folder

    def file(self, kind, path, **options):
        report = import_files(kind, [path], options)
        assert report.applied, report.rejected
        return report

    def terrain(self, heights, name="ground", error_m=0.3, left=0, top=0):
        return self.file("terrain", geotiff(self.folder / f"{name}.tif", heights, left, top), error_m=error_m)

    def towns(self, *towns, name="towns"):
        return self.file("towns", geojson(self.folder / f"{name}.geojson", towns))

    def zone(self, outline, slug="zone", jurisdiction=CITY, **options):
        path = geojson(self.folder / f"{slug}.geojson", [(outline, {})])
        return self.file("zone", path, slug=slug, jurisdiction=jurisdiction, **options)

    def districts(self, text, slug="zone", jurisdiction=CITY, **options):
        path = self.folder / f"{slug}.txt"
        path.write_text(text, encoding="utf-8")
        return self.file("zone", path, slug=slug, jurisdiction=jurisdiction, **options)

    def list(self, kind, rows, name="list", jurisdiction=CITY, **options):
        return self.file(kind, table(self.folder / f"{name}.csv", rows), jurisdiction=jurisdiction, **options)

    def shelters(self, *rows, **options):
        return self.list("shelters", rows, **options)

    def roads(self, *roads):
        """Each is a list of (column, row) cells, or a pair of that and its tags."""
        tagged = [road if isinstance(road, tuple) else (road, {}) for road in roads]
        lines = [
            (
                shapely.LineString([tuple(at(*cell).values()) for cell in cells]),
                {"highway": "residential", **tags},
            )
            for cells, tags in tagged
        ]
        return self.file("roads", geojson(self.folder / "roads.geojson", lines))

    def houses_all_over(self, left, right):
        """10 m apart in these columns of the first row. Without them, people are placed on the road itself."""
        spots = [at(left + (x - 4) / 9, y / 11) for x in range(9 * (right - left)) for y in range(-5, 6)]
        houses = shapely.MultiPoint([tuple(spot.values()) for spot in spots])
        return self.file("buildings", geojson(self.folder / "houses.geojson", [(houses, {})]))

    def coast(self):
        """From the sea: a beach, a levee, a polder and a hill, each a town of 100 people and two cells."""
        self.terrain([SEA, 0.5, 1.5, 3.0, 3.0, 1.0, 2.0, 9.0, 20.0])
        names = ["浜", "堤", "新田", "山"]
        self.towns(*(town(n + 1, name, box(2 * n + 1, 2 * n + 3)) for n, name in enumerate(names)))


def names(rows):
    return [row["name"] for row in rows]
