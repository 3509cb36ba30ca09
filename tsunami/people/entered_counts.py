"""Totals of the counts that officers enter by town: people who need help, and visitors."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from geo.provenance import total
from geo.text import Text

SOME_COUNTS = Text(
    "Some of these towns have no count of people who need help, or of visitors, so those totals are too low.",
    "要支援者数または来訪者数が未入力の町丁・字があり、その合計は実際より少なくなります。",
)
Counted = Mapping[str, Any]


class Counts(TypedDict):
    """Of whole towns, as far as officers have entered them."""

    needing_help: int | None
    visitors: int | None


def counts(towns: Sequence[Counted]) -> Counts:
    if not towns:
        return {"needing_help": None, "visitors": None}
    return {
        "needing_help": total(town["needing_help"] for town in towns),
        "visitors": total(town["visitors"] for town in towns),
    }


def count_caveats(towns: Sequence[Counted]) -> list[Text]:
    entered = [{town[key] is not None for town in towns} for key in Counts.__annotations__]
    return [SOME_COUNTS] if {True, False} in entered else []
