from datetime import datetime, timedelta

import pytest
from django.db.models import F
from django.test import override_settings
from django.utils import timezone
from lxml import etree

from facilities.models import Facility
from incidents import webhooks
from incidents.jma import bulletins
from incidents.models import Notice
from tests.build import CITY
from tests.incidents.outgoing.office import BEACH, HILL, ORDER, hear
from tests.incidents.telegrams import telegram
from tests.real import DATA, needs_data

SHELTER = {"name": "体育館", "shelter_status": "open", "remarks": "", "jurisdiction": CITY}


def messages_of(client, **headers):
    links = etree.fromstring(client.get("/cap/", headers=headers).content).iter("{*}link")
    return [etree.fromstring(client.get(link.get("href"), headers=headers).content) for link in links]


def told(message, name):
    """In each language."""
    return [info.findtext(f".//{{*}}{name}") for info in message.iter("{*}info")]


@needs_data
def test_the_cap_messages_validate_against_the_schema(desk, client):
    bulletins.receive(telegram("warning"), "test")
    assert (
        client.get("/ogc/collections/warnings/items").json()["features"][0]["properties"]["class"]
        == "warning"
    )
    desk.act("orders", **ORDER, reason="<b>&")
    desk.act("shelter-status", shelter=Facility.objects.get(name="塔").pk, status="open")
    bulletins.receive(telegram("major", 1), "test")
    desk.order("lift", despite="major")
    schema = etree.XMLSchema(file=str(DATA / "formats" / "CAP-v1.2.xsd"))
    messages = messages_of(client)
    for message in messages:
        schema.assertValid(message)
    assert [message.findtext("{*}msgType") for message in messages] == [
        "Cancel",
        "Update",
        "Alert",
        "Alert",
        "Alert",
    ]


def test_a_warning_carries_its_arrival_an_instruction_and_an_expiry_in_both_languages(desk, client):
    hear("major", ('"巨大">NaN', '"１０ｍ超">10'))
    (message,) = messages_of(client)
    assert told(message, "language") == ["ja-JP", "en-US"]
    assert told(message, "event") == ["大津波警報", "Major Tsunami Warning"]
    assert told(message, "onset") == ["2026-03-01T03:40:00+09:00"] * 2
    for name, words in {
        "description": ["10メートル超", "over 10 m"],
        "instruction": ["ただちに避難", "immediately"],
    }.items():
        assert all(word in text for word, text in zip(words, told(message, name), strict=True))
    assert datetime.fromisoformat(told(message, "expires")[0]) > timezone.now()


@override_settings(SITE_URL="https://bousai.example.jp", ALLOWED_HOSTS=["localhost", "127.0.0.1"])
def test_the_sender_is_the_same_whichever_host_is_asked(desk, client):
    hear("warning")
    hear("major")
    for host in ("localhost", "127.0.0.1"):
        update, first = messages_of(client, host=host)
        sender, identifier, sent = (
            first.findtext(f"{{*}}{name}") for name in ("sender", "identifier", "sent")
        )
        assert sender == "bousai.example.jp"
        assert update.findtext("{*}references") == f"{sender},{identifier},{sent}"


def test_an_order_names_its_districts_from_the_shore_or_as_a_whole(desk, client):
    desk.order("issue", towns=[HILL, BEACH])
    desk.order("widen", whole="city")
    whole, listed = messages_of(client)
    assert told(listed, "areaDesc")[0] == "平塚市 浜、山"
    assert told(whole, "areaDesc") == ["平塚市の全域", "All of 平塚市"]


def test_what_is_in_force_outlasts_any_number_of_later_notices(desk, client):
    hear("advisory")
    hear("warning")
    desk.order("issue", towns=[BEACH])
    for number in range(250):
        webhooks.publish("shelter", "1", SHELTER, number % 2 == 1, CITY)
    titles = [
        each.text for each in etree.fromstring(client.get("/cap/").content).iterfind("{*}entry/{*}title")
    ]
    assert titles[200:] == ["避難指示: 平塚市 浜", "津波警報: 沿岸"]


def test_a_long_warning_is_renewed_before_it_expires_and_its_lift_cancels_the_renewal(desk, client):
    hear("warning")
    Notice.objects.update(at=F("at") - timedelta(hours=30))
    (renewed,) = messages_of(client)
    assert renewed.findtext("{*}msgType") == "Update"
    assert datetime.fromisoformat(told(renewed, "expires")[0]) > timezone.now() + timedelta(hours=12)
    hear("lift")
    lift = messages_of(client)[0]
    assert lift.findtext("{*}references").split(",")[1] == renewed.findtext("{*}identifier")
    assert "ただちに避難" not in told(lift, "instruction")[0]
    for edition in ("3", "-1", "x"):
        assert client.get(f"/cap/{Notice.objects.earliest('id').pk}.xml?edition={edition}").status_code == 404


@pytest.mark.parametrize(
    ("facts", "refuge"), [({}, False), ({"tsunami_refuge": False}, False), ({"tsunami_refuge": True}, True)]
)
def test_a_shelter_is_a_tsunami_refuge_only_if_its_notice_says_so(db, client, facts, refuge):
    webhooks.publish("shelter", "1", SHELTER | facts | {"caution": "3階以上へ"}, False, CITY)
    (message,) = messages_of(client)
    assert (told(message, "responseType") == ["Shelter"] * 2) is refuge
    assert ("避難場所" in told(message, "headline")[0]) is refuge
    assert ("refuge" in told(message, "headline")[1]) is refuge
    assert all("3階以上へ" in text for text in told(message, "instruction"))
