"""Warnings and orders, put in force by the routes that real ones take."""

import itertools
from dataclasses import dataclass, replace
from datetime import timedelta

import shapely
from django.utils import timezone

from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from incidents.jma import bulletins, drill_telegrams, feed_watcher
from incidents.models import Feed
from incidents.orders import steps

# JMA's code, the height in the telegram, its words, and the height that they stand for.
TELEGRAMS = {
    "advisory": ("62", "1", "１ｍ", 1.0),
    "warning": ("51", "3", "３ｍ", 3.0),
    "major 5": ("53", "5", "５ｍ", 5.0),
    "major": ("53", "10", "１０ｍ", 10.0),
    "huge": ("53", "NaN", "巨大", 10.0),
    "lift": ("60", "", "", None),
}
AREAS = dict.fromkeys(("210", "312", "330", "521"), "沿岸")
_sent = itertools.count()


@dataclass(frozen=True)
class Situation:
    """What the test has done, for the rules to be judged by."""

    step: str | None = None
    minutes: float | None = None
    ordered: shapely.Geometry | None = None
    mapped: shapely.Geometry | None = None
    scenario_m: float | None = None
    silent: bool = False

    @property
    def wave_m(self):
        return TELEGRAMS[self.step][3] if self.step else None

    @property
    def major(self):
        return self.step in ("major 5", "major", "huge")

    def warned(self, step, minutes=8, areas=AREAS):
        now = timezone.now()
        # Each telegram is later than the last, however quickly they follow.
        sent = now - timedelta(hours=1) + timedelta(seconds=next(_sent))
        arrival = now + timedelta(minutes=minutes)
        content = drill_telegrams.telegram(areas, *TELEGRAMS[step][:3], sent, arrival, "A", "通常")
        bulletins.receive(content, "test")
        return (
            replace(self, step=None, minutes=None)
            if step == "lift"
            else replace(self, step=step, minutes=minutes)
        )

    def order(self, code, towns):
        place = Jurisdiction.objects.find(code)
        last = steps.history(place, None).first()
        action = "widen" if last else "issue"
        steps.step(place, None, "test", str(next(_sent)), last and last.pk, action, towns=towns)
        outlines = [shapes.to_shape(town.geom) for town in Town.objects.filter(code__in=towns)]
        return replace(self, ordered=shapely.union_all([self.ordered, *outlines]))

    def with_silent_feed(self):
        Feed.objects.create(name=feed_watcher.TSUNAMI_FEED, known_until=timezone.now() - timedelta(days=1))
        return replace(self, silent=True)
