"""Hiratsuka's duty office, as the tests of what goes out use it."""

from datetime import timedelta
from itertools import count

from django.utils import timezone

from incidents.jma import bulletins, feed_watcher
from incidents.models import Feed
from tests.build import CITY
from tests.incidents.telegrams import START, telegram
from tests.staff import Staff

ORDER = {"jurisdiction": CITY, "key": "k", "action": "issue", "zones": ["zone"]}
BEACH, LEVEE, POLDER, HILL = (f"{CITY}000{number}" for number in range(1, 5))
SERIAL = count()


def hear(step, *edits, area="330", arrival_min=40):
    """JMA's next telegram, with its wave due this long after 03:00. An edit is a pair of old and new text."""
    sent = START + timedelta(seconds=next(SERIAL))
    content = telegram(step, area=area, start=sent).decode()
    due = START + timedelta(minutes=arrival_min)
    for old, new in [((sent + timedelta(minutes=40)).isoformat(), due.isoformat()), *edits]:
        assert old in content
        content = content.replace(old, new)
    bulletins.receive(content.encode(), "test")


def follow_the_feed():
    Feed.objects.update_or_create(name=feed_watcher.TSUNAMI_FEED, defaults={"known_until": timezone.now()})


class Desk(Staff):
    def __init__(self, code=CITY):
        super().__init__(code)
        self.code = code

    def look(self, path="duty", **asked):
        return self.expect(self.get(f"/api/v1/{path}/", {"jurisdiction": self.code, **asked}), 200)

    def order(self, action, **more):
        follows = self.look()["follows"]
        key = f"o{next(SERIAL)}"
        return self.act("orders", jurisdiction=self.code, key=key, action=action, follows=follows, **more)

    def offered(self, **asked):
        """The recommended announcement."""
        return self.look(**asked)["announcements"][0]

    def queue(self, text, status=200, **more):
        return self.act(
            "broadcasts", status, jurisdiction=self.code, key=f"b{next(SERIAL)}", text=text, **more
        )
