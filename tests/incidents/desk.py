"""A duty officer who acts through the API, as the duty screen does."""

import secrets

from tests.build import CITY
from tests.staff import Staff

AREA = ("zones", "cautioned", "towns", "whole")


class Desk(Staff):
    def __init__(self, code=None, place=CITY):
        super().__init__(code)
        self.place = place

    def look(self, path="duty", **asked):
        return self.expect(self.get(f"/api/v1/{path}/", {"jurisdiction": self.place, **asked}), 200)

    def confirm(self, screen, action, proposed=None, status=200, **more):
        """Confirm a step on a screen that was seen earlier."""
        return self.act(
            "orders",
            status,
            jurisdiction=screen["jurisdiction"],
            drill=screen["drill"],
            key=secrets.token_hex(8),
            follows=screen["follows"],
            situation=screen["situation"],
            level_m=screen["draft"] and screen["draft"]["summary"]["level_m"],
            action=action,
            **{name: proposed[name] for name in AREA if proposed},
            **more,
        )

    def do_as_told(self, **asked):
        screen = self.look(**asked)
        return self.confirm(screen, screen["next_step"]["action"], screen["next_step"]["proposed"])

    def order(self, **chosen):
        """Choose an area on the map, and confirm it."""
        proposed = self.look("orders/preview", **chosen)["proposed"]
        return self.confirm(self.look(), proposed["action"], proposed)
