import pytest
from django.utils import timezone

from incidents.jma.feed_watcher import TSUNAMI_FEED
from incidents.models import Feed
from tests.build import CITY, at
from tests.incidents.desk import Desk


@pytest.fixture
def desk(load):
    """`load.coast()`, whose plan orders out the beach for up to T.P.+2.5 m."""
    load.coast()
    load.districts("浜", classes="advisory", level_m=2.5)
    load.shelters({"name": "塔", "種別": "津波避難ビル", "階数": "9", **at(2)})
    load.list("radio-stations", [{"name": "浜", **at(1)}, {"name": "山", **at(8)}], name="radio")
    return Desk(CITY)


@pytest.fixture
def feed_heard(db):
    """JMA's feed is being received."""
    Feed.objects.update_or_create(name=TSUNAMI_FEED, defaults={"known_until": timezone.now()})
