from lxml import etree

from facilities.models import Facility
from incidents.jma import bulletins
from tests.build import CITY
from tests.incidents.outgoing.office import ORDER
from tests.incidents.telegrams import telegram
from tests.real import DATA, needs_data


@needs_data
def test_the_cap_messages_validate_against_the_schema(desk, client):
    bulletins.receive(telegram("warning"), "test")
    assert (
        client.get("/ogc/collections/warnings/items").json()["features"][0]["properties"]["class"]
        == "warning"
    )
    first = desk.act("orders", **ORDER, reason="<b>&")
    desk.act("shelter-status", shelter=Facility.objects.get(name="塔").pk, status="open")
    bulletins.receive(telegram("major", 1), "test")
    desk.act("orders", jurisdiction=CITY, key="l", action="lift", follows=first["id"])
    schema = etree.XMLSchema(file=str(DATA / "formats" / "CAP-v1.2.xsd"))
    messages = [
        etree.fromstring(client.get(link.get("href")).content)
        for link in etree.fromstring(client.get("/cap/").content).iter("{*}link")
    ]
    for message in messages:
        schema.assertValid(message)
    assert [message.findtext("{*}msgType") for message in messages] == [
        "Cancel",
        "Update",
        "Alert",
        "Alert",
        "Alert",
    ]
