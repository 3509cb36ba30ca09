"""The resident's page on a phone, with the sample city's warnings and orders changing under it."""

import os
import re
import subprocess
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
import urllib3
from playwright.sync_api import expect

from incidents.jma import drill_telegrams
from takadai.sample import LANDMARKS
from tests import harness
from tests.browser.conftest import OFFICER, PASSWORD, Visitor, faults
from tests.incidents.telegrams import STEPS

CITY, COAST = "99201", "990"
HEIGHT = 844
# The sample's ground is at about 1 m in the polder, 6 m in the centre, and 19 m on the knoll.
POLDER, CENTRE, KNOLL = (LANDMARKS[name] for name in ("polder", "centre", "knoll"))
METRE = 1 / 111_000
ROUTE = "**/api/v1/evacuation/route/**"


class Town:
    """A server, and what JMA and the duty officer do to it."""

    def __init__(self, databases, name, site, token):
        self.databases = databases
        self.name = name
        self.site = site
        self.token = token
        self.sent = datetime.now(UTC) - timedelta(hours=1)
        self.last_order = None

    def post(self, path, **content):
        headers = {"Authorization": f"Bearer {self.token}"}
        if "body" in content:
            headers["Content-Type"] = "application/xml"
        response = urllib3.request("POST", f"{self.site}/api/v1/{path}/", headers=headers, **content)
        assert response.status == 200, response.data
        return response.json()

    def jma(self, step, arrival_s=2400, area=COAST):
        self.sent += timedelta(seconds=1)
        arrival = datetime.now(UTC) + timedelta(seconds=arrival_s)
        body = drill_telegrams.telegram({area: "架空県沿岸"}, *STEPS[step], self.sent, arrival, area, "通常")
        self.post("bulletins", body=body)

    def order(self, action, **facts):
        given = {"jurisdiction": CITY, "key": uuid.uuid4().hex, "follows": self.last_order, "action": action}
        self.last_order = self.post("orders", json=given | facts)["id"]

    def feed(self, alive):
        until = datetime.now(UTC) + timedelta(hours=1 if alive else -1)
        with psycopg.connect(self.databases.url(self.name)) as database:
            database.execute(
                "INSERT INTO incidents_feed (name, known_until, fault) VALUES ('eqvol', %(until)s, '')"
                " ON CONFLICT (name) DO UPDATE SET known_until = %(until)s",
                {"until": until},
            )

    @contextmanager
    def database_down(self):
        name = self.databases.prefix + self.name
        self.databases.administer(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        self.databases.administer(
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        try:
            yield
        finally:
            self.databases.administer(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


@pytest.fixture(scope="module")
def server(databases, tmp_path_factory):
    """One of its own, since a warning would show on every other test's pages."""
    name = databases.copy("sample")
    environment = {"DATABASE_URL": databases.url(name), "TAKADAI_HOME": str(tmp_path_factory.mktemp("town"))}

    def account(*arguments, **options):
        command = [*harness.MANAGE, "account", *arguments]
        return subprocess.check_output(command, text=True, env=os.environ | environment, **options)

    account("add", OFFICER, "--admin", "--password-stdin", input=PASSWORD)
    token = account("token", OFFICER).split()[-1]
    with harness.serving(
        databases.url(name), "--workers", "1", "--no-jobs", TAKADAI_HOME=environment["TAKADAI_HOME"]
    ) as site:
        yield Town(databases, name, site, token)


@pytest.fixture
def town(server):
    server.feed(alive=True)
    yield server
    server.jma("lift")
    if urllib3.request("GET", f"{server.site}/api/v1/orders/").json()["results"]:
        server.order("lift")


class Resident(Visitor):
    def stand(self, spot, north_m=0, accuracy_m=10):
        lon, lat = spot
        position = {"longitude": lon, "latitude": lat + north_m * METRE, "accuracy": accuracy_m}
        self.page.context.set_geolocation(position)

    def visit(self, query=""):
        self.page.goto(f"{self.site}/go/?{query}")
        return self.page

    def locate(self, spot, query=""):
        self.stand(spot)
        self.visit(query).locator("#locate").click()
        expect(self.page.locator("#answer")).to_be_visible()
        return self.page

    def search(self, text):
        self.page.locator("#address").fill(text)
        self.page.keyboard.press("Enter")

    def go_offline(self):
        self.page.evaluate("navigator.serviceWorker.ready")
        kept = "async () => (await (await caches.open('takadai-go')).keys()).length"
        while self.page.evaluate(kept) < sum("/static/takadai/go/" in url for url in set(self.requests)):
            self.page.wait_for_timeout(50)
        self.expects_failed_requests = True
        self.page.context.set_offline(True)

    def reads(self, **texts):
        """Each keyword is the id of a part of the page, with a text that it holds, or None if it is not there."""
        for name, text in texts.items():
            part = self.page.locator(f"#{name.replace('_', '-')}")
            if text is None:
                expect(part).to_be_hidden()
            else:
                expect(part).to_contain_text(text, use_inner_text=True)
                expect(part).to_be_visible()

    @property
    def routes_asked(self):
        return [url for url in self.requests if "/evacuation/route/" in url]

    @property
    def stored(self):
        return self.page.evaluate("JSON.stringify(localStorage)")


@pytest.fixture
def resident(town, browser):
    context = browser.new_context(
        viewport={"width": 390, "height": HEIGHT}, is_mobile=True, has_touch=True, permissions=["geolocation"]
    )
    resident = Resident(context.new_page(), town.site)
    yield resident
    cookies = context.cookies()
    context.close()
    assert (resident.errors, resident.outside, cookies) == ([], [], [])


def test_a_resident_is_taken_through_an_advisory_a_major_warning_no_signal_and_a_lift(resident, town):
    page = resident.locate(CENTRE)
    resident.reads(instruction="もし津波が来るとき", quiet="受信していません", warning=None)
    expect(page.locator("#card")).not_to_contain_text("今すぐ")
    assert faults(page) == []

    town.jma("advisory")
    resident.reads(warning="津波注意報", verdict="逃げる準備を", reminder="戻らないでください")
    assert faults(page) == []

    town.jma("major", arrival_s=1800)
    town.order("issue", towns=[resident.ask("place", lon=CENTRE[0], lat=CENTRE[1])["town"]["code"]])
    resident.reads(warning="巨大", order="避難指示", verdict="今すぐ逃げて", time_left=re.compile("^2[89]分"))
    resident.reads(height=re.compile(r"^6\.\dm"), walk=re.compile(r"徒歩 \d+ 分"))
    expect(page.locator("h1")).to_have_text("汐見市")
    for part in ("h1", "#card", "#time-left", "#height"):
        box = page.locator(part).bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] < HEIGHT
    expect(page.locator(".sketch image").first).to_be_visible()
    expect(page.locator(".sketch .street-name").first).to_be_visible()
    expect(page.locator(".sketch .landmark").first).to_be_visible()
    assert faults(page) == []
    destination = page.locator("#destination").inner_text()

    resident.go_offline()
    for _ in ("as the signal goes", "after a reload"):
        resident.reads(kept=re.compile(r"\d+/\d+ \d\d:\d\d 時点"), warning="大津波警報", order="避難指示")
        resident.reads(verdict="今すぐ逃げて", destination=destination, time_left=re.compile(r"^2\d分"))
        expect(page.locator(".sketch .route")).to_be_attached()
        page.reload()
    assert faults(page) == []

    town.jma("lift")
    page.context.set_offline(False)
    resident.reads(lifted="戻らないでください", order="避難指示", warning=None, kept=None)
    town.order("lift")
    resident.reads(lifted="海には近づかず", instruction="もし津波が来るとき", order=None)
    assert faults(page) == []


def test_the_page_and_its_answer_come_to_under_300_kb_before_tiles(resident):
    page = resident.locate(POLDER)
    loaded = page.evaluate(
        "['navigation', 'resource'].flatMap(type => performance.getEntriesByType(type)).map(e => e.toJSON())"
    )
    assert 50_000 < sum(each["decodedBodySize"] for each in loaded if "/tiles/" not in each["name"]) < 300_000


def test_before_a_position_the_page_leads_with_the_warning_and_shows_no_order(resident, town):
    town.jma("major", area="100")
    town.jma("warning")
    town.order("issue", zones=["shiomi-target"])
    page = resident.visit()
    resident.reads(verdict="今すぐ高い所へ", instruction="このページを待たないでください", order=None)
    expect(page.locator(".alert b")).to_have_text(["津波警報"])
    assert faults(page) == []
    resident.locate(KNOLL)
    resident.reads(verdict="とどまって", order=None)
    expect(page.locator(".sketch image").first).to_be_visible()
    town.jma("lift", area="100")


def test_a_silent_feed_is_never_shown_as_no_warning(resident, town):
    town.feed(alive=False)
    resident.visit()
    resident.reads(silence="不明", quiet=None)
    resident.locate(KNOLL)
    resident.reads(silence="不明", quiet=None, instruction="もし津波が来るとき")


def test_a_place_that_is_not_loaded_is_unknown_and_told_to_go_higher(resident):
    resident.locate((130.0, 31.0), "lang=en")
    resident.reads(instruction="Whether a tsunami reaches here is not known", height="Not known")
    resident.reads(verdict="higher", silence="Warnings are not known", quiet=None)


def test_the_page_follows_a_walker_without_taking_the_focus(resident, town):
    town.jma("major")
    page = resident.locate(CENTRE)
    resident.reads(verdict="今すぐ逃げて")
    page.locator("#address").fill("書きかけ")
    scrolled = page.evaluate("scrollY")
    resident.stand(CENTRE, north_m=5)
    resident.stand(CENTRE, north_m=300, accuracy_m=3000)
    resident.stand(KNOLL)
    resident.reads(verdict="とどまって", height=re.compile(r"^19\.\dm"))
    places = {re.search("lon=.*&accuracy_m=[0-9]+", url)[0] for url in resident.routes_asked}
    assert places == {f"lon={lon:.5f}&lat={lat:.5f}&accuracy_m=10" for lon, lat in (CENTRE, KNOLL)}
    expect(page.locator("#address")).to_be_focused()
    expect(page.locator("#address")).to_have_value("書きかけ")
    assert scrolled > 0 and page.evaluate("scrollY") > 0


def test_someone_told_to_climb_is_not_sent_down_by_a_wandering_position(resident, town):
    town.jma("major")
    refuge = resident.ask("evacuation/route", lon=LANDMARKS["port"][0], lat=LANDMARKS["port"][1])
    door = refuge["destination"]["lon"], refuge["destination"]["lat"]
    assert resident.ask("evacuation/route", lon=door[0], lat=door[1] + 40 * METRE)["advice"] == "leave"
    page = resident.locate(door)
    resident.reads(verdict="ここで上へ")
    with page.expect_response(ROUTE):
        resident.stand(door, north_m=40)
    # The page asks again only once it has dealt with that answer.
    with page.expect_request(ROUTE):
        pass
    resident.reads(verdict="ここで上へ")
    resident.stand(door, north_m=120)
    resident.reads(verdict="今すぐ逃げて")


def test_a_walk_that_is_not_in_time_is_not_the_instruction(resident, town):
    town.jma("major", arrival_s=60)
    page = resident.locate(POLDER)
    resident.reads(verdict="高い建物の上へ", goal=None, ways="着く前に津波が来るおそれ")
    assert faults(page) == []


def test_the_countdown_holds_on_a_wrong_clock_and_offline_turns_leave_into_climb(resident, town):
    town.jma("major", arrival_s=1500)
    resident.page.clock.install(time=datetime.now(UTC) + timedelta(hours=5))
    page = resident.locate(CENTRE)
    resident.reads(verdict="今すぐ逃げて", time_left=re.compile("^2[34]分"))
    asked = len(resident.routes_asked)
    with page.expect_request(ROUTE):
        page.clock.fast_forward(31_000)
    assert len(resident.routes_asked) > asked
    resident.go_offline()
    resident.reads(kept="時点")
    page.clock.fast_forward(1600_000)
    resident.reads(verdict="高い建物の上へ", time_left="予想時刻です", ways="前に調べた避難先")


@pytest.mark.parametrize(("spot", "before"), [(KNOLL, "lift"), (CENTRE, "lift"), (CENTRE, "advisory")])
def test_a_kept_calm_answer_gives_way_to_a_newer_warning(resident, town, spot, before):
    town.jma(before)
    page = resident.locate(spot)
    resident.fail(ROUTE)
    town.jma("major")
    resident.reads(warning="大津波警報", verdict="今すぐ高い所へ", instruction="調べ直せません", goal=None)
    resident.go_offline()
    page.reload()
    resident.reads(warning="大津波警報", verdict="今すぐ高い所へ", kept="時点")


def test_stay_does_not_follow_someone_downhill_offline(resident, town):
    town.jma("major")
    resident.locate(KNOLL)
    resident.go_offline()
    resident.reads(kept="時点", verdict="とどまって")
    resident.stand(POLDER)
    resident.reads(verdict="今すぐ高い所へ", height="不明")


def test_with_the_database_down_the_answer_stays_dated(resident, town):
    town.jma("major")
    page = resident.locate(CENTRE)
    resident.go_offline()
    page.context.set_offline(False)
    with town.database_down():
        for _ in ("as it fails", "after a reload"):
            resident.reads(kept="時点", warning="大津波警報", verdict="今すぐ逃げて", lifted=None)
            page.reload()
    resident.reads(kept=None, verdict="今すぐ逃げて")


def test_a_named_water_is_ignored_under_a_warning(resident, town):
    resident.locate(CENTRE, "level_m=2")
    resident.reads(verdict="この想定の範囲外", qualifications="2 m")
    town.jma("major")
    resident.reads(verdict="今すぐ逃げて", qualifications=None)


def test_search_finds_addresses_stations_beaches_and_a_choice_of_schools(resident):
    page = resident.visit()
    for text, found in [("汐見市潮止町1番1号", "潮止町"), ("汐見駅", "汐見駅"), ("松原海岸", "松原海水浴場")]:
        resident.search(text)
        resident.reads(place_name=found, walk="徒歩")
    resident.search("どこにもない")
    resident.reads(choices="見つかりません")
    resident.search("町小学校")
    school = page.get_by_role("button", name="寺町小学校")
    expect(school).to_have_count(1)
    expect(school).to_contain_text("汐見市 寺町")
    assert faults(page) == []
    school.click()
    resident.reads(place_name="寺町小学校")
    expect(page.locator("#card")).to_be_in_viewport()


def test_easy_japanese_is_one_tap_away_and_keeps_the_answer_even_offline(resident, town):
    town.jma("major")
    page = resident.visit()
    resident.search("汐見駅")
    resident.reads(verdict="今すぐ逃げて")
    link = page.get_by_role("link", name="やさしい にほんご")
    expect(link).to_be_in_viewport()
    link.click()
    resident.reads(
        verdict="すぐ にげて", warning="おおつなみ", place_name="汐見駅", walk="あるいて", kept=None
    )
    assert faults(page) == []
    resident.go_offline()
    page.get_by_role("link", name="English").click()
    resident.reads(verdict="Leave now", warning="Huge wave", kept="As of")
    assert faults(page) == []


def test_an_old_answer_is_only_offered_and_can_be_forgotten(resident):
    page = resident.visit()
    resident.search("汐見駅")
    resident.reads(place_name="汐見駅")
    page.context.clear_permissions()
    page.goto("about:blank")
    page.clock.install(time=datetime.now(UTC) + timedelta(days=1))
    resident.visit()
    resident.reads(quiet="受信していません", again="汐見駅", answer=None)
    page.locator("#again button").click()
    resident.reads(place_name="汐見駅")
    assert "汐見駅" in resident.stored
    page.locator("#forget").click()
    resident.reads(answer=None, again=None)
    assert "汐見駅" not in resident.stored and "137." not in resident.stored


def test_practice_is_marked_is_not_kept_and_gives_way_to_a_real_warning(resident, town, browser):
    town.post("drills", json={"jurisdiction": CITY})
    office = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    duty = Visitor(office.new_page(), town.site).sign_in("/duty/?drill=1")
    duty.get_by_role("button", name="リンクをコピー").click()
    expect(duty.locator("#practice")).to_contain_text("コピーしました")
    site, query = duty.evaluate("navigator.clipboard.readText()").split("/go/?")
    office.close()
    assert site == town.site

    page = resident.locate(POLDER, query)
    resident.reads(instruction="訓練", warning="【訓練】", verdict="今すぐ")
    expect(page).to_have_title(re.compile("訓練"))
    assert faults(page) == []
    page.locator("#forget").scroll_into_view_if_needed()
    expect(page.locator("#drill-band")).to_be_in_viewport()
    assert resident.stored == "{}"

    town.jma("major")
    resident.reads(not_drill="訓練ではありません", warning="巨大", verdict="今すぐ逃げて", drill_band=None)
    expect(page.locator("#card")).not_to_contain_text("訓練")
    assert "訓練" not in page.title() and "practice" not in page.url


def test_a_wrong_practice_link_opens_the_real_page_and_says_so(resident):
    resident.expects_failed_requests = True
    resident.visit("practice=wrong")
    resident.reads(not_drill="無効", drill_band=None, quiet="受信していません")
