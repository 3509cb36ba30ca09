"""Helpers that format the file readers' errors and warnings."""

from collections.abc import Iterable

from geo.errors import BadFile
from geo.text import Text, say

MAX_WARNINGS = 50

# What the import page and these messages call each column. A facility's attributes carry their own labels.
COLUMN_LABELS = {
    # Positions
    "lon": Text("Longitude", "経度"),
    "lat": Text("Latitude", "緯度"),
    "position": Text("Both coordinates", "緯度経度（1列）"),
    "x": Text("Plane X", "平面直角 X"),
    "y": Text("Plane Y", "平面直角 Y"),
    "datum": Text("Datum", "測地系"),
    # Lists of facilities
    "name": Text("Name", "名称"),
    "address": Text("Address", "住所"),
    "address_rest": Text("Rest of the address", "住所の続き"),
    "gsi_id": Text("GSI's id", "共通ID"),
    "government": Text("Code of the list's government", "一覧の団体コード"),
    "municipality": Text("Government code", "団体コード"),
    "municipality_name": Text("Municipality's name", "市区町村名"),
    "hazards": Text("List of hazards", "対象災害の一覧"),
    "elevation": Text("Height of the ground", "標高"),
    # Towns and people
    "code": Text("Code", "コード"),
    "class": Text("Land or water (HCODE)", "陸地・水面の区分"),
    "prefecture": Text("Prefecture", "都道府県"),
    "city": Text("Municipality", "市区町村"),
    "ward": Text("Ward", "区"),
    "population": Text("Residents", "人口"),
    "households": Text("Households", "世帯数"),
    "needing_help": Text("People who need help", "要支援者数"),
    "visitors": Text("Daytime visitors", "昼間の来訪者数"),
    "building": Text("Kind of building", "建物の種類"),
    "building:levels": Text("Floors", "階数"),
    # Addresses
    "town": Text("Town", "町丁・字"),
    "town_code": Text("Town's code", "大字・町丁目コード"),
    "koaza": Text("Section or common name", "小字・通称名"),
    "block": Text("Block or lot", "街区符号・地番"),
    "residential": Text("Has house numbers", "住居表示の有無"),
    "representative": Text("Is the block's main point", "代表点かどうか"),
    "history": Text("Added, changed or deleted", "更新の履歴"),
    # Roads
    "highway": Text("Kind of road", "道路の種類"),
    "bridge": Text("Bridge", "橋"),
    "tunnel": Text("Tunnel", "トンネル"),
    "brunnel": Text("Bridge or tunnel", "橋・トンネルの区分"),
    "layer": Text("Level at crossings", "立体交差の上下"),
    "foot": Text("Open to walkers", "歩行者の通行"),
    "access": Text("Access", "通行の制限"),
    "abandoned": Text("Abandoned", "廃道"),
    "disused": Text("Disused", "使用の休止"),
    # Zones and special areas
    "districts": Text("Towns", "町丁等"),
    "chome": Text("Chōme", "丁目"),
    "remark": Text("Remark", "備考"),
    "place": Text("Place", "大字"),
    "section": Text("Section", "小字・地割"),
    "lot": Text("Lot", "地番"),
    # Inundation maps and sea walls
    "depth": Text("Depth", "浸水深"),
    "arrival": Text("Arrival time", "到達時間"),
    "reference": Text("基準水位", "基準水位"),
    "crest_m": Text("Crest (T.P. m)", "天端高"),
}


def bad_file(name: str, en: str, ja: str) -> BadFile:
    return BadFile(f"{name}: {say(en, ja)}")


def damaged(name: str) -> BadFile:
    return bad_file(
        name,
        "it is damaged or cut short. Download or save it again.",
        "ファイルが壊れているか、途中で切れています。ダウンロードまたは保存し直してください。",
    )


def brief(text: str, width: int = 40) -> str:
    text = " ".join(text.split())
    return text if len(text) <= width else text[: width - 1] + "…"


def listing(names: Iterable[str], most: int = 60) -> str:
    shown = [brief(name, 80) for name in names]
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")


class Warnings(list[str]):
    """A list that stays short: what does not fit is counted in its last entry."""

    unlisted = 0

    def add(self, en: str, ja: str) -> None:
        message = say(en, ja)
        if message in self:
            return
        if len(self) < MAX_WARNINGS:
            self.append(message)
            return
        self.unlisted += 1
        self[MAX_WARNINGS:] = [
            say(
                f"{self.unlisted:,} more warnings are not listed.",
                f"ほかに警告が {self.unlisted:,} 件あります。",
            )
        ]
