"""Benchmarks the city-wide evacuation search against pgRouting on the same graph.

It also times a route against `facilities/nearest`.
"""

import itertools
import sys
from functools import partial

import numpy as np

from benchmarks import common

CITIES = {"14203": "Hiratsuka", "03207": "Kuji"}
LEVEL_M = 10
# From one node that stands for all of safety, as pgRouting has no search from many at once.
DRIVING_DISTANCE = (
    "SELECT node, agg_cost FROM pgr_drivingDistance('SELECT * FROM arcs', -2, 1e12, directed => true)"
)


def against_pgrouting(code: str) -> None:
    from django.db import connection, transaction

    from evacuation.flooded_area import scene_of
    from evacuation.walks import Closures, OnRoads
    from tsunami.hazards.hazard import Hazard
    from tsunami.water import Level

    scene = scene_of(code, Hazard(Level(LEVEL_M)))
    walks = OnRoads(scene, Closures())
    graph = walks.inward
    dry = np.flatnonzero(scene.dry_nodes)
    leaving = np.repeat(np.arange(len(graph.first) - 1), np.diff(graph.first))
    arcs = [
        *zip(leaving.tolist(), graph.to.tolist(), graph.effort_m.tolist(), strict=True),
        *((-2, node, 0.0) for node in dry.tolist()),
    ]
    ours = partial(walks.search_back, np.zeros((0, 2)), True)
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("CREATE EXTENSION IF NOT EXISTS pgrouting")
        cursor.execute(
            "CREATE TEMPORARY TABLE arcs (id bigserial, source bigint, target bigint, cost float8)"
        )
        with cursor.copy("COPY arcs (source, target, cost) FROM STDIN") as copy:
            for arc in arcs:
                copy.write_row(arc)
        cursor.execute(f"{DRIVING_DISTANCE} WHERE node >= 0")
        theirs = dict(cursor.fetchall())
        found = ours().effort_m
        if len(theirs) != np.isfinite(found).sum() or not np.allclose(
            found[list(theirs)], list(theirs.values()), rtol=0.001
        ):
            sys.exit("The two searches differ.")
        # Its rows are only counted, so that it does not pay for sending them.
        peer_s = common.median_s(
            partial(cursor.execute, f"SELECT count(*) FROM ({DRIVING_DISTANCE}) found"), 5
        )
        transaction.set_rollback(True)
    takadai_s = common.median_s(ours, 15)
    print(
        f"{CITIES[code]}: {len(found):,} nodes agree. "
        f"Takadai {takadai_s * 1000:.1f} ms, pgRouting {peer_s * 1000:.0f} ms ({peer_s / takadai_s:.0f}x)"
    )


def against_nearest(url: str, code: str) -> None:
    from evacuation.flooded_area import scene_of
    from tsunami.hazards.hazard import Hazard
    from tsunami.water import Level

    scene = scene_of(code, Hazard(Level(LEVEL_M)))
    get = common.getter(url)
    homes = np.random.default_rng(1).choice(
        scene.crowd.xy, 200, p=scene.crowd.people / scene.crowd.people.sum()
    )
    points = [f"lon={lon:.5f}&lat={lat:.5f}" for lon, lat in scene.land.lonlat(homes)]

    def median_ms(path: str) -> float:
        each = itertools.cycle(points)
        return 1000 * common.median_s(lambda: get(f"/api/v1/{path}&{next(each)}"), len(points))

    route_ms = median_ms(f"evacuation/route/?level_m={LEVEL_M}")
    nearest_ms = median_ms("facilities/nearest/?kind=shelter")
    print(
        f"{CITIES[code]}: a route {route_ms:.1f} ms, nearest {nearest_ms:.1f} ms ({route_ms / nearest_ms:.1f}x)"
    )


def main() -> None:
    with common.installation(), common.server() as url:
        for code in CITIES:
            against_pgrouting(code)
            against_nearest(url, code)


if __name__ == "__main__":
    main()
