"""Notices as CAP 1.2 messages, with an Atom feed of the latest and of all that is in force.

A CAP message expires, and a warning never does. So what is in force is sent again as an update, in numbered
editions that follow from the clock alone.
"""

from datetime import datetime, timedelta
from typing import Any, NamedTuple
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element, SubElement, tostring

from django.conf import settings
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from geo.api import lanes
from geo.api.timestamps import stamp
from geo.exports.gis_formats import NOT_XML
from geo.geometry import shapes
from geo.installation.home import hides_sample
from geo.text import speaking
from incidents.models import Notice, Order
from incidents.outgoing import notices
from incidents.outgoing.notices import SHELTER  # noqa: F401 (a name of 0.1.0)
from layers.http_cache import site

LATEST = 200
CAP = "application/cap+xml"
ROUGH_DEG = 0.0003
LANGUAGES = {"ja": "ja-JP", "en": "en-US"}
RENEWED_AFTER = timedelta(hours=12)
EXPIRES_AFTER = timedelta(hours=24)


class Edition(NamedTuple):
    notice: Notice
    number: int

    @property
    def sent(self) -> datetime:
        return self.notice.at + self.number * RENEWED_AFTER

    @property
    def identifier(self) -> str:
        return f"takadai-{self.notice.pk}-{self.number}" if self.number else f"takadai-{self.notice.pk}"

    @property
    def file(self) -> str:
        return f"{self.notice.pk}.xml?edition={self.number}" if self.number else f"{self.notice.pk}.xml"


def _last_edition(notice: Notice, replaced_by: Notice | None) -> Edition:
    until = replaced_by.at if replaced_by else timezone.now()
    return Edition(notice, 0 if notice.ended else max(0, (until - notice.at) // RENEWED_AFTER))


def _replaced(edition: Edition) -> Edition | None:
    notice = edition.notice
    if edition.number:
        return Edition(notice, edition.number - 1)
    earlier = Notice.objects.filter(subject=notice.subject, pk__lt=notice.pk).order_by("id").last()
    return _last_edition(earlier, notice) if earlier and not earlier.ended else None


def _sender() -> str:
    """From the settings, since updates and cancellations must name it whichever host they are fetched by."""
    return urlsplit(settings.SITE_URL).hostname or "localhost"


def _add(parent: Element, **children: Any) -> Element:
    """In the order given, which CAP's schema insists on. None is left out."""
    for name, value in children.items():
        if value is not None:
            SubElement(parent, name).text = str(value).translate(NOT_XML)
    return parent


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def message(request: HttpRequest, number: int) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=min(number, 2**62))
    later = Notice.objects.filter(subject=notice.subject, pk__gt=notice.pk).order_by("id").first()
    asked = request.GET.get("edition", "0")
    if not (asked.isdecimal() and len(asked) < 9 and int(asked) <= _last_edition(notice, later).number):
        raise Http404
    edition = Edition(notice, int(asked))
    replaced = _replaced(edition)
    alert = _add(
        Element("alert", xmlns="urn:oasis:names:tc:emergency:cap:1.2"),
        identifier=edition.identifier,
        sender=_sender(),
        sent=stamp(edition.sent),
        status="Test" if notice.fictional else "Actual",
        msgType="Cancel" if notice.ended else "Update" if replaced else "Alert",
        scope="Public",
        references=replaced and f"{_sender()},{replaced.identifier},{stamp(replaced.sent)}",
    )
    order = Order.objects.get(pk=notice.facts["id"]) if notice.kind == "order" else None
    polygons = _polygons(order) if order else []
    for language, tag in LANGUAGES.items():
        with speaking(language):
            words = notices.words(notice, order)
        info = _add(
            SubElement(alert, "info"),
            language=tag,
            category="Geo" if notice.kind == "warning" else "Safety",
            event=words.event,
            # The end of one warning or order is no word that all is clear.
            responseType="Monitor" if notice.ended else words.response,
            urgency="Past" if notice.ended else "Immediate",
            severity=words.severity,
            certainty="Likely",
            onset=words.arrival,
            expires=stamp(edition.sent + EXPIRES_AFTER),
            senderName=words.sender,
            headline=words.headline,
            description=words.description or None,
            instruction=words.instruction,
            web=f"{site(request)}/go/",
        )
        _locate(_add(SubElement(info, "area"), areaDesc=words.area), notice, polygons)
    return HttpResponse(tostring(alert, "utf-8", xml_declaration=True), CAP)


def _polygons(order: Order) -> list[str]:
    """Simplified outward, so that nobody inside is left out."""
    if not order.geom:
        return []
    rough = shapes.to_shape(order.geom).buffer(ROUGH_DEG, quad_segs=2).simplify(ROUGH_DEG / 2)
    return [
        " ".join(f"{lat:.5f},{lon:.5f}" for lon, lat in part.exterior.coords)
        for part in shapes.polygons(rough).geoms
    ]


def _locate(area: Element, notice: Notice, polygons: list[str]) -> None:
    facts = notice.facts
    for polygon in polygons:
        _add(area, polygon=polygon)
    if facts.get("lon"):
        _add(area, circle=f"{facts['lat']},{facts['lon']} 0")
    name, value = (
        ("JMA tsunami forecast area", facts["area_code"])
        if notice.kind == "warning"
        else ("JIS X 0402", facts["jurisdiction"])
    )
    _add(SubElement(area, "geocode"), valueName=name, value=value)


def _listed() -> list[Edition]:
    """The newest first."""
    standing = Notice.objects.order_by("subject", "-id").distinct("subject").values("pk")
    latest = Notice.objects.order_by("-id").values("pk")[:LATEST]
    replaced_by: dict[str, Notice] = {}
    editions = []
    shown = Notice.objects.filter(Q(pk__in=latest) | Q(pk__in=standing, ended=False))
    if hides_sample():
        shown = shown.filter(fictional=False)
    for notice in shown.order_by("-id"):
        editions.append(_last_edition(notice, replaced_by.get(notice.subject)))
        replaced_by[notice.subject] = notice
    return sorted(editions, key=lambda edition: edition.sent, reverse=True)


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def feed(request: HttpRequest) -> HttpResponse:
    editions = _listed()
    steps = [edition.notice.facts["id"] for edition in editions if edition.notice.kind == "order"]
    orders = Order.objects.defer("geom").in_bulk(steps)
    here = f"{site(request)}/cap/"
    atom = _add(
        Element("feed", xmlns="http://www.w3.org/2005/Atom"),
        id=here,
        title="Takadai",
        updated=stamp(editions[0].sent if editions else timezone.now()),
    )
    _add(SubElement(atom, "author"), name=_sender())
    for edition in editions:
        notice = edition.notice
        with speaking("ja"):
            words = notices.words(notice, orders[notice.facts["id"]] if notice.kind == "order" else None)
        entry = _add(
            SubElement(atom, "entry"),
            id=here + edition.file,
            title=words.headline,
            updated=stamp(edition.sent),
        )
        SubElement(entry, "link", href=here + edition.file, type=CAP)
    return HttpResponse(tostring(atom, "utf-8", xml_declaration=True), "application/atom+xml")
