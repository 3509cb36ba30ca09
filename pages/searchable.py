"""What the resident's search can find by name, so that its field invites nothing else."""

from django.db.models import Q

from facilities.models import Facility
from geo.db import revisions
from geo.installation.home import without_sample

# Besides addresses, in the order in which the field names them.
NAMED = {
    "shelter": Q(kind="shelter"),
    "railway_station": Q(kind="railway_station"),
    "school": Q(kind="school") | Q(kind__in=("shelter", "landmark"), name__endswith="学校"),
    "beach": Q(kind="beach"),
}


@revisions.remembered("facilities_facility", "geo_town", size=1)
def searchable_kinds() -> list[str]:
    placed = without_sample(Facility.objects.exclude(geom=None))
    return [kind for kind, condition in NAMED.items() if placed.filter(condition).exists()]
