"""Make this release's backup and record its answers: `python -m tests.releases.make`.

Run it once, as a version is released. What it wrote for an earlier version is never changed.
"""

import json
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from tests import conftest  # isort: skip

import shapely
from django.conf import settings
from django.contrib.admin.models import ADDITION, LogEntry
from django.contrib.auth.models import Group, Permission
from django.test import Client

from evacuation.analyses import jobs, stored_layers
from facilities.models import Facility
from geo.accounts.models import Token
from geo.db import sql
from geo.imports.declarations import declare
from incidents.jma import bulletins
from incidents.models import Feed, Fetched, Reception, Webhook
from takadai.backups import create as backups
from takadai.models import AdditionJob
from tests import build, harness, staff
from tests.build import CITY, SEA, at
from tests.incidents.record.offices import KANAGAWA, Office, load_kanagawa
from tests.incidents.telegrams import telegram
from tests.layers.test_tiles import pixel
from tests.releases.answers import FOLDER, answer, clock_stopped, row_counts
from tsunami.models import Scenario

PASSWORD = "a made-up passphrase"
PLACE = "lon={lon}&lat={lat}".format(**at(1))


def fill(load):
    """Something in every table. Returns the questions that read it back."""
    staff.two_cities(load)
    load_kanagawa()
    load.districts("浜", classes="advisory", level_m=2.5)
    load.shelters({"name": "塔", "種別": "津波避難ビル", "階数": "9", **at(2)})
    load.roads([(column, 0) for column in range(1, 9)])
    houses = [(shapely.Point(*at(1).values()), {})] * 20
    load.file("buildings", build.geojson(load.folder / "houses.geojson", houses))
    load.list("mesh", [{"KEY_CODE": "5239725433", "人口": 150}], "mesh")
    load.list(
        "addresses", [{"市区町村コード": CITY, "大字町丁目名": "浜", "街区符号": "1", **at(1)}], "points"
    )
    depths = build.geotiff(load.folder / "depth.tif", [SEA, 3.2, 3.9, 0.1, 0.0])
    load.file("inundation", depths, jurisdiction=CITY, slug="official")
    times = build.geotiff(load.folder / "times.tif", [SEA, 12, 14, 20])
    load.file("inundation", times, jurisdiction=CITY, slug="official", layer="arrival")
    declare(
        "simulation", {"slug": "wave", "jurisdiction": CITY, "level_m": 2.5, "period_min": 10, "cell_m": 45}
    )
    declare("staffing", {"code": CITY, "rank": 1, "name": "警戒配備", "staff": 20, "tsunami": "advisory"})
    declare("deadline", {"jurisdiction": CITY, "slug": "report", "name": "第一報", "after_quake_min": 15})

    city, prefecture = Office(CITY), Office(KANAGAWA)
    Webhook.objects.create(url="http://127.0.0.1:1/", secret="made up")
    city.act("forecast-areas", jurisdiction=CITY, areas=["330"])
    bulletins.receive(telegram("warning", start=datetime.now(UTC)), "test")
    city.act("orders", jurisdiction=CITY, key="k", action="issue", zones=["zone"], reason="津波警報")
    tower = Facility.objects.get(name="塔").pk
    city.act("shelter-status", shelter=tower, status="open", evacuees=40, needs="毛布")
    city.act("broadcasts", jurisdiction=CITY, key="b", text="高台へ")
    city.act("broadcasts/templates", jurisdiction=CITY, name="解除", text="{city}です")
    city.act("alarms", alarms=[city.get("/api/v1/alarms/").json()["alarms"][0]["alarm"]])
    city.act("drills", jurisdiction=CITY)

    quake = prefecture.submit("disasters", name="架空の地震")
    prefecture.step(quake, "request", as_of="2026-03-01T18:00:00+09:00")
    city.report(quake, dead=0, destroyed_houses=10)
    entry = city.enter(quake, title="𠮷田橋の通行止め")
    city.submit(f"entries/{entry}", text="迂回路あり")
    photograph = city.attach(entry, b"\xff\xd8\xff" + bytes(range(256)), "橋.jpg")["id"]

    stored_layers.survey(Scenario.objects.get(slug="two").pk)
    jobs.analyse(jobs.begin("evacuation.views.ReachView", {"jurisdiction": CITY, "level_m": "2"}).pk)
    Client().post("/accounts/login/", {"username": "nobody", "password": "wrong"})

    # What only a running server or another site would write.
    Reception.objects.create()
    Feed.objects.create(name="eqvol", known_until=datetime.now(UTC))
    Fetched.objects.create(url="http://127.0.0.1:1/telegram.xml")
    AdditionJob.objects.create(jurisdiction_id=CITY, language="ja", state="done")
    LogEntry.objects.create(user=staff.account("admin"), object_repr="塔", action_flag=ADDITION)
    Group.objects.create(name="group").permissions.add(Permission.objects.first())
    sql.execute("INSERT INTO procrastinate_workers DEFAULT VALUES")
    sql.execute("INSERT INTO procrastinate_periodic_defers (task_name, defer_timestamp) VALUES ('survey', 0)")

    own = f"?jurisdiction={CITY}"
    questions = [
        *(f"{each}/{own}" for each in ("towns", "zones", "scenarios", "facilities", "special-areas")),
        *(f"{each}/{own}" for each in ("orders", "shelter-status", "broadcasts")),
        f"towns/below/{own}&level_m=2.5",
        f"towns/below/{own}&scenario=official",
        f"facilities/below/{own}&level_m=2.5",
        "towns/below/?scenario=wave",
        "zones/zone/towns/",
        f"place/?{PLACE}",
        "geocode/?q=平塚市浜1",
        f"evacuation/route/?{PLACE}&level_m=2.5",
        f"entries/{entry}/",
        f"disasters/{quake}/reports/?agency={CITY}",
        f"attachments/{photograph}/",
        f"changes/{own}",
    ]
    return [f"/api/v1/{each}" for each in questions] + [f"/tiles/heights/{pixel(*at(1).values(), 15)[0]}.bin"]


def main():
    path = FOLDER / f"{settings.RELEASE}.zip"
    if path.exists():
        sys.exit(f"{path} exists, and a released version's backup is never made again.")
    with harness.Databases.running() as databases, tempfile.TemporaryDirectory() as folder:
        databases.use(databases.copy("empty"))
        questions = fill(build.Loader(Path(folder)))
        account = staff.account(CITY)
        account.set_password(PASSWORD)
        account.save()
        token = Token.objects.issue(account)[1]
        client = Client(headers={"Authorization": f"Bearer {token}"})
        now = datetime.now(UTC)
        with clock_stopped(now):
            answers = {question: answer(client, question) for question in questions}
        recorded = {
            "at": now.isoformat(),
            "sign_in": {"username": account.username, "password": PASSWORD},
            "token": token,
            "answers": answers,
            "rows": row_counts(),
        }
        backups.make(path)
    path.with_suffix(".json").write_text(json.dumps(recorded, ensure_ascii=False, indent=1) + "\n")


if __name__ == "__main__":
    try:
        main()
    finally:
        conftest.pytest_unconfigure()
