"""API views for the duty screen and the warning bar."""

from typing import Any, get_args

from rest_framework import serializers

from geo.api import lanes
from geo.api.fields import Words
from geo.api.questions import ObjectQuestion, Question
from geo.errors import NotFound
from geo.models import Jurisdiction
from geo.text import say
from geo.writing.actions import Action
from incidents.duty_screen import alarms, answer, preview
from incidents.duty_screen.choices import Choice
from incidents.jma.state import CLASSES
from incidents.live_view import AnyPlace, Live, OnePlace, municipality
from incidents.models import Drill
from incidents.orders import drafts
from incidents.orders.situation import gravest, situation_of


class Assuming(OnePlace):
    assume = serializers.ChoiceField(
        CLASSES, default=None, help_text="Draft as for this class, with no telegram."
    )


class DutyView(Live, ObjectQuestion):
    """The duty screen."""

    query = Assuming

    def ask(self, jurisdiction: Jurisdiction, drill: bool, assume: Any) -> answer.Duty:
        return answer.duty(jurisdiction, self.mode(jurisdiction, drill), assume)


class DraftView(Live, Question):
    """The districts to order out for the warning in force."""

    query = Assuming

    def ask(self, jurisdiction: Jurisdiction, drill: bool, assume: Any) -> drafts.Draft:
        mode = self.mode(jurisdiction, drill)
        alert = gravest(situation_of(jurisdiction, mode).alerts, assume)
        if alert is None:
            raise NotFound(
                "assume",
                say(
                    "No warning is on record here. Name a class to draft for.",
                    "警報の記録がありません。想定する警報の種類を指定してください。",
                ),
            )
        return drafts.draft(municipality(jurisdiction), alert, bool(mode))


class PreviewView(Live, ObjectQuestion):
    """One of the duty screen's choices, with towns added or dropped, as it would be ordered."""

    class query(Assuming):
        choice = serializers.ChoiceField(get_args(Choice), default=None)
        add = Words(required=False, help_text="Towns' codes, separated by commas.")
        drop = Words(required=False, help_text="Likewise.")

    def ask(
        self, jurisdiction: Jurisdiction, drill: bool, assume: Any, choice: Any, add: Any = (), drop: Any = ()
    ) -> preview.Preview:
        mode = self.mode(jurisdiction, drill)
        alert = gravest(situation_of(jurisdiction, mode).alerts, assume)
        return preview.preview(answer.choices_for(municipality(jurisdiction), mode, alert), choice, add, drop)


class AlarmsView(Live, Action, ObjectQuestion):
    """The warnings for the account's own office. POST acknowledges some, which stops their alarm in that office."""

    post_lane = lanes.ORDERS
    query = AnyPlace

    class facts(AnyPlace):
        alarms = Words(help_text="Each `alarm` that was seen.")

    def ask(self, drill: bool, jurisdiction: Jurisdiction | None = None) -> alarms.Alarms:
        return alarms.alarms(self.account, self._drill(jurisdiction, drill))

    def act(self, drill: bool, jurisdiction: Jurisdiction | None = None, **seen: Any) -> alarms.Alarms:
        mode = self._drill(jurisdiction, drill)
        alarms.acknowledge(self.account, mode, seen["alarms"])
        return alarms.alarms(self.account, mode)

    def _drill(self, jurisdiction: Jurisdiction | None, drill: bool) -> Drill | None:
        """`jurisdiction` only says whose drill is meant."""
        return self.mode(jurisdiction or self.account.jurisdiction, True) if drill else None
