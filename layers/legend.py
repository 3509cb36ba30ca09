"""The national legend for inundation depth."""

from typing import NamedTuple


class DepthClass(NamedTuple):
    from_m: float
    to_m: float | None
    rgb: tuple[int, int, int]


LEGEND = (
    DepthClass(0, 0.3, (255, 255, 179)),
    DepthClass(0.3, 0.5, (247, 245, 169)),
    DepthClass(0.5, 1, (248, 225, 166)),
    DepthClass(1, 3, (255, 216, 192)),
    DepthClass(3, 5, (255, 183, 183)),
    DepthClass(5, 10, (255, 145, 145)),
    DepthClass(10, 20, (242, 133, 201)),
    DepthClass(20, None, (220, 122, 220)),
)
