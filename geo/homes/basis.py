"""The kinds of evidence that residents are placed by, and how an answer names them."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal

from geo.text import Text

PeopleBasis = Literal["buildings_in_mesh", "buildings", "mesh", "streets", "area"]
OverallBasis = Literal[PeopleBasis, "mixed"] | None
# Best first.
NAMES: dict[PeopleBasis, Text] = {
    "buildings_in_mesh": Text("buildings within the census mesh", "建物と国勢調査メッシュ"),
    "buildings": Text("buildings", "建物"),
    "mesh": Text("the census mesh", "国勢調査メッシュ"),
    "streets": Text("streets", "道路"),
    "area": Text("area alone", "面積のみ"),
}


def used(bases: Iterable[PeopleBasis | None]) -> list[PeopleBasis]:
    """Each once, best first."""
    found = set(bases)
    return [basis for basis in NAMES if basis in found]


def overall(bases: Iterable[PeopleBasis | None]) -> OverallBasis:
    """Of a total over towns."""
    found = used(bases)
    if len(found) > 1:
        return "mixed"
    return found[0] if found else None


def caveats(bases: Iterable[PeopleBasis | None], sparse: int = 0) -> list[Text]:
    """For an answer that counts people in towns of these bases, `sparse` of which have too few buildings."""
    towns = Counter(bases)
    listed = [(NAMES[basis], towns[basis]) for basis in used(towns)]
    said = []
    if used(towns) not in ([], ["area"]):
        en = ", ".join(f"{name.en} ({count:,})" for name, count in listed)
        ja = "、".join(f"{name.ja}（{count:,}）" for name, count in listed)
        said.append(
            Text(
                f"Towns by what their residents are placed on: {en}.",
                f"人口の配分に使ったデータ（かっこ内は町丁・字の数）: {ja}。",
            )
        )
    if sparse:
        said.append(
            Text(
                f"Towns whose loaded buildings are too few for their residents, and are not used: {sparse:,}.",
                f"{sparse:,} 件の町丁・字では、登録された建物が人口に比べて少ないため、建物を配分に使っていません。",
            )
        )
    return said
