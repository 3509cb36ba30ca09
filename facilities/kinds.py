"""The registry of facility kinds and the attributes recorded for each.

A new kind is one entry in KINDS.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from geo.errors import BadValue
from geo.files import values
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
    "区域|浸水想定|浸水予測|不可|不適|危険",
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
    # Its usual column names, besides its key and its Japanese label.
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


def _hazard(key: str, en: str, ja: str, *headers: str) -> Attribute:
    return Attribute(key, Text(en, ja), FLAG, (f"災害種別_{ja}", *headers))


HAZARDS = (
    _hazard("tsunami", "tsunami", "津波", "tunami", "緊急避難場所レベル（津波）"),
    _hazard("flood", "flood", "洪水", "flood_L2", "flood_L1"),
    _hazard("landslide", "landslide", "崖崩れ、土石流及び地滑り", "土砂災害", "sedimentDisaster"),
    _hazard("storm_surge", "storm surge", "高潮", "stormSurge"),
    _hazard("earthquake", "earthquake", "地震", "地震・大火事"),
    _hazard("fire", "large fire", "大規模な火事"),
    _hazard("inland_flood", "inland flooding", "内水氾濫", "inundation"),
    _hazard("volcano", "volcano", "火山現象"),
)
ROLES = (
    Attribute("emergency_site", Text("emergency site", "指定緊急避難場所"), TRUTH, ("緊急避難場所の利用",)),
    Attribute(
        "designated_shelter",
        Text("designated shelter", "指定避難所"),
        TRUTH,
        ("指定避難所との重複", "避難所の利用"),
    ),
    Attribute("tsunami_building", Text("tsunami building", "津波避難ビル"), TRUTH),
)
CATEGORY = Attribute(
    "category",
    Text("category", "種別"),
    WORDS,
    ("カテゴリリスト", "カテゴリ", "避難種別", "分類", "区分", "施設種別"),
)
REMARKS = Attribute("remarks", Text("remarks", "備考"), WORDS, ("備考1", "注意事項", "remark", "notes"))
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
        Attribute(
            "capacity", Text("capacity", "想定収容人数"), PEOPLE, ("収容人数", "収容人員", "収容可能人数")
        ),
        Attribute("floors", Text("floors", "階数"), COUNT, ("地上階数",)),
        Attribute(
            "refuge_height_m",
            Text("refuge height above ground (m)", "避難場所の高さ"),
            MEASURE,
            ("避難スペースの高さ",),
        ),
        Attribute(
            "usable_part",
            Text("usable part", "避難できる場所"),
            WORDS,
            ("避難可能場所", "使用可能階", "shelter"),
        ),
        Attribute("accepts", Text("accepts", "受入対象者"), WORDS),
    ),
)
RADIO_STATION = Kind(
    "radio_station",
    Text("Radio station", "防災行政無線"),
    own=(
        Attribute("number", Text("number", "番号"), WORDS, ("局番号", "No")),
        Attribute("role", Text("role", "局種別"), WORDS, ("局の種類",)),
        Attribute("radius_m", Text("audible radius (m)", "可聴半径"), MEASURE, ("音達距離", "音達範囲")),
        Attribute("power_w", Text("power (W)", "空中線電力"), MEASURE, ("出力",)),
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
        Kind("fire_station", Text("Fire station", "消防署"), ("消防",)),
        Kind("police", Text("Police", "警察署"), ("警察", "交番", "駐在所")),
        Kind("office", Text("Government office", "庁舎"), ("役所", "役場", "庁舎", "県庁", "支所")),
        Kind("hospital", Text("Hospital", "病院"), ("病院", "診療所", "医院")),
        Kind("school", Text("School", "学校"), ("学校", "高校", "大学")),
        Kind("nursery", Text("Nursery", "保育所・幼稚園"), ("保育", "幼稚園", "こども園")),
        Kind("care_home", Text("Care home", "高齢者施設"), ("高齢者", "老人", "介護")),
        Kind("seismometer", Text("Seismometer", "地震計"), ("地震計", "震度計")),
        Kind("establishment", Text("Designated establishment", "特定事業所"), ("特定事業所",)),
        Kind("staging_base", Text("Staging base", "活動拠点"), ("活動拠点", "進出拠点"), (MANAGER, USERS)),
        Kind(
            "housing_site",
            Text("Temporary housing site", "応急仮設住宅の候補地"),
            ("仮設住宅",),
            (AREA, HOMES),
        ),
        RAILWAY_STATION,
        BEACH,
        LANDMARK,
        Kind("other", Text("Other facility", "その他の施設")),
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


def kind_named(text: str) -> Kind | None:
    by_pattern = (kind for kind in KINDS.values() if kind.pattern and re.fullmatch(kind.pattern, text))
    by_word = (kind for kind in KINDS.values() if any(word in text for word in kind.words))
    return KINDS.get(text) or next(by_pattern, None) or next(by_word, None)
