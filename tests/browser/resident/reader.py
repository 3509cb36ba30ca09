"""A resident with a phone."""

import time

from playwright.sync_api import expect

from tests.browser.conftest import Visitor
from tests.browser.town import METRE

HEIGHT = 844
ROUTE = "**/api/v1/evacuation/route/**"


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

    def locate_again(self, spot, accuracy_m=10):
        """Taps the button on the page that is open, and waits for the answer."""
        self.stand(spot, accuracy_m=accuracy_m)
        self.page.locator("#locate").click()
        expect(self.page.locator("#status")).to_be_empty()
        expect(self.page.locator("#answer")).to_be_visible()

    def look_now(self):
        """Spares the wait for the next poll."""
        self.page.evaluate("dispatchEvent(new Event('online'))")

    def search(self, text):
        self.page.locator("#address").fill(text)
        self.page.keyboard.press("Enter")

    def wait_until_kept(self):
        self.page.evaluate("navigator.serviceWorker.ready")
        deadline = time.monotonic() + 20
        while not {url for url in self.requests if "/static/takadai/go/" in url} <= self.cached:
            assert time.monotonic() < deadline, "the page was not kept for use offline"
            self.page.wait_for_timeout(50)

    def control_clock(self, time=None):
        """The false clock also empties the list of files that the page hands over for keeping, so those go first."""
        self.visit()
        self.wait_until_kept()
        self.page.clock.install(time=time)
        # A jump in time ends the requests in flight.
        self.expects_failed_requests = True

    def go_offline(self):
        self.wait_until_kept()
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
    def cached(self):
        listed = "async () => (await (await caches.open('takadai-go')).keys()).map(({ url }) => url)"
        return set(self.page.evaluate(listed))

    @property
    def stored(self):
        return self.page.evaluate("JSON.stringify(localStorage)")
