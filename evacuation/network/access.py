"""Decides from OpenStreetMap's tags which ways can be walked, and which nodes stop a walker."""

from collections.abc import Mapping

# A node with none of these keys stops nobody.
NODE_KEYS = ("barrier", "foot", "access", "locked")
GONE = ("abandoned", "disused", "razed", "demolished", "dismantled", "removed", "destroyed", "ruins")
PUBLIC = ("yes", "designated", "official", "permissive", "public")
RESTRICTED = ("private", "permit", "military", "emergency")
# A walker steps over or round these, even where they are locked against vehicles.
OPEN_BARRIERS = (
    "no", "entrance", "bollard", "block", "planter", "kerb", "stile", "horse_stile", "cycle_barrier",
    "motorcycle_barrier", "chicane", "cattle_grid", "bus_trap", "sump_buster", "spikes", "height_restrictor",
    "toll_booth", "lift_gate", "swing_gate", "bar", "chain", "rope", "log",
)  # fmt: skip
# These let a walker through unless they are locked or private.
GATES = (
    "gate", "sliding_gate", "wicket_gate", "kissing_gate", "hampshire_gate", "bump_gate", "lych_gate", "door",
    "sally_port", "turnstile",
)  # fmt: skip


def is_walkable(way: Mapping[str, str]) -> bool:
    """A private road can be fled along, but one that is closed to walkers, such as an expressway, cannot."""
    return _access(way) != "no" and way.get("motorroad") != "yes" and not _is_gone(way)


def stops_walkers(node: Mapping[str, str]) -> bool:
    barrier = node.get("barrier")
    access = _access(node)
    if barrier is None and ("highway" in node or "crossing" in node):
        # A crossing's tags are about those who cross, not those who walk along the road.
        return False
    if access == "no":
        return True
    if barrier in OPEN_BARRIERS or node.get("foot") in PUBLIC:
        return False
    if node.get("locked") == "yes" or access in RESTRICTED:
        return True
    # OpenStreetMap takes any other barrier, such as a wall, a fence or one of no stated kind, to be closed.
    return barrier is not None and barrier not in GATES and access not in PUBLIC


def _access(tags: Mapping[str, str]) -> str | None:
    return tags.get("foot") or tags.get("access")


def _is_gone(way: Mapping[str, str]) -> bool:
    """`abandoned:highway=primary` with `highway=path` is a path today, and so is not gone."""
    highway = way.get("highway") or "road"
    if highway in (*GONE, "no"):
        return True
    said = {way.get(key) for stage in GONE for key in (stage, f"{stage}:highway")}
    return "yes" in said or highway in said
