"""Places the residents of an installation that an earlier release spread evenly."""

from collections.abc import Iterator

from django.db import transaction
from rasterio.errors import RasterioError

from geo.db import upgrades
from geo.errors import TakadaiError
from geo.homes import surface
from geo.imports.engine import take_turn
from geo.models import Town, TownHomes
from geo.text import say

MIGRATION = ("tsunami", "0007_people")


def place_everyone() -> Iterator[str]:
    """Yields what the user should be told, if anything."""
    try:
        with transaction.atomic():
            take_turn()
            surface.place(Town.objects.all())
    except (TakadaiError, RasterioError, OSError) as error:
        yield say(
            f"Residents are still spread evenly, because a terrain could not be read. {error}",
            f"標高データを読めなかったため、人口は面積で按分したままです。{error}",
        )
        return
    if not (placed := TownHomes.objects.count()):
        return
    yield say(
        f"The residents of {placed:,} towns are now placed along their streets, so counts of people have changed. "
        "Import buildings or the census mesh to place them better.",
        f"{placed:,} 件の町丁・字の人口を道路沿いに配分し直したため、人数の推計が変わりました。"
        "建物か国勢調査の地域メッシュを取り込むと、より正確になります。",
    )


upgrades.follow(MIGRATION, place_everyone)
