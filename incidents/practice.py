"""Practice links, with which residents take part in a drill without signing in."""

from datetime import timedelta

from django.core import signing

from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say
from incidents import drills
from incidents.jma import bulletins
from incidents.models import Drill
from incidents.orders import steps
from incidents.orders.situation import alerts_for

SALT = "takadai.practice"
# Long enough to print the link on a leaflet before the day.
VALID_FOR = timedelta(days=30)


def practice_token(place: Jurisdiction) -> str:
    return signing.dumps(place.code, salt=SALT)


def practised(token: str, place: Jurisdiction | None) -> Drill | None:
    """The drill that a link shows at a place. None beyond the link's area, or when the danger there is real."""
    try:
        owner = Jurisdiction.objects.find(signing.loads(token, salt=SALT, max_age=VALID_FOR))
    except signing.BadSignature:
        raise BadParameter(
            "practice",
            say(
                "This practice link is wrong or has expired. Ask the municipality for a new one.",
                "訓練用のリンクが正しくないか、期限が切れています。自治体に確認してください。",
            ),
        ) from None
    place = place or owner
    covered = place.code in owner.codes or owner.code in place.codes
    if not covered or alerts_for(place, bulletins.current(None)) or steps.in_force(place):
        return None
    return drills.latest(owner)
