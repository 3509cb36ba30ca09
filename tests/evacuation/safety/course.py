"""Takes residents through a night of warnings and orders, and checks every answer."""

from collections import Counter
from dataclasses import replace

from evacuation.route import route
from evacuation.walker import Walker
from evacuation.walks import Closures
from geo.db import revisions
from geo.imports.declarations import declare
from tests import build
from tests.evacuation.safety import rules
from tests.harness import undone


def answer_at(point, **asked):
    return route(*point, Walker.of(asked), Closures(), asked)


class Course:
    def __init__(self, client, load, judge, code, calm):
        self.client = client
        self.load = load
        self.judge = judge
        self.code = code
        self.calm = calm
        self.told = Counter()

    def ask(self, residents, situation):
        """Each resident is a point and its accuracy. Returns how urgent the advice to each is."""
        urgencies = []
        with revisions.read_once():
            for point, accuracy_m in residents:
                answer = answer_at(point, accuracy_m=accuracy_m)
                try:
                    self.judge.check(answer, point, situation, accuracy_m)
                except AssertionError as error:
                    error.add_note(
                        f"At {point} ± {accuracy_m} m, under {situation.step}: {answer['instruction']}"
                    )
                    raise
                self.told[answer["advice"]] += 1
                urgencies.append(rules.URGENCY[answer["advice"]])
        for point in [point for point, accuracy_m in residents if not accuracy_m][:3]:
            rules.same_verdict_everywhere(self.client, answer_at(point), point)
        return urgencies

    def rising(self, residents, *situations):
        """Each is a function that makes the situation graver. Rule 7: nobody's advice gets calmer."""
        situation, before = self.calm, [0] * len(residents)
        for make_graver in situations:
            situation = make_graver(situation)
            now = self.ask(residents, situation)
            calmer = [each for each, was, told in zip(residents, before, now, strict=True) if told < was]
            assert calmer == [], f"rule 7, under {situation.step}"
            before = now
        return situation

    def run(self, residents, narrow, wide, mapped):
        """A third of the residents live through each of three nights."""
        with undone():
            self.upgrade_then_downgrade(residents[0::3], narrow)
        with undone():
            self.official_map(residents[1::3], mapped)
        with undone():
            self.silent_feed(residents[2::3], wide)

    def upgrade_then_downgrade(self, residents, narrow):
        peak = self.rising(
            residents,
            lambda calm: calm.warned("advisory").order(self.code, narrow),
            lambda before: before.warned("warning"),
            lambda before: before.warned("major"),
        )
        self.ask(residents, peak.warned("advisory", minutes=-30))

    def official_map(self, residents, mapped):
        path = build.geojson(self.load.folder / "map.geojson", [(mapped, {"A40_003": "2m以上5m未満"})])
        self.load.file("inundation", path, jurisdiction=self.code, slug="official")
        # Every warning of this night is higher, so the map and the warning's level both apply.
        declare("map", {"scenario": "official", "jurisdiction": self.code, "level_m": 3})
        calm, self.calm = self.calm, replace(self.calm, mapped=mapped)
        self.ask(residents, self.calm)
        self.rising(
            residents,
            lambda before: before.warned("major 5", minutes=20),
            lambda before: before.warned("huge", minutes=20),
        )
        self.calm = calm

    def silent_feed(self, residents, wide):
        silent = self.calm.with_silent_feed()
        self.ask(residents, silent)
        self.ask(residents, silent.warned("warning", minutes=25).order(self.code, wide))
