"""Rule 8: what a phone knew stays on its screen, dated, when the connection or the server is lost."""

import random
import re
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone

import pytest
from playwright.sync_api import expect

from tests.browser.town import CENTRE, KNOLL, POLDER

BANDS = {"advisory": "津波注意報", "warning": "津波警報", "major": "大津波警報", "lift": None}
JAPAN = timezone(timedelta(hours=9))
# Further off than a phone ever sleeps here, so that no walk runs out of time.
ARRIVAL_S = 6 * 3600
# The service worker's own requests for the page pass these by.
API = "**/api/v1/**"


class Course:
    """Keeps its own account of what is in force, and of what the phone last heard."""

    def __init__(self, resident, town, chance):
        self.resident, self.town, self.chance = resident, town, chance
        self.page = resident.page
        # Rounded as the page rounds a position, since the polder's middle is on a town's border.
        self.spot = [round(degrees, 5) for degrees in chance.choice([POLDER, CENTRE, KNOLL])]
        self.step, self.ordered = "lift", False
        self.own_town = resident.ask("place", lon=self.spot[0], lat=self.spot[1])["town"]["code"]
        resident.control_clock()
        self.opened = self.phone_time()
        resident.locate(self.spot)

    def phone_time(self):
        return datetime.fromtimestamp(self.page.evaluate("Date.now()") / 1000, JAPAN)

    def change(self):
        self.step = self.chance.choice([step for step in BANDS if step != self.step])
        self.town.jma(self.step, ARRIVAL_S)
        if self.ordered and self.step == "lift":
            self.town.order("lift")
            self.ordered = False
        elif not self.ordered and self.chance.random() < 0.5:
            self.town.order("issue", towns=[self.own_town])
            self.ordered = True

    def catch_up(self):
        """Gives what the screen holds once the phone has heard all that is in force."""
        self.resident.look_now()
        bands = {"warning": BANDS[self.step], "order": "避難指示" if self.ordered else None}
        self.resident.reads(**bands, kept=None)
        lon, lat = self.spot
        answer = self.resident.ask("evacuation/route", lon=lon, lat=lat, accuracy_m=10, lang="ja")
        expect(self.page.locator("#card")).to_have_attribute("data-advice", answer["advice"])
        if answer["advice"] in ("leave", "ready"):
            self.resident.reads(destination=answer["destination"]["name"].split("（")[0])
        parts = {name: self.page.locator(f"#{name}").inner_text() for name in ("verdict", "goal", "height")}
        return bands | {name: text or None for name, text in parts.items()}

    @contextmanager
    def offline(self):
        self.page.context.set_offline(True)
        # A page that has just been opened may get a request through before the emulation reaches it.
        with self.answering(lambda route: route.abort("internetdisconnected")):
            yield
        self.page.context.set_offline(False)

    @contextmanager
    def answering(self, handle):
        self.page.route(API, handle)
        yield
        self.page.unroute(API)

    def outage(self, kind):
        return {
            "offline": self.offline,
            "refused": lambda: self.answering(lambda route: route.abort("connectionrefused")),
            "bad gateway": lambda: self.answering(
                lambda route: route.fulfill(status=502, body="<h1>502</h1>")
            ),
            "wifi sign-in": lambda: self.answering(lambda route: route.fulfill(body="<h1>Sign in</h1>")),
            "database": self.town.database_down,
        }[kind]()

    def sleep(self):
        self.page.clock.fast_forward(self.chance.randint(11, 40) * 60_000)

    def reopen_later(self):
        self.page.goto("about:blank")
        self.sleep()
        self.resident.visit()

    def date_shown(self):
        stamp = re.search(r"\d+/\d+ \d\d:\d\d", self.page.locator("#kept").inner_text())[0]
        return datetime.strptime(f"{self.opened.year}/{stamp}", "%Y/%m/%d %H:%M").replace(tzinfo=JAPAN)


@pytest.mark.parametrize("seed", range(3))
def test_what_the_phone_knew_stays_dated_through_any_outage(resident, town, seed):
    chance = random.Random(seed)
    course = Course(resident, town, chance)
    for kind in chance.sample(["offline", "refused", "bad gateway", "wifi sign-in", "database"], 5):
        before = course.phone_time().replace(second=0, microsecond=0)
        course.catch_up()
        course.change()
        knew = course.catch_up()
        events = [resident.page.reload, course.sleep, course.reopen_later]
        if kind != "database":
            events.append(course.change)
        with course.outage(kind):
            lost = course.phone_time()
            for event in [resident.look_now, *chance.sample(events, 3)]:
                print(kind, event.__name__, knew)
                event()
                resident.reads(kept="時点", quiet=None, lifted=None, **knew)
                assert before <= course.date_shown() <= lost
