"""Hiratsuka's duty office, as the tests of what goes out use it."""

from tests.build import CITY
from tests.staff import Staff

ORDER = {"jurisdiction": CITY, "key": "k", "action": "issue", "zones": ["zone"]}


class Desk(Staff):
    def look(self, path="duty", **asked):
        return self.expect(self.get(f"/api/v1/{path}/", {"jurisdiction": CITY, **asked}), 200)
