"""A municipality's planning figures: its own where it has set them, else the installation's defaults."""

from urllib.parse import urlsplit

from django.conf import settings

from geo.models import Jurisdiction

FIGURES = ("arrival_min", "speed_mps", "delay_min", "speaker_radius_m")


def own_figures(code: str) -> dict[str, float]:
    """Those that are set. A ward has its city's, and a city its prefecture's."""
    lineage = [Jurisdiction.objects.find(each) for each in reversed(Jurisdiction.objects.find(code).lineage)]
    return {
        name: value for place in lineage for name in FIGURES if (value := getattr(place, name)) is not None
    }


def figure(code: str, name: str) -> float:
    return own_figures(code).get(name, settings.EVACUATION[name])


def public_address(code: str) -> str | None:
    """Where residents reach the installation: as a government has given it, else TAKADAI_URL."""
    given = [Jurisdiction.objects.find(each).site_url for each in Jurisdiction.objects.find(code).lineage]
    return next(
        (address for address in (*given, settings.SITE_URL) if address and not is_local(address)), None
    )


def is_local(address: str) -> bool:
    """Whether it opens on this machine alone."""
    return urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1")
