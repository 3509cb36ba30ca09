"""Retakes the manual's pictures, on a throwaway server that holds only the sample city.

python -m tests.pictures
"""

import io
import shutil
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image
from playwright.sync_api import expect, sync_playwright

# First, since it sets Django up with a home of its own and no outside service.
from tests.conftest import HOME

# isort: split
from takadai import first_start
from tests import harness
from tests.browser.conftest import Visitor
from tests.browser.town import CENTRE, CITY, METRE, PORT, Town

DOCS = Path(__file__).parents[1] / "docs"
DESKTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
BLOCKED = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
MOST_BYTES = 150_000
LEVEL_M = 5
SLOW_MS = 300_000


def packed(image, grey_step, colours):
    pixels = np.array(image.convert("RGB"))
    if grey_step:
        grey = np.ptp(pixels, axis=2) < 14
        darkness = np.round((255 - pixels[grey].mean(axis=1)) / grey_step) * grey_step
        pixels[grey] = (255 - darkness).clip(0)[:, None]
    file = io.BytesIO()
    Image.fromarray(pixels).quantize(colours, Image.Quantize.FASTOCTREE).save(file, "PNG", optimize=True)
    return file.getvalue()


def save(image, name):
    """Hillshade takes the most room, so greys are given up before the legend's colours are."""
    for grey_step, colours in ((0, 256), (16, 256), (24, 256), (24, 192), (32, 192), (32, 128), (32, 64)):
        content = packed(image, grey_step, colours)
        if len(content) <= MOST_BYTES:
            break
    (DOCS / name).write_bytes(content)
    print(f"docs/{name}: {len(content) // 1000} KB, {colours} colours", flush=True)


def take(page, name):
    for unfinished in ("[aria-busy=true]:visible", ".leaflet-tile:not(.leaflet-tile-loaded)"):
        # A finished request may start another.
        page.wait_for_timeout(1500)
        expect(page.locator(unfinished)).to_have_count(0, timeout=SLOW_MS)
    save(Image.open(io.BytesIO(page.screenshot())), name)


def first_start_page(visitor):
    visitor.page.goto(first_start.invitation(f"{visitor.site}/").split()[-1])
    take(visitor.page, "images/setup.png")


def map_views(visitor):
    for name, view in {
        "map.png": {},
        "images/zone.png": {"tab": "zone"},
        "images/getting-out.png": {"tab": "evacuation"},
        "images/print.png": {"print": 1},
    }.items():
        query = "".join(f"&{key}={value}" for key, value in view.items())
        visitor.page.goto(f"{visitor.site}/?jurisdiction={CITY}&level={LEVEL_M}{query}")
        take(visitor.page, name)


def simulation(visitor):
    visitor.page.goto(f"{visitor.site}/?jurisdiction={CITY}&scenario=shiomi-wave")
    slider = visitor.page.locator("#wave-time")
    expect(slider).to_be_visible()
    slider.fill(str(int(slider.get_attribute("max")) // 3))
    take(visitor.page, "images/simulation.png")


def atlas_sheet(visitor):
    asked = {"jurisdiction": CITY, "level_m": LEVEL_M, "paper": "A4", "lang": "ja"}
    atlas = visitor.page.request.get(f"{visitor.site}/print/atlas.pdf", params=asked, timeout=SLOW_MS)
    sheet = pypdfium2.PdfDocument(atlas.body())[1]
    scale = DESKTOP["viewport"]["width"] / sheet.get_width()
    save(sheet.render(scale=scale).to_pil(), "images/atlas.png")


def staff_pages(officer):
    page = officer.sign_in(f"/staff/refuges/?jurisdiction={CITY}")
    take(page, "images/refuges.png")
    page.goto(f"{officer.site}/readiness/?jurisdiction={CITY}")
    take(page, "images/readiness.png")

    rows = ["名称,種別,緯度,経度,階数,収容人数"]
    for name, (lon, lat), floors, capacity in (
        ("みなと第二ビル", PORT, 6, 320),
        ("中央ハイツ", CENTRE, 8, 450),
    ):
        rows.append(f"{name},津波避難ビル,{lat + 200 * METRE:.5f},{lon:.5f},{floors},{capacity}")
    file = {"name": "津波避難ビル.csv", "mimeType": "text/csv", "buffer": "\n".join(rows).encode()}
    page.goto(f"{officer.site}/staff/upload/?kind=shelters&jurisdiction={CITY}")
    page.locator("[name=file]").set_input_files(file)
    page.get_by_role("button", name="内容を確認").click()
    page.locator("#apply").scroll_into_view_if_needed()
    take(page, "images/upload.png")


def duty_screen(officer):
    page = officer.page
    page.goto(f"{officer.site}/duty/?jurisdiction={CITY}")
    page.get_by_role("button", name="確認した").click()
    take(page, "duty.png")


def residents_page(resident):
    resident.page.goto(f"{resident.site}/go/")
    resident.page.get_by_role("button", name="現在地で調べる").click()
    expect(resident.page.locator("#answer")).to_be_visible(timeout=SLOW_MS)
    take(resident.page, "images/go.png")


def take_all(databases, name, site, browser):
    def visitor(device, **options):
        return Visitor(browser.new_context(reduced_motion="reduce", **device, **options).new_page(), site)

    public, officer = visitor(DESKTOP), visitor(DESKTOP)
    # The link works only while there is no account, and a Town makes one.
    first_start_page(public)
    town = Town(databases, name, site, Path(HOME))
    town.feed(alive=True)
    map_views(public)
    simulation(public)
    atlas_sheet(public)
    public.page.close()
    staff_pages(officer)

    town.jma("warning")
    duty_screen(officer)
    position = {"longitude": PORT[0], "latitude": PORT[1], "accuracy": 10}
    residents_page(visitor(PHONE, geolocation=position, permissions=["geolocation"]))


def main():
    (DOCS / "images").mkdir(exist_ok=True)
    try:
        with harness.Databases.running() as databases:
            name = databases.copy("sample")
            environment = {
                "TAKADAI_BASE_TILES": "",
                "TAKADAI_DEPTH_TILES": "",
            }
            serving = harness.serving(databases.url(name), "--workers", "1", **environment)
            with serving as site, sync_playwright() as playwright:
                browser = playwright.chromium.launch(
                    executable_path=shutil.which("chromium"),
                    args=["--disable-gpu", "--no-proxy-server", BLOCKED],
                )
                take_all(databases, name, site, browser)
    finally:
        shutil.rmtree(HOME, ignore_errors=True)


if __name__ == "__main__":
    main()
