"""A coarse test of whether coordinates lie in Japan.

It is enough to catch swapped, foreign or unprojected coordinates.
"""

import shapely

# Drawn through open sea, around every island that has a municipality code.
WATERS = shapely.Polygon(
    [
        (122.5, 23.5), (122.5, 26.3), (127.0, 31.0), (127.7, 33.0), (129.0, 34.4), (129.35, 34.85),
        (131.5, 36.3), (131.5, 37.6), (137.0, 39.5), (139.0, 43.0), (140.5, 45.7), (149.3, 45.7),
        (149.3, 44.0), (143.5, 38.0), (143.5, 29.0), (154.5, 25.0), (154.5, 23.5), (136.0, 20.0),
    ]
)  # fmt: skip
shapely.prepare(WATERS)


def in_japan(lon: float, lat: float) -> bool:
    return bool(shapely.contains_xy(WATERS, lon, lat))
