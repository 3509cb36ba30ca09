"""Downloads the sources published as whole files: towns, the two shelter lists and block points."""

import shutil
import zipfile
import zlib
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import shapely
from django.conf import settings

from geo import codes
from geo.codes import Government
from geo.errors import BadValue
from geo.files import open_table
from geo.importers import TOWN_COLUMNS, WATER
from geo.text import Text, say
from takadai.add_place import place_names
from takadai.add_place.downloads import Download, DownloadFailed
from takadai.add_place.workspace import Source, Work


class Published(NamedTuple):
    label: Text
    url: str
    source: Source


def published(place: Government, shelters_of: str) -> list[Published]:
    """The towns are first. `shelters_of` is the government whose rows of the prefecture's lists are taken."""
    prefecture = place.code[:2]
    name = place_names.full_name(place)
    wards = (
        [each.code for each in codes.smallest_within([place.code])] if place.parent else [f"{prefecture}000"]
    )
    # A designated city has no file of its own, and its wards may have changed since the census.
    census = prefecture if len(wards) > 1 else place.code
    towns = {"kind": "towns", "file": f"r2ka{census}.zip", "only": [place.code]}
    blocks = {"kind": "addresses", "credit": "国土交通省 街区レベル位置参照情報を加工"}
    return [
        Published(
            Text("towns", "町丁・字"),
            settings.SERVICES["towns"].format(code=census),
            towns
            | {"title": f"国勢調査 町丁・字等別境界 ({name})", "date": "2020", "source": f"r2ka{place.code}"},
        ),
        *(
            Published(
                label,
                settings.SERVICES["shelters"].format(code=f"{prefecture}000", list=number),
                {"kind": "shelters", "file": f"{prefecture}000_{number}.csv", "only": [shelters_of]},
            )
            for number, label in (
                (2, Text("emergency sites", "指定緊急避難場所")),
                (1, Text("designated shelters", "指定避難所")),
            )
        ),
        *(
            Published(
                Text(f"block points {code}", f"街区の位置 {code}"),
                settings.SERVICES["blocks"].format(code=code),
                blocks | {"file": f"blocks_{code}.zip", "title": f"街区レベル位置参照情報 ({code})"},
            )
            for code in wards
        ),
    ]


def fetch(work: Work, file: Published, size: int | None) -> list[Source]:
    found = download(work, file, size)
    shutil.copyfile(found.path, work.folder / file.source["file"])
    return [({"date": found.date} if found.date else {}) | file.source]


def download(work: Work, file: Published, size: int | None) -> Download:
    check = check_zip if file.source["file"].endswith(".zip") else _check_list
    found = work.downloads.get(
        file.url, check, lambda done: work.teller.progress(str(file.label), done, size)
    )
    if found is None:
        raise DownloadFailed(
            say(
                f"{file.url} is not there (404). It may not be published for this place, or may have moved.",
                f"{file.url} がありません（404）。この地域では未公開か、アドレスが変わっています。",
            )
        )
    return found


def check_zip(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() is None:
                return
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        pass
    raise BadValue(
        say(
            "what came is not a whole zip, and may be an error page",
            "zip ではないもの（エラーのページなど）が届きました",
        )
    )


def _check_list(path: Path) -> None:
    with path.open("rb") as file:
        header = file.readline(2000)
    if not any("共通ID".encode(encoding) in header for encoding in ("utf-8", "cp932")):
        raise BadValue(
            say(
                "what came is not a shelter list, and may be an error page",
                "一覧ではないもの（エラーのページなど）が届きました",
            )
        )


def outlines(towns: Path, place: Government) -> dict[str, shapely.Geometry]:
    """Of the place, or of each of a prefecture's municipalities."""
    parts = defaultdict(list)
    with open_table(towns, TOWN_COLUMNS) as table:
        for row in table:
            code = row.values["code"][:5]
            if len(row.values["code"]) < 9 or row.values.get("class") == WATER or row.geometry is None:
                continue
            city = max(codes.parent_of(code), code, key=len)
            if place.code in (code, city, code[:2]):
                parts[place.code if place.parent else city].append(row.geometry)
    return {code: shapely.union_all(listed) for code, listed in sorted(parts.items())}
