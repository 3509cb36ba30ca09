"""Describes a municipality's worst known water, so that an officer sees what a scenario does to it."""

from geo.models import Jurisdiction
from geo.text import say
from tsunami.hazards.in_force import InForce
from tsunami.hazards.two_waters import in_force_waters
from tsunami.water import Level


def worst_level_m(place: Jurisdiction) -> float | None:
    """With no warning. None where official maps alone say where the water ends."""
    return in_force_waters(place, InForce()).worst_level_m


def described(place: Jurisdiction) -> str:
    waters = in_force_waters(place, InForce())
    names = [
        f"T.P.{water.level_m:+g} m" if isinstance(water, Level) else say(water.name, f"「{water.name}」")
        for water in waters.worst.waters
    ]
    text = say(" and ", "と").join(names)
    return text + say(" (assumed)", "（仮定）") if waters.assumed else text


def lowering(place: Jurisdiction, before_m: float | None) -> list[str]:
    """The warning for a change that has made lower ground a destination."""
    now_m = worst_level_m(place)
    if before_m is None or (now_m is not None and now_m >= before_m):
        return []
    now = described(place)
    return [
        say(
            f"Residents will be told that ground above {now} is high enough, where it was T.P.{before_m:+g} m. "
            "Make sure that the largest tsunami expected is on record as a scenario.",
            f"住民に案内する避難先の基準が、T.P.{before_m:+g} m から {now} に下がります。"
            "最大クラスの津波の想定が登録されていることを、必ず確認してください。",
        )
    ]
