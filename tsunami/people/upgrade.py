"""Places the residents of an installation that an earlier release spread evenly."""

import sys
from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.migrations import Migration
from django.db.models.signals import post_migrate
from django.dispatch import receiver
from rasterio.errors import RasterioError

from geo.errors import TakadaiError
from geo.homes import surface
from geo.imports.engine import take_turn
from geo.models import Town, TownHomes
from geo.text import say

MIGRATION = ("tsunami", "0007_people")


@receiver(post_migrate)
def follow_migration(sender: Any, plan: Sequence[tuple[Migration, bool]] = (), **signal: Any) -> None:
    """Placing people takes the real models, which only fit the database once every migration has run."""
    applied = [(each.app_label, each.name) for each, backwards in plan if not backwards]
    if sender.label == "tsunami" and MIGRATION in applied and (change := place_everyone()):
        print(change, file=sys.stderr)


def place_everyone() -> str:
    """What the user should be told, if anything."""
    try:
        with transaction.atomic():
            take_turn()
            surface.place(Town.objects.all())
    except (TakadaiError, RasterioError, OSError) as error:
        return say(
            f"Residents are still spread evenly, because a terrain could not be read. {error}",
            f"地形を読めなかったため、人口は面積で按分したままです。{error}",
        )
    if not (placed := TownHomes.objects.count()):
        return ""
    return say(
        f"The residents of {placed:,} towns are now placed along their streets, so counts of people have changed. "
        "Import buildings or the census mesh to place them better.",
        f"{placed:,} の町丁の人口を道路沿いに配分し直したため、人数の推計が変わりました。"
        "建物か国勢調査の地域メッシュを取り込むと、より正確になります。",
    )
