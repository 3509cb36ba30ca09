"""The registry of facility kinds and the attributes recorded for each.

A new kind is one entry in KINDS. The words and headers that lists use for it are in `data/vocabulary.toml`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from geo.errors import BadValue
from geo.files import values
from geo.files.columns import fold
from geo.files.vocabulary import vocabulary
from geo.text import Text, say

FITNESS = ("no", "conditional", "yes")
UNMARKED = "unmarked"


@dataclass(frozen=True)
class Form:
    """How a value is read from a cell, and settled when sources differ."""

    type: type
    read: Callable[[str], Any]
    merge: Callable[[list[Any]], Any]
    # See `geo.files.Column.unless`.
    unless: str = ""


def _measure(text: str) -> float | None:
    measure = values.number(text)
    if measure is not None and measure < 0:
        raise BadValue(say(f"{text} is negative.", f"{text} は負の数です。"))
    return measure or None


def _strictest(said: list[str]) -> str:
    return min((each for each in said if each != UNMARKED), key=FITNESS.index, default="no")


# Lists mark the hazards that a site is designated for. A blank is not fit, but contradicts no other list's mark.
# A mark under 浸水想定区域内 or 使用不可 means the opposite of fit.
FLAG = Form(
    str,
    lambda text: values.flag(text) if text else UNMARKED,
    _strictest,
    r"区域|浸水|不可|不適|危険|深|\(c?m\)",
)
TRUTH = Form(bool, lambda text: values.flag(text) in ("yes", "conditional") if text else None, any)
# Lists write 0 for a capacity that nobody has worked out.
COUNT = Form(int, lambda text: values.count(text) or None, min, values.SCALED)
PEOPLE = Form(int, lambda text: values.people(text) or None, min, f"{values.SCALED}|m2|世帯")
MEASURE = Form(float, _measure, min, values.SCALED)
WORDS = Form(str, lambda text: text or None, lambda said: " / ".join(dict.fromkeys(said)))


@dataclass(frozen=True)
class Attribute:
    key: str
    label: Text
    form: Form
    # Column names besides its key, its Japanese label and the vocabulary's.
    headers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Kind:
    key: str
    label: Text
    # Words in a list's category or a facility's name that mean this kind.
    words: tuple[str, ...] = ()
    own: tuple[Attribute, ...] = ()
    # For a kind whose words also stand in other names (駅前公民館): a pattern that the whole text must match.
    pattern: str = ""

    @property
    def attributes(self) -> tuple[Attribute, ...]:
        return (*self.own, CATEGORY, REMARKS)


def _kind(key: str, en: str, ja: str, *own: Attribute) -> Kind:
    return Kind(key, Text(en, ja), tuple(vocabulary()["kinds"][key]["words"]), own)


HAZARDS = (
    Attribute("tsunami", Text("tsunami", "津波"), FLAG),
    Attribute("flood", Text("flood", "洪水"), FLAG),
    Attribute("landslide", Text("landslide", "崖崩れ、土石流及び地滑り"), FLAG),
    Attribute("storm_surge", Text("storm surge", "高潮"), FLAG),
    Attribute("earthquake", Text("earthquake", "地震"), FLAG),
    Attribute("fire", Text("large fire", "大規模な火事"), FLAG),
    Attribute("inland_flood", Text("inland flooding", "内水氾濫"), FLAG),
    Attribute("volcano", Text("volcano", "火山現象"), FLAG),
)
ROLES = (
    Attribute("emergency_site", Text("emergency site", "指定緊急避難場所"), TRUTH),
    Attribute("designated_shelter", Text("designated shelter", "指定避難所"), TRUTH),
    Attribute("tsunami_building", Text("tsunami building", "津波避難ビル"), TRUTH),
)
CATEGORY = Attribute("category", Text("category", "種別"), WORDS)
REMARKS = Attribute("remarks", Text("remarks", "備考"), WORDS)
MANAGER = Attribute("manager", Text("manager", "管理者"), WORDS)
USERS = Attribute("users", Text("for", "対象"), WORDS)
AREA = Attribute("area_m2", Text("area (m²)", "敷地面積"), MEASURE)
HOMES = Attribute("homes", Text("homes", "想定戸数"), COUNT)

SHELTER = Kind(
    "shelter",
    Text("Shelter", "避難場所・避難所"),
    own=(
        *HAZARDS,
        *ROLES,
        Attribute("capacity", Text("capacity", "想定収容人数"), PEOPLE),
        Attribute("floors", Text("floors", "階数"), COUNT),
        Attribute("refuge_height_m", Text("refuge height above ground (m)", "避難場所の高さ"), MEASURE),
        Attribute("refuge_level_m", Text("refuge height above the sea (m)", "避難場所の海抜"), MEASURE),
        Attribute("usable_part", Text("usable part", "避難できる場所"), WORDS),
        Attribute("accepts", Text("accepts", "受入対象者"), WORDS),
    ),
)
RADIO_STATION = Kind(
    "radio_station",
    Text("Radio station", "防災行政無線"),
    own=(
        Attribute("number", Text("number", "番号"), WORDS),
        Attribute("role", Text("role", "局種別"), WORDS),
        Attribute("radius_m", Text("audible radius (m)", "可聴半径"), MEASURE),
        Attribute("power_w", Text("power (W)", "空中線電力"), MEASURE),
        Attribute("frequency_mhz", Text("frequency (MHz)", "周波数"), MEASURE),
    ),
)
RAILWAY_STATION = Kind("railway_station", Text("Railway station", "駅"), pattern="(.*[^の])?駅")
BEACH = Kind("beach", Text("Beach", "海岸・海水浴場"), pattern=".*海水浴場|海岸|砂浜|ビーチ")
LANDMARK = Kind("landmark", Text("Landmark", "目印"), pattern="目印|ランドマーク|名所")
# People find their way by these. They are left out of the facilities at risk, unless asked for by kind.
FOR_WAYFINDING = (RAILWAY_STATION.key, BEACH.key, LANDMARK.key)
KINDS = {
    kind.key: kind
    for kind in (
        SHELTER,
        RADIO_STATION,
        _kind("fire_station", "Fire station", "消防署"),
        _kind("police", "Police", "警察署"),
        _kind("office", "Government office", "庁舎"),
        _kind("hospital", "Hospital", "病院"),
        _kind("school", "School", "学校"),
        _kind("nursery", "Nursery", "保育所・幼稚園"),
        _kind("care_home", "Care home", "高齢者・福祉施設"),
        _kind("seismometer", "Seismometer", "地震計"),
        _kind("establishment", "Designated establishment", "特定事業所"),
        _kind("heliport", "Heliport", "ヘリポート"),
        _kind("staging_base", "Staging base", "活動拠点", MANAGER, USERS),
        _kind("housing_site", "Temporary housing site", "応急仮設住宅の候補地", AREA, HOMES),
        RAILWAY_STATION,
        BEACH,
        LANDMARK,
        _kind("other", "Other facility", "その他の施設"),
    )
}
RADIO_ROLES = {
    "親局": "master",
    "中継": "relay",
    "子局": "sub",
    "master": "master",
    "relay": "relay",
    "sub": "sub",
}


# 学校前 is a bus stop, and 大学町 a town.
_PLACE_NAME = "(?![前通町橋裏])"


def kind_named(text: str) -> Kind | None:
    """By the word that ends last, and of those the longest: 大学病院 is a hospital, and 動物病院 is none."""
    folded = fold(text)
    for kind in KINDS.values():
        leads = vocabulary()["kinds"].get(kind.key, {}).get("leads")
        if text == kind.key or (kind.pattern and re.fullmatch(kind.pattern, text)):
            return kind
        if leads and re.match(leads, folded):
            return kind
    found = [
        (word.end(), -word.start(), kind.key)
        for kind in KINDS.values()
        if kind.words
        for word in re.finditer(f"(?:{'|'.join(kind.words)}){_PLACE_NAME}", folded)
    ]
    return KINDS[max(found)[2]] if found else None
