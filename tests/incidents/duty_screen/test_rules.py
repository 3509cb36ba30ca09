"""The duty officer's rules 10 to 15, over telegrams and actions in any order.

The machine keeps its own account of the warning, the order and the alarm, and never asks Takadai for them.
"""

from contextlib import ExitStack
from datetime import timedelta

from django.utils import timezone
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from incidents.jma import bulletins
from incidents.jma.feed_watcher import TSUNAMI_FEED
from incidents.models import Feed, Notice
from tests.build import CITY
from tests.harness import undone
from tests.incidents.desk import Desk
from tests.incidents.telegrams import telegram

RANKS = {None: 0, "advisory": 1, "warning": 2, "major": 3}
NAMES = {"advisory": "津波注意報", "warning": "津波警報", "major": "大津波警報"}
CLASSES = st.sampled_from(list(NAMES))
TELEGRAMS = st.sampled_from([*NAMES, "lift"])


class Night(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.stack.enter_context(undone())
        self.desk, self.public = Desk(CITY), Desk()
        self.minute = 0
        self.warning = None
        self.heard = False
        self.sounding = False
        self.ordered = False
        self.steps = 0
        self.assume = ""
        self.remember_screen()

    def teardown(self):
        self.stack.close()

    def screen(self):
        return self.desk.look(assume=self.assume)

    def took(self, step):
        self.steps += 1
        self.ordered = step["action"] != "lift"
        if self.warning and self.ordered:
            assert step["warning_class"] == self.warning
        published = Notice.objects.filter(kind="order").latest("id")
        assert published.ended != self.ordered

    @rule(step=TELEGRAMS)
    def jma_sends(self, step):
        self.minute += 1
        bulletins.receive(telegram(step, self.minute), "test")
        now = None if step == "lift" else step
        self.sounding = bool(now) and (self.sounding or RANKS[now] > RANKS[self.warning])
        self.warning = now

    @rule(step=TELEGRAMS, elsewhere=st.sampled_from([{"status": "訓練"}, {"area": "521", "event": "B"}]))
    def jma_sends_what_does_not_concern_us(self, step, elsewhere):
        bulletins.receive(telegram(step, self.minute + 1, **elsewhere), "test")

    @rule(heard=st.booleans())
    def the_feed_comes_or_goes(self, heard):
        self.heard = heard
        until = timezone.now() + timedelta(hours=1 if heard else -1)
        Feed.objects.update_or_create(name=TSUNAMI_FEED, defaults={"known_until": until})

    @rule(assume=st.sampled_from(["", *NAMES]))
    def officer_assumes(self, assume):
        self.assume = assume

    @rule()
    def officer_tries_the_other_controls(self):
        self.desk.act("forecast-areas", jurisdiction=CITY, areas=["312"])
        self.desk.act("drills", jurisdiction=CITY)

    @rule()
    def officer_acknowledges(self):
        self.desk.act(
            "alarms", alarms=[each["alarm"] for each in self.desk.look("alarms")["alarms"]] or ["none"]
        )
        self.sounding = False

    @rule()
    def officer_does_as_told(self):
        if self.screen()["next_step"]["action"] in ("issue", "widen", "narrow", "keep", "lift"):
            self.took(self.desk.do_as_told(assume=self.assume))

    @precondition(lambda self: not self.ordered)
    @rule(choice=st.sampled_from(["coast", "city"]))
    def rule_14_an_order_can_always_be_issued(self, choice):
        step = self.desk.order(choice=choice)
        assert step["warning_class"] == self.warning
        self.took(step)

    @precondition(lambda self: self.ordered)
    @rule(despite=st.none() | CLASSES)
    def rule_11_a_lift_under_a_warning_must_name_it(self, despite):
        allowed = self.warning in (None, despite)
        step = self.desk.confirm(self.screen(), "lift", status=200 if allowed else 409, despite=despite)
        if allowed:
            self.took(step)

    @rule()
    def remember_screen(self):
        self.old = self.screen(), self.warning, self.steps

    @rule()
    def rule_15_a_confirmation_from_before_a_change_is_refused(self):
        screen, warning, steps = self.old
        stale = (warning, steps) != (self.warning, self.steps)
        action = "keep" if screen["order"] else "issue"
        answer = self.desk.confirm(screen, action, whole="city", status=409 if stale else 200)
        if not stale:
            self.took(answer)
        elif steps == self.steps:
            assert "→" in answer["detail"]
        else:
            assert f"staff-{CITY}" in answer["detail"]

    @invariant()
    def every_screen_tells_the_truth(self):
        screen, bar = self.screen(), self.desk.look("alarms")
        expected = [self.warning] if self.warning else []
        self.rule_10_the_warning_shows(screen, bar, expected)
        self.rule_12_nothing_untrue_is_said(screen, bar)
        if self.warning or not self.heard:
            assert "lift" not in (screen["proposal"], screen["next_step"]["action"])
        assert any(not each["acknowledged_by"] for each in bar["alarms"]) == self.sounding

    def rule_10_the_warning_shows(self, screen, bar, expected):
        assert [each["class"] for each in screen["warnings"]["results"]] == expected
        assert [each["warning"]["class"] for each in bar["alarms"]] == expected
        assert [each["class"] for each in self.public.look("warnings")["results"]] == expected
        if self.warning:
            assert RANKS[screen["draft"]["summary"]["warning_class"]] >= RANKS[self.warning]

    def rule_12_nothing_untrue_is_said(self, screen, bar):
        assert bool(screen["order"]) == bool(self.public.look("orders")["results"]) == self.ordered
        assert bar["known"] == self.heard
        if not self.heard:
            assert "No tsunami warning" not in str(screen["next_step"])
        text = screen["announcements"][0]["text"]
        if claimed := next((level for level in reversed(NAMES) if f"{NAMES[level]}が発表" in text), None):
            assert claimed == self.warning, text
        if not self.ordered:
            assert "を発令" not in text


def test_rules_10_to_15_hold_whatever_happens_in_whatever_order(desk):
    run_state_machine_as_test(Night, settings=settings(max_examples=20, stateful_step_count=20))


def test_a_program_that_quotes_only_a_class_is_refused_once_it_has_risen(desk):
    bulletins.receive(telegram("major"), "test")
    order = {"jurisdiction": CITY, "key": "k", "action": "issue", "zones": ["zone"]}
    assert "Major tsunami warning" in desk.act("orders", 409, **order, warning_class="advisory")["detail"]


def test_an_order_never_names_a_warning_that_jma_is_known_not_to_have_issued(desk, feed_heard):
    order = {"jurisdiction": CITY, "key": "k", "action": "issue", "zones": ["zone"]}
    assert desk.act("orders", **order, warning_class="major")["warning_class"] is None
